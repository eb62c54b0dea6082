% Random numbers.

random(X) :- X is random_float.
random(Low, High, X) :- ( integer(Low), integer(High) -> Low < High, X is Low + random(High - Low) ; X is Low + (High - Low) * random_float ).
random_between(Low, High, X) :- must_be(integer, Low), must_be(integer, High), High >= Low, X is Low + random(High - Low + 1).
maybe :- random(2) =:= 0.
maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.

random_member(X, List) :- random_select(X, List, _).
random_select(X, List, Rest) :- must_be(list, List), length(List, Length), Length > 0, Index is random(Length), nth0(Index, List, X, Rest).

random_permutation(List, Shuffled) :- must_be(list, List), map_list_to_pairs('$random_key', List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

'$random_key'(_, Key) :- Key is random_float.

set_random(Option) :- must_be(nonvar, Option), ( Option = seed(Seed) -> '$seed'(Seed) ; domain_error(random_option, Option) ).
