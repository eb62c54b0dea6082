% References to clauses, records, flags and global variables.

:- dynamic f/1, g/1.

colour(red).
colour(X) :- atom_length(X, 5).

case(findall(H-B-T, ( assertz(f(1), R), clause(H, B, R), instance(R, T), erase(R) ), _)).
case(findall(L, ( assert(f(1), R), asserta(f(2), S), findall(X, f(X), L), erase(R), erase(S) ), _)).
case(findall(H-T-P-N, ( assertz(m:own(1), R), clause(H, _, R), instance(R, T), nth_clause(P, N, R) ), _)).
case(findall(x, ( assertz(f(1), R), erase(R), ( erase(R) ; clause(_, _, R) ; instance(R, _) ) ), _)).
case(findall(P, ( assertz((g(X) :- f(X)), R), erase(R), member(P, [erased, fact]), clause_property(R, P) ), _)).
case(findall(N-B, ( nth_clause(colour(_), N, R), clause(colour(red), B, R) ), _)).
case(findall(N, ( clause(colour(_), _, R), nth_clause(_, N, R) ), _)).
case(findall(P-L, ( nth_clause(colour(_), 1, R), clause_property(R, predicate(P)), clause_property(R, line_count(L)) ), _)).
case(findall(x, ( nth_clause(colour(_), 1, R), clause_property(R, file(F)), sub_atom(F, _, _, 0, 'records.pl') ), _)).
case(( forall(between(1, 300, N), assertz(f(N), _)), forall(clause(f(_), _, R), erase(R)), \+ f(_) )).
case(nth_clause(colour(_), 3, _)).
case(nth_clause(_, _, _)).
case(assertz(f(1), foo)).
case(erase(foo)).
case(erase(_)).
case(instance(foo, _)).
case(clause(_, _, foo)).
case(clause(_, _, _)).
case(clause(colour(_), 1)).
case(( recordz(k, b), recorda(k, a(_)), recordz(k, c), recorded(k, _) )).
case(findall(K-X-Y-I, ( recorda(p(1), a, R), recorded(K, X, R), recorded(p(2), Y), instance(R, I), erase(R) ), _)).
case(findall(X, ( recordz(7, x, _), recorded(7, X, R), erase(R), \+ recorded(7, _), \+ erase(R) ), _)).
case(( current_key(k), \+ current_key(7), current_key(K), K == k )).
case(( recorded(K, c), K == k )).
case(recorda(1.5, a)).
case(recorda("s", a)).
case(recordz(_, a)).
case(recorda(k, a, foo)).
case(recorded(k, a, foo)).
case(( get_flag(a, _), set_flag(b, foo), get_flag(b, _), set_flag(c(1), 1.5), flag(c(2), X, X + 1), get_flag(c(3), _) )).
case(( current_flag(b), \+ current_flag(unset) )).
case(set_flag(a, 1 + 2)).
case(flag(1.5, X, X)).
case(( assertz(s(1)), compile_predicates([s/1]), s(_) )).
case(assertz(s(2))).
case(retract(s(_))).
case(( abolish(s/1), s(_) )).
case(abolish(atom_length/2)).
case(compile_predicates([missing/1])).
case(( nb_linkval(v, f(1)), nb_getval(v, _), nb_delete(v), \+ nb_current(v, _), nb_delete(v) )).
case(( functor(T, f, 1), ( X = g(1), nb_linkarg(1, T, X), fail ; true ) )).
case(( nb_setval(v, c(0)), forall(between(1, 5, N), ( nb_getval(v, T), nb_setarg(1, T, N) )), nb_getval(v, _) )).
case(( forall(member(X, [g(1), 2.5]), ( nb_getval(v, T), nb_setarg(1, T, X) )), nb_getval(v, _) )).
case(( nb_setval(v, m(r(0))), \+ ( nb_getval(v, m(R)), nb_setarg(1, R, 1), fail ) )).
case(( nb_getval(v, T), \+ \+ ( nb_setarg(1, T, s(0)), arg(1, T, S), nb_setarg(1, S, 9) ) )).
case(( nb_getval(v, T), setarg(1, T, other), nb_getval(v, _) )).
case(nb_getval(v, _)).
case(( nb_getval(v, T), nb_setval(v, new(0)), nb_setarg(1, T, old), nb_getval(v, _) )).
