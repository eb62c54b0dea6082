% Sets that backtracking leaves alone.
%
% A set is a hash table, nb_set(Buckets, Size), which is changed in place. Terms that differ only in the names of their
% variables count as equal.

:- module(nb_set, [empty_nb_set/1, add_nb_set/2, add_nb_set/3, size_nb_set/2, nb_set_to_list/2, gen_nb_set/2]).

%! empty_nb_set(Set)
%  A new set, or whether a set is empty.
empty_nb_set(Set) :-
    (   var(Set)
    ->  '$nb_set_new'(Set)
    ;   Set = nb_set(_, 0)
    ).

%! add_nb_set(Item, Set)
%! add_nb_set(Item, Set, IsNew)
%  Adds a copy of an item, for good. IsNew is `true` if the set lacked it. With IsNew `false`, this only tests.
add_nb_set(Item, Set) :-
    '$nb_set_add'(Item, Set, _).

add_nb_set(Item, Set, IsNew) :-
    '$nb_set_add'(Item, Set, IsNew).

%! size_nb_set(Set, Count)
%  The number of items.
size_nb_set(Set, Count) :-
    must_be(nonvar, Set),
    Set = nb_set(_, Count).

%! nb_set_to_list(Set, Items)
%! gen_nb_set(Set, Item)
%  The items in the standard order of terms, as a list or one at a time.
nb_set_to_list(Set, Items) :-
    '$nb_set_items'(Set, Unsorted),
    sort(Unsorted, Items).

gen_nb_set(Set, Item) :-
    nb_set_to_list(Set, Items),
    member(Item, Items).
