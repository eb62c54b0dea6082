% Sets as sorted lists without duplicates.

list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(Term) :- is_list(Term), sort(Term, Sorted), Sorted == Term.
ord_empty([]).
ord_seteq(A, B) :- A == B.

ord_memberchk(X, [Y|Ys]) :- ( X == Y -> true ; X @> Y, ord_memberchk(X, Ys) ).

ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_insert(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_selectchk(X, Set, Smaller) :- ord_memberchk(X, Set), ord_subtract(Set, [X], Smaller).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_union(A, B, Union) :- '$ord_merge'(A, B, keep, keep, keep, Union).
ord_union(A, B, Union, New) :- ord_union(A, B, Union), ord_subtract(B, A, New).
ord_intersection(A, B, Common) :- '$ord_merge'(A, B, drop, keep, drop, Common).
ord_intersect(A, B, Common) :- ord_intersection(A, B, Common).
ord_intersect(A, B) :- \+ ord_disjoint(A, B).
ord_subtract(A, B, Rest) :- '$ord_merge'(A, B, keep, drop, drop, Rest).
ord_symdiff(A, B, Either) :- '$ord_merge'(A, B, keep, drop, keep, Either).
ord_disjoint(A, B) :- ord_intersection(A, B, []).
ord_subset(Part, Whole) :- ord_subtract(Part, Whole, []).

% '$ord_merge'(A, B, OnlyInA, InBoth, OnlyInB, Set)
'$ord_merge'([], Ys, _, _, Right, Set) :- !, ( Right == keep -> Set = Ys ; Set = [] ).
'$ord_merge'(Xs, [], Left, _, _, Set) :- !, ( Left == keep -> Set = Xs ; Set = [] ).
'$ord_merge'([X|Xs], [Y|Ys], Left, Both, Right, Set) :-
    (   X @< Y -> '$ord_item'(Left, X, Set, Rest), '$ord_merge'(Xs, [Y|Ys], Left, Both, Right, Rest)
    ;   X == Y -> '$ord_item'(Both, X, Set, Rest), '$ord_merge'(Xs, Ys, Left, Both, Right, Rest)
    ;   '$ord_item'(Right, Y, Set, Rest), '$ord_merge'([X|Xs], Ys, Left, Both, Right, Rest)
    ).

'$ord_item'(keep, X, [X|Rest], Rest).
'$ord_item'(drop, _, Rest, Rest).
