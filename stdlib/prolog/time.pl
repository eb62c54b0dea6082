% Limits on time.

:- module(time, [call_with_time_limit/2]).

%! call_with_time_limit(Seconds, Goal)
%  The first solution of a goal. If that takes longer than the time given, it throws `time_limit_exceeded`.
:- meta_predicate call_with_time_limit(+, 0).
call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0
    ->  Limit = limit(time, passed),
        once(( '$allow_seconds'(Limit, Seconds), limits:within(Limit, Goal) ))
    ;   throw(time_limit_exceeded)
    ).
