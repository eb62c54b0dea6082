% Numbering and limiting solutions.

:- module(solution_sequences, [call_nth/2, limit/2]).

%! call_nth(Goal, N)
%  The solutions of a goal, numbered from 1.
:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    error:var_or_count(Nth),
    Nth \== 0,
    State = count(0),
    call(Goal),
    '$arg'(1, State, Before),
    Count is Before + 1,
    '$nb_setarg'(1, State, Count),
    (   var(Nth)
    ->  Nth = Count
    ;   Nth =:= Count,
        !
    ).

%! limit(Count, Goal)
%  At most this many solutions of a goal.
:- meta_predicate limit(+, 0).
limit(Most, Goal) :-
    Most > 0,
    call_nth(Goal, Count),
    (   Count =:= Most
    ->  !
    ;   true
    ).
