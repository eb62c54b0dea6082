% Exceptions and cleaning up.

:- module(exceptions, [catch/3, setup_call_cleanup/3, call_cleanup/2, '$recover'/3, '$clean_up'/1]).

%! catch(Goal, Catcher, Recovery)
%  Solves a goal. If it throws a ball that unifies with the catcher, solves Recovery instead.
:- meta_predicate catch(0, ?, 0).
catch(Goal, _, _) :-
    '$catching'(Goal).

% The engine calls this in place of a catch/3 whose catcher unifies with the ball.
'$recover'(Ball, Ball, Recovery) :-
    call(Recovery).

%! throw(Ball)
%  Raises an exception.

%! setup_call_cleanup(Setup, Goal, Cleanup)
%! call_cleanup(Goal, Cleanup)
%  Runs the cleanup once the goal is finished: by its last solution, failure, a cut or an exception.
:- meta_predicate setup_call_cleanup(0, 0, 0).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    strip_module(Cleanup, _, Plain),
    must_be(callable, Plain),
    (   '$on_cut'(ignore(Cleanup)),
        '$height'(Before),
        call(Goal),
        '$height'(After),
        (   Before == After
        ->  !
        ;   true
        )
    ;   ignore(Cleanup),
        fail
    ).

:- meta_predicate call_cleanup(0, 0).
call_cleanup(Goal, Cleanup) :-
    setup_call_cleanup(true, Goal, Cleanup).

% The engine calls this with the cleanup goals that an exception has passed. Their own errors are lost.
'$clean_up'([]).
'$clean_up'([Goal|Goals]) :-
    (   catch(Goal, _, true)
    ->  true
    ;   true
    ),
    '$clean_up'(Goals).
