% Reading text in bulk, lazy lists, and the other stream predicates.

:- use_module(library(dcg/basics)).

:- include('../showing').

% A file of several blocks, with characters of more than one byte.
make_long_file :-
    findall(Line, ( between(1, 3000, N), format(string(Line), "~d é~n", [N]) ), Lines),
    atomic_list_concat(Lines, Text),
    make_file(long, Text).

sum(Before, Sum) --> ( integer(N) -> " é\n", { Next is Before + N }, sum(Next, Sum) ; { Sum = Before } ).

reading(Text, Goal) :-
    current_input(Old),
    setup_call_cleanup(( open_string(Text, Stream), set_input(Stream) ), Goal, set_input(Old)).

case(( make_file(lines, 'a\r\nb\rc\n\nd'), make_file(terms, 'a(X, X). "b".\n'), make_long_file )).
case(shows(N-T, ( open(lines, read, S), read_string(S, N, T) ))).
case(shows(A-B-C, ( open_string("abcé", S), read_string(S, 0, A), read_string(S, 2, B), read_string(S, 5, C) ))).
case(shows(T, ( open_string("abc", S), read_string(S, -1, T) ))).
case(shows(E-T, ( open_string("  a , b,, c ", S), between(1, 5, _), read_string(S, ",", " ", E, T) ))).
case(shows(E-T, ( open_string("\n\na\n\nb", S), between(1, 3, _), read_string(S, "\n", "\n", E, T) ))).
case(shows(A-B-C, ( open(lines, read, S), peek_string(S, 3, A), read_string(S, 2, B), peek_string(S, 30, C) ))).
case(shows(L, ( open(lines, read, S), between(1, 6, _), read_line_to_string(S, L) ))).
case(shows(L, ( open_string("\ra\r\r\nb\rc\n\r", S), between(1, 4, _), read_line_to_string(S, L) ))).
case(shows(L, ( open_string("\ra\r\r\nb\rc\n\r", S), between(1, 4, _), read_line_to_codes(S, L) ))).
case(shows(L-T, ( open_string("a\r\nb", S), between(1, 3, _), read_line_to_codes(S, L, T) ))).
case(shows(L-T-M, ( open_string("ab", S), read_stream_to_codes(S, L, T), read_stream_to_codes(S, M) ))).
case(shows(L-T-M-U, ( open(lines, read, S), fill_buffer(S), read_pending_codes(S, L, T),
    read_pending_codes(S, M, U) ))).
case(shows(L-T, ( open(lines, read, S), read_pending_chars(S, L, T) ))).
case(read_file_to_string(lines, _, [])).
case(read_file_to_string(missing, _, [])).
case(read_file_to_codes(lines, _, [tail(_), type(binary)])).
case(read_file_to_terms(terms, _, [tail(_)])).
case(shows(N-L-B, ( open(long, read, S), read_string(S, N, _), line_count(S, L), byte_count(S, B) ))).
case(shows(P-C, ( open_string("a\nb\tc", S), read_string(S, 4, _), line_position(S, P), character_count(S, C) ))).
case(stream_position_data(_, '$stream_position'(1, 2, 3, 4), _)).
case(shows(P-C-Q-D, ( open(lines, read, S), seek(S, -1, eof, P), get_char(S, C), seek(S, 0, bof, _),
    seek(S, 3, current, Q), get_char(S, D) ))).
case(shows(P, ( open(lines, read, S), seek(S, -100, eof, P) ))).
case(shows(P, ( open(lines, read, S), seek(S, 0, middle, P) ))).
case(shows(N, ( make_file(cut, abcd), open(cut, update, S), seek(S, 2, bof, _), set_end_of_stream(S), close(S),
    size_file(cut, N) ))).
case(shows(N, ( open_null_stream(S), write(S, abc), character_count(S, N), close(S), \+ is_stream(S) ))).
case(( is_stream(user_input), \+ is_stream(foo), \+ is_stream(1), \+ is_stream(_) )).
case(shows(done, ( open_string("abcdé", S), current_output(O), copy_stream_data(S, O, 2),
    nl, copy_stream_data(S, O) ))).
case(shows(A-B-C, ( open_string("a b c d", S), skip(S, b), get(S, A), get0(S, B), skip(S, 0'x), get(S, C) ))).
case(reading("abc", ( skip(0'b), get0(_) ))).
case(( put(current_output, 0'a), put(current_output, b), display(current_output, 1 + a) )).
case(( prompt(Old, '> '), prompt(_, Old), prompt1(first) )).
case(get_single_char(_)).
case(shows(done, ( catch(tty_size(_, _), error(_, _), true) ))).
case(unknown(Old, Old)).
case(fileerrors(Old, Old)).
case(( make_file('again.pl', 'again.'), reconsult(again), again )).
case(( make_file(outer, a), seeing(_), see(outer), see(terms), seen, get_char(_), seen, seeing(_) )).
case(( tell(one), tell(two), write(b), told, write(a), told, read_file_to_string(one, _, []) )).
case(reading("Hello, wor_ld 12 3.5 -4 a1 1a it's.\nnext", ( readln(_), readln(_, _), readln(_, _) ))).
case(reading("Hi There.\nA b? c", ( readln(_, _, `.?`, `01`, lowercase), readln(_, _, `?`, [], uppercase) ))).
case(reading("a\\\nb 1.x 1.2.3 .5 1e3 1_000 é 007 a\\b\n", readln(_))).

case(shows(S, ( open(f(x), read, S) ))).
case(shows(C, ( open(lines, read, S, [unknown(x), type = binary]), get_char(S, C) ))).
case(shows(S, ( open(lines, read, S, [foo]) ))).
case(shows(S, ( open(lines, read, S, [eof_action(foo)]) ))).
case(shows(S, ( open(lines, read, S, [bom(foo)]) ))).
case(shows(S, ( open(lines, read, S, [alias(1)]) ))).
case(shows(S, ( open('.', write, S) ))).
case(shows(B, ( open(lines, read, S), get_byte(S, B) ))).
case(shows(never, ( open(lines, read, S), get_char(S, 1) ))).
case(shows(B, ( open_string("a", S), get_byte(S, B) ))).
case(shows(C, ( open(lines, read, S, [eof_action(error)]), between(1, 11, _), get_char(S, C) ))).
case(shows(L, ( open(pipe('echo hi'), read, S), read_line_to_string(S, L), close(S) ))).
case(shows(T, ( open(pipe('cat > piped'), write, S), write(S, hi), close(S), read_file_to_string(piped, T, []) ))).
case(stream_property(foo, _)).
case(stream_property(_, foo)).
case(stream_property(user_error, file_no(_))).
case(( current_input(user_input), \+ current_input(user_error) )).
case(current_output(foo)).

case(phrase_from_file(sum(0, _), long)).
case(shows(W, ( phrase_from_file(( sum(0, _), "x" ; string(_), "2999 ", nonblanks(W), remainder(_) ),
    long, [encoding(utf8)]) ))).
case(shows(N, ( open(pipe('cat long'), read, S), phrase_from_stream(( sum(0, _), "x" ; sum(1, N) ), S), close(S) ))).
case(shows(A-B, ( open_string("ab", S), stream_to_lazy_list(S, L), L = [A, B] ))).
case(phrase_from_file([], missing)).
case(shows(L-C, ( phrase_from_file(( string(_), "2500 ", lazy_list_location(L), lazy_list_character_count(C),
    remainder(_) ), long) ))).
case(shows(Place, ( catch(phrase_from_file(( "a", syntax_error(oops) ), lines), error(_, Place), true) ))).
case(phrase(lazy_list_location(_), `abc`, _)).

case(phrase(csv(_), `a,1, 2 ,"3","x""y",1.5e3,0x1A,'a',-1,\r\n`)).
case(phrase(csv(_), `a\n\nb\rc`)).
case(phrase(csv(_), ``)).
case(phrase(csv(_), `a,b\nc`)).
case(phrase(csv(_), `a"b,"c"d`)).
case(phrase(csv(_), `"a`)).
case(phrase(csv(_, [strip(true), case(up)]), ` a b ,"c", "d", 1 `)).
case(phrase(csv(_, [skip_header('#')]), `#a\n#b\n\nc`)).
case(phrase(csv(_, [separator(0';), functor(r), arity(2), convert(false)]), `1;2`)).
case(phrase(csv(_, [match_arity(false), ignore_quotes(true)]), `"a,b"\nc`)).
case(shows(A, ( phrase(csv([row(a, 'b c', 'd,e', 'f"g', 1, "s", '', 'a\nb', 1.5), x(b)]), L), atom_codes(A, L) ))).
case(phrase(csv([row(f(x))]), _)).
case(( csv_write_file('t.tsv', [row(a, 'b\nc'), row(1, 2)]), read_file_to_string('t.tsv', _, []),
    csv_read_file('t.tsv', _) )).
case(( csv_write_file(t, [row(a, 'b;c')], [separator(0';)]), csv_read_file(t, _, [separator(0';), encoding(utf8)]) )).
case(csv_write_stream(current_output, [row(a, b)], [])).
case(csv_read_file_row('t.tsv', _, [line(_)])).
case(shows(R, ( open_string("a,1\nb,2\n", S), csv_read_stream(S, R, []) ))).
case(shows(R, ( open_string("a,\"1\n2\"\nb,2", S), csv_options(O, []), between(1, 3, _), csv_read_row(S, R, O) ))).
case(csv_read_file(missing, _)).
