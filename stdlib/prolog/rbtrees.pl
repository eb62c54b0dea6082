% Red-black trees.
%
% A tree is t(Nil, Root). A node is red(Left, Key, Value, Right) or black(Left, Key, Value, Right), and Nil is the one
% leaf, black('', _, _, ''). No red node has a red child, and every path to a leaf has as many black nodes.
%
% The steps are those of Cormen, Leiserson, Rivest and Stein, "Introduction to Algorithms". Those that change a tree's
% shape are in the module `red_black`.

:- module(rbtrees, [
    rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4, rb_previous/4, rb_insert/4,
    rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4, rb_delete/3, rb_delete/4, rb_del_min/4, rb_del_max/4,
    rb_visit/2, rb_keys/2, rb_size/2, rb_map/2, rb_map/3, rb_partial_map/4, rb_fold/4, rb_clone/3, list_to_rbtree/2,
    ord_list_to_rbtree/2
]).

%! rb_new(Tree)
%! rb_empty(Tree)
%  The empty tree.
rb_new(Tree) :-
    rb_empty(Tree).

rb_empty(t(Nil, Nil)) :-
    Nil = black('', _, _, '').

% The root of a tree, with an error for any other term.
root(Tree, Root) :-
    (   nonvar(Tree),
        Tree = t(_, Own)
    ->  Root = Own
    ;   must_be(nonvar, Tree),
        type_error(rbtree, Tree)
    ).

% Takes a node of either colour apart. It fails for the leaf.
node(red(L, K, V, R), L, K, V, R).
node(black(L, K, V, R), L, K, V, R) :-
    compound(L).

% New has the colour of the node, and these parts.
like(red(_, _, _, _), L, K, V, R, red(L, K, V, R)).
like(black(_, _, _, _), L, K, V, R, black(L, K, V, R)).

%! is_rbtree(Term)
%  Whether a term is a tree, with its keys in order and its colours right.
is_rbtree(Term) :-
    acyclic_term(Term),
    subsumes_term(t(_, _), Term),
    Term = t(_, Root),
    black_height(Root, _),
    rb_keys(Term, Keys),
    is_ordset(Keys).

black_height(Node, Height) :-
    nonvar(Node),
    (   node(Node, L, _, _, R)
    ->  black_height(L, Below),
        black_height(R, Below),
        (   Node = black(_, _, _, _)
        ->  Height is Below + 1
        ;   L = black(_, _, _, _),
            R = black(_, _, _, _),
            Height = Below
        )
    ;   subsumes_term(black('', _, _, ''), Node),
        Height = 0
    ).

%! rb_lookup(Key, Value, Tree)
%  Looks a key up, in logarithmic time.
rb_lookup(Key, Value, Tree) :-
    root(Tree, Root),
    look_up(Root, Key, Found),
    Value = Found.

look_up(red(L, K, V, R), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  look_up(L, Key, Value)
    ;   Order == (>)
    ->  look_up(R, Key, Value)
    ;   Value = V
    ).
look_up(black(L, K, V, R), Key, Value) :-
    compound(L),
    compare(Order, Key, K),
    (   Order == (<)
    ->  look_up(L, Key, Value)
    ;   Order == (>)
    ->  look_up(R, Key, Value)
    ;   Value = V
    ).

%! rb_in(Key, Value, Tree)
%  Each entry, in the order of the keys.
rb_in(Key, Value, Tree) :-
    root(Tree, Root),
    entry(Root, Key, Value).

entry(Node, Key, Value) :-
    node(Node, L, K, V, R),
    (   entry(L, Key, Value)
    ;   Key = K,
        Value = V
    ;   entry(R, Key, Value)
    ).

%! rb_min(Tree, Key, Value)
%! rb_max(Tree, Key, Value)
%  The entry with the smallest, or the largest, key.
rb_min(Tree, Key, Value) :-
    root(Tree, Root),
    first(Root, none, Key-Value).

rb_max(Tree, Key, Value) :-
    root(Tree, Root),
    final(Root, none, Key-Value).

% The first entry below a node, or the default if there is none.
first(Node, Default, Entry) :-
    (   node(Node, L, K, V, _)
    ->  first(L, K-V, Entry)
    ;   Entry = Default
    ).

final(Node, Default, Entry) :-
    (   node(Node, _, K, V, R)
    ->  final(R, K-V, Entry)
    ;   Entry = Default
    ).

%! rb_next(Tree, Key, Next, Value)
%! rb_previous(Tree, Key, Previous, Value)
%  The entry after, or before, a key that is in the tree.
rb_next(Tree, Key, Next, Value) :-
    root(Tree, Root),
    around(Root, Key, none, none, _, Next-Value).

rb_previous(Tree, Key, Previous, Value) :-
    root(Tree, Root),
    around(Root, Key, none, none, Previous-Value, _).

% Low and High are the entries on either side of all that is below the node.
around(Node, Key, Low, High, Before, After) :-
    node(Node, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<)
    ->  around(L, Key, Low, K-V, Before, After)
    ;   Order == (>)
    ->  around(R, Key, K-V, High, Before, After)
    ;   final(L, Low, Before),
        first(R, High, After)
    ).

%! rb_insert(Tree, Key, Value, Changed)
%! rb_insert_new(Tree, Key, Value, Changed)
%  Adds a key. If it is there already, the first replaces its value and the second fails.
rb_insert(Tree, Key, Value, Changed) :-
    root(Tree, Root),
    red_black:insert(Root, Key, Value, replace, New),
    with_root(Tree, New, Changed).

rb_insert_new(Tree, Key, Value, Changed) :-
    root(Tree, Root),
    red_black:insert(Root, Key, Value, refuse, New),
    with_root(Tree, New, Changed).

with_root(t(Nil, _), Node, t(Nil, Root)) :-
    red_black:as_root(Node, Root).

%! rb_update(Tree, Key, Value, Changed)
%! rb_update(Tree, Key, Old, Value, Changed)
%  Replaces the value of a key that is in the tree.
rb_update(Tree, Key, Value, Changed) :-
    rb_update(Tree, Key, _, Value, Changed).

rb_update(Tree, Key, Old, Value, Changed) :-
    root(Tree, Root),
    update(Root, Key, Old, Value, New),
    with_root(Tree, New, Changed).

update(Node, Key, Old, Value, New) :-
    node(Node, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<)
    ->  update(L, Key, Old, Value, L1),
        like(Node, L1, K, V, R, New)
    ;   Order == (>)
    ->  update(R, Key, Old, Value, R1),
        like(Node, L, K, V, R1, New)
    ;   Old = V,
        like(Node, L, K, Value, R, New)
    ).

%! rb_apply(Tree, Key, Goal, Changed)
%  Replaces the value of a key by what `Goal(Old, New)` makes of it.
:- meta_predicate rb_apply(+, +, 2, -).
rb_apply(Tree, Key, Goal, Changed) :-
    rb_update(Tree, Key, Old, New, Changed),
    call(Goal, Old, New).

%! rb_delete(Tree, Key, Rest)
%! rb_delete(Tree, Key, Value, Rest)
%  Removes a key, which must be there.
rb_delete(Tree, Key, Rest) :-
    rb_delete(Tree, Key, _, Rest).

rb_delete(Tree, Key, Value, Rest) :-
    root(Tree, Root),
    red_black:remove(Root, Key, Value, New),
    with_root(Tree, New, Rest).

%! rb_del_min(Tree, Key, Value, Rest)
%! rb_del_max(Tree, Key, Value, Rest)
%  Removes the entry with the smallest, or the largest, key.
rb_del_min(Tree, Key, Value, Rest) :-
    root(Tree, Root),
    red_black:remove_first(Root, Key, Value, New),
    with_root(Tree, New, Rest).

rb_del_max(Tree, Key, Value, Rest) :-
    root(Tree, Root),
    red_black:remove_final(Root, Key, Value, New),
    with_root(Tree, New, Rest).

%! rb_visit(Tree, Pairs)
%! rb_keys(Tree, Keys)
%! rb_size(Tree, Count)
%  A tree's entries as `Key-Value`, its keys, or how many it has.
rb_visit(Tree, Pairs) :-
    root(Tree, Root),
    pairs_onto(Root, [], Own),
    Pairs = Own.

rb_keys(Tree, Keys) :-
    rb_visit(Tree, Pairs),
    pairs_keys(Pairs, Keys).

rb_size(Tree, Count) :-
    root(Tree, Root),
    count(Root, 0, Count).

pairs_onto(Node, Tail, Pairs) :-
    (   node(Node, L, K, V, R)
    ->  pairs_onto(R, Tail, Later),
        pairs_onto(L, [K-V|Later], Pairs)
    ;   Pairs = Tail
    ).

count(Node, Known, Count) :-
    (   node(Node, L, _, _, R)
    ->  Next is Known + 1,
        count(L, Next, More),
        count(R, More, Count)
    ;   Count = Known
    ).

%! rb_map(Tree, Goal)
%! rb_map(Tree, Goal, Changed)
%  Calls a goal on each value.
:- meta_predicate rb_map(?, 1).
rb_map(Tree, Goal) :-
    root(Tree, Root),
    each(Root, Goal).

:- meta_predicate rb_map(+, 2, -).
rb_map(Tree, Goal, Changed) :-
    root(Tree, Root),
    map(Root, Goal, New),
    with_root(Tree, New, Changed).

each(Node, Goal) :-
    (   node(Node, L, _, V, R)
    ->  call(Goal, V),
        each(L, Goal),
        each(R, Goal)
    ;   true
    ).

map(Node, Goal, New) :-
    (   node(Node, L, K, V, R)
    ->  call(Goal, V, V1),
        map(L, Goal, L1),
        map(R, Goal, R1),
        like(Node, L1, K, V1, R1, New)
    ;   New = Node
    ).

%! rb_partial_map(Tree, Keys, Goal, Changed)
%  As `rb_apply`, for each of an ordered set of keys.
:- meta_predicate rb_partial_map(+, +, 2, -).
rb_partial_map(Tree, Keys, Goal, Changed) :-
    is_ordset(Keys),
    foldl(rbtrees:apply_at(Goal), Keys, Tree, Changed).

apply_at(Goal, Key, Tree, Changed) :-
    rb_apply(Tree, Key, Goal, Changed).

%! rb_fold(Goal, Tree, Start, End)
%  Calls `Goal(Key-Value, Before, After)` on each entry, in the order of the keys.
:- meta_predicate rb_fold(3, +, +, -).
rb_fold(Goal, Tree, Start, End) :-
    rb_visit(Tree, Pairs),
    foldl(Goal, Pairs, Start, End).

%! rb_clone(Tree, Clone, Pairs)
%  A tree with the same keys and with new variables as its values, and that tree's entries.
rb_clone(Tree, Clone, Pairs) :-
    rb_map(Tree, rbtrees:blank, Clone),
    rb_visit(Clone, Pairs).

blank(_, _).

%! list_to_rbtree(Pairs, Tree)
%! ord_list_to_rbtree(Pairs, Tree)
%  The tree of a list of `Key-Value` whose keys differ. For the second they must be in order.
list_to_rbtree(Pairs, Tree) :-
    sort(Pairs, Sorted),
    ord_list_to_rbtree(Sorted, Tree).

ord_list_to_rbtree(Pairs, Tree) :-
    must_be(list(pair), Pairs),
    length(Pairs, Count),
    Blacks is msb(Count + 1),
    rb_empty(t(Nil, _)),
    build(Count, Blacks, Nil, Pairs, _, Root),
    Tree = t(Nil, Root).

% A tree of the first Count pairs. Its full levels, of which there are Blacks, are black, and the last level is red.
build(Count, Blacks, Nil, Pairs, Rest, Node) :-
    (   Count =:= 0
    ->  Rest = Pairs,
        Node = Nil
    ;   Blacks =:= 0
    ->  Pairs = [K-V|Rest],
        Node = red(Nil, K, V, Nil)
    ;   OnLeft is (Count - 1) >> 1,
        OnRight is Count >> 1,
        Below is Blacks - 1,
        build(OnLeft, Below, Nil, Pairs, [K-V|Later], L),
        build(OnRight, Below, Nil, Later, Rest, R),
        Node = black(L, K, V, R)
    ).
