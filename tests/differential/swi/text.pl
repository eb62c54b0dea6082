% Atoms, strings and characters. `[]` is left out where it could be the atom '[]', which bbl does not tell from it.

:- encoding(utf8).

case(Goal) :-
    member(Goal, [
        atom_length(X, _), atom_length(ab, X), string_length(X, _), string_length(ab, X), atom_chars(X, _),
        atom_chars(_, X), atom_codes(_, X), atom_chars(ab, X), string_chars(X, _), string_chars(_, X),
        string_codes("ab", X), atom_string(X, _), atom_string(_, X), atom_string(ab, X), string_to_atom(X, _),
        string_to_atom(_, X), string_to_atom("ab", X), text_to_string(X, _), text_to_string(ab, X), atom_number(X, _),
        atom_number(_, X), number_codes(X, _), number_codes(_, X), number_chars(_, X), number_codes(12, X),
        number_string(X, _), number_string(_, X), name(X, _), name(_, X), name(ab, X), atom_concat(X, c, _),
        atom_concat(a, _, X), atom_concat(a, b, X), atom_concat(_, _, X), string_concat(X, c, _), string_concat(_, b, X),
        string_concat(_, _, X), atomic_list_concat([X], _), atomic_list_concat(X, _), atomic_list_concat([a, b], X, _),
        atomic_list_concat(_, b, X), atomic_list_concat([a, b], X), atomic_list_concat([a, b], '', X),
        atomics_to_string([X], _), atomics_to_string([a, b], X), atomics_to_string(_, b, X), sub_atom(X, 0, 1, _, _),
        sub_atom(ab, _, _, 0, X), sub_atom(ab, X, 1, _, _), sub_string(X, _, 1, _, _), sub_string(abab12, _, _, _, X),
        upcase_atom(X, _), downcase_atom('AB', X), string_upper(X, _), string_lower(ab, X), string_code(1, X, _),
        string_code(X, ab, _), get_string_code(X, ab, _), get_string_code(2, X, _), split_string(X, "", "", _),
        split_string("abc", X, "", _), normalize_space(atom(_), X), char_code(X, _), char_code(_, X),
        sub_atom_icasechk(X, _, b), ( nonvar(X), char_type(X, alpha) ), ( nonvar(X), atom_to_term(X, _, _) )
    ]),
    member(X, [_, ab, "ab", 12, -1, 1.5, [97, 98], [a, b], f(x), [a|_], [a, f(x)], [97, -1], [a, 98], [97, b]]).
case(Goal) :-
    member(Text, [abab, "añañb"]),
    member(Before, [_, 0, 2, 9]),
    member(Length, [_, 0, 2, 9]),
    member(After, [_, 0, 2]),
    member(Part, [_, '', ab, añ]),
    Goal = sub_atom(Text, Before, Length, After, Part).
case(Goal) :-
    member(Text, [
        "1", " 1", "1 ", "+1", "- 1", "-+1", "0x1A", "0'a", "1e3", "1.e3", "1.0Inf", "inf", "1r3", "1_000", ".5", "1.",
        "/**/1", "\n1", "0b2", "", "-", "-0.0", "-12.50", "007", "9223372036854775807", "-99999999999999999999"
    ]),
    member(Goal, [atom_number(Text, _), number_string(_, Text), number_codes(_, Text), name(_, Text)]).
case(findall(Type, code_type(Code, Type), _)) :-
    member(Code, [-1, 11, 32, 0'1, 0'(, 0'+, 0'., 0xa0]).
case(char_type(Char, Type)) :-
    member(Type, [upper(X), lower(X), to_upper(X), to_lower(X)]),
    member(Char-X, [a-_, 'A'-_, _-a, _-'A', a-a, a-'A', 'A'-a, 'A'-'A', é-_, _-é, '1'-_]).
case(char_type(_, Type)) :-
    member(Type, [
        digit(_), digit(5), digit(a), digit(12), xdigit(10), decimal(1), paren(_), end_of_file, end_of_line, white,
        prolog_symbol, prolog_var_start, prolog_atom_start, prolog_identifier_continue, foo, foo(_), _
    ]).
case(char_type('٣', decimal(_))).
case(char_type("a", alpha)).
case(string_length([], _)).
case(string_chars(_, [])).
case(atom_string(_, [])).
case(atom_chars(1, ['0', '1'])).
case(atom_codes(ab, [0'a, _])).
case(name(1, `01`)).
case(atom_concat(X, X, abab)).
case(sub_atom(abc, X, X, _, _)).
case(sub_atom(abc, X, _, X, _)).
case(( atom_concat(añ, b, X), atom_length(X, _), sub_string(X, 2, 1, _, Y), Y == "b", string_code(2, X, _) )).
case(atomic_list_concat([a, _], ',', 'a,b')).
case(atomic_list_concat([1, _], ',', '1,b')).
case(atomic_list_concat([a, _], '', ab)).
case(atomic_list_concat([a, _], _, ab)).
case(atomic_list_concat([a|b], a, _)).
case(atomic_list_concat(_, ', ', 'a, b, , c')).
case(split_string("/a//b/", "/", "", _)).
case(split_string("//a//b//", "/", "/", _)).
case(split_string("a, ,b", ",", " ", _)).
case(split_string(Text, ", ", " ", _)) :- member(Text, ["a,  b", " , a", "a  , b, "]).
case(split_string(Text, ",/", "/ ", _)) :- member(Text, [", /a", ",/a"]).
case(split_string("añb ñ", "ñ", " ", _)).
case(sub_atom_icasechk('ABab', 2, ab)).
case(sub_atom_icasechk('xABab', _, ab)).
case(sub_atom_icasechk(abab, _, 'AB')).
case(sub_atom_icasechk('ñÉa', Before, Part)) :- member(Before, [_, 1, 3, 4]), member(Part, ['', éa]).
case(term_to_atom(f('$VAR'(1), "s", 'a b', 1+2), _)).
case(term_to_atom(_, "[]")).
case(term_string(_, "")).
case(term_string(f('a b'), _, [quoted(false)])).
case(term_string(f('a b', X), _, [variable_names(['Foo'=X])])).
case(term_string(_, "f(X)", [variable_names(_)])).
case(normalize_space(codes(_, _), " a \t\vb\n")).
