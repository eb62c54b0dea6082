% A grammar that reads arithmetic from character codes, and an evaluator of its trees.
main :- text(300, Codes), rounds(1500, Codes, 0, Sum), write(Sum), nl.

rounds(0, _, Sum, Sum) :- !.
rounds(N, Codes, Sum0, Sum) :-
    phrase(sum(Tree), Codes), !, value(Tree, V), Sum1 is Sum0 + V, M is N - 1, rounds(M, Codes, Sum1, Sum).

text(0, [0'1]) :- !.
text(N, Codes) :- atom_codes('12 * (345 - 6) + 78 - ', Piece), append(Piece, Rest, Codes), M is N - 1, text(M, Rest).

sum(T) --> product(L), more_sum(L, T).
more_sum(L, T) --> token(0'+), product(R), more_sum(plus(L, R), T).
more_sum(L, T) --> token(0'-), product(R), more_sum(minus(L, R), T).
more_sum(T, T) --> [].
product(T) --> factor(L), ( token(0'*) -> product(R), { T = times(L, R) } ; { T = L } ).
factor(T) --> token(0'(), sum(T), token(0')).
factor(number(N)) --> blanks, digit(D), digits(D, N).
digits(Sofar, N) --> digit(D), !, { Next is Sofar * 10 + D }, digits(Next, N).
digits(N, N) --> [].
digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.
token(C) --> blanks, [C].
blanks --> [32], !, blanks.
blanks --> [].

value(number(N), N).
value(plus(L, R), V) :- value(L, X), value(R, Y), V is X + Y.
value(minus(L, R), V) :- value(L, X), value(R, Y), V is X - Y.
value(times(L, R), V) :- value(L, X), value(R, Y), V is X * Y.
