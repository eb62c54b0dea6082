% Mutual recursion: Andersen's analysis of the objects that each variable of a program may point to.
main :- aggregate_all(count, ( between(0, 1498, V), points_to(V, _) ), Count), write(Count), nl.

:- table points_to/2, holds/2.
points_to(V, object(V)) :- V mod 6 =:= 0.
points_to(V, Object) :- assigned(V, W), points_to(W, Object).
points_to(V, Object) :- loaded(V, W), points_to(W, Holder), holds(Holder, Object).
holds(Holder, Object) :- stored(V, W), points_to(V, Target), Target == Holder, points_to(W, Object).

% The program's statements: V = W, V = *W, and *V = W.
assigned(V, W) :- ( W is (V * 7 + 3) mod 1499 ; W is (V * V + 1) mod 1499 ).
loaded(V, W) :- V mod 300 =:= 1, W is (V * 13 + 2) mod 1499.
stored(V, W) :- member(V, [5, 500]), W is (V * 17 + 8) mod 1499.
