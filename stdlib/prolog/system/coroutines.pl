% Waiting for a variable.
%
% A goal that waits is stored as it was posted, such as freeze(X, Goal), and is called again when it wakes.

:- module(coroutines, [freeze/2, frozen/2, '$wake'/1]).

%! freeze(Variable, Goal)
%  Puts a goal off until the variable is bound.
:- meta_predicate freeze(?, 0).
freeze(X, Goal) :-
    (   var(X)
    ->  '$suspend'([X], freeze(X, Goal))
    ;   call(Goal)
    ).

%! frozen(Variable, Goal)
%  The goals that wait for a variable.
frozen(Term, Goal) :-
    attributes:residual_goals(Term, Goals),
    conjunction(Goals, Goal).

conjunction([], true).
conjunction([Goal|Goals], All) :-
    (   Goals == []
    ->  All = Goal
    ;   All = (Goal, Rest),
        conjunction(Goals, Rest)
    ).

% The engine calls this with the goals that a unification has woken, or the cleanup goals that a cut has set off.
'$wake'([]).
'$wake'([Goal|Goals]) :-
    woken(Goal),
    '$wake'(Goals).

woken(freeze(X, Goal)) :-
    freeze(X, Goal).
woken(when(Condition, Goal)) :-
    when(Condition, Goal).
woken(put_attr(Term, Module, Value)) :-
    call(Module:attr_unify_hook(Value, Term)).
woken(ignore(Cleanup)) :-
    ignore(Cleanup).
woken('$continue'(Goal)) :-
    '$call_in'(system, Goal).
