% Lambdas.

:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9, (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8,
    (/)/9, is_lambda/1, lambda_calls/2, lambda_calls/3
]).

%! Parameters >> Body
%  A lambda, as in `maplist([X,Y]>>(Y is X*2), Xs, Ys)`. `{Free}/[X]>>Body` shares the variables of Free.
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

:- meta_predicate >>(?, 6, ?, ?, ?, ?, ?, ?).
>>(Parameters, Body, A, B, C, D, E, F) :-
    lambda(Parameters, Body, [A, B, C, D, E, F]).

:- meta_predicate >>(?, 7, ?, ?, ?, ?, ?, ?, ?).
>>(Parameters, Body, A, B, C, D, E, F, G) :-
    lambda(Parameters, Body, [A, B, C, D, E, F, G]).

% Each call runs a copy of the lambda, in which only the variables of Free in `Free/[X]>>Body` are shared.
lambda(Parameters, Body, Arguments) :-
    copy_term_nat(Parameters-Body, Copy-Goal),
    (   nonvar(Parameters),
        Parameters = Free/_
    ->  must_be_free(Free),
        Copy = Free/Formal
    ;   Formal = Copy
    ),
    (   is_list(Formal)
    ->  true
    ;   must_be(list, Formal)
    ),
    bind_parameters(Formal, Arguments, Extra),
    (   Extra == []
    ->  call(Goal)
    ;   Extra \== too_few
    ->  apply(Goal, Extra)
    ;   '$dialect'(has_library_errors, true)
    ->  (   Body = _:_
        ->  domain_error(lambda_parameters, Parameters>>Body)
        ;   domain_error(lambda_parameters, Parameters>>(user:Body))
        )
    ;   call(Goal)
    ).

must_be_free(Free) :-
    (   is_free(Free)
    ->  true
    ;   '$dialect'(has_library_errors, true)
    ->  must_be(nonvar, Free),
        type_error(lambda_free, Free)
    ;   true
    ).

is_free(Free) :-
    nonvar(Free),
    (   Free = {_}
    ->  true
    ;   Free == {}
    ).

% Extra is the arguments that are left when the parameters run out, or `too_few`.
bind_parameters([], Extra, Extra).
bind_parameters([P|Ps], Arguments, Extra) :-
    (   Arguments = [A|As]
    ->  P = A,
        bind_parameters(Ps, As, Extra)
    ;   Extra = too_few
    ).

%! Free / Body
%  A lambda without parameters. `{X}/p(X, Y)` calls a copy of the goal, which shares only X.
:- meta_predicate /(?, 0).
/(Free, Body) :-
    lambda(Free/[], Body, []).

:- meta_predicate /(?, 1, ?).
/(Free, Body, A) :-
    lambda(Free/[], Body, [A]).

:- meta_predicate /(?, 2, ?, ?).
/(Free, Body, A, B) :-
    lambda(Free/[], Body, [A, B]).

:- meta_predicate /(?, 3, ?, ?, ?).
/(Free, Body, A, B, C) :-
    lambda(Free/[], Body, [A, B, C]).

:- meta_predicate /(?, 4, ?, ?, ?, ?).
/(Free, Body, A, B, C, D) :-
    lambda(Free/[], Body, [A, B, C, D]).

:- meta_predicate /(?, 5, ?, ?, ?, ?, ?).
/(Free, Body, A, B, C, D, E) :-
    lambda(Free/[], Body, [A, B, C, D, E]).

:- meta_predicate /(?, 6, ?, ?, ?, ?, ?, ?).
/(Free, Body, A, B, C, D, E, F) :-
    lambda(Free/[], Body, [A, B, C, D, E, F]).

:- meta_predicate /(?, 7, ?, ?, ?, ?, ?, ?, ?).
/(Free, Body, A, B, C, D, E, F, G) :-
    lambda(Free/[], Body, [A, B, C, D, E, F, G]).

%! is_lambda(Term)
%  Whether a term is a lambda.
is_lambda(Term) :-
    nonvar(Term),
    (   Term = (Parameters>>Body)
    ->  formal(Parameters, _)
    ;   Term = Free/Body,
        is_free(Free)
    ),
    callable(Body).

formal(Parameters, Formal) :-
    (   nonvar(Parameters),
        Parameters = Free/Formal
    ->  is_free(Free)
    ;   Formal = Parameters
    ),
    is_list(Formal).

%! lambda_calls(Call, Goal)
%! lambda_calls(Lambda, Arguments, Goal)
%  The goal that a lambda would call. Arguments is a list, or their number.
lambda_calls(Call, Goal) :-
    compound(Call),
    Call =.. [Name, Parameters, Body|Arguments],
    (   Name == (>>)
    ->  formal(Parameters, Formal),
        copy_term_nat(Formal-Body, Own-Copy),
        bind_parameters(Own, Arguments, Extra),
        Extra \== too_few,
        extend_goal(Copy, Extra, Goal)
    ;   Name == (/),
        is_free(Parameters),
        extend_goal(Body, Arguments, Goal)
    ).

lambda_calls(Lambda, Arguments, Goal) :-
    (   integer(Arguments)
    ->  length(List, Arguments)
    ;   List = Arguments
    ),
    extend_goal(Lambda, List, Call),
    lambda_calls(Call, Goal).
