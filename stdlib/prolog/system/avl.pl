% AVL trees that hold balances.
%
% These are the steps of library(assoc) for trees in SWI-Prolog's shape: `t`, or t(Key, Value, Balance, Left, Right).
% The balance is `<` if the left side is higher, `>` if the right is, and otherwise `-`. Whether a subtree has grown or
% shrunk shows in its balances before and after, so each step has only one result.

:- module(avl, []).

insert(t, Key, Value, t(Key, Value, -, t, t)).
insert(t(K, V, B, L, R), Key, Value, New) :-
    (   Key @< K
    ->  insert(L, Key, Value, L1),
        (   is_higher(L, L1)
        ->  tilt_left(B, K, V, L1, R, New)
        ;   New = t(K, V, B, L1, R)
        )
    ;   Key == K
    ->  New = t(K, Value, B, L, R)
    ;   insert(R, Key, Value, R1),
        (   is_higher(R, R1)
        ->  tilt_right(B, K, V, L, R1, New)
        ;   New = t(K, V, B, L, R1)
        )
    ).

% Whether the second tree is higher than the first, given that it has one more key.
is_higher(t, _).
is_higher(t(_, _, Before, _, _), t(_, _, After, _, _)) :-
    Before == (-),
    After \== (-).

% A node that had this balance, after its left side has gained on its right.
tilt_left(>, K, V, L, R, t(K, V, -, L, R)).
tilt_left(-, K, V, L, R, t(K, V, <, L, R)).
tilt_left(<, K, V, t(K1, V1, B1, A, B), R, New) :-
    (   B1 == (<)
    ->  New = t(K1, V1, -, A, t(K, V, -, B, R))
    ;   B1 == (-)
    ->  New = t(K1, V1, >, A, t(K, V, <, B, R))
    ;   lift(B, K1, V1, A, K, V, R, New)
    ).

tilt_right(<, K, V, L, R, t(K, V, -, L, R)).
tilt_right(-, K, V, L, R, t(K, V, >, L, R)).
tilt_right(>, K, V, L, t(K1, V1, B1, A, B), New) :-
    (   B1 == (>)
    ->  New = t(K1, V1, -, t(K, V, -, L, A), B)
    ;   B1 == (-)
    ->  New = t(K1, V1, <, t(K, V, >, L, A), B)
    ;   lift(A, K, V, L, K1, V1, B, New)
    ).

% The double rotation, which puts a node above the entries on either side of it.
lift(t(K, V, Balance, A, B), K1, V1, L, K2, V2, R, t(K, V, -, t(K1, V1, B1, L, A), t(K2, V2, B2, B, R))) :-
    lifted(Balance, B1, B2).

lifted(<, -, >).
lifted(-, -, -).
lifted(>, <, -).

remove(t(K, V, B, L, R), Key, Value, New) :-
    (   Key @< K
    ->  remove(L, Key, Value, L1),
        with_left(L1, L, K, V, B, R, New)
    ;   Key @> K
    ->  remove(R, Key, Value, R1),
        with_right(R1, R, K, V, B, L, New)
    ;   Value = V,
        (   L == t
        ->  New = R
        ;   B == (>)
        ->  remove_first(R, K1, V1, R1),
            with_right(R1, R, K1, V1, B, L, New)
        ;   remove_final(L, K1, V1, L1),
            with_left(L1, L, K1, V1, B, R, New)
        )
    ).

remove_first(t(K, V, B, L, R), Key, Value, New) :-
    (   L == t
    ->  Key-Value-New = K-V-R
    ;   remove_first(L, Key, Value, L1),
        with_left(L1, L, K, V, B, R, New)
    ).

remove_final(t(K, V, B, L, R), Key, Value, New) :-
    (   R == t
    ->  Key-Value-New = K-V-L
    ;   remove_final(R, Key, Value, R1),
        with_right(R1, R, K, V, B, L, New)
    ).

% A node whose left side was Old, and has lost a key.
with_left(L, Old, K, V, B, R, New) :-
    (   is_higher(L, Old)
    ->  tilt_right(B, K, V, L, R, New)
    ;   New = t(K, V, B, L, R)
    ).

with_right(R, Old, K, V, B, L, New) :-
    (   is_higher(R, Old)
    ->  tilt_left(B, K, V, L, R, New)
    ;   New = t(K, V, B, L, R)
    ).

% Fails unless the keys rise.
from_sorted(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Count),
    build(Count, Pairs, _, Tree).

% A tree of the first Count pairs. The left side gets the odd one, and is higher if that starts a new level.
build(Count, Pairs, Rest, Tree) :-
    (   Count =:= 0
    ->  Rest = Pairs,
        Tree = t
    ;   OnLeft is Count >> 1,
        OnRight is (Count - 1) >> 1,
        build(OnLeft, Pairs, [K-V|Later], L),
        build(OnRight, Later, Rest, R),
        (   OnLeft > OnRight,
            OnLeft /\ OnRight =:= 0
        ->  Tree = t(K, V, <, L, R)
        ;   Tree = t(K, V, -, L, R)
        )
    ).

% Fails unless every balance is right.
height(Tree, Height) :-
    nonvar(Tree),
    (   Tree == t
    ->  Height = 0
    ;   Tree = t(_, _, Balance, L, R),
        height(L, OnLeft),
        height(R, OnRight),
        Tilt is OnRight - OnLeft,
        memberchk(Tilt-Own, [-1-(<), 0-(-), 1-(>)]),
        Balance == Own,
        Height is max(OnLeft, OnRight) + 1
    ).
