% Pairs.
%
% A pair is a term Key-Value.

:- module(pairs, [
    pairs_keys_values/3, pairs_keys/2, pairs_values/2, transpose_pairs/2, map_list_to_pairs/3, group_pairs_by_key/2
]).

%! pairs_keys_values(Pairs, Keys, Values)
%  The keys and the values of a list of `Key-Value`.
pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :-
    pairs_keys_values(Pairs, Ks, Vs).

%! pairs_keys(Pairs, Keys)
%! pairs_values(Pairs, Values)
%  Only the keys, or only the values.
pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :-
    pairs_keys(Pairs, Ks).

pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :-
    pairs_values(Pairs, Vs).

%! transpose_pairs(Pairs, Transposed)
%  Swaps keys with values, and sorts by the new keys.
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Ks, Vs),
    pairs_keys_values(Flipped, Vs, Ks),
    keysort(Flipped, Transposed).

%! map_list_to_pairs(Goal, List, Pairs)
%  Gives each item the key that a goal makes of it.
:- meta_predicate map_list_to_pairs(2, +, -).
map_list_to_pairs(Goal, Values, Pairs) :-
    maplist(Goal, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).

%! group_pairs_by_key(Sorted, Groups)
%  Gathers the values of neighbouring equal keys as `Key-Values`.
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    same_key(Pairs, K, Vs, Rest),
    group_pairs_by_key(Rest, Groups).

% The values of the leading pairs that have this key, and the pairs after them.
same_key([K-V|Pairs], Key, Values, Rest) :-
    K == Key,
    !,
    Values = [V|Vs],
    same_key(Pairs, Key, Vs, Rest).
same_key(Rest, _, [], Rest).
