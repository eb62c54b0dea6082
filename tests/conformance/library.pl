% What programs assume beyond the standard.

all(X, between(1, 3, X), [1,2,3]), between(1, inf, 5), \+ between(2, 1, _), once((between(1, inf, Y), Y > 2)).
between(a, 3, _) raises type_error(integer, a).
succ(3, A), succ(B, 3), plus(1, C, 3), plus(1, 2, D), [A,B,C,D] == [4,2,2,3], \+ succ(_, 0).
succ(_, _) raises instantiation_error.
length([a,b], 2), length(L, 2), same(L, [_,_]), once((length([a|T], N), N > 1)), same(T, [_]).
length(a, _) raises type_error(list, a).
length(_, -1) raises domain_error(not_less_than_zero, -1).
all(X-Y, append(X, Y, [1]), [[]-[1], [1]-[]]), append([[1],[2,3]], [1,2,3]), all(R, reverse(R, [1,2]), [[2,1]]).
nth0(1, [a,b], b), nth1(1, [a,b], a), all(I, nth1(I, [a,b,a], a), [1,3]), nth1(2, L, x, [a,b]), L == [a,x,b], last([1,2], 2).
all(X-R, select(X, [1,2], R), [1-[2], 2-[1]]), all(P, permutation([1,2,3], P), [[1,2,3],[1,3,2],[2,1,3],[2,3,1],[3,1,2],[3,2,1]]).
memberchk(f(X), [g, f(1), f(2)]), X == 1, delete([a,b,a], a, [b]), flatten([a,[b,[],[c]]], [a,b,c]), exclude(==(a), [a,b], [b]).
sum_list([1,2], 3), max_list([1,3,2], 3), min_list([2,1], 1), max_member(b, [a,b]), numlist(1, 3, [1,2,3]), list_to_set([b,a,b], [b,a]).
subtract([1,2,3], [2], [1,3]), intersection([1,2], [2,3], [2]), union([1,2], [2,3], [1,2,3]), subset([1], [2,1]), clumped([a,a,b], [a-2,b-1]).
msort([b,a,b], [a,b,b]), sort(0, @>=, [1,3,1], [3,1,1]), sort(1, @<, [f(2,a), f(1,b), f(2,c)], [f(1,b), f(2,a)]).
predsort([O,A,B]>>compare(O, B, A), [1,3,2,3], L), L == [3,2,1].
maplist(succ, [1,2], L), L == [2,3], foldl([X,A,B]>>(B is A+X), L, 0, 5), partition([Y]>>(Y < 2), [1,2], [1], [2]), include(atom, [a,1], [a]).
N = 2, maplist(N/[X,Y]>>(Y is X*N), [1,2], L), L == [2,4].
pairs_keys_values(P, [a,b], [1,2]), transpose_pairs(P, [1-a,2-b]), group_pairs_by_key([a-1,a-2,b-3], [a-[1,2],b-[3]]).
ord_union([a,c], [b,c], [a,b,c]), ord_subtract([a,b], [a], [b]), ord_intersection([a,b], [b], [b]), ord_memberchk(b, [a,b]), ord_subset([a], [a,b]), ord_add_element([a,c], b, [a,b,c]).
numlist(1, 50, Ks), pairs_keys_values(Ps, Ks, Ks), list_to_assoc(Ps, A), put_assoc(7, A, x, B), get_assoc(7, B, x), del_assoc(32, B, 32, C), assoc_to_keys(C, Rest), delete(Ks, 32, Rest), max_assoc(C, 50, _).
forall(three(X), X > 0), \+ forall(three(Y), Y > 1), ignore(fail), findall(Z, three(Z), L, [end]), L == [1,2,3,end].
aggregate_all(count, three(_), 3), aggregate_all(sum(X), three(X), 6), aggregate_all(max(A), age(_, A), 9), aggregate_all(max(B, N), age(N, B), max(9, bob)), aggregate_all(set(C), age(_, C), [7,9]).
aggregate_all(max(_), fail, _) fails.
all(A-C, aggregate(count, N^age(N, A), C), [7-2, 9-1]), all(X, limit(2, three(X)), [1,2]).

atomic_list_concat([a,1,b], X), atomic_list_concat(L, ',', 'a,,b'), atomic_list_concat([a,b], ', ', Y), X/L/Y == a1b/[a,'',b]/'a, b'.
atomic_list_concat([a,_], _) raises instantiation_error.
term_to_atom(f('A', 1+2), X), X == 'f(\'A\',1+2)', term_to_atom(T, 'g(Y,Y)'), same(T, g(Z,Z)), atom_to_term('p(V)', _, ['V'=_]).
atom_number('0x1A', 26), \+ atom_number(a, _), name(X, "12"), X == 12, upcase_atom('aé', 'AÉ'), normalize_space(atom(A), ' a  b '), A == 'a b'.
char_type(a, alpha), char_type('1', digit(1)), char_type(X, upper(a)), X == 'A', char_type('A', upper), code_type(0' , space), \+ char_type(a, punct).
atom_string([], S), string_length(S, 2), string_codes(E, []), string_length(E, 0), upcase_atom([], []).
string_concat(ab, cd, S), string(S), string_length(S, 4), string_chars(S, [a,b,c,d]), atom_string(A, S), A == abcd, sub_string(S, 1, 2, _, T), string_codes(T, "bc").
split_string("a, b,c", ",", " ", L), maplist(atom_string, As, L), As == [a,b,c], number_string(N, " 12 "), N == 12, string_upper(ab, U), string_to_atom(U, 'AB').
T = f(X, Y, X), numbervars(T, 0, 2), T == f('$VAR'(0), '$VAR'(1), '$VAR'(0)), Y \== X.
f(A, B, A) =@= f(B, A, B), f(A, A) \=@= f(A, B), all(N, arg(N, f(a,b), _), [1,2]).

prints(format("~w ~q ~a~n", ['A b', 'A b', 'A b']), 'A b \'A b\' A b\n').
prints(format("~d ~2d ~D ~8r ~16R ~c~3c ~s ~~ ~i~*c", [1, 314, 1234567, 8, 255, 97, 98, "hi", x, 2, 0'-]), '1 3.14 1,234,567 10 FF abbb hi ~ --').
prints(format("~2f ~0f ~2f ~3e ~g", [3.14159, 2.6, 1, 1234.5, 0.5]), '3.14 3 1.00 1.234e+03 0.5').
prints(format("~w~t~6|~t~w~6+~t~w~t~5+~`-t~20|", [a, b, c]), 'a          b  c  ---').
format(atom(A), "~w", hello), A == hello, with_output_to(atom(B), (three(_), write(f(x)))), B == 'f(x)'.
format("~w", []) raises format(_).
format("~d", [a]) raises _.
prints(portray_clause((p(X, Y, _) :- q(X), (Y -> \+ r ; s))), 'p(A, B, _) :-\n    q(A),\n    (   B\n    ->  \\+ r\n    ;   s\n    ).\n').
prints(portray_clause(a - (++)), 'a- ++ .\n').
prints(portray_clause(f('A', [1,2])), 'f(\'A\', [1, 2]).\n').

phrase(digits(D), "12x", R), D-R == "12"-"x", phrase(peek(P), [a], [a]), P == a, phrase(greeting, "hi,you"), \+ phrase(greeting, "hi x").
phrase(([a], {X = 1} ; [b]), [a]), X == 1.
phrase(_, []) raises instantiation_error.
phrase(digits(_), a) raises type_error(list, a).
expand_term((a --> b, [c]), Clause), Clause = (a(_, _) :- _).

nb_setval(v, f(1)), (nb_setval(v, f(2)), fail ; nb_getval(v, f(2))), b_setval(w, 1), (b_setval(w, 2), fail ; b_getval(w, 1)).
nb_getval(never_set, _) raises existence_error(variable, never_set).
T = f(1), (setarg(1, T, 2), T == f(2), fail ; T == f(1)).
T = f([]), (three(X), arg(1, T, L), nb_setarg(1, T, [X|L]), fail ; T == f([3,2,1])).
flag(n, _, 5), flag(n, N, N + 1), flag(n, 6, 6), gensym(g, g1).

prints((freeze(X, write(woken)), write(first), X = 1, write(last)), firstwokenlast).
prints((freeze(X, write(early)), \+ f(X, a) = f(1, b)), '').
freeze(X, Y = 1), freeze(Z, W = 2), X = Z, var(Y), Z = a, Y-W == 1-2.
all(X, (freeze(X, X > 1), cut_in_clause(X)), [2]).
all(Y, (freeze(X, three(Y)), X = a), [1,2,3]).
when((ground(X) ; ?=(A, B)), R = done), X = f(Y), var(R), Y = 1, R == done, A \== B.
when(_, true) raises instantiation_error.
all(X, (dif(X, 2), three(X)), [1,3]), dif(f(A, B), f(1, 2)), A = 1, \+ B = 2, \+ dif(C, C).
dif(X, a), copy_term(X, Y), \+ Y = a, copy_term(X, Z, Goals), Goals == [dif(Z, a)].

prints(setup_call_cleanup(write(a), write(b), write(c)), abc).
prints((setup_call_cleanup(true, fail, write(c)) ; write(d)), cd).
prints(catch(setup_call_cleanup(true, throw(x), write(c)), x, write(d)), cd).
prints((setup_call_cleanup(true, three(X), write(c)), write(X), X > 1, !, write(d)), '12cd').
prints((setup_call_cleanup(true, three(X), write(c)), write(X), fail ; true), '12c3').
prints(catch((setup_call_cleanup(true, three(_), write(c)), throw(x)), x, write(d)), cd).
setup_call_cleanup(true, true, _) raises instantiation_error.

set_random(seed(1)), random_between(1, 1000000, A), set_random(seed(1)), random_between(1, 1000000, B), A == B, random(F), F > 0, F < 1, random_permutation([1,2,3], P), msort(P, [1,2,3]).
statistics(runtime, [T, _]), integer(T), statistics(cputime, C), float(C), get_time(Now), Now > 1.0e9.
predicate_property(insect(_), dynamic), predicate_property(three(_), number_of_clauses(3)), predicate_property(atom(_), built_in), \+ predicate_property(never_seen, _).
must_be(positive_integer, 0) raises type_error(positive_integer, 0).
