% Runs the cases of a file. Each is a goal, which must succeed, or `Goal fails`, or `Goal raises Error`.
% It is plain Prolog, so the same cases can be run on other systems to see where they differ.

:- op(1150, xfx, raises).
:- op(1150, xf, fails).

run(File) :-
    open(File, read, Cases),
    repeat,
    catch(read(Cases, Case), Unreadable, Case = throw(Unreadable)),
    ( Case == end_of_file -> !, close(Cases) ; check(Case), fail ).

check(Case) :-
    expectation(Case, Goal, Expected),
    copy_term(Case, Shown),
    catch(( call(Goal) -> Actual = succeeds ; Actual = failure ), Ball, Actual = Ball),
    ( subsumes_term(Expected, Actual) -> true ; writeq(Shown), write('  BUT  '), writeq(Actual), nl ).

expectation((Goal raises Error), Goal, error(Error, _)) :- !.
expectation((Goal fails), Goal, failure) :- !.
expectation(Goal, Goal, succeeds).

% The answers of a goal, in order and up to the names of variables.
all(Template, Goal, Expected) :- findall(Template, Goal, Actual), same(Actual, Expected).

same(Actual, Expected) :-
    copy_term(Actual, A), copy_term(Expected, B),
    ( subsumes_term(A, B), subsumes_term(B, A) -> true ; throw(got(Actual)) ).

value(Expression, Expected) :- Actual is Expression, same(Actual, Expected).

% What a goal writes.
prints(Goal, Expected) :-
    current_output(Old), open('scratch', write, Out), set_output(Out),
    catch(( call(Goal) -> true ; write(failure) ), Ball, true),
    set_output(Old), close(Out),
    ( nonvar(Ball) -> throw(Ball) ; true ),
    reading(scratch, [], In, characters(In, Characters)),
    atom_chars(Actual, Characters), same(Actual, Expected).

characters(In, Characters) :-
    get_char(In, Next),
    ( Next == end_of_file -> Characters = [] ; Characters = [Next|Rest], characters(In, Rest) ).

reading(File, Options, In, Goal) :-
    open(File, read, In, Options),
    catch(( call(Goal) -> Outcome = true ; Outcome = fail ), Ball, Outcome = throw(Ball)),
    close(In), call(Outcome).

% Runs a goal on a stream that holds some text.
given(Text, In, Goal) :- given(Text, [], In, Goal).
given(Text, Options, In, Goal) :- open(scratch, write, Out), write(Out, Text), close(Out), reading(scratch, Options, In, Goal).

reads(Text, Expected) :- given(Text, In, read(In, Actual)), same(Actual, Expected).

three(1). three(2). three(3).

cut_in_clause(X) :- three(X), !.
cut_in_clause(4).
cut_in_branch(X) :- ( three(X), X > 1, ! ; X = 4 ).
cut_in_branch(5).
cut_in_then(X) :- ( true -> three(X), ! ; true ).
cut_in_then(4).
cut_in_condition(X) :- ( ( three(X), !, X > 1 ) -> true ; X = none ).
cut_in_condition(4).
cut_in_negation(X) :- three(X), \+ ( !, fail ).
cut_in_findall(Xs) :- findall(X, ( three(X), ! ), Xs).
cut_in_findall(last).
variable_goal(G, X) :- three(X), G.

age(ann, 7). age(bob, 9). age(cat, 7).

:- dynamic(insect/1).
:- dynamic(legs/2).
legs(A, 6) :- insect(A).
legs(A, 7) :- A, call(A).

digits([D|Ds]) --> [D], { D >= 0'0, D =< 0'9 }, !, digits(Ds).
digits([]) --> [].
peek(X), [X] --> [X].
greeting --> "hi", ( " " ; "," ), \+ "x", call(rest).
rest(_, []).
