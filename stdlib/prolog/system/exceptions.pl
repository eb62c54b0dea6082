% Exceptions and cleaning up.

:- module(exceptions, [
    catch/3, setup_call_cleanup/3, call_cleanup/2, '$recover'/3, '$clean_up'/1, catch_with_backtrace/3,
    setup_call_catcher_cleanup/4, call_cleanup/3
]).

%! catch(Goal, Catcher, Recovery)
%  Solves a goal. If it throws a ball that unifies with the catcher, solves Recovery instead.
:- meta_predicate catch(0, ?, 0).
catch(Goal, _, _) :-
    '$catching'(Goal).

% The engine calls this in place of a catch/3 whose catcher unifies with the ball.
'$recover'(Ball, Ball, Recovery) :-
    call(Recovery).

%! catch_with_backtrace(Goal, Catcher, Recovery)
%  As `catch`. bbl always notes where an error arose.
:- meta_predicate catch_with_backtrace(0, ?, 0).
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

%! throw(Ball)
%  Raises an exception.

%! setup_call_cleanup(Setup, Goal, Cleanup)
%! call_cleanup(Goal, Cleanup)
%  Runs the cleanup once the goal is finished: by its last solution, failure, a cut or an exception.
:- meta_predicate setup_call_cleanup(0, 0, 0).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    strip_module(Cleanup, _, Plain),
    % No call comes between the setup and '$on_cut'/1, so no limit on time or calls can pass there.
    '$limits'(Limits),
    (   Limits == []
    ->  once(Setup)
    ;   sig_atomic(Setup)
    ),
    (   callable(Plain)
    ->  true
    ;   must_be(callable, Plain)
    ),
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

%! setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup)
%! call_cleanup(Goal, Catcher, Cleanup)
%  As `setup_call_cleanup`, but runs the cleanup only if Catcher unifies with how the goal finished: `exit`, `fail`,
%  `!`, `exception(Ball)`, or `external_exception(Ball)` for one that was thrown after a solution.
:- meta_predicate setup_call_catcher_cleanup(0, 0, ?, 0).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    setup_call_cleanup(Setup, noting_end(Goal, End), clean_up_after(End, Catcher, Cleanup)),
    (   End = exception(Ball)
    ->  throw(Ball)
    ;   true
    ).

:- meta_predicate call_cleanup(0, ?, 0).
call_cleanup(Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

noting_end(Goal, End) :-
    '$height'(Before),
    catch(Goal, Ball, End = exception(Ball)),
    '$height'(After),
    (   nonvar(End)
    ->  true
    ;   Before == After
    ->  End = exit
    ;   End = !
    ).

% End is unbound again if the goal has failed, or if an exception has undone its solution.
clean_up_after(End, Catcher, Cleanup) :-
    (   nonvar(End)
    ->  Catcher = End
    ;   '$ball_in_flight'(Ball)
    ->  Catcher = external_exception(Ball)
    ;   Catcher = fail
    ),
    call(Cleanup).

% The engine calls this with the cleanup goals that an exception has passed. Their own errors are lost.
'$clean_up'([]).
'$clean_up'([Goal|Goals]) :-
    (   catch(Goal, _, true)
    ->  true
    ;   true
    ),
    '$clean_up'(Goals).
