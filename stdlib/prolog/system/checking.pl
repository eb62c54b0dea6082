% Finding the predicates that a program calls and never defines.

:- module(checking, ['$report_undefined'/0]).

% `bbl check` calls this when it has loaded all its files.
'$report_undefined' :-
    findall(Indicator-Place, undefined_call(Indicator, Place), Calls),
    pairs_keys(Calls, All),
    list_to_set(All, Undefined),
    findall(Indicator, asserted(Indicator), Asserted),
    forall(( member(Indicator, Undefined), \+ memberchk(Indicator, Asserted) ), (
        memberchk(Indicator-Place, Calls),
        report(Indicator, Place)
    )).

report(Module:Indicator, Place) :-
    (   Module == user
    ->  Shown = Indicator
    ;   Shown = Module:Indicator
    ),
    '$explanation'(error(existence_error(procedure, Shown), _), Cause, Notes),
    atom_concat('existence_error: ', Message, Cause),
    '$report'(warning, Message, Notes, Place).

undefined_call(Module:Name/Arity, File:Line) :-
    program_goal(Module, Goal, Reference),
    \+ '$properties'(Module:Goal, _),
    functor(Goal, Name, Arity, _),
    clause_property(Reference, file(File)),
    clause_property(Reference, line_count(Line)).

% A predicate that the program makes as it runs.
asserted(Module:Name/Arity) :-
    program_goal(Caller, Goal, _),
    memberchk(Goal, [assert(Term), asserta(Term), assertz(Term), retractall(Term), dynamic(Term)]),
    strip_module(Caller:Term, Module, Plain),
    callable(Plain),
    (   Plain = Name/Arity
    ->  true
    ;   ( Plain = (Head :- _) -> true ; Head = Plain ),
        callable(Head),
        functor(Head, Name, Arity, _)
    ).

program_goal(Module, Goal, Reference) :-
    database:own_predicate(Home, Name, Arity),
    functor(Head, Name, Arity),
    clause(Home:Head, Body, Reference),
    Body \== true,
    goal_in(Body, 0, Home, Module, Goal).

% Each goal that a term calls, if it is called with Extra more arguments.
goal_in(Term, Extra, Home, Module, Goal) :-
    callable(Term),
    (   Term = Inner:Rest
    ->  atom(Inner),
        Inner \== system,
        goal_in(Rest, Extra, Inner, Module, Goal)
    ;   length(Added, Extra),
        (   atom(Term)
        ->  Whole =.. [Term|Added]
        ;   compound_name_arguments(Term, Name, Own),
            append(Own, Added, Arguments),
            Whole =.. [Name|Arguments]
        ),
        (   Module = Home,
            Goal = Whole
        ;   inner_goal(Whole, Home, Inner, More),
            goal_in(Inner, More, Home, Module, Goal)
        )
    ).

inner_goal(Goal, Module, Inner, Extra) :-
    '$goal_arguments'(Module:Goal, Modes),
    nth1(Position, Modes, Mode),
    arg(Position, Goal, Argument),
    nonvar(Argument),
    (   functor(Goal, >>, Arity)
    ->  arg(1, Goal, Parameters),
        ( Parameters = _/List -> true ; List = Parameters ),
        is_list(List),
        length(List, Count),
        Inner = Argument,
        Extra is max(0, Arity - 2 - Count)
    ;   Mode == (//)
    ->  catch('$grammar_body'(Argument, _, _, Inner), error(_, _), fail),
        Extra = 0
    ;   Inner = Argument,
        ( integer(Mode) -> Extra = Mode ; Mode == (^), Extra = 0 )
    ).
