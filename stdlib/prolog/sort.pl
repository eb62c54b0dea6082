% Sorting.

:- module(sort, [predsort/3]).

%! sort(List, Sorted)
%  Sorts in the standard order, dropping duplicates.

%! sort(Key, Order, List, Sorted)
%  Sorts by an argument, or by the whole item if Key is 0. Order is `@<` or `@>`, or `@=<` or `@>=` to keep duplicates.

%! msort(List, Sorted)
%  Sorts in the standard order, keeping duplicates.

%! keysort(Pairs, Sorted)
%  Sorts `Key-Value` pairs by key. Equal keys keep their order.

%! predsort(Compare, List, Sorted)
%  Sorts by a predicate like `compare`, dropping items that it finds equal.
:- meta_predicate predsort(3, +, -).
predsort(Order, List, Sorted) :-
    (   '$dialect'(has_library_errors, true)
    ->  must_be(list, List)
    ;   true
    ),
    length(List, N),
    (   N =:= 0
    ->  Sorted = []
    ;   sort_first(N, Order, List, [], Own),
        !,
        Sorted = Own
    ).

% Merge sort of the first N items of List. Of two items that compare as =, the later is dropped.
sort_first(1, _, [X|Rest], Rest, [X]) :- !.
sort_first(N, Order, List, Rest, Sorted) :-
    Half is N // 2,
    Others is N - Half,
    sort_first(Half, Order, List, Middle, Left),
    sort_first(Others, Order, Middle, Rest, Right),
    merge_by(Left, Right, Order, Sorted).

merge_by([], Ys, _, Ys) :- !.
merge_by(Xs, [], _, Xs) :- !.
merge_by([X|Xs], [Y|Ys], Order, Merged) :-
    call(Order, Delta, X, Y),
    !,
    (   Delta = (<)
    ->  Merged = [X|Rest],
        merge_by(Xs, [Y|Ys], Order, Rest)
    ;   Delta = (>)
    ->  Merged = [Y|Rest],
        merge_by([X|Xs], Ys, Order, Rest)
    ;   Delta = (=),
        merge_by([X|Xs], Ys, Order, Merged)
    ).
