% Red-black trees that backtracking leaves alone.
%
% These change a tree of library(rbtrees) in place.

:- module(nb_rbtrees, [nb_rb_insert/3, nb_rb_get_node/3, nb_rb_node_value/2, nb_rb_set_node_value/2]).

%! nb_rb_insert(Tree, Key, Value)
%  Adds copies of a key and a value to a tree, for good.
nb_rb_insert(Tree, Key, Value) :-
    (   nb_rb_get_node(Tree, Key, Node)
    ->  nb_rb_set_node_value(Node, Value)
    ;   duplicate_term(Key-Value, OwnKey-OwnValue),
        rb_insert(Tree, OwnKey, OwnValue, t(_, Root)),
        merge_path(2, Tree, Root, OwnKey)
    ).

% Makes the Nth argument of Parent equal to New, which differs from it only on and beside the path to the key. A node
% that has not moved stays in place, since the program may hold it.
merge_path(N, Parent, New, Key) :-
    arg(N, Parent, Old),
    (   is_like(Old, New),
        sides(New, Key, Near, Far)
    ->  arg(Far, New, Sibling),
        (   arg(Far, Old, Own),
            is_like(Own, Sibling)
        ->  true
        ;   '$nb_link_copy'(Far, Old, Sibling)
        ),
        arg(Near, New, Child),
        merge_path(Near, Old, Child, Key)
    ;   copy_path(N, Parent, New, Key)
    ).

copy_path(N, Parent, New, Key) :-
    '$nb_link_copy'(N, Parent, New),
    arg(N, Parent, Own),
    (   sides(Own, Key, Near, Far)
    ->  copy_child(Far, Own),
        arg(Near, Own, Child),
        copy_path(Near, Own, Child, Key)
    ;   copy_child(1, Own),
        copy_child(4, Own)
    ).

copy_child(N, Node) :-
    arg(N, Node, Child),
    '$nb_link_copy'(N, Node, Child).

is_like(Node, Other) :-
    same_functor(Node, Other),
    arg(2, Node, Key),
    arg(2, Other, Same),
    Key == Same.

% The positions of the child that leads to the key, and of the other. It fails at the key's own node.
sides(Node, Key, Near, Far) :-
    arg(2, Node, Own),
    (   Key @< Own
    ->  Near-Far = 1-4
    ;   Key @> Own,
        Near-Far = 4-1
    ).

%! nb_rb_get_node(Tree, Key, Node)
%  The node that holds a key.
nb_rb_get_node(Tree, Key, Node) :-
    rbtrees:root(Tree, Root),
    find(Root, Key, Node).

find(Here, Key, Node) :-
    rbtrees:node(Here, _, _, _, _),
    (   sides(Here, Key, Near, _)
    ->  arg(Near, Here, Child),
        find(Child, Key, Node)
    ;   Node = Here
    ).

%! nb_rb_node_value(Node, Value)
%! nb_rb_set_node_value(Node, Value)
%  Gets the value of a node, or replaces it with a copy of another, for good.
nb_rb_node_value(Node, Value) :-
    arg(3, Node, Value).

nb_rb_set_node_value(Node, Value) :-
    nb_setarg(3, Node, Value).
