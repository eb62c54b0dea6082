% Measuring a run.

:- module(statistics, [time/1, statistics/0, statistics/2]).

%! time(Goal)
%  Solves a goal, and reports its calls and its time.
:- meta_predicate time(0).
time(Goal) :-
    '$usage'(Cpu0, Wall0, Calls0, _),
    (   catch(Goal, Ball, true)
    *-> Succeeded = true
    ;   Succeeded = false
    ),
    '$usage'(Cpu1, Wall1, Calls1, _),
    Calls is Calls1 - Calls0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    format(user_error, '% ~D inferences, ~3f CPU in ~3f seconds~n', [Calls, Cpu, Wall]),
    (   nonvar(Ball)
    ->  throw(Ball)
    ;   Succeeded == true
    ).

%! statistics
%! statistics(Key, Value)
%  Reports or gives the `cputime`, `runtime`, `walltime`, `inferences` or `stack` used.
statistics :-
    '$usage'(Cpu, Wall, Calls, Bytes),
    format(user_error, '% ~D inferences, ~3f CPU in ~3f seconds, ~D bytes of stacks~n', [Calls, Cpu, Wall, Bytes]).

statistics(Key, Value) :-
    must_be(atom, Key),
    '$usage'(Cpu, Wall, Calls, Bytes),
    (   ( Key == cputime ; Key == process_cputime )
    ->  Value = Cpu
    ;   Key == inferences
    ->  Value = Calls
    ;   Key == stack
    ->  Value = Bytes
    ;   memberchk(Key-Seconds, [runtime-Cpu, walltime-Wall, real_time-Wall])
    ->  Now is truncate(Seconds * 1000),
        atom_concat('$last_', Key, Name),
        (   '$global'(Name, Last)
        ->  Since is Now - Last
        ;   Since = Now
        ),
        nb_setval(Name, Now),
        Value = [Now, Since]
    ;   domain_error(statistics_key, Key)
    ).
