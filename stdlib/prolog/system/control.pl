% Control.
%
% The compiler puts many of these in line. Their clauses here are what call/N runs.

:- module(control, [
    true/0, otherwise/0, fail/0, false/0, !/0, (',')/2, (;)/2, ('|')/2, (->)/2, (*->)/2, (\+)/1, not/1, apply/2, once/1,
    ignore/1, forall/2, repeat/0, commit/0, cavalier_commit/0, oneof/1, cavalier/1, garbage_collect/0, '$poll'/0,
    '$solve'/2, '$solve'/3, '$solve'/4, garbage_collect_atoms/0, trim_stacks/0
]).

%! true
%! otherwise
%  Succeeds.
true.
otherwise.

%! fail
%! false
%  Fails.
fail :-
    fail.

false :-
    fail.

%! !
%  The cut: gives up the other clauses of this call, and the choices made since it began.
!.

%! First , Second
%  Solves the first goal, and then the second.
:- meta_predicate ','(0, 0).
','(A, B) :-
    call((A, B)).

%! Either ; Or
%! Either | Or
%  The solutions of the first goal, and then those of the second.
:- meta_predicate ';'(0, 0).
';'(A, B) :-
    call((A ; B)).

:- meta_predicate '|'(0, 0).
'|'(A, B) :-
    call((A ; B)).

%! If -> Then
%  Takes the first solution of If, and goes on with Then. `( If -> Then ; Else )` has a way out.
:- meta_predicate '->'(0, 0).
'->'(A, B) :-
    call((A -> B)).

%! If *-> Then
%  As `->`, but for every solution of If.
:- meta_predicate '*->'(0, 0).
'*->'(A, B) :-
    call((A *-> B)).

%! \+ Goal
%! not(Goal)
%  Succeeds if the goal has no solution, binding nothing.
:- meta_predicate \+(0).
\+(Goal) :-
    \+ call(Goal).

:- meta_predicate not(0).
not(Goal) :-
    \+ call(Goal).

%! call(Goal, …)
%  Solves a goal, with any further arguments added to it. A cut inside it is local.

%! apply(Goal, Arguments)
%  As `call`, with the further arguments in a list.
:- meta_predicate apply(:, +).
apply(Module:Goal, Arguments) :- !,
    extended(Goal, Arguments, Full),
    call(Module:Full).
apply(Goal, Arguments) :-
    extended(Goal, Arguments, Full),
    call(Full).

% Full is Goal with more arguments at its end.
extended(Goal, Extra, Full) :-
    Goal =.. Own,
    append(Own, Extra, All),
    Full =.. All.

%! once(Goal)
%  The first solution of a goal.
:- meta_predicate once(0).
once(Goal) :-
    call(Goal),
    !.

%! ignore(Goal)
%  The first solution of a goal, or success if it has none.
:- meta_predicate ignore(0).
ignore(Goal) :-
    (   call(Goal)
    ->  true
    ;   true
    ).

%! forall(Generator, Test)
%  Succeeds if the test holds for every solution of the generator.
:- meta_predicate forall(0, 0).
forall(Generator, Test) :-
    \+ ( call(Generator), \+ call(Test) ).

%! repeat
%  Succeeds again at each backtrack.
repeat.
repeat :-
    % A run can be interrupted at a call, so this one lets a loop that does nothing else be stopped.
    repeat.

%! commit
%  A cut that lets whichever worker gets there first prune the others.
commit.

%! cavalier_commit
%  As `commit`, without waiting for cuts to the left that could prune this branch.
cavalier_commit.

%! oneof(Goal)
%  One solution of a goal: whichever a worker finds first.
:- meta_predicate oneof(0).
oneof(Goal) :-
    call(Goal),
    commit.

%! cavalier(Goal)
%  As `oneof`, with a cavalier commit.
:- meta_predicate cavalier(0).
cavalier(Goal) :-
    call(Goal),
    cavalier_commit.

%! halt
%! halt(Status)
%  Leaves bbl, with an exit status. With none given it is 0, or 2 if a loaded file had an error.

%! garbage_collect
%! garbage_collect_atoms
%! trim_stacks
%  Succeeds. Collection is automatic.
garbage_collect.
garbage_collect_atoms.
trim_stacks.

% The compiler calls this in a long row of choices, since a run can be interrupted at a call.
'$poll'.

% Interprets a body that was put together at run time. call/N has checked that its goals are callable.
'$solve'(Body, Module) :-
    '$barrier'(Cut),
    '$solve'(Body, Module, Cut).

% Cut is the choice point that a cut in the body goes back to.
'$solve'((A, B), M, Cut) :- !,
    '$solve'(A, M, Cut),
    '$solve'(B, M, Cut).
'$solve'(true, _, _) :- !.
'$solve'(!, _, Cut) :- !,
    '$cut'(Cut).
'$solve'(commit, M, Cut) :-
    \+ database:own_predicate(M, commit, 0),
    !,
    '$cut'(Cut).
'$solve'(cavalier_commit, M, Cut) :-
    \+ database:own_predicate(M, cavalier_commit, 0),
    !,
    '$cut'(Cut).
'$solve'((A ; B), M, Cut) :- !,
    '$solve'(A, B, M, Cut).
'$solve'('|'(A, B), M, Cut) :- !,
    '$solve'(A, B, M, Cut).
'$solve'((If -> Then), M, Cut) :- !,
    (   '$solve'(If, M)
    ->  '$solve'(Then, M, Cut)
    ).
'$solve'((If *-> Then), M, Cut) :- !,
    '$solve'(If, M),
    '$solve'(Then, M, Cut).
'$solve'(Goal, M, _) :-
    '$call_in'(M, Goal).

% A disjunction, given its two sides. It has the same name because the engine knows an interpreted body by that name.
'$solve'((If -> Then), Else, M, Cut) :- !,
    (   '$solve'(If, M)
    ->  '$solve'(Then, M, Cut)
    ;   '$solve'(Else, M, Cut)
    ).
'$solve'((If *-> Then), Else, M, Cut) :- !,
    (   '$solve'(If, M)
    *-> '$solve'(Then, M, Cut)
    ;   '$solve'(Else, M, Cut)
    ).
'$solve'(A, B, M, Cut) :-
    ( '$solve'(A, M, Cut) ; '$solve'(B, M, Cut) ).
