% Goals that wait for variables. A woken goal is called again as it was posted.

% The engine calls this with the goals that a unification has woken, or the cleanups that a cut has.
'$wake'([]).
'$wake'([Goal|Goals]) :- '$woken'(Goal), '$wake'(Goals).

'$woken'(freeze(X, Goal)) :- freeze(X, Goal).
'$woken'(when(Condition, Goal)) :- when(Condition, Goal).
'$woken'(ignore(Cleanup)) :- ignore(Cleanup).
'$woken'('$continue'(Goal)) :- '$call_in'(system, Goal).

:- meta_predicate freeze(?, 0).
freeze(X, Goal) :- ( var(X) -> '$suspend'([X], freeze(X, Goal)) ; call(Goal) ).

:- meta_predicate when(+, 0).
when(Condition, Goal) :- '$must_end'([',', ;], Condition), '$awaited'(Condition, Variables), ( Variables == [] -> call(Goal) ; '$suspend'(Variables, when(Condition, Goal)) ).

% The variables to wait for; none if the condition holds.
'$awaited'(Condition, _) :- var(Condition), !, instantiation_error(Condition).
'$awaited'(nonvar(X), Variables) :- !, ( var(X) -> Variables = [X] ; Variables = [] ).
'$awaited'(ground(X), Variables) :- !, ( term_variables(X, [First|_]) -> Variables = [First] ; Variables = [] ).
'$awaited'(?=(X, Y), Variables) :- !, ( ?=(X, Y) -> Variables = [] ; term_variables(X-Y, Variables) ).
'$awaited'((A, B), Variables) :- !, '$awaited'(A, As), '$awaited'(B, Bs), ( As == [] -> Variables = Bs ; Variables = As ).
'$awaited'((A ; B), Variables) :- !, '$awaited'(A, As), '$awaited'(B, Bs), ( ( As == [] ; Bs == [] ) -> Variables = [] ; append(As, Bs, Variables) ).
'$awaited'(Condition, _) :- domain_error(when_condition, Condition).

frozen(Term, Goal) :- '$residual_goals'(Term, Goals), '$conjunction'(Goals, Goal).

'$conjunction'([], true).
'$conjunction'([Goal|Goals], All) :- ( Goals == [] -> All = Goal ; All = (Goal, Rest), '$conjunction'(Goals, Rest) ).

copy_term(Term, Copy, Goals) :- '$residual_goals'(Term, Own), copy_term_nat(Term-Own, Copy-Goals).

% '$refute'(Goal, Term): constrains the variables of Term so that Goal has no solution (constructive negation).
'$refute'(Goal, Term) :-
    term_variables(Term, Variables),
    ( Variables = [Whole] -> true ; Whole =.. [{}|Variables] ),
    findall(Instance-Constraints, ( call(Goal), copy_term(Whole, Instance, Constraints) ), Solutions),
    '$rule_out'(Solutions, Whole).

% Whole must not be an instance of a solution, or else must break one of that solution's constraints.
'$rule_out'([], _).
'$rule_out'([Instance-Constraints|Solutions], Whole) :-
    term_variables(Instance, Own),
    include('$constrains_only'(Own), Constraints, Breakable),
    (   Breakable == [] -> '$no_instance'(Own, Whole, Instance)
    ;   ( '$no_instance'(Own, Whole, Instance) ; Whole = Instance, '$break_one'(Breakable) )
    ),
    '$rule_out'(Solutions, Whole).

'$no_instance'([], Whole, Instance) :- dif(Whole, Instance).
'$no_instance'([V|Vs], Whole, Instance) :- '$for_all'([V|Vs], dif(Whole, Instance)).

% A constraint on any further variable can be met by the choice of that variable.
'$constrains_only'(Own, Constraint) :-
    ( Constraint = '$for_all'(Quantified, _) -> term_variables(Own-Quantified, Known) ; Known = Own ),
    term_variables(Known-Constraint, All),
    All == Known.

'$break_one'([Constraint|Others]) :- ( '$opposite'(Constraint) ; '$call_in'(system, Constraint), '$break_one'(Others) ).

'$opposite'(dif(X, X)).
'$opposite'('$for_all'(_, dif(X, X))).
'$opposite'(freeze(X, Goal)) :- freeze(X, \+ Goal).
'$opposite'(when(Condition, Goal)) :- when(Condition, \+ Goal).
