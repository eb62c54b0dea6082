% The parts of terms, their hashes, and Prolog code as data.

up(X, Y) :- integer(X), Y is X + 1.
nil(X, nil) :- X == [].
named(X, v) :- var(X).
total(X, Known, Sum) :- integer(X), Sum is Known + X.
numbered(X, X-N, N, M) :- atom(X), M is N + 1.

case(sub_term(_, f(a, [b]))).
case(sub_var(X, f(X, X))).
case(contains_term(g(_), f(g(a)))).
case(contains_var(_, f(_))).
case(free_of_term(a, f(b))).
case(free_of_var(X, f(X))).
case(occurrences_of_term(a, f(a, _), _)).
case(occurrences_of_var(a, f(a, _), _)).
case((T = g(X, _), sub_term_shared_variables(T, f(T, X), _))).
case(variant(f(_), f(_))).
case(subsumes_chk(f(_), f(a))).
case(subsumes(f(_), f(a))).
case(subsumes(f(a), f(_))).
case(cyclic_term(f(_))).
case(term_size(f(a, g(1)), _)).
case((A = a(1, 2, 3), term_size(a(A, A), _))).
case(term_size(a, _)).
case(term_subsumer(f(a, a, c, g(1)), f(b, b, c, g(2)), _)).
case(term_subsumer(f(X), f(X), _)).
case(term_subsumer(f(a), g(a), _)).
case(\+ \+ (X = f(X, a), Y = f(Y, b), term_subsumer(X, Y, Z), Z = f(W, V), W == Z, var(V))).
case(term_factorized(f(g(X), g(X), h(a, k(1)), h(a, k(1)), k(1), b, b), _, _)).
case(term_factorized(a, _, _)).
case(\+ \+ (X = a(X), term_factorized(b(X, X), Y, S), Y-S =@= b(V, V)-[V = a(V)])).
case(mapargs(succ, f(1, 2), _)).
case(mapargs(succ, _, f(1))).
case(mapargs(succ, a, _)).
case(mapsubterms(up, f(1, [2, g(3)|_], _), _)).
case(mapsubterms(nil, [a, []], _)).
case(mapsubterms_var(named, f(_, a), _)).
case(mapsubterms(named, f(_), _)).
case(foldsubterms(total, f(1, [2, _]), 0, _)).
case(foldsubterms(numbered, f(a, [b, 1]), _, 0, _)).
case(same_functor(f(a), _)).
case(same_functor(_, a)).
case(same_functor(_, _)).
case(same_functor(f(a), g(a))).
case(same_functor(_, f(a), _)).
case(same_functor(_, _, f, 2)).
case(same_functor(_, _, f, 0)).
case(same_functor(1, _, _, _)).
case(\+ \+ (term_hash(f(a, "s", 1.5), H), integer(H), term_hash(f(a, "s", 1.5), H), \+ term_hash(f(b, "s", 1.5), H))).
case(term_hash(f(_), _)).
case(\+ \+ (term_hash(f(a, g(_)), 2, 100, H), H < 100, term_hash(f(a, g(b)), 2, 100, H))).
case(term_hash(f(_), 2, 100, _)).
case(\+ \+ (X = f(X), Y = f(f(Y)), term_hash(X, H), term_hash(Y, H))).
case(\+ \+ (variant_sha1(f(A, _, A), H), variant_sha1(f(B, _, B), H), \+ variant_sha1(f(C, C, _), H), atom_length(H, 40))).
case(\+ \+ (variant_hash(f(_), H), variant_hash(f(_), H), integer(H))).
case(varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), _)).
case(varnumbers(f('$VAR'(1), '$VAR'(2)), 1, _)).
case((numbervars(f(X, Y), 0, _), varnumbers_names(f(Y, X, Y), _, _))).
case(max_var_number(f('$VAR'(3)), 0, _)).
case(comma_list(((a, b), c, d), _)).
case(comma_list(_, [a, b, c])).
case(comma_list(_, [])).
case(comma_list(true, _)).
case(semicolon_list((a ; b ; c), _)).
case(semicolon_list(_, [a, b])).
case(semicolon_list(_, [])).
case(comma_list(_, [true, a])).
case(mkconj(true, a, _)).
case(mkconj(a, true, _)).
case(mkconj(_, a, _)).
case(mkconj((a, b), c, _)).
case(mkdisj(false, a, _)).
case(mkdisj(a, fail, _)).
case(mkdisj((a ; b), c, _)).
case(pi_head(f/2, _)).
case(pi_head(_, m:f(a))).
case(pi_head(m:f//1, _)).
case(pi_head(_, _)).
case(pi_head(f/0, _)).
case(head_name_arity(f(a), _, _)).
case(head_name_arity(_, f, 1)).
case(head_name_arity(m:f(a), _, _)).
case(most_general_goal(m:f(a, b), _)).
case(most_general_goal(a, _)).
case(once(extend_goal(m:f(a), [b], _))).
case(extend_goal(_, [a], _)).
case(extend_goal(f, [], _)).
case(is_control_goal((a, b))).
case(is_control_goal(\+ a)).
case(is_control_goal(!)).
case(is_control_goal(_)).
case(is_control_goal((a *-> b))).
case(is_predicate_indicator(f/1)).
case(is_predicate_indicator(m:f//1)).
case(is_predicate_indicator(f/a)).
case(blob(Term, _)) :- member(Term, [a, [], f(x), "a", 1, _]).
case(( current_output(Stream), blob(Stream, stream), fail ; var_number('$VAR'(3), _) )).
case(var_number(_, _)).
case(copy_term([X], f(X, _, X), _, _)).
case(write_length(f('A'), _, Options)) :- member(Options, [[], [quoted(true)], [max_length(3)]]).
case(findall(A-B, ( member(A-B, [f(X, Y)-f(Y, X), f(X, X)-f(X, Y), f(X, Y)-f(X, X), [X, 1.5, "s"]-[Y, 1.5, "s"], f(X)-g(X)]), A =@= B ), _)).
case(\+ \+ ( A = f(A, _), B = f(f(B, Y), Y), A =@= B )).
