% A search tree ordered by compare/3.
insert(nil, Key, t(nil, Key, nil)).
insert(t(L, Own, R), Key, Tree) :- compare(Order, Key, Own), insert(Order, L, Own, R, Key, Tree).
insert(<, L, Own, R, Key, t(New, Own, R)) :- insert(L, Key, New).
insert(=, L, Own, R, _, t(L, Own, R)).
insert(>, L, Own, R, Key, t(L, Own, New)) :- insert(R, Key, New).
fill(0, _, Tree, Tree) :- !.
fill(N, Seed, Tree0, Tree) :-
    Next is Seed * 48271 mod 2147483647, Key is Next mod 5000, insert(Tree0, Key, Tree1), M is N - 1, fill(M, Next, Tree1, Tree).
size(nil, 0).
size(t(L, _, R), N) :- size(L, A), size(R, B), N is A + B + 1.
main :- ( between(1, 20, _), fill(20000, 1, nil, _), fail ; fill(20000, 1, nil, Tree) ), size(Tree, N), write(N), nl.
