% Lists, pairs, ordered sets and integers.

add(A, B, C, Sum) :- Sum is A + B + C.
add(A, B, C, D, Sum) :- Sum is A + B + C + D.
add(A, B, C, D, E, Sum) :- Sum is A + B + C + D + E.
by_key(Order, A-_, B-_) :- compare(Order, A, B).
noisy(Order, A, B) :- write(A-B), write(' '), compare(Order, A, B).

case(Goal) :-
    member(L, [[], [b, a, b], [2, 1.0, 1]]),
    member(Goal, [
        length(L, _), length(L, -1), length(L, a), nth0(_, L, _), nth1(1, L, _), nth0(-1, L, _), nth1(0, L, _),
        nth1(-1, L, _), nth0(a, L, _), nth1(_, L, _, _), nth1(0, L, _, _), last(L, _), sum_list(L, _), max_list(L, _),
        min_list(L, _), max_member(_, L), min_member(_, L), max_member(@=<, _, L), min_member(@=<, _, L),
        reverse(L, _), permutation(L, _), permutation([1], L), flatten(L, _), is_set(L), list_to_set(L, _),
        memberchk(z, L), delete(L, a, _), subtract(L, [a], _), intersection(L, [a], _), union(L, [a], _),
        subset(L, [a, b]), proper_length(L, _), clumped(L, _), append([L], _), selectchk(b, L, x, _),
        selectchk(a, L, _), select(_, L, x, _), predsort(compare, L, _), include(atom, L, _), sumlist(L, _)
    ]).
case(Goal) :-
    member(L, [foo, [a|foo], _, [1|_]]),
    member(Goal, [
        length(L, _), length(L, -1), nth0(_, L, _), nth1(1, L, _), nth1(_, L, _, _), last(L, _), reverse(L, _),
        permutation(L, _), permutation([1], L), flatten(L, _), is_set(L), list_to_set(L, _), memberchk(z, L),
        delete(L, a, _), proper_length(L, _), clumped(L, _), append([L], _), selectchk(b, L, x, _), include(atom, L, _)
    ]).
case(length([a|T], T)).
case(length(L, L)).
case(numlist(3, 1, _)).
case(numlist(a, 1, _)).
case(reverse(_, [a, b])).
case(permutation(_, [a, b, c])).
case(max_list([1 + 1], _)).
case(max_member(_, [1, 1.0])).
case(list_to_set([A, _, A, 1, 1.0], _)).
case(nth1(2.0, [a, b], _)).
case(scanl(plus, [1, 2, 3], 0, _)).
case(scanl(plus, [], 0, _)).
case(scanl(add, [1, 2], [3, 4], 0, _)).
case(scanl(add, [1], [2], [3], 0, _)).
case(scanl(add, [1], [2], [3], [4], 0, _)).
case(foldl(add, [1, 2], [2, 3], [3, 4], [4, 5], 0, _)).
case(partition(=, [<, x], _, _, _)).
case(ord_intersection([[a, b, c], [b, c], [c, d]], _)).
case(ord_intersection([], _)).
case(ord_intersection(foo, _)).
case(ord_intersection([a, b, d], [b, c, d], _, _)).
case(ord_union([a, c], [b, c], _, _)).
case(ord_union([[b], [a, c], []], _)).
case(ord_selectchk(f(_), [f(a)], _)).
case(ord_selectchk(b, [a, b], _)).
case(ord_subset([a, c], [a, b, c])).
case(ord_add_element([a, c], b, _)).
case(ord_del_element([a, b], b, _)).
case(ord_symdiff([a, b], [b, c], _)).
case(ord_subtract([a, b], [a], _)).
case(Goal) :-
    member(A-B, [[c, a, b]-[b, a], [a, a]-[a], [b]-[c, a, b], []-foo]),
    member(Goal, [ord_union(A, B, _), ord_subtract(A, B, _), ord_intersection(A, B, _), ord_subset(A, B)]).
case(pairs_keys_values(_, [a], _)).
case(pairs_keys([a], _)).
case(transpose_pairs([a-2, b-1], _)).
case(group_pairs_by_key([a-1, a-2, b-3], _)).
case(between(1, inf, _)).
case(between(1, a, _)).
case(between(_, 1, _)).
case(between(1, 2, a)).
case(between(1, 2.0, _)).
case(between(1, infinite, 3)).
case(succ(_, 0)).
case(succ(_, _)).
case(succ(a, _)).
case(succ(-1, _)).
case(succ(_, -1)).
case(succ(1.0, _)).
case(succ(1, a)).
case(succ(_, 4)).
case(plus(1, _, 3)).
case(plus(1.5, 1, _)).
case(plus(_, _, 1)).
case(plus(a, 1, _)).
case(plus(1, 2, 3.0)).
case(plus(1 + 1, 1, _)).
case(predsort(compare, [c, a, b, a], _)).
case(predsort(by_key, [b-1, a-2, b-3, a-4, c-5], _)).
case(predsort(noisy, [5, 3, 4, 1, 2, 7, 6], _)).
