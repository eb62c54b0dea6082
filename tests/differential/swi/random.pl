% Random choices, where the outcome is certain.

again :- getrand(State), random(X), setrand(State), random(X).

case(maybe(1, 1)).
case(maybe(0, 3)).
case(maybe(4, 3)).
case(random_select(a, _, [])).
case(random_member(_, [])).
case(random_member(_, [a])).
case(randseq(3, 2, _)).
case(randseq(1, 1, _)).
case(randset(5, 5, _)).
case(randset(0, 5, _)).
case(random_subseq([], _, _)).
case(random_numlist(1, 1, 3, _)).
case(random_numlist(0.0, 1, 3, _)).
case(random_perm2(a, a, _, _)).
case(random_permutation(_, [a])).
case(random_permutation(_, _)).
case(random_property(other(_))).
case(again).
case(\+ \+ ( getrand(State), setrand(State) )).
