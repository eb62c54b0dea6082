% Lines of records made with format/3, split into fields, converted and joined again.
line(N, Line) :-
    K is N mod 5, nth0(K, [alice, bob, carol, dave, eve], Name), Age is N mod 90, Score is N * 7919 mod 1000 / 8.0,
    format(atom(Line), '~d, ~a~d, ~w, ~2f, town of ~a', [N, Name, K, Age, Score, Name]).

record(Line, person(Id, Name, Age, Score, Town)) :-
    split_string(Line, ',', ' ', [IdText, NameText, AgeText, ScoreText, Place]),
    number_string(Id, IdText), atom_string(Name, NameText), atom_string(AgeAtom, AgeText), atom_number(AgeAtom, Age),
    number_string(Score, ScoreText), string_concat('town of ', Town, Place).

label(person(Id, Name, Age, _, Town), Label) :-
    sub_atom(Name, 0, 1, _, First), sub_atom(Name, 1, _, 0, Rest), upcase_atom(First, Capital),
    string_upper(Town, Loud), string_concat(Loud, !, Cry),
    atomic_list_concat([Capital, Rest], Proper), atomic_list_concat([Proper, Age, Cry, Id], /, Label).

weight(N, Weight) :-
    line(N, Line), record(Line, Person), label(Person, Label),
    atomic_list_concat([Proper|_], /, Label), atom_length(Proper, Length),
    aggregate_all(count, sub_atom(Line, _, _, _, e), Es),
    term_to_atom(Person, Text), term_to_atom(person(_, _, Age, _, _), Text),
    Weight is Length + Es + Age.

main :- aggregate_all(sum(Weight), (between(1, 100000, N), weight(N, Weight)), Sum), write(Sum), nl.
