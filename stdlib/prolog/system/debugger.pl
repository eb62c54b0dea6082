% Debugging.

:- module(debugger, [trace/1, trace/2, tracing/0, debugging/0, notrace/1]).

%! trace
%! notrace
%  Starts or stops showing every call.

%! debug
%! nodebug
%  Starts or stops watching for spy points.

%! spy(Names)
%! nospy(Names)
%! nospyall
%  Sets or removes spy points, where a run starts to trace. Each is a name or an indicator.

%! leash(Ports)
%  Chooses where the debugger waits for a key: `call`, `exit`, `redo`, `fail`, `exception`, `all` or `none`. `+Port` and
%  `-Port` add and remove.

%! visible(Ports)
%  Chooses the ports that the debugger shows, in the words of `leash/1`.

%! trace(Names)
%! trace(Names, Ports)
%  Shows the calls of these predicates as they run, without stopping. The ports are as in `leash/1`, so
%  `trace(Names, -all)` ends that.
trace(Names) :-
    '$trace'(Names, all).

trace(Names, Ports) :-
    '$trace'(Names, Ports).

%! tracing
%  Whether the debugger is showing every call.
tracing :-
    '$debugger'(creep, _, _).

%! debugging
%  Writes to standard error whether the debugger is on, and what it watches.
debugging :-
    '$debugger'(Gait, Spied, Traced),
    (   Gait == off
    ->  format(user_error, '~N% the debugger is off~n', [])
    ;   format(user_error, '~N% the debugger is on~n', [])
    ),
    forall(member(Name, Spied), format(user_error, '% it stops at ~q~n', [Name])),
    forall(member(Name, Traced), format(user_error, '% it shows ~q~n', [Name])).

%! notrace(Goal)
%  The first solution of a goal, whose calls the debugger does not show.
:- meta_predicate notrace(0).
notrace(Goal) :-
    (   tracing
    ->  setup_call_cleanup(notrace, once(Goal), trace)
    ;   once(Goal)
    ).
