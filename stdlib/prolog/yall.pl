% Lambdas.

:- module(yall, [(>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7]).

%! Parameters >> Body
%  A lambda, as in `maplist([X,Y]>>(Y is X*2), Xs, Ys)`. `Free/[X]>>Body` shares the variables of Free.
:- meta_predicate >>(?, 0).
>>(Parameters, Body) :-
    lambda(Parameters, Body, []).

:- meta_predicate >>(?, 1, ?).
>>(Parameters, Body, A) :-
    lambda(Parameters, Body, [A]).

:- meta_predicate >>(?, 2, ?, ?).
>>(Parameters, Body, A, B) :-
    lambda(Parameters, Body, [A, B]).

:- meta_predicate >>(?, 3, ?, ?, ?).
>>(Parameters, Body, A, B, C) :-
    lambda(Parameters, Body, [A, B, C]).

:- meta_predicate >>(?, 4, ?, ?, ?, ?).
>>(Parameters, Body, A, B, C, D) :-
    lambda(Parameters, Body, [A, B, C, D]).

:- meta_predicate >>(?, 5, ?, ?, ?, ?, ?).
>>(Parameters, Body, A, B, C, D, E) :-
    lambda(Parameters, Body, [A, B, C, D, E]).

% Each call runs a copy of the lambda, in which only the variables of Free in `Free/[X]>>Body` are shared.
lambda(Parameters, Body, Arguments) :-
    copy_term_nat(Parameters-Body, Copy-Goal),
    (   nonvar(Parameters),
        Parameters = Free/_
    ->  Copy = Free/Formal
    ;   Formal = Copy
    ),
    must_be(list, Formal),
    bind_parameters(Formal, Arguments, Extra),
    (   Extra == []
    ->  call(Goal)
    ;   apply(Goal, Extra)
    ).

% Extra is the arguments that are left when the parameters run out.
bind_parameters([P|Ps], [A|As], Extra) :- !,
    P = A,
    bind_parameters(Ps, As, Extra).
bind_parameters(_, Extra, Extra).
