% Applying a goal to the items of lists. Each helper takes a list first, so that it leaves no choice point.

:- meta_predicate maplist(1, ?).
maplist(Goal, As) :- '$map'(As, Goal).

'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).

:- meta_predicate maplist(2, ?, ?).
maplist(Goal, As, Bs) :- '$map'(As, Bs, Goal).

'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).

:- meta_predicate maplist(3, ?, ?, ?).
maplist(Goal, As, Bs, Cs) :- '$map'(As, Bs, Cs, Goal).

'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).

:- meta_predicate maplist(4, ?, ?, ?, ?).
maplist(Goal, As, Bs, Cs, Ds) :- '$map'(As, Bs, Cs, Ds, Goal).

'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

:- meta_predicate maplist(5, ?, ?, ?, ?, ?).
maplist(Goal, As, Bs, Cs, Ds, Es) :- '$map'(As, Bs, Cs, Ds, Es, Goal).

'$map'([], [], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :- call(Goal, A, B, C, D, E), '$map'(As, Bs, Cs, Ds, Es, Goal).

:- meta_predicate maplist(6, ?, ?, ?, ?, ?, ?).
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- '$map'(As, Bs, Cs, Ds, Es, Fs, Goal).

'$map'([], [], [], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :- call(Goal, A, B, C, D, E, F), '$map'(As, Bs, Cs, Ds, Es, Fs, Goal).

:- meta_predicate foldl(3, ?, +, -).
foldl(Goal, As, Start, End) :- '$fold'(As, Goal, Start, End).

'$fold'([], _, End, End).
'$fold'([A|As], Goal, Start, End) :- call(Goal, A, Start, Next), '$fold'(As, Goal, Next, End).

:- meta_predicate foldl(4, ?, ?, +, -).
foldl(Goal, As, Bs, Start, End) :- '$fold'(As, Bs, Goal, Start, End).

'$fold'([], [], _, End, End).
'$fold'([A|As], [B|Bs], Goal, Start, End) :- call(Goal, A, B, Start, Next), '$fold'(As, Bs, Goal, Next, End).

:- meta_predicate foldl(5, ?, ?, ?, +, -).
foldl(Goal, As, Bs, Cs, Start, End) :- '$fold'(As, Bs, Cs, Goal, Start, End).

'$fold'([], [], [], _, End, End).
'$fold'([A|As], [B|Bs], [C|Cs], Goal, Start, End) :- call(Goal, A, B, C, Start, Next), '$fold'(As, Bs, Cs, Goal, Next, End).

:- meta_predicate include(1, +, -).
include(Test, List, Included) :- '$partition'(List, Test, Included, _).
:- meta_predicate exclude(1, +, -).
exclude(Test, List, Excluded) :- '$partition'(List, Test, _, Excluded).
:- meta_predicate partition(1, +, -, -).
partition(Test, List, Included, Excluded) :- '$partition'(List, Test, Included, Excluded).

'$partition'([], _, [], []).
'$partition'([X|Xs], Test, Yes, No) :-
    ( call(Test, X) -> Yes = [X|Rest], '$partition'(Xs, Test, Rest, No) ; No = [X|Rest], '$partition'(Xs, Test, Yes, Rest) ).

:- meta_predicate partition(2, +, -, -, -).
partition(Order, List, Less, Equal, Greater) :- '$partition'(List, Order, Less, Equal, Greater).

'$partition'([], _, [], [], []).
'$partition'([X|Xs], Order, Less, Equal, Greater) :-
    call(Order, X, Delta),
    (   Delta == (<) -> Less = [X|Rest], '$partition'(Xs, Order, Rest, Equal, Greater)
    ;   Delta == (=) -> Equal = [X|Rest], '$partition'(Xs, Order, Less, Rest, Greater)
    ;   must_be(oneof([<, =, >]), Delta), Greater = [X|Rest], '$partition'(Xs, Order, Less, Equal, Rest)
    ).

:- meta_predicate convlist(2, +, -).
convlist(Goal, Xs, Ys) :- '$convlist'(Xs, Goal, Ys).

'$convlist'([], _, []).
'$convlist'([X|Xs], Goal, Ys) :- ( call(Goal, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ), '$convlist'(Xs, Goal, Rest).
