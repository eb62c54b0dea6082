% Keeping red-black trees balanced.
%
% These are the steps of library(rbtrees) that change a tree's shape. Each has one result, in its last argument, so
% that it is compiled as a function. A result that breaks a rule says so by its name, and a node further up mends it:
%
% - red_left/4 and red_right/4 are red nodes with a red child on that side.
% - short(Node) has one black node too few on each of its paths.

:- module(red_black, []).

% The root is black, and may be as short as it likes.
as_root(red(L, K, V, R), black(L, K, V, R)).
as_root(black(L, K, V, R), black(L, K, V, R)).
as_root(short(Node), Node).

% If the key is there already, this fails unless Mode is `replace`.
insert(red(L, K, V, R), Key, Value, Mode, New) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(L, Key, Value, Mode, L1),
        (   L1 = red(_, _, _, _)
        ->  New = red_left(L1, K, V, R)
        ;   New = red(L1, K, V, R)
        )
    ;   Order == (>)
    ->  insert(R, Key, Value, Mode, R1),
        (   R1 = red(_, _, _, _)
        ->  New = red_right(L, K, V, R1)
        ;   New = red(L, K, V, R1)
        )
    ;   Mode == replace,
        New = red(L, K, Value, R)
    ).
insert(Node, Key, Value, Mode, New) :-
    Node = black(L, K, V, R),
    (   atom(L)
    ->  New = red(Node, Key, Value, Node)
    ;   compare(Order, Key, K),
        (   Order == (<)
        ->  insert(L, Key, Value, Mode, L1),
            grown_left(L1, K, V, R, New)
        ;   Order == (>)
        ->  insert(R, Key, Value, Mode, R1),
            grown_right(R1, K, V, L, New)
        ;   Mode == replace,
            New = black(L, K, Value, R)
        )
    ).

% A black node with a new left child. Two reds in a row are mended by recolouring if the other child is red, and
% otherwise by a rotation.
grown_left(L, K, V, R, black(L, K, V, R)) :-
    L = black(_, _, _, _).
grown_left(L, K, V, R, black(L, K, V, R)) :-
    L = red(_, _, _, _).
grown_left(red_left(A, K1, V1, B), K, V, R, New) :-
    (   R = red(C, K2, V2, D)
    ->  New = red(black(A, K1, V1, B), K, V, black(C, K2, V2, D))
    ;   New = black(A, K1, V1, red(B, K, V, R))
    ).
grown_left(red_right(A, K1, V1, B), K, V, R, New) :-
    (   R = red(C, K2, V2, D)
    ->  New = red(black(A, K1, V1, B), K, V, black(C, K2, V2, D))
    ;   B = red(C, K2, V2, D),
        New = black(red(A, K1, V1, C), K2, V2, red(D, K, V, R))
    ).

grown_right(R, K, V, L, black(L, K, V, R)) :-
    R = black(_, _, _, _).
grown_right(R, K, V, L, black(L, K, V, R)) :-
    R = red(_, _, _, _).
grown_right(red_right(A, K1, V1, B), K, V, L, New) :-
    (   L = red(C, K2, V2, D)
    ->  New = red(black(C, K2, V2, D), K, V, black(A, K1, V1, B))
    ;   New = black(red(L, K, V, A), K1, V1, B)
    ).
grown_right(red_left(A, K1, V1, B), K, V, L, New) :-
    (   L = red(C, K2, V2, D)
    ->  New = red(black(C, K2, V2, D), K, V, black(A, K1, V1, B))
    ;   A = red(C, K2, V2, D),
        New = black(red(L, K, V, C), K2, V2, red(D, K1, V1, B))
    ).

remove(red(L, K, V, R), Key, Value, New) :-
    remove(red, L, K, V, R, Key, Value, New).
remove(black(L, K, V, R), Key, Value, New) :-
    compound(L),
    remove(black, L, K, V, R, Key, Value, New).

% A node with two children takes over the entry that comes next.
remove(Colour, L, K, V, R, Key, Value, New) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(L, Key, Value, L1),
        shrunk_left(L1, Colour, K, V, R, New)
    ;   Order == (>)
    ->  remove(R, Key, Value, R1),
        shrunk_right(R1, Colour, K, V, L, New)
    ;   Value = V,
        (   is_leaf(L)
        ->  in_place_of(Colour, R, New)
        ;   is_leaf(R)
        ->  in_place_of(Colour, L, New)
        ;   remove_first(R, K1, V1, R1),
            shrunk_right(R1, Colour, K1, V1, L, New)
        )
    ).

remove_first(Node, Key, Value, New) :-
    parts(Node, Colour, L, K, V, R),
    (   is_leaf(L)
    ->  Key = K,
        Value = V,
        in_place_of(Colour, R, New)
    ;   remove_first(L, Key, Value, L1),
        shrunk_left(L1, Colour, K, V, R, New)
    ).

remove_final(Node, Key, Value, New) :-
    parts(Node, Colour, L, K, V, R),
    (   is_leaf(R)
    ->  Key = K,
        Value = V,
        in_place_of(Colour, L, New)
    ;   remove_final(R, Key, Value, R1),
        shrunk_right(R1, Colour, K, V, L, New)
    ).

parts(red(L, K, V, R), red, L, K, V, R).
parts(black(L, K, V, R), black, L, K, V, R) :-
    compound(L).

is_leaf(black(L, _, _, _)) :-
    atom(L).

coloured(red, L, K, V, R, red(L, K, V, R)).
coloured(black, L, K, V, R, black(L, K, V, R)).

% A node of this colour goes, and its only child takes its place.
in_place_of(red, Child, Child).
in_place_of(black, Child, New) :-
    (   Child = red(L, K, V, R)
    ->  New = black(L, K, V, R)
    ;   New = short(Child)
    ).

% A node of this colour with a new left child.
shrunk_left(L, Colour, K, V, R, New) :-
    (   L = short(Node)
    ->  borrow_right(R, Colour, K, V, Node, New)
    ;   coloured(Colour, L, K, V, R, New)
    ).

shrunk_right(R, Colour, K, V, L, New) :-
    (   R = short(Node)
    ->  borrow_left(L, Colour, K, V, Node, New)
    ;   coloured(Colour, L, K, V, R, New)
    ).

% The left child is short. It gets a node from its sibling, or else the sibling is made short too.
borrow_right(red(A, K1, V1, B), _, K, V, L, black(L1, K1, V1, B)) :-
    borrow_right(A, red, K, V, L, L1).
borrow_right(black(A, K1, V1, B), Colour, K, V, L, New) :-
    (   B = red(C, K2, V2, D)
    ->  coloured(Colour, black(L, K, V, A), K1, V1, black(C, K2, V2, D), New)
    ;   A = red(C, K2, V2, D)
    ->  coloured(Colour, black(L, K, V, C), K2, V2, black(D, K1, V1, B), New)
    ;   blackened(Colour, black(L, K, V, red(A, K1, V1, B)), New)
    ).

borrow_left(red(A, K1, V1, B), _, K, V, R, black(A, K1, V1, R1)) :-
    borrow_left(B, red, K, V, R, R1).
borrow_left(black(A, K1, V1, B), Colour, K, V, R, New) :-
    (   A = red(C, K2, V2, D)
    ->  coloured(Colour, black(C, K2, V2, D), K1, V1, black(B, K, V, R), New)
    ;   B = red(C, K2, V2, D)
    ->  coloured(Colour, black(A, K1, V1, C), K2, V2, black(D, K, V, R), New)
    ;   blackened(Colour, black(red(A, K1, V1, B), K, V, R), New)
    ).

% Turning a red node black makes up for its short children. A node that was black already stays short.
blackened(red, Node, Node).
blackened(black, Node, short(Node)).
