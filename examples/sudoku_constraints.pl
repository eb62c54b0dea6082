% Sudoku by constraints. `all_distinct/1` rules out so much that few guesses are left for `labeling/2`.

:- use_module(library(clpfd)).

sudoku(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups),
    maplist(all_distinct, Groups),
    labeling([ff], Cells).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

main :-
    Rows = [[1,_,_,_,4,6,_,8,_], [6,_,_,_,_,_,_,_,5], [_,_,_,2,5,_,_,7,_],
            [_,9,_,_,8,_,_,_,_], [_,4,_,7,_,_,_,_,_], [8,_,_,_,_,_,1,_,6],
            [_,_,9,1,_,5,3,_,_], [_,_,_,_,3,_,_,_,_], [_,6,_,_,_,_,9,_,1]],
    sudoku(Rows),
    forall(member(Row, Rows), ( atomic_list_concat(Row, ' ', Line), writeln(Line) )).
