% ISO streams, reading and writing.

given(ab, S, (peek_char(S, a), get_char(S, a), peek_code(S, 98), get_code(S, 98), at_end_of_stream(S), get_char(S, end_of_file))).
given('', S, (peek_code(S, -1), stream_property(S, end_of_stream(at)), get_code(S, -1), stream_property(S, end_of_stream(past)))).
given('', [eof_action(error)], S, (get_char(S, _), get_char(S, _))) raises permission_error(input, past_end_of_stream, _).
given('', [eof_action(eof_code)], S, (get_char(S, _), get_char(S, end_of_file))).
given(a, [type(binary)], S, (peek_byte(S, 97), get_byte(S, 97), get_byte(S, -1))).
given(a, [type(binary)], S, get_char(S, _)) raises permission_error(input, binary_stream, _).
given(a, S, get_byte(S, _)) raises permission_error(input, text_stream, _).
given(a, S, get_char(S, 1)) raises type_error(in_character, 1).
given(a, S, get_code(S, a)) raises type_error(integer, a).
given(a, [type(binary)], S, get_byte(S, a)) raises type_error(in_byte, a).
given(a, S, put_char(S, a)) raises permission_error(output, stream, _).
given('a. b. ', S, (current_input(Old), set_input(S), read(A), get_char(_), peek_char(_), read_term(B, []), set_input(Old))), A-B == a-b.
given(a, [alias(mine)], S, (stream_property(S, alias(mine)), stream_property(S, input), stream_property(S, mode(read)), get_char(mine, a))).
given(a, [alias(mine)], _, open(scratch, read, _, [alias(mine)])) raises permission_error(open, source_sink, alias(mine)).
given(abc, [reposition(true)], S, (get_char(S, a), stream_property(S, position(P)), get_char(S, b), set_stream_position(S, P), get_char(S, b))).
open(scratch, write, S, [type(binary)]), put_byte(S, 200), flush_output(S), close(S), reading(scratch, [type(binary)], I, get_byte(I, 200)).
given(a, _, true), open(scratch, append, S), put_code(S, 98), close(S, [force(true)]), reading(scratch, [], I, characters(I, [a,b])).
open(scratch, write, S), close(S), write(S, a) raises existence_error(stream, _).
open(_, read, _) raises instantiation_error.
open(scratch, _, _) raises instantiation_error.
open(scratch, 1, _) raises type_error(atom, 1).
open(scratch, red, _) raises domain_error(io_mode, red).
open(f(x), read, _) raises domain_error(source_sink, f(x)).
open(scratch, read, s) raises uninstantiation_error(s).
open(scratch, read, _, [bar]) raises domain_error(stream_option, bar).
open(scratch, read, _, [_]) raises instantiation_error.
open('no/such/file', read, _) raises existence_error(source_sink, 'no/such/file').
close(_) raises instantiation_error.
close(nothing) raises existence_error(stream, nothing).
close(1) raises domain_error(stream_or_alias, 1).
close(user_input, [foo]) raises domain_error(close_option, foo).
current_input(1) raises domain_error(stream, 1).
current_output(S), stream_property(S, output), flush_output.
set_input(user_output) raises permission_error(input, stream, user_output).
set_output(user_input) raises permission_error(output, stream, user_input).
stream_property(foo, _) raises domain_error(stream, foo).
stream_property(_, foo) raises domain_error(stream_property, foo).
set_stream_position(user_input, _) raises instantiation_error.
get_char(user_output, _) raises permission_error(input, stream, user_output).
put_char(_) raises instantiation_error.
put_char(1) raises type_error(character, 1).
put_code(a) raises type_error(integer, a).
put_code(-1) raises representation_error(character_code).
nl(_) raises instantiation_error.
prints((put_char(a), put_code(98), nl), 'ab\n').

reads('', end_of_file), reads('% only\n/* this */', end_of_file), reads('f(X, Y, X, _, _). ', f(A, _, A, _, _)).
reads('1 + 2 * 3 - 4.', -(+(1, *(2, 3)), 4)), reads('a :- b, c ; d -> e.', :-(a, ;(','(b, c), ->(d, e)))), reads('2 ^ 3 ^ 4.', ^(2, ^(3, 4))).
reads('-1.', -1), reads('-(1).', -(1)), reads('- a.', -(a)), reads('1 - 1.', -(1, 1)), reads('1 -1.', -(1, 1)), reads('- - a.', -(-(a))).
reads('- (1) ^ 2.', -(^(1, 2))), reads('\\+ (a, b).', \+((a, b))), reads('-(a, b).', a-b), reads('f(-, +).', f(-, +)), reads('[-|-].', [-|-]).
reads('{a, b}.', '{}'(','(a, b))), reads('[a, b|c].', [a|[b|c]]), reads('{ }.', {}), reads('f(;).', f(;)), reads('(-) = (-).', =(-, -)).
reads('[0''a, 0'''''', 0''\\n, 0b11, 0o17, 0xff, 1.5e3].', [97, 39, 10, 3, 15, 255, 1500.0]).
reads('''a''''b\\x41\\\\101\\\\\\\\\nc''.', 'a''bAA\\c').
reads('a = b = c.', _) raises syntax_error(_).
reads('f(a.', _) raises syntax_error(_).
reads('f (a).', _) raises syntax_error(_).
reads('a b.', _) raises syntax_error(_).
reads('''\\q''.', _) raises syntax_error(_).
reads('a', _) raises syntax_error(_).
given('f(a b). next. ', S, (catch(read(S, _), error(syntax_error(_), _), true), read(S, next))).
given('f(X, Y, _, X). ', S, read_term(S, T, [variables(V), variable_names(N), singletons(O)])), same(T-V-N-O, f(A,B,C,A)-[A,B,C]-['X'=A,'Y'=B]-['Y'=B]).
read_term(user_input, _, [bar]) raises domain_error(read_option, bar).
read(_, _) raises instantiation_error.

prints(write(['A b', f(x, 1.0), 1+2*3, (1+2)*3, 1-(2-3), {a,b}, [a|b]]), '[A b,f(x,1.0),1+2*3,(1+2)*3,1-(2-3),{a,b},[a|b]]').
prints(writeq(['A b', a, [], {}, '', ',', '|', ;, !, +, 'a\nb', '.', '/*', é]), '[\'A b\',a,[],{},\'\',\',\',\'|\',;,!,+,\'a\\nb\',\'.\',\'/*\',é]').
prints(writeq([- a, -(-(a)), 1 - -1, - (1), -(-1), \+ a, -(a+b), a=(\+b), 2-(-(1))]), '[-a,- -a,1- -1,- 1,- -1,\\+a,- (a+b),a=(\\+b),2- - 1]').
reads('a = \\+b.', a=(\+b)).
prints(writeq(f((a:-b), (a,b), (a;b), a is b, 1 mod 2, (-)-(-), -)), 'f((a:-b),(a,b),(a;b),a is b,1 mod 2,(-)-(-),-)').
prints(writeq((a :- b, c -> d)), 'a:-b,c->d').
prints(writeq(['$VAR'(0), '$VAR'(27), '$VAR'(a)]), '[A,B1,\'$VAR\'(a)]').
prints(writeq([1.0e10, 0.1, -0.0, 1.0e100]), '[10000000000.0,0.1,-0.0,1.0e+100]').
prints(write_canonical(f(1+2, 'A', '$VAR'(0))), 'f(+(1,2),\'A\',\'$VAR\'(0))').
prints(write_term('$VAR'(1)+'A', [numbervars(true)]), 'B+A').
prints(write_term(1+'A', [quoted(true), ignore_ops(true)]), '+(1,\'A\')').
prints(write_term(f(X, Y), [variable_names(['Left'=X, 'Right'=Y])]), 'f(Left,Right)').
write_term(a, [bar]) raises domain_error(write_option, bar).
write_term(a, [quoted(true)|_]) raises instantiation_error.
write_term(a, b) raises type_error(list, b).
