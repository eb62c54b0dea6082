% Finding clauses by what is inside their arguments. Each job takes a file that it may write, and gives a count.
:- dynamic seen/1, cell/2.

compound_keys(_, Count) :-
    aggregate_all(count, ( between(1, 200000, I), Key is I mod 150000, \+ seen(Key-0), assertz(seen(Key-0)) ), Count).

two_keys(_, Count) :-
    forall(( between(1, 500, X), between(1, 500, Y) ), assertz(cell(X, Y))),
    aggregate_all(count, ( between(1, 500, X), between(1, 500, Y), cell(X, Y) ), Count).

static_table(File, Count) :-
    generate(File, I, 5000, wall(pos(I, 0))),
    aggregate_all(count, ( between(1, 500000, J), K is J mod 10000, wall(pos(K, 0)) ), Count).

lexicon(File, Count) :-
    generate(File, I, 4000, (noun(n(I)) --> [I])),
    aggregate_all(count, ( between(1, 300000, J), K is J mod 4000 + 1, noun(_, [K], []) ), Count).

generate(File, I, Count, Clause) :-
    open(File, write, Stream),
    forall(between(1, Count, I), format(Stream, '~q.~n', [Clause])),
    close(Stream),
    consult(File).
