% The libraries strings, ctypes, charsio, codesio and utf8.

:- encoding(utf8).
:- use_module(library(ctypes)).
:- use_module(library(utf8)).

case(string_lines(Text, _)) :- member(Text, ["", "\n", "a\r\nb\n\n", ab, _]).
case(string_lines(_, Lines)) :- member(Lines, [[], [a, 1], [""]]).
case(dedent_lines(Text, _, Options)) :-
    member(Text, [
        "  a\n   b\n\n \n     \n  c\n", "\ta\n        b\n  \t c", "\ta\n    b", " | a\n |  b\n |\n", "  \n ", "", "a"
    ]),
    member(Options, [[], [tab(8)], [chars(" |")]]).
case(indent_lines("> ", "a\n \n\nb\n", _)).
case(indent_lines(string, "> ", "a\n\nb", _)).
case(interpolate_string("a {X} {Y,d e} {x} {_Z} { X} {} {X,1}", _, ['X'=f(1), '_Z'=2, x=3], [])).
case(interpolate_string("a {X}", _, [], [])).
case(interpolate_string("a {@(write(x))} {@write(b)}", _, [], [goals(Runs)])) :- member(Runs, [true, false]).

case(findall(C, ( member(C, [-1, 9, 10, 11, 12, 13, 32, 33, 34, 48, 65, 95, 97, 127, 233]), Test ), _)) :-
    member(Test, [
        is_alnum(C), is_alpha(C), is_ascii(C), is_cntrl(C), is_csym(C), is_csymf(C), is_digit(C), is_endfile(C),
        is_endline(C), is_graph(C), is_lower(C), is_newline(C), is_newpage(C), is_period(C), is_print(C), is_punct(C),
        is_quote(C), is_space(C), is_upper(C), is_white(C)
    ]).
case(is_digit(Code, Base, Weight)) :- member(Code-Base-Weight, [0'a-16-_, 0'A-16-_, _-16-11, 0'7-5-_, _-3-_, 0'z-36-_]).
case(is_paren(_, _)).
case(Goal) :-
    member(Goal, [to_lower(X, Y), to_upper(X, Y), upper_lower(X, Y)]),
    member(X-Y, [0'a-_, 0'A-_, 0'1-_, _-0'a, _-0'A]).

case(( atom_to_chars(ab, _), atom_to_chars(ab, _, _), number_to_chars(1.5, _), number_to_chars(1, _, _) )).
case(( format_to_chars('~w', [a], _), format_to_chars('~w', [a], _, _) )).
case(( format_to_codes('~w', [a], _), format_to_codes('~w', [a], _, _) )).
case(( write_to_chars('A'+'$VAR'(1), _), write_to_chars(a, _, _), write_to_codes('A', _), write_to_codes(a, _, _) )).
case(( write_term_to_codes('A', _, [quoted(true)]), write_term_to_codes('A', _, _, []) )).
case(( read_from_chars(`f(X)`, _), read_term_from_chars(`f(X).`, _, [variable_names(_)]) )).
case(( read_from_codes(``, _), read_term_from_codes(`f(X).`, _, [variable_names(_)]) )).
case(( with_output_to_chars(write(a), _), with_output_to_chars(write(a), _, _) )).
case(( with_output_to_codes(write(a), _), with_output_to_codes(write(a), _, _) )).
case(findall(C-T, ( with_output_to_chars(write(S, a), S, C, T) ; with_output_to_codes(write(S, b), S, C, T) ), _)).
case(findall(T, ( ( open_chars_stream(`a.`, S) ; open_codes_stream(`b.`, S) ), read(S, T), close(S) ), _)).

case(( phrase(utf8_codes([97, 233, 8364, 128512]), Bytes), phrase(utf8_codes(_), Bytes) )).
case(phrase(utf8_codes(_), [97, 200], _)).
