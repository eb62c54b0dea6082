% Undefined answers.

:- module(wfs, [call_delays/2]).

%! call_delays(Goal, Condition)
%  Solves a goal. Condition is `true` for a true answer, and else the undefined goals that the answer rests on.
:- meta_predicate call_delays(0, -).
call_delays(Goal, Condition) :-
    '$delays'(Before),
    call(Goal),
    '$delays'(After),
    delayed_goals(After, Before, Goals),
    (   Goals == []
    ->  Condition = true
    ;   once(comma_list(Conjunction, Goals)),
        Condition = Conjunction
    ).

delayed_goals(Delays, Before, Goals) :-
    (   \+ same_term(Delays, Before),
        Delays = [Delay|Older]
    ->  arg(1, Delay, Goal),
        Goals = [Goal|Rest],
        delayed_goals(Older, Before, Rest)
    ;   Goals = []
    ).
