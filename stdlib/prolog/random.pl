% Random numbers and choices.

:- module(random, [
    random/1, random/3, random_between/3, maybe/0, maybe/1, random_member/2, random_select/3, random_permutation/2,
    set_random/1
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
%  Succeeds by chance.
maybe :-
    random(2) =:= 0.

maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

%! random_member(Item, List)
%! random_select(Item, List, Rest)
%  A random item of a list, and the others.
random_member(X, List) :-
    random_select(X, List, _).

random_select(X, List, Rest) :-
    must_be(list, List),
    length(List, Length),
    Length > 0,
    Index is random(Length),
    nth0(Index, List, X, Rest).

%! random_permutation(List, Shuffled)
%  A list in a random order.
random_permutation(List, Shuffled) :-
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
    ;   domain_error(random_option, Option)
    ).
