% Counting and finding the characters of long texts that are not ASCII.

length_of_text(_, Sum) :-
    long(Atom),
    aggregate_all(sum(Length), ( between(1, 1000000, _), atom_length(Atom, Length) ), Sum).

index_into_atom(_, Count) :-
    long(Atom),
    aggregate_all(count, ( between(0, 399999, I), sub_atom(Atom, I, 1, _, Letter), Letter == a ), Count).

index_into_string(_, Count) :-
    long(Atom),
    atom_string(Atom, String),
    aggregate_all(count, ( sub_string(String, _, 2, _, Part), string_code(1, Part, 0'a) ), Count).

long(Atom) :-
    findall(Code, ( between(1, 200000, _), member(Code, [0'a, 0x3bb]) ), Codes),
    atom_codes(Atom, Codes).
