% Unit tests. Each case shows whether a run succeeds, and what its tests print.

:- use_module(library(plunit)).

own(1).

term_expansion(sample(N), (test(sample) :- write(N))).

:- begin_tests(good).
local(2).
sample(7).
test(sees_both) :- own(X), local(Y), write(X-Y).
test(compares, X == 3) :- X is 1 + 2.
test(checks, true(memberchk(X, [1]))) :- X = 1.
test(all, all(X == [b, a])) :- member(X, [b, a]).
test(set, set(X == [a, b])) :- member(X, [b, a, b]).
test(fails, fail) :- 1 > 2.
test(throws, throws(ball(_))) :- throw(ball(1)).
test(error, error(type_error(_, _))) :- atom_length(f(x), _).
test(nondet, nondet) :- member(X, [1, 2]), write(X).
test(each, [forall(member(X, [1, 2, 3])), condition(X \== 2), setup(write(s)), cleanup(write(c))]) :- write(X).
test(shares, [setup(X = 1), cleanup(write(X-Y))]) :- Y = 2.
test(skipped, condition(fail)) :- write(no).
test(blocked, blocked(why)) :- write(no).
test(fixme, fixme(why)) :- write(tried), fail.
test(trees, sto(rational_trees)) :- X = f(X).
test(asserts) :- assertion(own(1)).
:- end_tests(good).

:- begin_tests(bad).
test(value, X == 4) :- X = 3.
test(fails) :- fail.
test(succeeds, fail) :- true.
test(raises, cleanup(write(c))) :- throw(ball).
test(other_ball, throws(ball(1))) :- throw(ball(_)).
test(order, all(X == [a, b])) :- member(X, [b, a]).
test(few, set(X == [a, b])) :- X = a.
test(each, forall(member(X, [1, 2, 3]))) :- write(X), X \== 2.
test(asserts) :- assertion(fail), write(on).
test(uncomparable, X =:= a) :- X = 1.
:- end_tests(bad).

:- begin_tests(around, [setup(write(s)), cleanup(write(c))]).
test(one) :- write(1).
test(two) :- write(2).
:- end_tests(around).

:- begin_tests(off, [blocked(why)]).
test(one) :- write(no).
:- end_tests(off).

:- begin_tests(unwanted, [condition(fail)]).
test(one) :- write(no).
:- end_tests(unwanted).

case(run_tests(good)).
case(test_report(fixme)).
case(run_tests(bad:Name)) :- current_test(bad, Name, _, _, _).
case(run_tests([around, off, unwanted])).
case(run_tests(around:two)).
case(run_tests(good:[shares, nondet])).
case(run_tests(good:none)).
case(run_tests(none)).
case(run_tests).
case(running_tests).
case(current_test_unit(_, _)).
case(findall(Name-Line, current_test(around, Name, Line, _, _), _)).
case(load_test_files([])).
case(set_test_options([silent(true), load(always)])).
