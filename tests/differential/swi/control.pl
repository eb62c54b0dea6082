% Limits, continuations, cleaning up, and sharing goals.

:- use_module(library(time)).
:- use_module(library(thread)).

nat(0).
nat(s(X)) :- nat(X).

count(0) :- !.
count(N) :- M is N - 1, count(M).

loop :- loop.

path(X, X, [X]).
path(X, Z, [X|P]) :- edge(X, Y), path(Y, Z, P).

edge(a, b).
edge(b, a).
edge(b, c).

yields(Goal, Balls) :-
    reset(Goal, Ball, Rest),
    (   Rest == 0
    ->  Balls = []
    ;   Balls = [Ball|Others],
        yields(Rest, Others)
    ).

from(N, N) :- !.
from(I, N) :- shift(I), J is I + 1, from(J, N).

state(Goal, S0, S) :-
    reset(Goal, Command, Rest),
    (   Rest == 0
    ->  S = S0
    ;   Command = get(S0)
    ->  state(Rest, S0, S)
    ;   Command = put(S1),
        state(Rest, S1, S)
    ).

increment :- shift(get(X)), Y is X + 1, shift(put(Y)).

first(X) :- member(X, [1, 2, 3]), X > 1, !, shift(X).
first(9).

tokens --> [X], { shift(X) }, tokens.
tokens --> [].

sign(0, S) => shift(zero), S = zero.
sign(N, S), N > 0 => S = plus.

inner:visit(X) :- shift(inner(X)).

case(call_with_time_limit(60, member(_, [1, 2]))).
case(call_with_time_limit(60, fail)).
case(call_with_time_limit(0, true)).
case(call_with_time_limit(a, true)).
case(call_with_time_limit(0.02, ( repeat, fail ))).
case(call_with_time_limit(0.02, sleep(1000))).
case(call_with_time_limit(0.2, catch(loop, _, true))).
case(call_with_time_limit(0.02, call_with_time_limit(1000, loop))).
case(call_with_time_limit(0.2, setup_call_cleanup(write(a), loop, write(b)))).
case(call_with_inference_limit(member(_, [1, 2]), 1000, _)).
case(call_with_inference_limit(true, 0, _)).
case(call_with_inference_limit(true, 1, _)).
case(call_with_inference_limit(true, -1, _)).
case(call_with_inference_limit(fail, 100, _)).
case(call_with_inference_limit(throw(a), 100, _)).
case(call_with_inference_limit(loop, 100000, _)).
case(call_with_inference_limit(count(100), 50, _)).
case(call_with_inference_limit(count(100), 500, _)).
case(call_with_inference_limit(( between(1, 6, _), count(100) ), 400, _)).
case(call_with_inference_limit(( true ; loop ), 100, _)).
case(call_with_inference_limit(catch(loop, _, true), 100, _)).
case(call_with_inference_limit(call_with_inference_limit(loop, 100, _), 10000, _)).
case(( call_with_inference_limit(true, 100, _), count(1000) )).
case(sig_atomic(member(_, [1, 2]))).
case(call_with_depth_limit(true, 10, _)).
case(call_with_depth_limit(true, 0, _)).
case(call_with_depth_limit(fail, 10, _)).
case(call_with_depth_limit(true, a, _)).
case(call_with_depth_limit(nat(_), 3, _)).
case(call_with_depth_limit(loop, 100, _)).
case(call_with_depth_limit(count(5), 100, _)).
case(call_with_depth_limit(count(5), 3, _)).
case(call_with_depth_limit(path(a, c, _), 5, _)).
case(( call_with_depth_limit(findall(X, nat(X), [0|_]), 20, R), integer(R) -> fail ; true )).
case(reset(true, _, _)).
case(reset(member(_, [1, 2]), _, _)).
case(reset(_, _, _)).
case(reset(missing, _, _)).
case(shift(a)).
case(yields(from(0, 4), _)).
case(yields(( shift(a), shift_for_copy(b) ; shift(c) ), _)).
case(yields(first(_), _)).
case(yields(maplist(shift, [1, 2, 3]), _)).
case(yields(maplist([X, Y]>>( shift(X), Y is 2 * X ), [1, 2], _), _)).
case(yields(foldl([X, A, B]>>( B is A + X, shift(B) ), [1, 2, 3], 0, _), _)).
case(yields(phrase(tokens, [a, b]), _)).
case(yields(inner:maplist(visit, [1, 2]), _)).
case(yields(( 1 < 2 -> shift(yes) ; shift(no) ), _)).
case(yields(( member(X, [1, 2]) *-> shift(X) ; shift(no) ), _)).
case(yields(catch(throw(a), B, shift(B)), _)).
case(yields(( findall(X, member(X, [1, 2]), L), forall(member(Y, L), Y > 0), \+ fail, once(nat(N)), shift(L-N) ), _)).
case(yields(( setof(X, Y^edge(X, Y), L), aggregate_all(count, edge(_, _), N), shift(L-N) ), _)).
case(yields(( assertz(noted(1)), retract(noted(X)), format("~w", [X]), ignore(shift(X)) ), _)).
case(state(( increment, increment ), 0, _)).
case(findall(B-X, ( reset(( reset(( shift(a(1)), shift(b(2)) ), b(X), _) ), B, K), call(K) ), _)).
case(findall(X, ( reset(( shift(a), member(X, [1, 2]) ), _, K), call(K) ), _)).
case(yields(( sign(0, _), sign(1, _) ), _)).
case(yields(sign(-1, _), _)).
case(call_continuation([])).
case(notrace(member(_, [1, 2]))).
case(( length(L, 1), copy_term(L, C), L = C, same_term(L, L), \+ same_term(L, C), same_term(1.5, 1.5) )).
case(catch_with_backtrace(throw(a), _, true)).
case(setup_call_catcher_cleanup(true, true, C, print(C))).
case(setup_call_catcher_cleanup(true, fail, C, print(C))).
case(( setup_call_catcher_cleanup(true, member(_, [1, 2]), C, print(C)), ! )).
case(( setup_call_catcher_cleanup(true, member(_, [1, 2]), C, print(C)), throw(a) )).
case(setup_call_catcher_cleanup(true, true, fail, print(never))).
case(call_cleanup(throw(a), C, print(C))).
case(( garbage_collect_atoms, trim_stacks )).
case(concurrent_maplist(integer, [1, 2, 3])).
case(concurrent_maplist(integer, [1, a, 3])).
case(concurrent_maplist(succ, [], _)).
case(concurrent_maplist(succ, [1, 2, 3, 4, 5], _)).
case(concurrent_maplist(succ, [1, a], _)).
case(concurrent_maplist(succ, [1, 2], [2])).
case(concurrent_maplist(member, _, [[1, 2], [3, 4]])).
case(concurrent_maplist(plus, [1, 2], [3, 4], _)).
case(concurrent(2, [_ = 1, member(_, [a, b])], [])).
case(concurrent(2, [true, fail], [])).
case(concurrent_forall(member(X, [1, 2]), X > 0)).
case(concurrent_forall(member(X, [1, 2]), X > 1, [threads(2)])).
case(setof(X, concurrent_and(member(X, [1, 2, 3]), X > 1), _)).
case(setof(X, concurrent_and(member(X, [1, 2, 3]), X > 1, []), _)).
case(first_solution(X, [( repeat, fail ), X = 1], [])).
case(first_solution(X, [loop, loop, ( count(120000), X = 1 )], [])).
case(first_solution(X, [( sleep(1000), X = 1 ), X = 2], [])).
case(first_solution(X, [fail, X = 1], [on_fail(continue)])).
case(first_solution(X, [throw(a), X = 1], [on_error(continue)])).
case(first_solution(_, [loop, fail], [])).
case(first_solution(_, [loop, throw(a)], [])).
case(first_solution(_, [], [])).
case(( mutex_create(lock), with_mutex(lock, member(_, [1, 2])), thread_self(_) )).
