% ISO atoms, characters and numbers as text.

atom_length('', 0), atom_length('a b', 3), atom_length('añ', N), N == 2.
atom_length(_, _) raises instantiation_error.
atom_length(f(a), _) raises type_error(_, f(a)).
atom_length(a, b) raises type_error(integer, b).
atom_length(a, -1) raises domain_error(not_less_than_zero, -1).
atom_concat(ab, cd, X), X == abcd.
atom_concat(X, cd, abcd), atom_concat(ab, Y, abcd), X-Y == ab-cd.
all(X+Y, atom_concat(X, Y, ab), [''+ab, a+b, ab+'']).
atom_concat(a, b, ba) fails.
atom_concat(a, _, _) raises instantiation_error.
atom_concat(f(a), b, _) raises type_error(_, f(a)).
all(S, sub_atom(ab, _, _, _, S), ['', a, ab, '', b, '']).
all(B-A, sub_atom(aaab, B, _, A, aa), [0-2, 1-1]).
all(S, sub_atom(abc, _, 2, _, S), [ab, bc]).
all(S, sub_atom(abc, _, _, 1, S), [ab, b, '']).
sub_atom('añob', 1, 2, A, S), A-S == 1-'ño'.
sub_atom(abc, 2, 2, _, _) fails.
sub_atom(_, _, _, _, _) raises instantiation_error.
sub_atom(f(a), _, _, _, _) raises type_error(_, f(a)).
sub_atom(a, b, _, _, _) raises type_error(integer, b).
atom_chars(ab, X), atom_chars(Y, ['1']), atom_chars([], Z), X-Y-Z == [a,b]-'1'-['[',']'].
atom_chars(ab, [a|T]), T == [b].
atom_chars(_, [a|_]) raises instantiation_error.
atom_chars(_, [a,_]) raises instantiation_error.
atom_chars(_, [a,f(b)]) raises type_error(character, f(b)).
atom_chars(_, a) raises type_error(list, a).
atom_codes(ab, X), atom_codes(Y, []), X-Y == [97,98]-''.
atom_codes(_, _) raises instantiation_error.
atom_codes(_, [-1]) raises representation_error(character_code).
char_code(a, X), char_code(Y, 0'b), X-Y == 97-b.
char_code(_, _) raises instantiation_error.
char_code(ab, _) raises type_error(character, ab).
char_code(_, a) raises type_error(integer, a).
char_code(_, -1) raises representation_error(character_code).
number_chars(-1.5, X), X == [-, '1', '.', '5'].
number_chars(X, [' ', '0', x, f]), number_chars(Y, ['0', '''', a]), number_chars(Z, [-, '2']), X/Y/Z == 15/97/ -2.
number_chars(1, ['0', '1']).
number_chars(_, ['1', ' ']) raises syntax_error(_).
number_chars(_, [a]) raises syntax_error(_).
number_chars(_, []) raises syntax_error(_).
number_chars(_, ['1'|_]) raises instantiation_error.
number_chars(a, _) raises type_error(number, a).
number_codes(X, "1.0e2"), X == 100.0, number_codes(12, Y), Y == "12".
number_codes(_, "1x") raises syntax_error(_).
number_codes(_, _) raises instantiation_error.
