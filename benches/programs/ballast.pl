% Small searches above 240 MB of live data, which a split would have to copy.
main(done) :- numlist(1, 15000000, Ballast), rounds(40000), last(Ballast, _).

rounds(0) :- !.
rounds(N) :- findall(X-Y, (between(1, 20, X), between(1, 20, Y), X * Y mod 7 =:= 3), _), M is N - 1, rounds(M).
