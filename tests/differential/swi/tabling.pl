% Tabling. The order of a table's answers is the system's own, so the cases sort them.

all(Goal, Sorted) :- findall(Goal, Goal, Answers), msort(Answers, Sorted).
truths(Goal, Sorted) :- findall(Goal-Delays, call_delays(Goal, Delays), Answers), msort(Answers, Sorted).
tables(Name, Sorted) :- findall(Goal, ( current_table(Goal, _), functor(Goal, Name, _) ), Goals), msort(Goals, Sorted).

edge(a, b). edge(b, c). edge(c, a). edge(c, d).

:- table left/2, right/2, double/2.
left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

:- table same/2, open_answer/2, boxed/1, sum//1, once_only/0, bare.
same(X, X).
open_answer(1, f(_, _)). open_answer(2, f(X, X)). open_answer(1, f(_, _)). open_answer(3, _).
boxed(X) :- member(X, [1, 1.0, 1.0, "text", "text", 100000000000000000000, 100000000000000000000, 1r3, 1r3, f()]).
sum(S) --> sum(A), [+], [B], { S is A + B }.
sum(N) --> [N].
once_only :- write(first).
once_only :- write(second).
bare.

:- table cut/1, caught/1, cleaned/1, mapped/1, collected/1.
cut(X) :- cut(Y), Y < 3, !, X is Y + 1.
cut(0).
caught(0).
caught(X) :- catch(( caught(Y), ( Y > 2 -> throw(big) ; X is Y + 1 ) ), big, X = -2).
cleaned(0).
cleaned(X) :- setup_call_cleanup(true, cleaned(Y), write(cleaned)), Y < 2, X is Y + 1.
mapped(1).
mapped(X) :- maplist(mapped, [A, B]), X is A + B, X < 6.
collected(Xs) :- findall(X, left(a, X), Found), msort(Found, Xs).

value(3). value(1.0). value(1). value(5). value(4). value(3).
:- table least(_, min), most(_, max), total(_, sum), earliest(_, first), latest(_, last).
:- table dash(+, -), both(index, min, max).
least(a, X) :- value(X).
least(b, X) :- member(X, [f(x), b, a]).
least(c, X) :- member(X, [2 + 1, 1 + 5]).
most(a, X) :- value(X).
most(b, X) :- member(X, [b, f(x), a]).
total(a, X) :- value(X).
total(b, 1 + 2).
earliest(a, X) :- member(X, [2, 1, 3]).
latest(a, X) :- member(X, [2, 3, 1]).
dash(a, X) :- member(X, [2, 1, 3]).
both(a, X, Y) :- member(X - Y, [2 - 2, 1 - 1, 3 - 3]).

:- table joined(_, lattice(join/3)), named(lattice(join)), headed(lattice(join(_, _, _))), ordered(_, po((<)/2)).
joined(a, X) :- value(X).
named(X) :- value(X).
headed(X) :- value(X).
ordered(a, X) :- value(X).
join(Old, New, Old + New) :- New \== 5.
join(_, 4, other).

:- table p/0, q/0, r/1, liar/0, supported/0, circular/0, unfounded/0, anything/1.
p :- tnot(q).
q :- tnot(p).
r(1) :- p.
r(2).
r(3) :- undefined.
r(2) :- q.
liar :- tnot(liar).
supported :- tnot(circular).
circular :- tnot(supported), unfounded.
unfounded :- circular.
anything(_).

:- table reach/1 as incremental, far/1 as incremental, stale/1.
:- dynamic([link/2], [incremental(true)]).
:- dynamic start/1 as incremental.
start(a).
link(a, b).
reach(X) :- start(X).
reach(Y) :- reach(X), link(X, Y).
far(X) :- reach(X), \+ start(X).
stale(X) :- link(_, X).

:- table noisy/1, suicidal/1, loose/1.
noisy(X) :- member(X, [1, 2, 3]), write(X).
suicidal(1) :- abolish_all_tables.
loose(X) :- member(X, [1, 1]).
plain(1).

case(all(left(_, _), _)).
case(all(left(b, _), _)).
case(all(right(_, a), _)).
case(all(right(c, _), _)).
case(all(double(_, _), _)).
case(all(double(X, X), _)).
case(left(d, _)).
case(same(_, _)).
case(same(f(_), _)).
case(( between(1, 3, N), all(open_answer(N, _), _) )).
case(all(boxed(_), _)).
case(boxed(1.0)).
case(phrase(sum(_), [1, +, 2, +, 3])).
case(all(phrase(sum(_), [1, +, 2, +, 3], _), _)).
case(once_only).
case(once_only).
case(bare).
case(all(cut(_), _)).
case(all(caught(_), _)).
case(all(cleaned(_), _)).
case(all(mapped(_), _)).
case(collected(_)).
case(\+ \+ catch(( dif(X, 1), same(X, _), fail ), error(type_error(free_of_attvar, _), _), true)).
case(\+ \+ catch(( X = f(X), same(X, _), fail ), error(type_error(acyclic_term, _), _), true)).

case(all(least(_, _), _)).
case(least(a, 5)).
case(all(most(_, _), _)).
case(all(total(_, _), _)).
case(earliest(_, _)).
case(latest(_, _)).
case(dash(_, _)).
case(both(_, _, _)).
case(joined(_, _)).
case(named(_)).
case(headed(_)).
case(ordered(_, _)).

case(call_delays(p, _)).
case(truths(r(_), _)).
case(call_delays(tnot(p), _)).
case(call_delays(( p, q, undefined ), _)).
case(call_delays(call_delays(p, _), _)).
case(call_delays(liar, _)).
case(call_delays(supported, _)).
case(circular).
case(unfounded).
case(tnot(r(_))).
case(tnot(r(7))).
case(tnot(anything(1))).
case(tnot(least(z, _))).
case(tnot(plain(1))).
case(tnot(nowhere)).

case(( all(far(_), _), all(stale(_), _) )).
case(( assertz(link(b, c)), all(far(_), _), all(stale(_), _) )).
case(( assertz(( link(c, X) :- member(X, [d, e]) )), all(far(_), _) )).
case(( retract(link(a, b)), all(far(_), _) )).
case(( assertz(start(c)), all(far(_), _) )).
case(( retractall(link(_, _)), all(reach(_), _) )).
case(( abolish_table_subgoals(stale(_)), all(stale(_), _) )).

case(( all(noisy(_), _), all(noisy(_), _), noisy(2), tables(noisy, _) )).
case(\+ \+ current_table(noisy(_), _)).
case(current_table(noisy(1), _)).
case(( abolish_table_subgoals(noisy(1)), tables(noisy, _) )).
case(( findall(X, ( noisy(X), abolish_all_tables ), Xs), msort(Xs, _), tables(noisy, _), Xs = [] )).
case(( suicidal(_), tables(suicidal, _) )).
case(abolish_table_subgoals(plain(_))).
case(( all(loose(_), _), untable(loose/1), all(loose(_), _) )).
case(( table(loose/1), all(loose(_), _) )).
case(untable(plain/1)).
case(predicate_property(left(_, _), tabled)).
case(predicate_property(plain(_), tabled)).
case(predicate_property(left(_, _), tabled(_))).
case(predicate_property(reach(_), tabled(incremental))).
case(predicate_property(link(_, _), incremental)).
case(( dynamic([start/1], [incremental(false)]), predicate_property(start(_), incremental) )).
case(table(_)).
case(table(f(bad))).
case(table(f/1 as bad)).
case(table(atom/1)).
case(use_module(library(tabling))).
