% Control. The compiler puts many of these in line; the clauses here are for call/N.

true.
otherwise.
'!'.
commit.
cavalier_commit.
fail :- fail.
false :- fail.
% The call is where a loop that does nothing else can be interrupted.
repeat.
repeat :- repeat.
% The compiler calls this in a long row of choices, for the same reason.
'$poll'.

:- meta_predicate ','(0, 0).
','(A, B) :- call((A, B)).
:- meta_predicate ';'(0, 0).
';'(A, B) :- call((A ; B)).
:- meta_predicate '|'(0, 0).
'|'(A, B) :- call((A ; B)).
:- meta_predicate '->'(0, 0).
'->'(A, B) :- call((A -> B)).
:- meta_predicate '*->'(0, 0).
'*->'(A, B) :- call((A *-> B)).

:- meta_predicate \+(0).
\+(Goal) :- \+ call(Goal).
:- meta_predicate not(0).
not(Goal) :- \+ call(Goal).
:- meta_predicate once(0).
once(Goal) :- call(Goal), !.
:- meta_predicate oneof(0).
oneof(Goal) :- call(Goal), commit.
:- meta_predicate cavalier(0).
cavalier(Goal) :- call(Goal), cavalier_commit.
:- meta_predicate ignore(0).
ignore(Goal) :- ( call(Goal) -> true ; true ).
:- meta_predicate forall(0, 0).
forall(Generator, Test) :- \+ ( call(Generator), \+ call(Test) ).
:- meta_predicate apply(:, +).
apply(Module:Goal, Arguments) :- !, '$extended'(Goal, Arguments, Full), call(Module:Full).
apply(Goal, Arguments) :- '$extended'(Goal, Arguments, Full), call(Full).

'$extended'(Goal, Extra, Full) :- Goal =.. Own, append(Own, Extra, All), Full =.. All.

strip_module(Term, Module, Plain) :- ( nonvar(Term), Term = _:Inner, nonvar(Inner), Inner = _:_ -> '$must_end'([:], Term) ; true ), '$strip'(Term, user, Module, Plain).
:- meta_predicate strip_module(:, -, -).

'$strip'(Term, _, Module, Plain) :- nonvar(Term), Term = Inner:Rest, atom(Inner), !, '$strip'(Rest, Inner, Module, Plain).
'$strip'(Term, Module, Module, Term).

% '$solve'(Body, Module): a body that was put together at run time, and has been checked.
'$solve'(Body, Module) :- '$barrier'(Cut), '$solve'(Body, Module, Cut).

'$solve'((A, B), M, Cut) :- !, '$solve'(A, M, Cut), '$solve'(B, M, Cut).
'$solve'(true, _, _) :- !.
'$solve'(!, _, Cut) :- !, '$cut'(Cut).
'$solve'(commit, M, Cut) :- \+ current_predicate(M:commit/0), !, '$cut'(Cut).
'$solve'(cavalier_commit, M, Cut) :- \+ current_predicate(M:cavalier_commit/0), !, '$cut'(Cut).
'$solve'((A ; B), M, Cut) :- !, '$solve'(A, B, M, Cut).
'$solve'('|'(A, B), M, Cut) :- !, '$solve'(A, B, M, Cut).
'$solve'((If -> Then), M, Cut) :- !, ( '$solve'(If, M) -> '$solve'(Then, M, Cut) ).
'$solve'((If *-> Then), M, Cut) :- !, '$solve'(If, M), '$solve'(Then, M, Cut).
'$solve'(Goal, M, _) :- '$call_in'(M, Goal).

% '$solve'(Left, Right, Module, Cut): a disjunction.
'$solve'((If -> Then), Else, M, Cut) :- !, ( '$solve'(If, M) -> '$solve'(Then, M, Cut) ; '$solve'(Else, M, Cut) ).
'$solve'((If *-> Then), Else, M, Cut) :- !, ( '$solve'(If, M) *-> '$solve'(Then, M, Cut) ; '$solve'(Else, M, Cut) ).
'$solve'(A, B, M, Cut) :- ( '$solve'(A, M, Cut) ; '$solve'(B, M, Cut) ).

:- meta_predicate catch(0, ?, 0).
catch(Goal, _, _) :- '$catching'(Goal).

% The engine calls this in place of a catch/3 whose catcher fits the ball.
'$recover'(Ball, Ball, Recovery) :- call(Recovery).

:- meta_predicate call_cleanup(0, 0).
call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

:- meta_predicate setup_call_cleanup(0, 0, 0).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    strip_module(Cleanup, _, Plain),
    must_be(callable, Plain),
    (   '$on_cut'(ignore(Cleanup)),
        '$height'(Before),
        call(Goal),
        '$height'(After),
        ( Before == After -> ! ; true )
    ;   ignore(Cleanup),
        fail
    ).

% The engine calls this with the cleanups that an exception has passed. Their own errors are lost.
'$clean_up'([]).
'$clean_up'([Goal|Goals]) :- ( catch(Goal, _, true) -> true ; true ), '$clean_up'(Goals).

:- meta_predicate assertion(0).
assertion(Goal) :- ( \+ \+ catch(Goal, _, fail) -> true ; throw(error(assertion_failed(Goal), _)) ).

:- meta_predicate time(0).
time(Goal) :-
    '$usage'(Cpu0, Wall0, Calls0, _),
    ( catch(Goal, Ball, true) *-> Succeeded = true ; Succeeded = false ),
    '$usage'(Cpu1, Wall1, Calls1, _),
    Calls is Calls1 - Calls0, Cpu is Cpu1 - Cpu0, Wall is Wall1 - Wall0,
    format(user_error, '% ~D inferences, ~3f CPU in ~3f seconds~n', [Calls, Cpu, Wall]),
    ( nonvar(Ball) -> throw(Ball) ; Succeeded == true ).

statistics :-
    '$usage'(Cpu, Wall, Calls, Bytes),
    format(user_error, '% ~D inferences, ~3f CPU in ~3f seconds, ~D bytes of stacks~n', [Calls, Cpu, Wall, Bytes]).

statistics(Key, Value) :-
    must_be(atom, Key),
    '$usage'(Cpu, Wall, Calls, Bytes),
    (   ( Key == cputime ; Key == process_cputime ) -> Value = Cpu
    ;   Key == inferences -> Value = Calls
    ;   Key == stack -> Value = Bytes
    ;   memberchk(Key-Seconds, [runtime-Cpu, walltime-Wall, real_time-Wall])
    ->  Now is truncate(Seconds * 1000),
        atom_concat('$last_', Key, Name),
        ( '$global'(Name, Last) -> Since is Now - Last ; Since = Now ),
        nb_setval(Name, Now),
        Value = [Now, Since]
    ;   domain_error(statistics_key, Key)
    ).

% Collection is automatic, so there is nothing to ask for.
garbage_collect.

% Lambdas: Free/[X,Y]>>Goal. Variables other than the free ones are renamed at each call.
:- meta_predicate >>(?, 0).
>>(Parameters, Body) :- '$lambda'(Parameters, Body, []).
:- meta_predicate >>(?, 1, ?).
>>(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
:- meta_predicate >>(?, 2, ?, ?).
>>(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
:- meta_predicate >>(?, 3, ?, ?, ?).
>>(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
:- meta_predicate >>(?, 4, ?, ?, ?, ?).
>>(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
:- meta_predicate >>(?, 5, ?, ?, ?, ?, ?).
>>(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, [A, B, C, D, E]).

'$lambda'(Parameters, Body, Arguments) :-
    copy_term_nat(Parameters-Body, Copy-Goal),
    ( nonvar(Parameters), Parameters = Free/_ -> Copy = Free/Formal ; Formal = Copy ),
    must_be(list, Formal),
    '$bind_parameters'(Formal, Arguments, Extra),
    ( Extra == [] -> call(Goal) ; apply(Goal, Extra) ).

'$bind_parameters'([P|Ps], [A|As], Extra) :- !, P = A, '$bind_parameters'(Ps, As, Extra).
'$bind_parameters'(_, Extra, Extra).
