% Collecting, counting and ordering solutions.

p(2, b).
p(1, c).
p(2, a).
p(1, a).

case(Goal) :-
    member(L, [[], [2, 1, 2.0], [1, a]]),
    member(What, [count, sum(X), max(X), min(X), max(X, w), min(X, w), bag(X), set(X), r(count, max(X))]),
    member(Goal, [aggregate_all(What, member(X, L), _), aggregate(What, member(X, L), _)]).
case(aggregate_all(max(X), member(X, [1 + 1, b]), _)).
case(aggregate_all(min(X), member(X, [1 + 1, 3]), _)).
case(aggregate_all(foo, true, _)).
case(aggregate_all(_, true, _)).
case(aggregate_all(foo(bar), true, _)).
case(aggregate(foo, true, _)).
case(aggregate_all(max(X-Y), p(X, Y), _)).
case(aggregate_all(max(X, Y), p(X, Y), _)).
case(aggregate_all(min(X, Y), p(X, Y), _)).
case(aggregate(max(X, Y), p(X, Y), _)).
case(aggregate(count, p(_, _), _)).
case(aggregate(count, X^p(X, _), _)).
case(aggregate(bag(Y), p(_, Y), _)).
case(aggregate_all(count, X, p(X, _), _)).
case(aggregate_all(sum(X), Y, p(X, Y), _)).
case(aggregate(count, X, p(X, _), _)).
case(aggregate(sum(X), X, Y^p(X, Y), _)).
case(aggregate_all(max(X), X, fail, _)).
case(aggregate_all(r(count, sum(X)), Y^p(X, Y), _)).
case(aggregate_all(bag(X), Y^p(X, Y), _)).
case(foreach(member(X, [1, 2]), member(X, _))).
case(foreach(fail, fail)).
case(foreach(member(X, [1, 2]), X = _)).
case(foreach(p(X, _), X > 0)).
case((foreach(member(X, [1, 2]), dif(X, Y)), Y = 1)).
case(foreach(member(X, [1, 2]), (write(X), _ = a))).
case(free_variables(p(X, _, _), X, [], _)).
case(free_variables((Y^p(Y, _), \+ q(_)), a, [], _)).
case(free_variables((bagof(A, p(A, _), _), setof(B, p(B, _), _), findall(C, p(C, _), _)), a, [_], _)).
case(bagof(X, p(X, _), _)).
case(setof(X-Y, p(X, Y), _)).
case(bagof(X, Y^p(X, Y), foo)).
case(setof(X, p(X, _), foo)).
case(bagof(_, _, _)).
case(bagof(X, (X = _ ; X = _ ; _ = 1), _)).
case(bagof(X, user:(Y^p(X, Y)), _)).
case(bagof(_, 1, _)).
case(findall(X, p(X, _), foo)).
case(bagof(X, (Y^p(X, Y), true), _)).
case(setof(K-Xs, setof(X, p(X, K), Xs), _)).
case(bagof(X, member(X-_, [1-_, 2-_]), _)).
case(findnsols(N, X, Goal, _)) :-
    member(N, [0, 1, 2, 5, -1, a, _, count(3)]),
    member(Goal, [fail, member(X, [a, b, c, d]), (member(X, [a, b]) ; fail)]).
case(once(findnsols(3, X, between(1, inf, X), _, _))).
case((functor(C, count, 1), nb_setarg(1, C, 1), findnsols(C, X, between(1, 6, X), _), nb_setarg(1, C, 2))).
case(limit(2, p(_, _))).
case(limit(0, p(_, _))).
case(limit(infinite, p(_, _))).
case(limit(a, true)).
case(offset(2, p(_, _))).
case(offset(-1, true)).
case(call_nth(p(_, _), _)).
case(call_nth(p(_, _), 2)).
case(call_nth(true, 0)).
case(call_nth(true, -1)).
case(call_nth(true, a)).
case(distinct(X, p(X, _))).
case(distinct(member(_, [a, b, a, f(_), f(_)]))).
case(reduced(member(_, [a, b, a]))).
case(reduced(X, member(X, [a, b, a]), [size_limit(100)])).
case(aggregate_all(count, distinct(M, (between(1, 999, N), M is N mod 300)), _)).
case(order_by([desc(X), asc(Y)], p(X, Y))).
case(order_by([asc(Y)], p(_, Y))).
case(order_by([foo], true)).
case(order_by([], true)).
case(group_by(X, Y, p(X, Y), _)).
case(group_by(a, Y, p(_, Y), _)).
