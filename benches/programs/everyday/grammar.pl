% Writes a file of 10 MB, with numbers and words on each line, and parses it with a grammar.
:- use_module(library(dcg/basics)).
:- use_module(library(pio)).

main :-
    tmp_file_stream(text, File, Out), fill(Out), close(Out),
    phrase_from_file(lines(0, Sum, 0, Letters), File), delete_file(File),
    write(Sum-Letters), nl.

fill(Out) :-
    with_output_to(atom(Page), forall(between(1, 2500, N), line(N))),
    forall(between(1, 100, _), write(Out, Page)).

line(N) :-
    A is N * 7919 mod 100003, B is N * 104729 mod 1009 - 500, K is N mod 4,
    nth0(K, [north, southeast, west, somewhere], Word),
    format('move ~d from ~w to ~d, item~d: ~d~n', [A, Word, B, K, N]).

lines(Sum, Sum, Letters, Letters) --> eos, !.
lines(Sum0, Sum, Letters0, Letters) -->
    items(Sum0, Sum1, Letters0, Letters1), lines(Sum1, Sum, Letters1, Letters).

items(Sum0, Sum, Letters0, Letters) -->
    whites,
    (   eol -> { Sum = Sum0, Letters = Letters0 }
    ;   integer(N) -> { Sum1 is Sum0 + N }, items(Sum1, Sum, Letters0, Letters)
    ;   nonblanks(Codes), { length(Codes, Length), Letters1 is Letters0 + Length }, items(Sum0, Sum, Letters1, Letters)
    ).
