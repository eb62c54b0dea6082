% Atoms taken apart and put together, and terms inspected.
word(N, Length) :-
    Number is N mod 5000, number_codes(Number, Digits), atom_codes(Name, [0'w|Digits]), atom_concat(Name, '_suffix', Long),
    atom_chars(Long, Chars), reverse(Chars, Backwards), atom_chars(Mirror, Backwards), sub_atom(Mirror, 0, 3, _, Start),
    Term =.. [Start, Long, _], copy_term(Term, Copy), arg(1, Copy, Own), atom_length(Own, Length).
main :- findall(L, (between(1, 150000, N), word(N, L)), Ls), sum_list(Ls, Sum), write(Sum), nl.
