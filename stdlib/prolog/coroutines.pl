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
