% Lambdas.

l(a, b).
l(a, b, c).
l(a, b, c, d).
l(a, b, c, d, e).
l(a, b, c, d, e, f).
l(a, b, c, d, e, f, g).

case(maplist([X, Y]>>(Y is X * 2), [1, 2], _)).
case((call([X]>>(X = Y), 1), Y = 2)).
case(call({Y}/[X]>>(X = Y), 1)).
case(call(Y/[X]>>(X = Y), 1)).
case(call([_, _]>>true, 1)).
case(call([X]>>atom_length(X), abc, _)).
case(call(foo>>true, 1)).
case(call(_>>true, 1)).
case(call([a|_]>>true, a)).
case([]>>(_ = 1)).
case(>>([A], A = 1, _)).
case(>>([], l, a, b)).
case(>>([], l, a, b, c)).
case(>>([], l, a, b, c, d)).
case(>>([], l, a, b, c, d, e)).
case(>>([_, B], l(B), a, b, c, d, e, f)).
case(>>([], l, a, b, c, d, e, f, g)).
case({X}/member(X-_, [1-a, 2-b])).
case(/({X}, =(X), 1)).
case(/({}, l, a, b)).
case(/({}, l, a, b, c)).
case(/({}, l, a, b, c, d)).
case(/({}, l, a, b, c, d, e)).
case(/({}, l, a, b, c, d, e, f)).
case(/({}, l, a, b, c, d, e, f, g)).
case(a/true).
case(_/true).
case((dif(X, a), call([Y]>>(X = Y), a))).
case(is_lambda([X]>>f(X))).
case(is_lambda({_}/[_]>>f)).
case(is_lambda({_}/f)).
case(is_lambda(f)).
case(is_lambda(_)).
case(is_lambda(a>>f)).
case(is_lambda([]>>_)).
case(lambda_calls([X]>>f(X), 2, _)).
case(lambda_calls([X]>>f(X), [a, b], _)).
case(lambda_calls(>>([X], f(X), a, b), _)).
case(lambda_calls({X}/f(X), [a], _)).
case(lambda_calls(/({X}, f(X), a), _)).
case(lambda_calls(f, _)).
