% Applying goals to lists.
%
% Each helper takes a list as its first argument, so that it leaves no choice point.

:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, foldl/4, foldl/5, foldl/6, include/3, exclude/3,
    partition/4, partition/5, convlist/3, foldl/7, scanl/4, scanl/5, scanl/6, scanl/7
]).

%! maplist(Goal, List, …)
%  Calls a goal on the items of up to six lists in step.
:- meta_predicate maplist(1, ?).
maplist(Goal, As) :-
    map(As, Goal).

:- meta_predicate maplist(2, ?, ?).
maplist(Goal, As, Bs) :-
    map(As, Bs, Goal).

:- meta_predicate maplist(3, ?, ?, ?).
maplist(Goal, As, Bs, Cs) :-
    map(As, Bs, Cs, Goal).

:- meta_predicate maplist(4, ?, ?, ?, ?).
maplist(Goal, As, Bs, Cs, Ds) :-
    map(As, Bs, Cs, Ds, Goal).

:- meta_predicate maplist(5, ?, ?, ?, ?, ?).
maplist(Goal, As, Bs, Cs, Ds, Es) :-
    map(As, Bs, Cs, Ds, Es, Goal).

:- meta_predicate maplist(6, ?, ?, ?, ?, ?, ?).
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :-
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%! foldl(Goal, List, …, Start, End)
%  Calls `Goal(Item, Before, After)` along up to four lists, from the left.
:- meta_predicate foldl(3, ?, +, -).
foldl(Goal, As, Start, End) :-
    fold(As, Goal, Start, End).

:- meta_predicate foldl(4, ?, ?, +, -).
foldl(Goal, As, Bs, Start, End) :-
    fold(As, Bs, Goal, Start, End).

:- meta_predicate foldl(5, ?, ?, ?, +, -).
foldl(Goal, As, Bs, Cs, Start, End) :-
    fold(As, Bs, Cs, Goal, Start, End).

:- meta_predicate foldl(6, ?, ?, ?, ?, +, -).
foldl(Goal, As, Bs, Cs, Ds, Start, End) :-
    fold(As, Bs, Cs, Ds, Goal, Start, End).

fold([], _, End, End).
fold([A|As], Goal, Start, End) :-
    call(Goal, A, Start, Next),
    fold(As, Goal, Next, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, Start, End) :-
    call(Goal, A, B, Start, Next),
    fold(As, Bs, Goal, Next, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, Start, End) :-
    call(Goal, A, B, C, Start, Next),
    fold(As, Bs, Cs, Goal, Next, End).

fold([], [], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Start, End) :-
    call(Goal, A, B, C, D, Start, Next),
    fold(As, Bs, Cs, Ds, Goal, Next, End).

%! scanl(Goal, List, …, Start, Values)
%  As `foldl`, but gives the list of all the values, from Start to the last.
:- meta_predicate scanl(3, ?, +, -).
scanl(Goal, As, Start, [Start|Values]) :-
    scan(As, Goal, Start, Values).

:- meta_predicate scanl(4, ?, ?, +, -).
scanl(Goal, As, Bs, Start, [Start|Values]) :-
    scan(As, Bs, Goal, Start, Values).

:- meta_predicate scanl(5, ?, ?, ?, +, -).
scanl(Goal, As, Bs, Cs, Start, [Start|Values]) :-
    scan(As, Bs, Cs, Goal, Start, Values).

:- meta_predicate scanl(6, ?, ?, ?, ?, +, -).
scanl(Goal, As, Bs, Cs, Ds, Start, [Start|Values]) :-
    scan(As, Bs, Cs, Ds, Goal, Start, Values).

scan([], _, _, []).
scan([A|As], Goal, Start, [Next|Values]) :-
    call(Goal, A, Start, Next),
    scan(As, Goal, Next, Values).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, Start, [Next|Values]) :-
    call(Goal, A, B, Start, Next),
    scan(As, Bs, Goal, Next, Values).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, Start, [Next|Values]) :-
    call(Goal, A, B, C, Start, Next),
    scan(As, Bs, Cs, Goal, Next, Values).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Start, [Next|Values]) :-
    call(Goal, A, B, C, D, Start, Next),
    scan(As, Bs, Cs, Ds, Goal, Next, Values).

%! include(Test, List, Kept)
%! exclude(Test, List, Kept)
%  Filters a list for the items that pass a test, or that fail it.
:- meta_predicate include(1, +, -).
include(Test, List, Included) :-
    divide(List, Test, Included, _).

:- meta_predicate exclude(1, +, -).
exclude(Test, List, Excluded) :-
    divide(List, Test, _, Excluded).

divide([], _, [], []).
divide([X|Xs], Test, Yes, No) :-
    (   call(Test, X)
    ->  Yes = [X|Rest],
        divide(Xs, Test, Rest, No)
    ;   No = [X|Rest],
        divide(Xs, Test, Yes, Rest)
    ).

%! partition(Test, List, Passed, Failed)
%  Divides a list by a test.
:- meta_predicate partition(1, +, -, -).
partition(Test, List, Included, Excluded) :-
    divide(List, Test, Included, Excluded).

%! partition(Compare, List, Less, Equal, Greater)
%  Divides a list by whether `Compare(Item, Order)` gives `<`, `=` or `>`.
:- meta_predicate partition(2, +, -, -, -).
partition(Order, List, Less, Equal, Greater) :-
    divide(List, Order, Less, Equal, Greater).

divide([], _, [], [], []).
divide([X|Xs], Order, Less, Equal, Greater) :-
    call(Order, X, Delta),
    (   Delta == (<)
    ->  Less = [X|Rest],
        divide(Xs, Order, Rest, Equal, Greater)
    ;   Delta == (=)
    ->  Equal = [X|Rest],
        divide(Xs, Order, Less, Rest, Greater)
    ;   must_be(oneof([<, =, >]), Delta),
        Greater = [X|Rest],
        divide(Xs, Order, Less, Equal, Rest)
    ).

%! convlist(Goal, List, Results)
%  As `maplist`, leaving out the items for which the goal fails.
:- meta_predicate convlist(2, +, -).
convlist(Goal, Xs, Ys) :-
    convert(Xs, Goal, Ys).

convert([], _, []).
convert([X|Xs], Goal, Ys) :-
    (   call(Goal, X, Y)
    ->  Ys = [Y|Rest]
    ;   Ys = Rest
    ),
    convert(Xs, Goal, Rest).
