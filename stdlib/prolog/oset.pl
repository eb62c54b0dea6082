% Ordered sets, by their older names.

:- module(oset, [
    oset_is/1, oset_addel/3, oset_delel/3, oset_union/3, oset_int/3, oset_diff/3, oset_dunion/2, oset_dint/2,
    oset_power/2
]).

%! oset_is(Term)
%  As `is_ordset`.
oset_is(Term) :-
    is_ordset(Term).

%! oset_addel(Set, Item, Larger)
%! oset_delel(Set, Item, Smaller)
%  As `ord_add_element` and `ord_del_element`.
oset_addel(Set, Item, Larger) :-
    ord_add_element(Set, Item, Larger).

oset_delel(Set, Item, Smaller) :-
    ord_del_element(Set, Item, Smaller).

%! oset_union(Set, Other, Union)
%! oset_dunion(Sets, Union)
%  As `ord_union`.
oset_union(Set, Other, Union) :-
    ord_union(Set, Other, Union).

oset_dunion(Sets, Union) :-
    ord_union(Sets, Union).

%! oset_int(Set, Other, Both)
%! oset_dint(Sets, Common)
%  As `ord_intersection`.
oset_int(Set, Other, Both) :-
    ord_intersection(Set, Other, Both).

oset_dint(Sets, Common) :-
    ord_intersection(Sets, Common).

%! oset_diff(Set, Unwanted, Rest)
%  As `ord_subtract`.
oset_diff(Set, Unwanted, Rest) :-
    ord_subtract(Set, Unwanted, Rest).

%! oset_power(Set, Subsets)
%  The ordered set of all the subsets of a set.
oset_power(Set, [[]|Subsets]) :-
    must_be(list, Set),
    filled_subsets(Set, Subsets).

% The subsets that are not empty, in order.
filled_subsets([], []).
filled_subsets([X|Xs], Subsets) :-
    filled_subsets(Xs, Without),
    each_after([[]|Without], X, Without, Subsets).

each_after([], _, Tail, Tail).
each_after([Set|Sets], X, Tail, [[X|Set]|Larger]) :-
    each_after(Sets, X, Tail, Larger).
