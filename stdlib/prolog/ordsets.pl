% Ordered sets.
%
% A set is a list in the standard order of terms, without duplicates.

:- module(ordsets, [
    list_to_ord_set/2, is_ordset/1, ord_empty/1, ord_seteq/2, ord_memberchk/2, ord_add_element/3, ord_insert/3,
    ord_del_element/3, ord_selectchk/3, ord_union/2, ord_union/3, ord_union/4, ord_intersection/3, ord_intersect/3,
    ord_intersect/2, ord_disjoint/2, ord_subtract/3, ord_symdiff/3, ord_subset/2, ord_intersection/2, ord_intersection/4
]).

%! list_to_ord_set(List, Set)
%  A sorted list without duplicates, which is what an ordered set is.
list_to_ord_set(List, Set) :-
    sort(List, Set).

%! is_ordset(Term)
%  Whether a term is an ordered set.
is_ordset(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    Sorted == Term.

%! ord_empty(Set)
%  The empty set.
ord_empty([]).

%! ord_seteq(Set, Other)
%  Whether two sets are equal.
ord_seteq(A, B) :-
    A == B.

%! ord_memberchk(Item, Set)
%  Whether an item is in a set.
ord_memberchk(X, [Y|Ys]) :-
    (   X == Y
    ->  true
    ;   X @> Y,
        ord_memberchk(X, Ys)
    ).

%! ord_add_element(Set, Item, Larger)
%! ord_insert(Set, Item, Larger)
%  Adds an item.
ord_add_element(Set, X, Larger) :-
    ord_union(Set, [X], Larger).

ord_insert(Set, X, Larger) :-
    ord_union(Set, [X], Larger).

%! ord_del_element(Set, Item, Smaller)
%  Removes an item, if it is there.
ord_del_element(Set, X, Smaller) :-
    ord_subtract(Set, [X], Smaller).

%! ord_selectchk(Item, Set, Rest)
%  Removes an item, which must be there.
ord_selectchk(X, Set, Smaller) :-
    (   \+ ground(X),
        '$dialect'(has_library_errors, true),
        \+ ord_memberchk(X, Set)
    ->  memberchk(X, Set)
    ;   true
    ),
    ord_memberchk(X, Set),
    ord_subtract(Set, [X], Smaller).

%! ord_union(Sets, Union)
%! ord_union(Set, Other, Union)
%! ord_union(Set, Other, Union, New)
%  The items in any of the sets. New are those only in Other.
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

ord_union(A, B, Union) :-
    ord_merge(A, B, true, true, true, Union).

ord_union(A, B, Union, New) :-
    ord_union(A, B, Union),
    ord_subtract(B, A, New).

%! ord_intersection(Set, Other, Both)
%! ord_intersect(Set, Other, Both)
%  The items in both sets.
ord_intersection(A, B, Common) :-
    ord_merge(A, B, false, true, false, Common).

ord_intersect(A, B, Common) :-
    ord_intersection(A, B, Common).

%! ord_intersection(Sets, Common)
%  The items that are in every one of some sets.
ord_intersection(Sets, Common) :-
    must_be(list, Sets),
    Sets = [First|Others],
    foldl(ord_intersection, Others, First, Common).

%! ord_intersection(Set, Other, Both, New)
%  The items in both sets, and those only in Other.
ord_intersection(A, B, Common, New) :-
    ord_intersection(A, B, Common),
    ord_subtract(B, A, New).

%! ord_intersect(Set, Other)
%! ord_disjoint(Set, Other)
%  Whether two sets share an item, or share none.
ord_intersect(A, B) :-
    \+ ord_disjoint(A, B).

ord_disjoint(A, B) :-
    ord_intersection(A, B, []).

%! ord_subtract(Set, Unwanted, Rest)
%  The items of one set that are not in another.
ord_subtract(A, B, Rest) :-
    ord_merge(A, B, true, false, false, Rest).

%! ord_symdiff(Set, Other, Difference)
%  The items in exactly one of two sets.
ord_symdiff(A, B, Either) :-
    ord_merge(A, B, true, false, true, Either).

%! ord_subset(Part, Set)
%  Whether every item of one set is in another.
ord_subset(Part, Whole) :-
    ord_subtract(Part, Whole, []).

% The three Booleans say whether to keep the items that are only in the first set, in both, or only in the second.
ord_merge(Xs, Ys, Left, Both, Right, Set) :-
    (   var(Set),
        '$ord_merge'(Xs, Ys, Left, Both, Right, Whole)
    ->  Set = Whole
    ;   merge_by_item(Xs, Ys, Left, Both, Right, Set)
    ).

% This fails early if the result is given, and fills in a partial list.
merge_by_item([], Ys, _, _, Right, Set) :- !,
    (   Right == true
    ->  Set = Ys
    ;   Set = []
    ).
merge_by_item(Xs, [], Left, _, _, Set) :- !,
    (   Left == true
    ->  Set = Xs
    ;   Set = []
    ).
merge_by_item([X|Xs], [Y|Ys], Left, Both, Right, Set) :-
    (   X @< Y
    ->  ord_item(Left, X, Set, Rest),
        merge_by_item(Xs, [Y|Ys], Left, Both, Right, Rest)
    ;   X == Y
    ->  ord_item(Both, X, Set, Rest),
        merge_by_item(Xs, Ys, Left, Both, Right, Rest)
    ;   ord_item(Right, Y, Set, Rest),
        merge_by_item([X|Xs], Ys, Left, Both, Right, Rest)
    ).

ord_item(true, X, [X|Rest], Rest).
ord_item(false, _, Rest, Rest).
