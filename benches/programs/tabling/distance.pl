% Lists as arguments: the edit distance of two texts, with a table for each pair of their suffixes.
main :- text(200, 7, As), text(200, 11, Bs), distance(As, Bs, D), write(D), nl.

text(Length, Seed, Text) :- findall(C, ( between(1, Length, I), C is I * I * Seed mod 101 mod 4 ), Text).

:- table distance/3.
distance([], Bs, D) :- length(Bs, D).
distance([A|As], [], D) :- length([A|As], D).
distance([A|As], [B|Bs], D) :-
    distance(As, [B|Bs], Deleted), distance([A|As], Bs, Inserted), distance(As, Bs, Replaced),
    ( A == B -> Cost = 0 ; Cost = 1 ),
    D is min(min(Deleted, Inserted) + 1, Replaced + Cost).
