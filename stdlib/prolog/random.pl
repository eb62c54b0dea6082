% Random numbers and choices.

:- module(random, [
    random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2, random_member/2, random_select/3,
    random_subseq/3, random_permutation/2, random_perm2/4, random_numlist/4, randseq/3, randset/3, set_random/1,
    random_property/1, getrand/1, setrand/1
]).

%! random(X)
%! random(Low, High, X)
%  A random float between 0 and 1, or a number from Low to below High.
random(X) :-
    X is random_float.

random(Low, High, X) :-
    (   integer(Low),
        integer(High)
    ->  Low < High,
        X is Low + random(High - Low)
    ;   X is Low + (High - Low) * random_float
    ).

%! random_between(Low, High, N)
%  A random integer from Low to High.
random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    High >= Low,
    X is Low + random(High - Low + 1).

%! maybe
%! maybe(Probability)
%! maybe(K, N)
%  Succeeds by chance: half the time, with a probability, or K times in N.
maybe :-
    random(2) =:= 0.

maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

maybe(K, N) :-
    must_be(integer, K),
    must_be(integer, N),
    (   between(0, N, K)
    ->  K > 0,
        random(N) < K
    ;   domain_error(not_less_than_zero, N - K)
    ).

%! random_member(Item, List)
%! random_select(Item, List, Rest)
%  A random item of a list, and the others.
random_member(X, List) :-
    random_index(List, Index),
    nth0(Index, List, X).

random_select(X, List, Rest) :-
    (   is_list(Rest),
        \+ is_list(List)
    ->  random_index([X|Rest], Index)
    ;   random_index(List, Index)
    ),
    nth0(Index, List, X, Rest).

random_index(List, Index) :-
    must_be(list, List),
    length(List, Length),
    Length > 0,
    Index is random(Length).

%! random_subseq(List, Taken, Left)
%  Deals the items of a list at random into two lists, keeping their order.
random_subseq(List, Taken, Left) :-
    must_be(list, List),
    partition(by_chance(0.5), List, Taken, Left).

by_chance(Probability, _) :-
    random_float < Probability.

%! random_numlist(Probability, Low, High, List)
%  The integers from Low to High, each taken with a probability.
random_numlist(Probability, Low, High, List) :-
    findall(N, ( between(Low, High, N), by_chance(Probability, N) ), List).

%! randseq(Count, High, List)
%! randset(Count, High, Set)
%  So many different integers from 1 to High, in a random order or sorted.
randseq(Count, High, List) :-
    randset(Count, High, Set),
    random_permutation(Set, List).

randset(Count, High, Set) :-
    must_be(nonneg, Count),
    must_be(integer, High),
    Count =< High,
    First is High - Count + 1,
    empty_assoc(None),
    sample(First, High, None, Chosen),
    assoc_to_keys(Chosen, Set).

% Floyd's method, which draws only one number for each that it needs.
sample(Last, High, Chosen0, Chosen) :-
    (   Last > High
    ->  Chosen = Chosen0
    ;   Drawn is 1 + random(Last),
        (   get_assoc(Drawn, Chosen0, _)
        ->  put_assoc(Last, Chosen0, [], Chosen1)
        ;   put_assoc(Drawn, Chosen0, [], Chosen1)
        ),
        Next is Last + 1,
        sample(Next, High, Chosen1, Chosen)
    ).

%! random_perm2(A, B, X, Y)
%  X and Y are A and B, in a random order.
random_perm2(A, B, X, Y) :-
    (   maybe
    ->  X-Y = A-B
    ;   X-Y = B-A
    ).

%! random_permutation(List, Shuffled)
%  A list in a random order.
random_permutation(List, Shuffled) :-
    (   is_list(Shuffled),
        \+ is_list(List)
    ->  shuffle(Shuffled, List)
    ;   shuffle(List, Shuffled)
    ).

shuffle(List, Shuffled) :-
    must_be(list, List),
    map_list_to_pairs(random_key, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :-
    Key is random_float.

%! set_random(Option)
%  With `seed(N)`, makes the random numbers repeatable.
set_random(Option) :-
    must_be(nonvar, Option),
    (   Option = seed(Seed)
    ->  '$seed'(Seed)
    ;   Option = state(State)
    ->  setrand(State)
    ;   domain_error(random_option, Option)
    ).

%! getrand(State)
%! setrand(State)
%! random_property(Property)
%  Gets or sets the state of the random numbers, so that they can be drawn again. The property is `state(State)`.
getrand(State) :-
    State is random(1 << 59),
    '$seed'(State).

setrand(State) :-
    must_be(integer, State),
    '$seed'(State).

random_property(state(State)) :-
    getrand(State).
