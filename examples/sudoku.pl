% Sudoku by disequality: `dif` says what the rules are, and then each guess is checked as it is made.

sudoku(Rows) :-
    columns(Rows, Columns), boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups),
    maplist(all_different, Groups),
    append(Rows, Cells),
    maplist(between(1, 9), Cells).

all_different([]).
all_different([X|Xs]) :- maplist(dif(X), Xs), all_different(Xs).

columns([[]|_], []).
columns(Rows, [Column|Columns]) :- maplist(first_and_rest, Rows, Column, Rests), columns(Rests, Columns).

first_and_rest([X|Xs], X, Xs).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

main :-
    Rows = [[_,2,_,4,_,6,_,8,9], [4,_,6,7,_,_,1,_,_], [_,8,_,_,2,3,_,5,6],
            [2,_,4,5,_,7,8,_,_], [_,6,_,_,9,_,2,3,_], [8,_,1,2,_,_,_,6,7],
            [3,_,_,6,7,_,9,_,2], [_,7,8,_,_,2,3,_,_], [9,_,_,3,4,_,_,7,8]],
    sudoku(Rows),
    forall(member(Row, Rows), ( atomic_list_concat(Row, ' ', Line), writeln(Line) )).
