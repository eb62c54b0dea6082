% Association lists, as AVL trees: t, or t(Key, Value, Height, Left, Right).

empty_assoc(t).
is_assoc(Term) :- nonvar(Term), ( Term == t -> true ; Term = t(_, _, Height, _, _), integer(Height) ).

get_assoc(Key, Assoc, Value) :- ( var(Assoc) -> instantiation_error(Assoc) ; '$get_assoc'(Assoc, Key, Value) ).

'$get_assoc'(t(K, V, _, L, R), Key, Value) :-
    ( Key @< K -> '$get_assoc'(L, Key, Value) ; Key == K -> Value = V ; '$get_assoc'(R, Key, Value) ).

put_assoc(Key, Assoc, Value, New) :- ( var(Assoc) -> instantiation_error(Assoc) ; '$put_assoc'(Assoc, Key, Value, New) ).

'$put_assoc'(t, Key, Value, t(Key, Value, 1, t, t)).
'$put_assoc'(t(K, V, H, L, R), Key, Value, New) :-
    (   Key @< K -> '$put_assoc'(L, Key, Value, L1), '$balance'(K, V, L1, R, New)
    ;   Key == K -> New = t(K, Value, H, L, R)
    ;   '$put_assoc'(R, Key, Value, R1), '$balance'(K, V, L, R1, New)
    ).

del_assoc(Key, Assoc, Value, New) :- must_be(nonvar, Assoc), '$del_assoc'(Assoc, Key, Value, New).

'$del_assoc'(t(K, V, _, L, R), Key, Value, New) :-
    (   Key @< K -> '$del_assoc'(L, Key, Value, L1), '$balance'(K, V, L1, R, New)
    ;   Key @> K -> '$del_assoc'(R, Key, Value, R1), '$balance'(K, V, L, R1, New)
    ;   Value = V, ( del_min_assoc(R, K1, V1, R1) -> '$balance'(K1, V1, L, R1, New) ; New = L )
    ).

del_min_assoc(Assoc, Key, Value, New) :- min_assoc(Assoc, Key, Value), '$without_min'(Assoc, New).
del_max_assoc(Assoc, Key, Value, New) :- max_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

'$without_min'(t(K, V, _, L, R), New) :- ( L == t -> New = R ; '$without_min'(L, L1), '$balance'(K, V, L1, R, New) ).

min_assoc(Assoc, Key, Value) :- nonvar(Assoc), !, Assoc = t(K, V, _, L, _), ( L == t -> Key = K, Value = V ; min_assoc(L, Key, Value) ).
min_assoc(Assoc, _, _) :- instantiation_error(Assoc).
max_assoc(Assoc, Key, Value) :- nonvar(Assoc), !, Assoc = t(K, V, _, _, R), ( R == t -> Key = K, Value = V ; max_assoc(R, Key, Value) ).
max_assoc(Assoc, _, _) :- instantiation_error(Assoc).

gen_assoc(Key, Assoc, Value) :- must_be(nonvar, Assoc), '$gen_assoc'(Assoc, Key, Value).

'$gen_assoc'(t(K, V, _, L, R), Key, Value) :- ( '$gen_assoc'(L, Key, Value) ; Key = K, Value = V ; '$gen_assoc'(R, Key, Value) ).

list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    foldl('$put_new', Pairs, t, Built) -> Assoc = Built ; domain_error(unique_key_pairs, Pairs).
ord_list_to_assoc(Pairs, Assoc) :- list_to_assoc(Pairs, Assoc).

'$put_new'(Pair, Assoc, New) :- must_be(pair, Pair), Pair = K-V, \+ '$get_assoc'(Assoc, K, _), '$put_assoc'(Assoc, K, V, New).

assoc_to_list(Assoc, Pairs) :- must_be(nonvar, Assoc), '$assoc_pairs'(Assoc, Pairs, []).
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

'$assoc_pairs'(t, Pairs, Pairs).
'$assoc_pairs'(t(K, V, _, L, R), Pairs, Tail) :- '$assoc_pairs'(L, Pairs, [K-V|Rest]), '$assoc_pairs'(R, Rest, Tail).

:- meta_predicate map_assoc(1, +).
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).
:- meta_predicate map_assoc(2, +, -).
map_assoc(Goal, Assoc, New) :- must_be(nonvar, Assoc), '$map_assoc'(Assoc, Goal, New).

'$map_assoc'(t, _, t).
'$map_assoc'(t(K, V, H, L, R), Goal, t(K, V1, H, L1, R1)) :- '$map_assoc'(L, Goal, L1), call(Goal, V, V1), '$map_assoc'(R, Goal, R1).

'$tree_height'(t, 0).
'$tree_height'(t(_, _, H, _, _), H).

'$node'(K, V, L, R, t(K, V, H, L, R)) :- '$tree_height'(L, HL), '$tree_height'(R, HR), H is max(HL, HR) + 1.

'$balance'(K, V, L, R, Tree) :-
    '$tree_height'(L, HL), '$tree_height'(R, HR),
    (   HL > HR + 1 -> '$turn_right'(L, K, V, R, Tree)
    ;   HR > HL + 1 -> '$turn_left'(R, K, V, L, Tree)
    ;   H is max(HL, HR) + 1, Tree = t(K, V, H, L, R)
    ).

'$turn_right'(t(K1, V1, _, A, B), K, V, R, Tree) :-
    '$tree_height'(A, HA), '$tree_height'(B, HB),
    (   HA >= HB -> '$node'(K, V, B, R, Right), '$node'(K1, V1, A, Right, Tree)
    ;   B = t(K2, V2, _, C, D), '$node'(K1, V1, A, C, Left), '$node'(K, V, D, R, Right), '$node'(K2, V2, Left, Right, Tree)
    ).

'$turn_left'(t(K1, V1, _, A, B), K, V, L, Tree) :-
    '$tree_height'(A, HA), '$tree_height'(B, HB),
    (   HB >= HA -> '$node'(K, V, L, A, Left), '$node'(K1, V1, Left, B, Tree)
    ;   A = t(K2, V2, _, C, D), '$node'(K, V, L, C, Left), '$node'(K1, V1, D, B, Right), '$node'(K2, V2, Left, Right, Tree)
    ).
