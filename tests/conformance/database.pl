% ISO clauses, solutions, flags and operators.

assertz(insect(ant)), assertz(insect(bee)), asserta(insect(fly)), all(X, insect(X), [fly, ant, bee]).
all(X, (insect(X), assertz(insect(moth))), [fly, ant, bee]), all(X, retract(insect(moth)), [_, _, _]).
all(X, (retract(insect(X)), (X == fly -> retract(insect(bee)) ; true)), [fly, ant, bee]), \+ insect(_).
all(N-B, clause(legs(x, N), B), [6-insect(x), 7-(call(x), call(x))]).
assertz((twice(X) :- three(X), !)), assertz(twice(4)), all(X, twice(X), [1]).
retract((twice(X) :- B)), B == (three(X), !), all(Y, twice(Y), [4]).
retract((twice(_) :- fail)) fails.
retract(never_seen(_)) fails.
retractall(twice(_)), \+ twice(_), retractall(new_one(_)), \+ new_one(_).
assertz(k(1, a)), assertz(k(_, b)), assertz(k(2, c)), retractall(k(1, _)), all(X, k(_, X), [c]).
assertz(gone(1)), abolish(gone/1), catch(gone(_), error(existence_error(_, _), _), true).
assertz(_) raises instantiation_error.
assertz((_ :- true)) raises instantiation_error.
assertz(1) raises type_error(callable, 1).
assertz((foo :- 4)) raises type_error(callable, 4).
assertz((atom(_) :- true)) raises permission_error(modify, static_procedure, atom/1).
asserta(three(0)) raises permission_error(modify, static_procedure, three/1).
retract(three(1)) raises permission_error(_, _, three/1).
retract((_ :- true)) raises instantiation_error.
retract((4 :- true)) raises type_error(callable, 4).
retractall(3) raises type_error(callable, 3).
clause(_, _) raises instantiation_error.
clause(4, _) raises type_error(callable, 4).
clause(legs(_, _), 5) raises type_error(callable, 5).
clause(atom(_), _) raises permission_error(access, private_procedure, atom/1).
clause(never_seen, _) fails.
abolish(_/1) raises instantiation_error.
abolish(foo/a) raises type_error(integer, a).
abolish(5/2) raises type_error(atom, 5).
abolish(foo/(-1)) raises domain_error(not_less_than_zero, -1).
abolish(foo) raises type_error(predicate_indicator, foo).
abolish(abolish/1) raises permission_error(modify, static_procedure, abolish/1).
all(A, current_predicate(age/A), [2]).
current_predicate(current_predicate/_) fails.
current_predicate(never_seen/_) fails.
current_predicate(4) raises type_error(predicate_indicator, 4).

findall(X-Y, (three(X), Y = _), L), same(L, [1-_, 2-_, 3-_]).
findall(_, fail, L), L == [].
findall(_, _, _) raises instantiation_error.
findall(_, 4, _) raises type_error(callable, 4).
findall(X, three(X), [_|a]) raises type_error(list, [_|a]).
all(A-Ns, bagof(N, age(N, A), Ns), [7-[ann, cat], 9-[bob]]).
all(As, bagof(A, N^age(N, A), As), [[7, 9, 7]]).
all(As, setof(A, N^age(N, A), As), [[7, 9]]).
all(Y-Z-L, bagof(X, (X = Y ; X = Z ; Y = 1), L), [A-B-[A, B], 1-_-[_]]).
setof(A-Ns, setof(N, age(N, A), Ns), L), L == [7-[ann, cat], 9-[bob]].
bagof(_, fail, _) fails.
bagof(_, _^_, _) raises instantiation_error.
setof(_, 1, _) raises type_error(callable, 1).

current_prolog_flag(bounded, false), current_prolog_flag(double_quotes, codes), current_prolog_flag(unknown, error).
current_prolog_flag(5, _) raises type_error(atom, 5).
set_prolog_flag(unknown, fail), \+ never_seen, set_prolog_flag(unknown, error).
set_prolog_flag(double_quotes, atom), reads('"ab".', ab), set_prolog_flag(double_quotes, chars), reads('"ab".', [a,b]), set_prolog_flag(double_quotes, codes).
set_prolog_flag(_, off) raises instantiation_error.
set_prolog_flag(5, off) raises type_error(atom, 5).
set_prolog_flag(date, today) raises domain_error(prolog_flag, date).
set_prolog_flag(unknown, maybe) raises domain_error(flag_value, unknown+maybe).
set_prolog_flag(bounded, true) raises permission_error(modify, flag, bounded).

all(P-T, current_op(P, T, mod), [400-yfx]).
op(200, xfy, [++, --]), reads('a ++ b -- c.', ++(a, --(b, c))), op(0, xfy, [++, --]), \+ current_op(_, _, ++).
op(_, xfx, a) raises instantiation_error.
op(a, xfx, a) raises type_error(integer, a).
op(1201, xfx, a) raises domain_error(operator_priority, 1201).
op(1, yfy, a) raises domain_error(operator_specifier, yfy).
op(1, xfx, f(a)) raises type_error(_, f(a)).
op(1, xfx, [a, 1]) raises type_error(atom, 1).
op(1, xfx, ',') raises permission_error(modify, operator, ',').
op(1, xf, mod) raises permission_error(create, operator, mod).
op(1, xfx, '|') raises permission_error(create, operator, '|').
current_op(1201, _, _) raises domain_error(operator_priority, 1201).
current_op(_, yfy, _) raises domain_error(operator_specifier, yfy).
current_op(_, _, 1) raises type_error(atom, 1).
char_conversion(x, y), current_char_conversion(x, y), set_prolog_flag(char_conversion, on), reads('f(x, ''x'').', f(y, 'x')), set_prolog_flag(char_conversion, off), char_conversion('x', 'x').
char_conversion(_, a) raises instantiation_error.
