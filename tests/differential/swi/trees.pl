% Association trees, red-black trees, heaps, hash tables and sets.

% What a run of additions and removals leaves.
shapes(Kind, Seed, Shape) :-
    findall(Key, ( between(1, 24, N), Key is (N * N * Seed + 7 * N) mod 31 ), Keys),
    findall(Key, ( between(1, 12, N), Key is (N * 5 + Seed) mod 31 ), Unwanted),
    filled(Kind, Keys, Full),
    foldl(removed, Unwanted, Full, Rest),
    ( Rest = t(_, _) -> is_rbtree(Rest), rb_keys(Rest, Shape) ; Shape = Rest ).

filled(assoc, Keys, Tree) :- foldl([K, A, B]>>put_assoc(K, A, 0, B), Keys, t, Tree).
filled(built, Keys, Tree) :- setof(K-0, member(K, Keys), Pairs), list_to_assoc(Pairs, Tree).
filled(rb, Keys, Tree) :- rb_new(Empty), foldl([K, A, B]>>rb_insert(A, K, 0, B), Keys, Empty, Tree).
filled(rb_built, Keys, Tree) :- setof(K-0, member(K, Keys), Pairs), list_to_rbtree(Pairs, Tree).
filled(heap, Keys, Heap) :- findall(K-N, nth1(N, Keys, K), Pairs), list_to_heap(Pairs, Heap).

removed(_, Heap, Rest) :- Heap = heap(_, _), !, get_from_heap(Heap, _, _, Rest).
removed(Key, Tree, Rest) :- Tree = t(_, _), !, ( rb_delete(Tree, Key, Rest) -> true ; Rest = Tree ).
removed(Key, Tree, Rest) :- ( del_assoc(Key, Tree, _, Rest) -> true ; Rest = Tree ).

noted(Pair, Pairs, [Pair|Pairs]).

% Calls a goal with something in the place of a variable, which stays unbound.
hiding(Variable, Value, Goal) :-
    term_variables(Goal, All),
    exclude(==(Variable), All, Others),
    copy_term(Variable-Others-Goal, Value-Others-Copy),
    call(Copy).

with_tree(T, Goal) :- list_to_rbtree([b-2, a-1, d-4, c-3], Tree), hiding(T, Tree, Goal).
changed(T, U, Goal, Pairs) :- hiding(U, _, with_tree(T, ( Goal, rb_visit(U, Pairs) ))).
with_table(H, Goal) :- findall(N-N, between(1, 20, N), Pairs), ht_pairs(Table, Pairs), hiding(H, Table, Goal).
with_set(S, Goal) :-
    empty_nb_set(Set),
    forall(( between(1, 40, N), Item is N mod 25 ; Item = f(_) ), add_nb_set(Item, Set)),
    hiding(S, Set, Goal).

case(shapes(Kind, Seed, _)) :-
    member(Kind, [assoc, built, rb, rb_built, heap]),
    member(Seed, [1, 2, 3]).
case(Goal) :-
    A = t,
    member(Goal, [
        get_assoc(a, A, _), put_assoc(a, A, 1, _), del_assoc(a, A, _, _), is_assoc(A), assoc_to_list(A, _),
        assoc_to_keys(A, _), gen_assoc(_, A, _), get_assoc(a, A, _, _, _), map_assoc(succ, A, _)
    ]).
case((list_to_assoc([b-2, a-1, d-4, c-3], A), Goal)) :-
    member(Goal, [
        get_assoc(c, A, _, _, x), gen_assoc(_, A, _), max_assoc(A, _, _), del_min_assoc(A, _, _, _),
        del_max_assoc(A, _, _, _), map_assoc(succ, A, _), is_assoc(A), put_assoc(a, A, x, _), map_assoc(write, A)
    ]).
case(get_assoc(a, foo, _)).
case(get_assoc(a, _, _)).
case(is_assoc(_)).
case(list_to_assoc([a-1, a-2], _)).
case(list_to_assoc([a], _)).
case(list_to_assoc(foo, _)).
case(ord_list_to_assoc([b-1, a-2], _)).
case(is_assoc(t(a, 1, <, t(b, 1, <, t, t), t))).
case(max_assoc(t, _, _)).
case(with_tree(T, Goal)) :-
    member(Goal, [
        is_rbtree(T), rb_lookup(c, _, T), rb_lookup(z, _, T), rb_in(_, _, T), rb_min(T, _, _), rb_max(T, _, _),
        rb_next(T, b, _, _), rb_next(T, d, _, _), rb_previous(T, c, _, _), rb_keys(T, _), rb_size(T, _),
        rb_map(T, integer), rb_fold(noted, T, [], _), rb_insert_new(T, a, 0, _)
    ]).
case(changed(T, U, Goal, _)) :-
    member(Goal, [
        rb_insert(T, a, 0, U), rb_insert_new(T, e, 0, U), rb_update(T, b, x, U), rb_update(T, b, _, x, U),
        rb_update(T, z, x, U), rb_apply(T, c, succ, U), rb_delete(T, b, U), rb_delete(T, z, U), rb_delete(T, b, _, U),
        rb_del_min(T, _, _, U), rb_del_max(T, _, _, U), rb_map(T, succ, U), rb_partial_map(T, [a, c], succ, U),
        rb_clone(T, U, _), ord_list_to_rbtree([a-1], U)
    ]).
case(rb_new(_)).
case((rb_empty(T), rb_visit(T, _))).
case(is_rbtree(foo)).
case((rb_new(T), rb_min(T, _, _))).
case((rb_new(T), rb_insert(T, a, 1, _))).
case(\+ \+ (rb_new(T), forall(member(K, [5, 2, 8, 1, 9, 3, 4, 7, 6]), nb_rb_insert(T, K, f(K))), rb_visit(T, L), write(L))).
case(\+ \+ (rb_new(T), nb_rb_insert(T, a, 1), nb_rb_get_node(T, a, N), nb_rb_set_node_value(N, 2), nb_rb_node_value(N, 2))).
case((list_to_heap([3-c, 1-a, 2-b, 1-z], H), Goal)) :-
    member(Goal, [
        is_heap(H), heap_size(H, _), heap_to_list(H, _), min_of_heap(H, _, _), min_of_heap(H, _, _, _, _),
        get_from_heap(H, _, _, _), delete_from_heap(H, _, b, _), merge_heaps(H, H, _), add_to_heap(H, 1, y, _)
    ]).
case((empty_heap(H), get_from_heap(H, _, _, _))).
case(singleton_heap(_, 1, a)).
case(is_heap(foo)).
case(with_set(S, Goal)) :-
    member(Goal, [
        size_nb_set(S, _), nb_set_to_list(S, _), gen_nb_set(S, _), add_nb_set(3, S, _), add_nb_set(x, S, _),
        add_nb_set(f(_), S, _), add_nb_set(x, S, false), add_nb_set(3, S, true), empty_nb_set(S)
    ]).
case(with_table(H, Goal)) :-
    member(Goal, [
        ht_size(H, _), ht_get(H, 7, _), ht_get(H, x, _), ht_keys(H, _), ht_is_hashtable(H), ht_put_new(H, 1, x),
        (ht_put(H, 1, x), ht_get(H, 1, _)), (ht_del(H, 2, _), ht_pairs(H, _)), (ht_update(H, 3, _, x), ht_get(H, 3, _)),
        (ht_put(H, k, [a|T], [], T), ht_get(H, k, _)), (ht_put(H, x, 1), fail ; ht_size(H, _)), ht_put(H, _, 1),
        setof(K-V, ht_gen(H, K, V), _)
    ]).
case(\+ \+ (ht_new(H), ht_size(H, 0))).
case(\+ \+ (list_to_rbtree([b-1, a-2], T), rb_visit(T, L), write(L))).
case(\+ \+ (empty_nb_set(S), add_nb_set(f(_), S), add_nb_set(f(_), S), size_nb_set(S, N), write(N))).
case(( list_to_assoc([f(_)-1, f(a)-2, g-3], T), findall(V, gen_assoc(f(a), T, V), _) )).
