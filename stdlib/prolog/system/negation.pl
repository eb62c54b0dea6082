% Constructive negation.
%
% A Babel test with variables of its own is false only if it has no solution. Where its solutions would bind other
% variables, the false case constrains those variables so that no solution is left. For example, if Goal has the
% solutions X = a and X = b, refuting it posts dif(X, a) and dif(X, b).

:- module(negation, ['$refute'/2]).

% Babel's compiled code calls this. It constrains the variables of Term so that Goal has no solution.
'$refute'(Goal, Term) :-
    term_variables(Term, Variables),
    (   Variables = [Whole]
    ->  true
    ;   Whole =.. [{}|Variables]
    ),
    findall(Instance-Constraints, ( call(Goal), copy_term(Whole, Instance, Constraints) ), Solutions),
    rule_out(Solutions, Whole).

% Whole must not be an instance of a solution, or else must break one of that solution's constraints.
rule_out([], _).
rule_out([Instance-Constraints|Solutions], Whole) :-
    term_variables(Instance, Own),
    include(constrains_only(Own), Constraints, Breakable),
    (   Breakable == []
    ->  no_instance(Own, Whole, Instance)
    ;   (   no_instance(Own, Whole, Instance)
        ;   Whole = Instance,
            break_one(Breakable)
        )
    ),
    rule_out(Solutions, Whole).

% Whether a constraint is only on the variables Own. One on any further variable can be met by the choice of that
% variable.
constrains_only(Own, Constraint) :-
    (   Constraint = '$for_all'(Quantified, _)
    ->  term_variables(Own-Quantified, Known)
    ;   Known = Own
    ),
    term_variables(Known-Constraint, All),
    All == Known.

no_instance([], Whole, Instance) :-
    dif(Whole, Instance).
no_instance([V|Vs], Whole, Instance) :-
    '$for_all'([V|Vs], dif(Whole, Instance)).

% Each way to make one constraint false while those before it hold.
break_one([Constraint|Others]) :-
    (   opposite(Constraint)
    ;   '$call_in'(system, Constraint),
        break_one(Others)
    ).

opposite(dif(X, X)).
opposite('$for_all'(_, dif(X, X))).
opposite(freeze(X, Goal)) :-
    freeze(X, \+ Goal).
opposite(when(Condition, Goal)) :-
    when(Condition, \+ Goal).
