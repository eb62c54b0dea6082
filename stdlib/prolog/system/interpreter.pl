% Delimited continuations.
%
% Compiled code cannot turn the rest of a goal into a term, or know how deep it is. So reset/3 and
% call_with_depth_limit/3 interpret their goals. Built-ins that call no goal still run at full speed.

:- module(interpreter, [reset/3, shift/1, shift_for_copy/1, call_continuation/1]).

%! reset(Goal, Ball, Continuation)
%  Solves a goal until it calls `shift` with a term that unifies with Ball. Continuation is then a goal that does the
%  rest. It is 0 if the goal ended without a shift.
:- meta_predicate reset(0, ?, -).
reset(Goal, Ball, Continuation) :-
    delimited(Goal, user, Ball, Continuation, any, Outcome),
    (   Outcome = shifted(Other, _, _)
    ->  shift(Other)
    ;   true
    ).

%! shift(Ball)
%! shift_for_copy(Ball)
%  Stops, and returns to the nearest `reset` that takes this ball.
shift(Ball) :-
    throw(error(existence_error(reset, Ball), context(shift/1, 'No matching reset/3 call'))).

shift_for_copy(Ball) :-
    shift(Ball).

%! call_continuation(Goals)
%  Does the rest of a goal that `shift` has stopped. A continuation is a call of this.
call_continuation(Goals) :-
    must_be(list, Goals),
    maplist(call, Goals).

% interpret(Goal, Module, Depth, Outcome) solves a goal as call/1 does.
%
% Depth is `any`, or level(Level, depths(Limit, Deepest)) for a goal at that level. Outcome is `done`, or
% shifted(Ball, Goals, Tail), where the open list of Goals is what is left to do.
interpret(Goal, Module, Depth, Outcome) :-
    interpret(Goal, [], Module, Depth, Outcome).

interpret(Goal, Extra, Module, Depth, Outcome) :-
    '$checked_goal'(Goal, Module, Extra, M, Body),
    '$barrier'(Cut),
    body(Body, M, Cut, Depth, Outcome).

% Cut is the choice point that a cut in the body goes back to.
body((A, B), M, Cut, Depth, Outcome) :- !,
    body(A, M, Cut, Depth, First),
    then(First, B, M, Cut, Depth, Outcome).
body(true, _, _, _, Outcome) :- !,
    Outcome = done.
body(!, _, Cut, _, Outcome) :- !,
    '$cut'(Cut),
    Outcome = done.
body(X = Y, _, _, _, Outcome) :- !,
    X = Y,
    Outcome = done.
body(fail, _, _, _, _) :- !,
    fail.
body((A ; B), M, Cut, Depth, Outcome) :- !,
    choice(A, B, M, Cut, Depth, Outcome).
body('|'(A, B), M, Cut, Depth, Outcome) :- !,
    choice(A, B, M, Cut, Depth, Outcome).
body((If -> Then), M, Cut, Depth, Outcome) :- !,
    choice((If -> Then), fail, M, Cut, Depth, Outcome).
body((If *-> Then), M, Cut, Depth, Outcome) :- !,
    choice((If *-> Then), fail, M, Cut, Depth, Outcome).
body(\+ Goal, M, Cut, Depth, Outcome) :- !,
    choice((Goal -> fail), true, M, Cut, Depth, Outcome).
body(Inner:Goal, M, Cut, Depth, Outcome) :- !,
    '$checked_goal'(Inner:Goal, M, [], Module, Body),
    body(Body, Module, Cut, Depth, Outcome).
body(Goal, M, Cut, Depth, Outcome) :-
    descend(Depth, M, Deeper),
    '$meaning'(Goal, M, Meaning),
    goal(Meaning, Goal, M, Cut, Depth, Deeper, Outcome).

% Goes on with a body, or adds it to what is left to do.
then(done, Body, M, Cut, Depth, Outcome) :-
    body(Body, M, Cut, Depth, Outcome).
then(shifted(Ball, Goals, [M:Body|Tail]), Body, M, _, _, shifted(Ball, Goals, Tail)).

choice((If -> Then), Else, M, Cut, Depth, Outcome) :- !,
    test(If, M, Depth, Test),
    (   Test == done
    ->  body(Then, M, Cut, Depth, Outcome)
    ;   Test == failed
    ->  body(Else, M, Cut, Depth, Outcome)
    ;   inside(Test, Rest, M:(Rest -> Then), Outcome)
    ).
choice((If *-> Then), Else, M, Cut, Depth, Outcome) :- !,
    (   interpret(If, M, Depth, Test)
    *-> then(Test, Then, M, Cut, Depth, Outcome)
    ;   body(Else, M, Cut, Depth, Outcome)
    ).
choice(A, B, M, Cut, Depth, Outcome) :-
    (   body(A, M, Cut, Depth, Outcome)
    ;   body(B, M, Cut, Depth, Outcome)
    ).

% A test that has shifted has not succeeded yet, so it keeps its choices.
test(Goal, M, Depth, Outcome) :-
    interpret(Goal, M, Depth, Outcome),
    (   Outcome == done
    ->  !
    ;   true
    ).
test(_, _, _, failed).

% What is left of an inner goal, Rest, will have to run as a part of the goal Whole.
inside(done, _, _, done).
inside(shifted(Ball, Goals, []), call_continuation(Goals), Whole, shifted(Ball, [Whole|Tail], Tail)).

% Fails if a call is too deep. The library's calls of its own parts do not count.
descend(any, _, any).
descend(level(Level, Depths), M, Deeper) :-
    (   M == system
    ->  Deeper = level(Level, Depths)
    ;   Depths = depths(Limit, Deepest),
        (   Level > Deepest
        ->  '$nb_setarg'(2, Depths, Level)
        ;   true
        ),
        Level =< Limit,
        Next is Level + 1,
        Deeper = level(Next, Depths)
    ).

goal(clauses(Predicate, M, Head), _, _, _, _, Deeper, Outcome) :- !,
    '$barrier'(Cut),
    '$open_clauses'(Predicate, Head),
    '$repeat',
    '$next_clause'(Head, Body),
    body(Body, M, Cut, Deeper, Outcome).
goal(rules(Predicate, M, Head), _, _, _, _, Deeper, Outcome) :- !,
    '$barrier'(Cut),
    (   '$open_clauses'(Predicate, Head),
        '$repeat',
        '$next_clause'(Head, Body),
        body(Body, M, Cut, Deeper, Outcome)
    ;   '$no_matching_rule'(M:Head)
    ).
goal(other, Goal, M, _, _, _, Outcome) :- !,
    '$call_in'(M, Goal),
    Outcome = done.
goal(_, Goal, M, _, Depth, _, Outcome) :-
    compound(Goal),
    functor(Goal, call, _),
    !,
    Goal =.. [_, Closure|Extra],
    interpret(Closure, Extra, M, Depth, Outcome).
goal(Meaning, Goal, M, Cut, _, Deeper, Outcome) :-
    control(Goal, Meaning, M, Cut, Deeper, Outcome).

% The parts of the system that the interpreter has to do itself, and then all the others.
control(shift(Ball), _, _, _, _, Outcome) :- !,
    Outcome = shifted(Ball, Tail, Tail).
control('$call_in'(Module, Goal), _, _, _, Depth, Outcome) :- !,
    interpret(Goal, Module, Depth, Outcome).
control(shift_for_copy(Ball), _, _, _, _, Outcome) :- !,
    Outcome = shifted(Ball, Tail, Tail).
control(reset(Goal, Ball, Continuation), _, M, _, Depth, Outcome) :- !,
    delimited(Goal, M, Ball, Continuation, Depth, Outcome).
control(call_continuation(Goals), _, _, _, Depth, Outcome) :- !,
    must_be(list, Goals),
    resume(Goals, Depth, Outcome).
control(catch(Goal, Catcher, Recovery), _, M, _, Depth, Outcome) :- !,
    catch(( interpret(Goal, M, Depth, Inner), inside(Inner, Rest, M:catch(Rest, Catcher, Recovery), Outcome) ),
          Catcher,
          interpret(Recovery, M, Depth, Outcome)).
control(setup_call_cleanup(Setup, Goal, Cleanup), _, M, _, Depth, Outcome) :- !,
    setup_call_cleanup(M:Setup, interpret(Goal, M, Depth, Outcome), M:Cleanup).
control(findall(Template, Goal, List), _, M, _, Depth, Outcome) :-
    Depth \== any,
    !,
    findall(Template, interpret(Goal, M, Depth, done), List),
    Outcome = done.
control(Commit, _, _, Cut, _, Outcome) :-
    ( Commit == commit ; Commit == cavalier_commit ),
    !,
    '$cut'(Cut),
    Outcome = done.
control(Goal, library(Predicate, Head), _, _, Depth, Outcome) :-
    Goal \= findall(_, _, _),
    !,
    '$barrier'(Cut),
    '$open_clauses'(Predicate, Head),
    '$repeat',
    '$next_library_clause'(Head, Body),
    body(Body, system, Cut, Depth, Outcome).
control(Goal, _, M, _, _, Outcome) :-
    '$call_in'(M, Goal),
    Outcome = done.

delimited(Goal, M, Ball, Continuation, Depth, Outcome) :-
    interpret(Goal, M, Depth, Inner),
    (   Inner == done
    ->  Continuation = 0,
        Outcome = done
    ;   Inner = shifted(Ball, Goals, [])
    ->  Continuation = call_continuation(Goals),
        Outcome = done
    ;   inside(Inner, Rest, system:reset(Rest, Ball, Continuation), Outcome)
    ).

% The last goal is a last call, so that a loop that shifts at each turn does not grow.
resume([], _, done).
resume([Goal|Goals], Depth, Outcome) :-
    (   Goals == []
    ->  interpret(Goal, user, Depth, Outcome)
    ;   interpret(Goal, user, Depth, First),
        (   First = shifted(Ball, Left, Hole)
        ->  Hole = [system:call_continuation(Goals)|Tail],
            Outcome = shifted(Ball, Left, Tail)
        ;   resume(Goals, Depth, Outcome)
        )
    ).
