% Arithmetic functions of your own.

:- module(arithmetic, [arithmetic_function/1, arithmetic_expression_value/2]).

:- dynamic function/3.

%! arithmetic_function(Indicator)
%  Lets the clauses that are loaded afterwards use `Name/Arity` in arithmetic. It is computed by the predicate of that
%  name which has one more argument, for the result.
:- meta_predicate arithmetic_function(:).
arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    must_be(ground, Indicator),
    (   Indicator = Name/Arity,
        atom(Name),
        integer(Arity)
    ->  true
    ;   type_error(predicate_indicator, Indicator)
    ),
    (   function(_, _, _)
    ->  true
    ;   multifile(user:goal_expansion/2),
        dynamic(user:goal_expansion/2),
        assertz((user:goal_expansion(Goal, Expanded) :- arithmetic:expanded(Goal, Expanded)))
    ),
    retractall(arithmetic:function(Name, Arity, _)),
    assertz(arithmetic:function(Name, Arity, Module)).

%! arithmetic_expression_value(Expression, Value)
%  As `is`, for an expression that is built as the program runs and may use such functions.
arithmetic_expression_value(Expression, Value) :-
    must_be(acyclic, Expression),
    phrase(calls(Expression, Plain), Calls),
    maplist(call, Calls),
    Value is Plain.

% Puts the calls of the program's functions in front of the arithmetic goal that uses them.
expanded(Goal, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Left, Right]),
    (   Name == is
    ->  phrase(calls(Right, PlainRight), Calls),
        PlainLeft = Left
    ;   memberchk(Name, [=:=, =\=, <, >, =<, >=]),
        phrase(foldl(calls, [Left, Right], [PlainLeft, PlainRight]), Calls)
    ),
    Calls \== [],
    Plain =.. [Name, PlainLeft, PlainRight],
    append(Calls, [Plain], Goals),
    comma_list(Expanded, Goals).

% The goals that compute the program's functions in an expression. Plain has their results in their places.
calls(Expression, Plain) -->
    (   { callable(Expression), Expression =.. [Name|Arguments] }
    ->  foldl(calls, Arguments, Plains),
        (   { length(Arguments, Arity), function(Name, Arity, Module), \+ current_arithmetic_function(Expression) }
        ->  foldl(evaluated, Plains, Values),
            { append(Values, [Plain], All), Call =.. [Name|All] },
            [Module:Call]
        ;   { Plain =.. [Name|Plains] }
        )
    ;   { Plain = Expression }
    ).

evaluated(Expression, Value) -->
    [Value is Expression].
