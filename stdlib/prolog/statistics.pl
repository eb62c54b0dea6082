% Measuring a run.

:- module(statistics, [time/1, call_time/2, call_time/3, statistics/0, statistics/2]).

%! time(Goal)
%  Solves a goal, and reports its calls and its time.
:- meta_predicate time(0).
time(Goal) :-
    call_time(Goal, [cpu(Cpu), inferences(Calls), wall(Wall)], Outcome),
    format(user_error, '% ~D inferences, ~3f CPU in ~3f seconds~n', [Calls, Cpu, Wall]),
    call(Outcome).

%! call_time(Goal, Time)
%! call_time(Goal, Time, Outcome)
%  Solves a goal, and gives what it used as `[cpu(Seconds), inferences(Count), wall(Seconds)]`. The second form always
%  succeeds, with the outcome `true`, `false` or `throw(Ball)`.
:- meta_predicate call_time(0, -).
call_time(Goal, Time) :-
    call_time(Goal, Time, Outcome),
    call(Outcome).

:- meta_predicate call_time(0, -, -).
call_time(Goal, [cpu(Cpu), inferences(Calls), wall(Wall)], Outcome) :-
    '$usage'(Cpu0, Wall0, Calls0, _),
    (   catch(Goal, Ball, true)
    *-> Ending = true
    ;   Ending = false
    ),
    '$usage'(Cpu1, Wall1, Calls1, _),
    Calls is Calls1 - Calls0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    (   nonvar(Ball)
    ->  Outcome = throw(Ball)
    ;   Outcome = Ending
    ).

%! statistics
%! statistics(Key, Value)
%  Reports or gives what the run has used. `cputime` is in seconds. `runtime` and `walltime` give a list of two numbers
%  of milliseconds: since the start, and since the key was last asked for. `inferences`, `collections`, `atoms`,
%  `predicates`, `clauses` and `modules` are counts. `stack`, `globalused` and `stack_limit` are in bytes.
statistics :-
    '$usage'(Cpu, Wall, Calls, Bytes),
    format(user_error, '% ~D inferences, ~3f CPU in ~3f seconds, ~D bytes of stacks~n', [Calls, Cpu, Wall, Bytes]).

statistics(Key, Value) :-
    must_be(atom, Key),
    (   value(Key, Own)
    ->  Value = Own
    ;   domain_error(statistics_key, Key)
    ).

value(cputime, Seconds) :-
    '$usage'(Seconds, _, _, _).
value(process_cputime, Seconds) :-
    value(cputime, Seconds).
value(inferences, Calls) :-
    '$count'(calls, Calls).
value(runtime, Lap) :-
    '$usage'(Seconds, _, _, _),
    lap(runtime, Seconds * 1000, Lap).
value(walltime, Lap) :-
    '$usage'(_, Seconds, _, _),
    lap(walltime, Seconds * 1000, Lap).
value(real_time, Lap) :-
    (   '$dialect'(real_time_is_date, true)
    ->  get_time(Seconds),
        lap(real_time, Seconds, Lap)
    ;   '$usage'(_, Seconds, _, _),
        lap(real_time, Seconds * 1000, Lap)
    ).
value(epoch, Start) :-
    get_time(Now),
    '$usage'(_, Seconds, _, _),
    Start is Now - Seconds.
value(process_epoch, Start) :-
    value(epoch, Start).
value(stack, Bytes) :-
    '$usage'(_, _, _, Bytes).
value(stack_limit, Bytes) :-
    '$count'(limit, Bytes).
value(globalused, Bytes) :-
    '$count'(terms, Bytes).
value(global_stack, Sizes) :-
    used_and_free(terms, Sizes).
value(memory, Sizes) :-
    used_and_free(resident, Sizes).
value(core, Sizes) :-
    value(memory, Sizes).
value(Key, Count) :-
    memberchk(Key, [atoms, predicates, clauses, modules, collections]),
    '$count'(Key, Count).

lap(Key, Time, [Now, Since]) :-
    Now is truncate(Time),
    atom_concat('$last_', Key, Name),
    (   '$global'(Name, Last)
    ->  Since is Now - Last
    ;   Since = Now
    ),
    nb_setval(Name, Now).

used_and_free(Key, [Used, Free]) :-
    '$count'(Key, Used),
    '$count'(limit, Limit),
    Free is max(0, Limit - Used).
