% Ending a query or the program.

:- module(halting, [at_halt/1, '$run_at_halt'/0]).

:- dynamic goal_at_halt/1.

%! abort
%  Ends the query and returns to the prompt, as `a` does after Ctrl-C.

%! at_halt(Goal)
%  Runs a goal when the `bbl` command ends. The goals of directives run in their order, after any others.
:- meta_predicate at_halt(0).
at_halt(Goal) :-
    strip_module(Goal, Module, Plain),
    must_be(callable, Plain),
    (   \+ source_location(_, _)
    ->  asserta(halting:goal_at_halt(Module:Plain))
    ;   goal_at_halt(Known),
        Known =@= Module:Plain
    ->  % The file is being loaded again.
        true
    ;   assertz(halting:goal_at_halt(Module:Plain))
    ).

% The top level calls this at its end.
'$run_at_halt' :-
    (   retract(halting:goal_at_halt(Goal))
    ->  catch(loading:expect_success(Goal), Ball, '$report_error'(Ball)),
        '$run_at_halt'
    ;   true
    ).
