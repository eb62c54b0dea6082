% All-solutions predicates and sorting.
pair(N, Key-N) :- Key is N * 7919 mod 10007.
round(Size) :-
    findall(P, (between(1, 20000, N), pair(N, P)), Pairs), keysort(Pairs, ByKey), msort(Pairs, ByKey),
    findall(Key, member(Key-_, Pairs), Keys), sort(Keys, Set), length(Set, Size),
    setof(Group-Ns, setof(N, Key^(member(Key-N, Pairs), Group is Key mod 10), Ns), _).
main :- ( between(1, 20, _), round(_), fail ; round(Size) ), write(Size), nl.
