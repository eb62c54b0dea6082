% ISO control constructs, unification, type tests, comparison, and terms.

true.
fail fails.
false fails.
all(X, cut_in_clause(X), [1]).
all(X, cut_in_branch(X), [2]).
all(X, cut_in_then(X), [1]).
all(X, cut_in_condition(X), [none, 4]).
all(X, cut_in_negation(X), [1,2,3]).
all(X, cut_in_findall(X), [[1], last]).
all(X, variable_goal(!, X), [1,2,3]).
all(X, (three(X), call(!)), [1,2,3]).
all(X, (G = !, call((three(X), G))), [1]).
all(X, call((G = !, three(X), G)), [1,2,3]).
all(X, (three(X) ; X = 4), [1,2,3,4]).
all(X, (three(X) -> true ; X = 4), [1]).
all(X, (three(X) *-> true ; X = 4), [1,2,3]).
all(X, (fail *-> true ; X = 4), [4]).
all(X, (true -> three(X)), [1,2,3]).
(fail -> true) fails.
call(_) raises instantiation_error.
call(1) raises type_error(callable, 1).
call((fail, 1)) raises type_error(callable, (fail, 1)).
call((1 ; true)) raises type_error(callable, (1 ; true)).
call(age(bob), X), X == 9.
call(call, call, =, X, 1), X == 1.
all(X, call(;, X = 1, X = 2), [1,2]).
call(1, a) raises type_error(callable, 1).
no_such_thing(1) raises existence_error(procedure, no_such_thing/1).
all(X, once(three(X)), [1]).
once(_) raises instantiation_error.
\+ three(4).
\+ \+ X = 1, var(X).
\+ 3 raises type_error(callable, 3).
repeat, !.
catch(throw(ball(X)), ball(Y), true), X \== Y.
catch((X = 1, throw(t)), t, true), var(X).
catch(catch(throw(a), b, R = inner), a, R = outer), R == outer.
catch((catch(three(_), _, R = inner), throw(a)), a, R = outer), R == outer.
catch((three(X), (X > 1 -> throw(X) ; true)), Y, true), Y == 2.
all(X, catch(three(X), _, true), [1,2,3]).
all(X, catch(throw(a), a, three(X)), [1,2,3]).
catch(catch(throw(a), a, throw(b)), b, true).
catch(findall(X, (three(X), X > 1, throw(a)), _), a, true), findall(Y, three(Y), [1,2,3]).
all(Ys, (three(_), !, findall(Y, catch(findall(_, throw(a), _), a, Y = 1), Ys)), [[1]]).
throw(_) raises instantiation_error.
halt(a) raises type_error(integer, a).
halt(_) raises instantiation_error.

f(X, b) = f(a, Y), X-Y == a-b.
1 = 1.0 fails.
f(X, X) = f(1, 2) fails.
1.5 = 1.5, 100000000000000000000 = 100000000000000000000.
f(X, 1) \= f(2, X), var(X).
X \= a fails.
unify_with_occurs_check(f(X, Y), f(Y, a)), X == a.
unify_with_occurs_check(X, f(X)) fails.
unify_with_occurs_check(f(X, Y), f(Y, g(X))) fails.
subsumes_term(f(_, _), f(Z, Z)).
subsumes_term(f(Z, Z), f(_, _)) fails.
subsumes_term(X, f(X)) fails.
subsumes_term(f(a), f(_)) fails.

var(_), nonvar(a), atom(a), number(1.0), integer(-1), float(1.0), atomic(1), compound(-(1)), compound([a]), callable(a), callable(f(_)).
integer(100000000000000000000), \+ float(100000000000000000000), \+ integer(1.0), \+ atom(1), \+ compound(-1), \+ callable(1).
ground(f(a, [1])), \+ ground(f(_)), acyclic_term(f(X, X)).
X = f(X), \+ acyclic_term(X).

_ @< 1.0, 1.0 @< 1, 1 @< a, a @< ab, ab @< b, z @< a(a), z(a) @< a(a, a), f(a, b) @< f(b, a), 1 @< 1.5.
f(X) == f(X), f(_) \== f(_), 1 \== 1.0, a @=< a, a @>= a, b @> a.
compare(A, 1, 2), compare(B, a, a), compare(C, f(b), f(a)), [A,B,C] == [<,=,>].
compare(1, a, b) raises type_error(atom, 1).
compare(same, a, b) raises domain_error(order, same).
sort([c, 1, a, f(x), 1, 1.0, c], L), L == [1.0, 1, a, c, f(x)].
sort([a|_], _) raises instantiation_error.
sort(a, _) raises type_error(list, a).
keysort([b-1, a-2, b-0, a-1], L), L == [a-2, a-1, b-1, b-0].
keysort([a], _) raises type_error(pair, a).
keysort([_], _) raises instantiation_error.

functor(f(a, b), N, A), N/A == f/2.
functor(1.5, N, A), N/A == 1.5/0.
functor(T, f, 2), same(T, f(_, _)).
functor(T, 1, 0), T == 1.
functor(_, _, 1) raises instantiation_error.
functor(_, f, _) raises instantiation_error.
functor(_, f, a) raises type_error(integer, a).
functor(_, f(a), 1) raises type_error(atomic, f(a)).
functor(_, 1.5, 1) raises type_error(_, 1.5).
arg(2, f(a, b), X), X == b.
arg(1, [h|t], X), X == h.
arg(0, f(a), _) fails.
arg(2, f(a), _) fails.
arg(a, f(a), _) raises type_error(integer, a).
arg(1, _, _) raises instantiation_error.
arg(1, a, _) raises type_error(compound, a).
f(a, X) =.. L, L == [f, a, X].
T =.. [f, 1], T == f(1).
T =.. [1], T == 1.
_ =.. _ raises instantiation_error.
_ =.. [f|_] raises instantiation_error.
_ =.. [_, a] raises instantiation_error.
_ =.. [f|a] raises type_error(list, _).
_ =.. [1, a] raises type_error(atom, 1).
_ =.. [] raises domain_error(non_empty_list, []).
copy_term(f(X, Y, X), C), same(C, f(A, _, A)), C \== f(X, Y, X).
copy_term([X|X], [1|Y]), Y == 1, var(X).
term_variables(f(X, g(Y, X), Z), Vs), Vs == [X, Y, Z].
