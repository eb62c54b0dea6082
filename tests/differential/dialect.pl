% Runs the cases of one file in swi/, and writes a line for each to the file `outcomes`. SWI-Prolog and bbl, in its
% dialect swi, must write the same lines.
%
% A case is a clause of case/1 whose argument is a goal. Its line has the goal's first answers, or its error without
% the context, and what it printed.

:- module(dialect_cases, [run_cases/0, print_covered/0]).

run_cases :-
    open(outcomes, write, Outcomes, [encoding(utf8)]),
    forall(user:case(Goal), run_case(Outcomes, Goal)),
    close(Outcomes).

run_case(Outcomes, Goal) :-
    numbered(Goal, Shown),
    with_output_to(string(Printed), outcome(Goal, Outcome)),
    write_term(Outcomes, case(Shown, Outcome, Printed), [quoted(true), numbervars(true), cycles(true)]),
    nl(Outcomes),
    flush_output(Outcomes).

outcome(Goal, Outcome) :-
    term_variables(Goal, Variables),
    catch(findall(Answer, ( limit(8, user:Goal), numbered(Variables, Answer) ), Outcome), Ball, raised(Ball, Outcome)).

raised(Ball, Outcome) :-
    (   Ball = error(Formal, _)
    ->  numbered(error(Formal), Outcome)
    ;   numbered(thrown(Ball), Outcome)
    ).

numbered(Term, Copy) :-
    copy_term(Term, Copy, _),
    numbervars(Copy, 0, _).

% Prints each name and arity that a case holds, as a goal and as the body of a grammar rule.
print_covered :-
    forall(( user:case(Goal), acyclic_term(Goal), sub_term(Part, Goal), callable(Part), functor(Part, Name, Arity) ), (
        Longer is Arity + 2,
        format('~w/~w~n~w/~w~n', [Name, Arity, Name, Longer])
    )).
