% Association trees.
%
% A map is an AVL tree: `t` if it is empty, and otherwise t(Key, Value, Height, Left, Right).
%
% In the dialect `swi` a node has its balance in place of its height, and the module `avl` changes such trees.

:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, put_assoc/4, del_assoc/4, min_assoc/3, max_assoc/3, del_min_assoc/4,
    del_max_assoc/4, gen_assoc/3, list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2,
    assoc_to_values/2, map_assoc/2, map_assoc/3, get_assoc/5
]).

%! empty_assoc(Assoc)
%  The empty map.
empty_assoc(t).

%! is_assoc(Term)
%  Whether a term is a map.
is_assoc(Term) :-
    nonvar(Term),
    (   Term == t
    ->  true
    ;   Term = t(_, _, Height, _, _),
        (   integer(Height)
        ->  true
        ;   acyclic_term(Term),
            avl:height(Term, _),
            assoc_to_keys(Term, Keys),
            is_ordset(Keys)
        )
    ).

%! get_assoc(Key, Assoc, Value)
%  Looks a key up, in logarithmic time.
get_assoc(Key, Assoc, Value) :-
    (   nonvar(Assoc),
        Assoc = t(_, _, _, _, _)
    ->  look_up(Assoc, Key, Value)
    ;   must_be_assoc(Assoc),
        fail
    ).

must_be_assoc(Term) :-
    (   var(Term)
    ->  instantiation_error(Term)
    ;   ( Term == t ; Term = t(_, _, _, _, _) ; '$dialect'(has_library_errors, false) )
    ->  true
    ;   type_error(btree, Term)
    ).

% Whether a map's nodes have balances and not heights, or will have if it is empty.
has_balances(t) :-
    '$dialect'(has_assoc_balances, true).
has_balances(t(_, _, Balance, _, _)) :-
    atom(Balance).

look_up(t(K, V, _, L, R), Key, Value) :-
    (   Key @< K
    ->  look_up(L, Key, Value)
    ;   Key == K
    ->  Value = V
    ;   look_up(R, Key, Value)
    ).

%! get_assoc(Key, Assoc, Old, Changed, New)
%  Looks a key up, and replaces its value.
get_assoc(Key, Assoc, Old, Changed, New) :-
    get_assoc(Key, Assoc, Old),
    put_assoc(Key, Assoc, New, Changed).

%! put_assoc(Key, Assoc, Value, Changed)
%  Adds a key, or replaces its value.
put_assoc(Key, Assoc, Value, New) :-
    (   nonvar(Assoc),
        Assoc = t(_, _, Height, _, _)
    ->  (   atom(Height)
        ->  avl:insert(Assoc, Key, Value, New)
        ;   insert(Assoc, Key, Value, New)
        )
    ;   must_be_assoc(Assoc),
        (   has_balances(Assoc)
        ->  avl:insert(Assoc, Key, Value, New)
        ;   insert(Assoc, Key, Value, New)
        )
    ).

insert(t, Key, Value, t(Key, Value, 1, t, t)).
insert(t(K, V, H, L, R), Key, Value, New) :-
    (   Key @< K
    ->  insert(L, Key, Value, L1),
        balance(K, V, L1, R, New)
    ;   Key == K
    ->  New = t(K, Value, H, L, R)
    ;   insert(R, Key, Value, R1),
        balance(K, V, L, R1, New)
    ).

%! del_assoc(Key, Assoc, Value, Changed)
%  Removes a key.
del_assoc(Key, Assoc, Value, New) :-
    must_be(nonvar, Assoc),
    (   has_balances(Assoc)
    ->  avl:remove(Assoc, Key, Value, New)
    ;   remove(Assoc, Key, Value, New)
    ).

remove(t(K, V, _, L, R), Key, Value, New) :-
    (   Key @< K
    ->  remove(L, Key, Value, L1),
        balance(K, V, L1, R, New)
    ;   Key @> K
    ->  remove(R, Key, Value, R1),
        balance(K, V, L, R1, New)
    ;   Value = V,
        (   del_min_assoc(R, K1, V1, R1)
        ->  balance(K1, V1, L, R1, New)
        ;   New = L
        )
    ).

%! min_assoc(Assoc, Key, Value)
%! max_assoc(Assoc, Key, Value)
%  The entry with the smallest, or the largest, key.
min_assoc(Assoc, Key, Value) :-
    nonvar(Assoc),
    !,
    Assoc = t(K, V, _, L, _),
    (   L == t
    ->  Key = K,
        Value = V
    ;   min_assoc(L, Key, Value)
    ).
min_assoc(Assoc, _, _) :-
    instantiation_error(Assoc).

max_assoc(Assoc, Key, Value) :-
    nonvar(Assoc),
    !,
    Assoc = t(K, V, _, _, R),
    (   R == t
    ->  Key = K,
        Value = V
    ;   max_assoc(R, Key, Value)
    ).
max_assoc(Assoc, _, _) :-
    instantiation_error(Assoc).

%! del_min_assoc(Assoc, Key, Value, Rest)
%! del_max_assoc(Assoc, Key, Value, Rest)
%  Removes that entry.
del_min_assoc(Assoc, Key, Value, New) :-
    min_assoc(Assoc, Key, Value),
    (   has_balances(Assoc)
    ->  avl:remove_first(Assoc, _, _, New)
    ;   without_min(Assoc, New)
    ).

del_max_assoc(Assoc, Key, Value, New) :-
    max_assoc(Assoc, Key, Value),
    del_assoc(Key, Assoc, _, New).

without_min(t(K, V, _, L, R), New) :-
    (   L == t
    ->  New = R
    ;   without_min(L, L1),
        balance(K, V, L1, R, New)
    ).

%! gen_assoc(Key, Assoc, Value)
%  Each entry, in the order of the keys.
gen_assoc(Key, Assoc, Value) :-
    must_be_assoc(Assoc),
    (   ground(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   entry(Assoc, Key, Value)
    ).

entry(t(K, V, _, L, R), Key, Value) :-
    (   entry(L, Key, Value)
    ;   Key = K,
        Value = V
    ;   entry(R, Key, Value)
    ).

%! list_to_assoc(Pairs, Assoc)
%! ord_list_to_assoc(Pairs, Assoc)
%  The map of a list of `Key-Value`.
list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    (   (   has_balances(t)
        ->  keysort(Pairs, Sorted),
            avl:from_sorted(Sorted, Built)
        ;   foldl(put_new, Pairs, t, Built)
        )
    ->  Assoc = Built
    ;   domain_error(unique_key_pairs, Pairs)
    ).

ord_list_to_assoc(Pairs, Assoc) :-
    (   \+ has_balances(t)
    ->  list_to_assoc(Pairs, Assoc)
    ;   must_be(list(pair), Pairs),
        avl:from_sorted(Pairs, Built)
    ->  Assoc = Built
    ;   domain_error(key_ordered_pairs, Pairs)
    ).

% Fails if the key is already there.
put_new(Pair, Assoc, New) :-
    must_be(pair, Pair),
    Pair = K-V,
    \+ look_up(Assoc, K, _),
    insert(Assoc, K, V, New).

%! assoc_to_list(Assoc, Pairs)
%! assoc_to_keys(Assoc, Keys)
%! assoc_to_values(Assoc, Values)
%  What a map holds, in the order of the keys.
assoc_to_list(Assoc, Pairs) :-
    must_be_assoc(Assoc),
    assoc_pairs(Assoc, Pairs, []).

assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).

assoc_pairs(t, Pairs, Pairs).
assoc_pairs(t(K, V, _, L, R), Pairs, Tail) :-
    assoc_pairs(L, Pairs, [K-V|Rest]),
    assoc_pairs(R, Rest, Tail).

%! map_assoc(Goal, Assoc)
%! map_assoc(Goal, Assoc, Changed)
%  Calls a goal on each value.
:- meta_predicate map_assoc(1, +).
map_assoc(Goal, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Goal, Values).

:- meta_predicate map_assoc(2, +, -).
map_assoc(Goal, Assoc, New) :-
    must_be_assoc(Assoc),
    map(Assoc, Goal, New).

map(t, _, t).
map(t(K, V, H, L, R), Goal, t(K, V1, H, L1, R1)) :-
    map(L, Goal, L1),
    call(Goal, V, V1),
    map(R, Goal, R1).

% Tree is a balanced node with this entry, between subtrees whose heights differ by at most 2.
balance(K, V, L, R, Tree) :-
    tree_height(L, HL),
    tree_height(R, HR),
    (   HL > HR + 1
    ->  turn_right(L, K, V, R, Tree)
    ;   HR > HL + 1
    ->  turn_left(R, K, V, L, Tree)
    ;   H is max(HL, HR) + 1,
        Tree = t(K, V, H, L, R)
    ).

% The single or double rotation for a left subtree that is too high.
turn_right(t(K1, V1, _, A, B), K, V, R, Tree) :-
    tree_height(A, HA),
    tree_height(B, HB),
    (   HA >= HB
    ->  node(K, V, B, R, Right),
        node(K1, V1, A, Right, Tree)
    ;   B = t(K2, V2, _, C, D),
        node(K1, V1, A, C, Left),
        node(K, V, D, R, Right),
        node(K2, V2, Left, Right, Tree)
    ).

% The single or double rotation for a right subtree that is too high.
turn_left(t(K1, V1, _, A, B), K, V, L, Tree) :-
    tree_height(A, HA),
    tree_height(B, HB),
    (   HB >= HA
    ->  node(K, V, L, A, Left),
        node(K1, V1, Left, B, Tree)
    ;   A = t(K2, V2, _, C, D),
        node(K, V, L, C, Left),
        node(K1, V1, D, B, Right),
        node(K2, V2, Left, Right, Tree)
    ).

node(K, V, L, R, t(K, V, H, L, R)) :-
    tree_height(L, HL),
    tree_height(R, HR),
    H is max(HL, HR) + 1.

tree_height(t, 0).
tree_height(t(_, _, H, _, _), H).
