% Red-black trees: counting keys, looking them up and removing them.
:- use_module(library(rbtrees)).
count(0, _, Tree, Tree) :- !.
count(N, Seed, Tree0, Tree) :-
    Next is Seed * 48271 mod 2147483647, Key is Next mod 20000,
    ( rb_lookup(Key, Old, Tree0) -> New is Old + 1, rb_update(Tree0, Key, New, Tree1) ; rb_insert_new(Tree0, Key, 1, Tree1) ),
    M is N - 1, count(M, Next, Tree1, Tree).
thin(Key, Tree0, Tree) :- ( Key mod 3 =:= 0 -> Tree = Tree0 ; rb_delete(Tree0, Key, Tree) ).
add(_-Count, Sum0, Sum) :- Sum is Sum0 + Count.
round(Seed, Sum) :-
    rb_new(Empty), count(40000, Seed, Empty, Full), rb_keys(Full, Keys), foldl(thin, Keys, Full, Rest), rb_fold(add, Rest, 0, Sum).
main :- numlist(1, 4, Seeds), maplist(round, Seeds, Sums), sum_list(Sums, Sum), write(Sum), nl.
