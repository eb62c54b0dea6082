% Closures passed to maplist and call/N, and exceptions.
add(N, X, Y) :- Y is X + N.
small(X) :- X < 100000.
fold(_, [], Sum, Sum).
fold(F, [X|Xs], Sum0, Sum) :- call(F, X, Sum0, Sum1), fold(F, Xs, Sum1, Sum).
risky(X) :- ( X mod 100 =:= 0 -> throw(round(X)) ; true ).
guarded(X) :- catch(risky(X), round(_), true).
round(L, K, Sum) :- maplist(add(K), L, M), maplist(small, M), maplist(guarded, M), fold(add, M, 0, Sum).
main :- findall(N, between(1, 1000, N), L), ( between(1, 1500, K), round(L, K, _), fail ; round(L, 0, Sum) ), write(Sum), nl.
