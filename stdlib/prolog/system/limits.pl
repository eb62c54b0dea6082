% Limits on the work that a goal may do.

:- module(limits, [call_with_inference_limit/3, call_with_depth_limit/3, sig_atomic/1]).

%! call_with_inference_limit(Goal, Calls, Result)
%  Solves a goal, allowing it about this many calls for each solution. Result is `inference_limit_exceeded` if they ran
%  out, `!` for the last solution, and otherwise `true`.
:- meta_predicate call_with_inference_limit(0, +, -).
call_with_inference_limit(Goal, Calls, Result) :-
    Limit = limit(calls, passed),
    '$allow_calls'(Limit, Calls),
    catch(counted(Goal, Calls, Limit, Outcome), inference_limit_exceeded, exceeded(Limit, Outcome)),
    Result = Outcome.

counted(Goal, Calls, Limit, Outcome) :-
    % The calls that lead to the goal are not its own.
    Allowed is Calls + min(Calls, 1) * 3,
    '$allow_calls'(Limit, Allowed),
    '$height'(Before),
    within(Limit, Goal),
    '$height'(After),
    (   Before == After
    ->  Outcome = !
    ;   Outcome = true
    ;   '$allow_calls'(Limit, Calls),
        fail
    ).

% The ball may be for a limit further out.
exceeded(Limit, inference_limit_exceeded) :-
    (   '$arg'(2, Limit, passed)
    ->  true
    ;   throw(inference_limit_exceeded)
    ).

% Solves a goal with one more limit in force.
within(Limit, Goal) :-
    '$limits'(Outer),
    under([Limit|Outer], Goal, Outer).

under(Limits, Goal, Afterwards) :-
    '$set_limits'(Limits),
    call(Goal),
    '$set_limits'(Afterwards).

%! sig_atomic(Goal)
%  The first solution of a goal, which no limit on time or calls interrupts.
:- meta_predicate sig_atomic(0).
sig_atomic(Goal) :-
    '$limits'(Limits),
    once(under([], Goal, Limits)).

%! call_with_depth_limit(Goal, Limit, Result)
%  Solves a goal, and fails any call that is nested more deeply than the limit. Result is the deepest level that was
%  reached. If the limit may have hidden further solutions, there is a last one with `depth_limit_exceeded`.
:- meta_predicate call_with_depth_limit(0, +, -).
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    Depths = depths(Limit, 1),
    (   Limit > 0,
        '$height'(Before),
        interpreter:interpret(Goal, user, level(1, Depths), Outcome),
        '$height'(After),
        (   Outcome = shifted(Ball, _, _)
        ->  shift(Ball)
        ;   '$arg'(2, Depths, Deepest)
        ),
        (   Before == After
        ->  !,
            Result = Deepest
        ;   Result = Deepest
        ;   '$nb_setarg'(2, Depths, 1),
            fail
        )
    ;   '$arg'(2, Depths, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).
