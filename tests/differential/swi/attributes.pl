% Attributed variables, and the goals that wait.

domain(X, Values) :- put_attr(Y, domain, Values), X = Y.

domain:attr_unify_hook(Values, Other) :-
    (   get_attr(Other, domain, Theirs)
    ->  intersection(Values, Theirs, Both),
        ( Both = [Only] -> Other = Only ; Both = [_|_], put_attr(Other, domain, Both) )
    ;   var(Other)
    ->  put_attr(Other, domain, Values)
    ;   memberchk(Other, Values)
    ).

domain:attribute_goals(X, [domain(X, Values)|Goals], Goals) :- get_attr(X, domain, Values).

case(( domain(X, [a, b]), member(X, [a, c, b]) )).
case(( domain(X, [a, b]), domain(X, [b, c]) )).
case(( domain(X, [a, b]), domain(X, [c]) )).
case(( domain(X, [a, b, c]), domain(Y, [b, c, d]), X = Y, copy_term(X, _, _) )).
case(( domain(X, [a, b]), copy_term(X, Y), Y = c )).
case(( domain(X, [a, b]), findall(X, true, [Y]), get_attr(Y, domain, _) )).
case(( domain(X, [a, b]), dif(X, a), member(X, [a, b, c]) )).
case(( put_attr(X, m, 1), ( put_attr(X, m, 2) ; true ), get_attr(X, m, _) )).
case(( put_attr(X, m, 1), attvar(X), del_attr(X, m), \+ attvar(X), X = 1 )).
case(( put_attr(X, m, 1), put_attr(X, n, 2), get_attrs(X, _), copy_term(X, _, _) )).
case(( put_attrs(X, att(m, 1, att(n, 2, []))), get_attr(X, n, _), del_attrs(X), \+ get_attrs(X, _) )).
case(( put_attr(X, m, 1), X = 1 )).
case(put_attr(a, m, 1)).
case(put_attr(_, 1, 1)).
case(( get_attr(a, m, _) ; attvar(_) ; del_attr(a, m) )).
case(( put_attr(X, m, Y), put_attr(Y, m, 1), term_attvars(f(X, _), _) )).
case(( freeze(X, inner:true), freeze(X, fail), frozen(X, _) )).
case(( when(ground(X), fail), copy_term(X, _, _) )).
case(call_residue_vars(( freeze(_, true), freeze(Y, true), Y = 1 ), _)).
case(call_residue_vars(call_residue_vars(freeze(_, true), _), _)).
case(unifiable(f(_, Y, _), f(1, 2, Y), _)).
case(unifiable(a, b, _)).
case(( dif(X, a), unifiable(X, a, _) )).
