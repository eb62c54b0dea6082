% Every function on every number, every option on every term, and every directive on every argument.

product(_ is Expression) :- member(Expression, [pi, e, inf, nan, epsilon, max_integer, min_integer, [1], [a], "a", str(a), str(ab), [1, 2], a, f(1)]).
product(_ is Expression) :-
    member(Name, [-, +, \, abs, sign, succ, msb, float, integer, round, truncate, floor, ceiling, float_integer_part, float_fractional_part, sqrt, exp,
                  log, log2, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh]),
    operand(X), Expression =.. [Name, X].
product(( X is Name, X >= 0, fail )) :- member(Name, [random_float, cputime, realtime]).
product(_ is random(X)) :- member(X, [1, 0, -1, 1.0, a]).
product(_ is Expression) :-
    member(Name, [+, -, *, /, //, rem, div, mod, **, ^, min, max, gcd, /\, \/, xor, <<, >>, copysign, log, atan2, atan]),
    operand(X), operand(Y), Expression =.. [Name, X, Y],
    \+ ( memberchk(Name, [**, ^, <<, >>]), Size is abs(Y), integer(Size), Size > 100 ).
product(Goal) :- member(Name, [=:=, <, >=]), operand(X), operand(Y), Goal =.. [Name, X, Y].
product(( A is X, B is Y, compare(_, A, B) )) :- operand(X), operand(Y).

product(Goal) :- written(Term), member(Name, [write, writeq, print, write_canonical, portray_clause]), Goal =.. [Name, Term].
product(write_term(Term, [quoted(true), Option])) :- write_option(Option), written(Term).
product(write_term(f(X, _), [Option])) :-
    member(Name, [quoted, ignore_ops, numbervars, fullstop, nl, spacing, priority, max_depth, cycles, portray, variable_names, unknown]),
    member(Value, [_, a, -1, 1201, [], ['X'=X], [x=X], [a], ['X'=1]]), Option =.. [Name, Value].
product(( Term = f(Term, [a|Tail]), Tail = [b|Tail], write_term(Term, Options) )) :- member(Options, [[cycles(true)], [max_depth(3)]]).
product(( assertz(( portray(secret(_)) :- write(hidden) )), Goal, retractall(portray(_)) )) :-
    member(Term, [secret(1), f(secret(1), 'A'), [secret(1)], 1+secret(2)]),
    member(Goal, [print(Term), write_term(Term, [portray(true)]), format('~p', [Term]), write(Term)]).

product(format(Format, [Argument])) :-
    directive(Letter), member(Number, ['', '0', '2', '16']),
    atomic_list_concat([~, Number, Letter], Format),
    member(Argument, [_, a, 'A b', [], 0, 65, -1234567, 1180591620717411303424, 1.5, 2.5, 0.125, -0.0001, 1.0e100, str(ab), "ab", [a, b], f('X'), 1+2, write(x)]).
product(format(Format, Arguments)) :-
    member(Format-Arguments, [
        '~n'-[], '~2n'-[], 'a~Nb~N~Nc'-[], '~~'-[], '~'-[], '~w'-[], x-[a], '~w'-a, '~w'-[a|b], '~*c'-[3, 0'x], '~*c'-[-1, 0'x], '~*c'-[a, 0'x], '~W'-['A', [quoted(true)]],
        '~w~10|~w'-[a, b], '~t~w~10|~w'-[a, b], '~t~w~t~11|~w'-[ab, c], '~`-t~20|'-[], '~w~t~w~t~w~12|'-[a, b, c], '~w~+~w~+~w'-[a, b, c], '~w~4+~w~4+~w'-[abcdef, b, c],
        '~w~2|~w~6|~w'-[abcd, e, f], 'a~nb~4|c'-[], 'a\tb~12|c'-[], '~t~2f~10|'-[3.14159], '~48t~d~5|'-[42], 'ab~|~t~w~4+'-[c], '~*|x'-[3], '~:d'-[1234567], '~3D'-[1234567],
        "~w"-[a], str('~w')-[a], [~, w]-[a], '~c~c'-[104, 0x4e2d]
    ]).

product(atom_to_term(Text, _, _)) :-
    member(Text, [
        'a:b:c', 'k:a+b', 'm:g//1', 'a:b=c', '-a:b', '1 xor 2 + 3 * 4 xor 5', '- 1', '-1', '-(1)', '-(-(1))', '+1', '+ 1', '1 - -1', '2-1', '- - a', '\\+a,b', '\\+ (a,b)', '-(a,b)', '- (a,b)',
        '2^3^4', '2**3**4', '-2^2', '- 2^2', 'a=b=c', 'a = \\+b', 'f(a:-b)', 'f(:-)', '[-]', '[a|b,c]', '[a|[]]', '(a|b)', '(a:-b|c)', '{a,b}', '{}', '{}(a)', '[](a)', 'f(,)', 'f( a )', 'f (a)',
        '- = -', '* = *', 'dynamic a/1, b/2', 'f(dynamic)', 'a as b', '0''a', '0''''''', '0'' ', '0''\\n', '0x1F', '0o17', '0b11', '36''z', '1_000', '1.0e10', '1e10', '1.e10', '1.0Inf', '1.5NaN',
        '1.0e400', '0.1e-400', '''a\\x41\\b''', '''\\101\\''', '''\\u00e9''', '''\\e\\s\\0\\''', '''\\z''', '''a\\\nb''', '''a\\c  b''', '''a''''b''', '"a""b"', '`ab`', 'a. b', '', '% c', '/* c */ a', 'a /* c',
        '_', '_a', 'É', 'é', 'f(A,_,A,_B)', 'a;b->c;d', 'a*->b', '\\ a', '@(a)', 'a- - -b', '1.', 'f(a', ')'
    ]).
product(Goal) :-
    member(Text, ['1', ' 1', '1 ', '+1', '-1', '- 1', '--1', '1.', '1.0', '.5', '1e3', '1.0E3', '0x', '0xf', '0''a', '1_000', '1 000', '/* */1', inf, nan, '1.0Inf', '', a]),
    atom_codes(Text, Codes), member(Goal, [atom_number(Text, _), number_codes(_, Codes), name(_, Codes), number_string(_, Text), atom_to_term(Text, _, _)]).

product(Goal) :-
    member(Type, [alnum, alpha, csym, csymf, digit, space, white, upper, lower, punct, graph, print, ascii, cntrl, end_of_line, newline, period, quote, paren,
                  digit(_), xdigit(_), upper(_), lower(_), to_lower(_), to_upper(_), to_lower(a), to_upper(a), to_lower('A'), to_upper('A'), upper(a), lower('A'), unknown]),
    member(Code, [0, 9, 10, 13, 32, 33, 39, 40, 43, 48, 55, 65, 70, 95, 97, 122, 126, 127, 160, 171, 201, 223, 233, 945, 0x4e2d]),
    char_code(Char, Code), ( Goal = char_type(Char, Type) ; Goal = code_type(Code, Type) ).
product(Goal) :- member(Type, [digit(7), xdigit(11), upper(a), lower('A'), to_lower(a), to_upper(a), to_lower('A'), to_upper('A'), quote]), member(Goal, [char_type(_, Type), code_type(_, Type)]).

product(Goal) :- type(Type), ( edge(Term) ; member(Term, [_, true]) ), member(Goal, [must_be(Type, Term), is_of_type(Type, Term)]).
product(Goal) :-
    member(What, [count, count(X), sum(X), max(X), min(X), max(X, w), min(X, w), bag(X), set(X), r(count, max(X))]),
    member(List, [[], [2, 1, 2], [1, 1.0], [b, a], [1+2], [1, a]]), member(Goal, [aggregate_all(What, member(X, List), _), aggregate(What, member(X, List), _)]).
product(( dcg_translate_rule((h --> Body), Clause), assertz(Clause), call_cleanup(findall(Rest, h([a, b], Rest), _), retractall(h(_, _))) )) :-
    member(Body, [[], [a], "a", str(a), [a|_], [a|b], 1, ([a], !, [b]), \+ [b], {fail}, ([a] -> [b] ; []), ([a] | []), call(greeting), m:[a], {}, greeting]).

product(( open(scratch, write, S, [encoding(Encoding)|Options]), catch(Goal, error(Error, _), functor(Error, _, _)), sunk(S, _) )) :-
    member(Encoding, [utf8, octet, ascii, iso_latin_1, utf16le, utf16be, unicode_le, text]), member(Options, [[], [bom(true)], [newline(dos)]]),
    member(Goal, [format(S, 'é~n', []), put_code(S, 0x1f600), writeq(S, f('é', '\x4e2d\', str('\x4e2d\')))]), Error = io_error(_, _).
product(( open(scratch, write, Out, [type(binary)]), forall(member(B, Bytes), put_byte(Out, B)), close(Out), open(scratch, read, S, Options), all(get_code(S), _), stream_property(S, encoding(_)) )) :-
    member(Bytes-Options, [
        [195, 169, 13, 97]-[], [195, 169]-[encoding(octet)], [128, 233]-[encoding(iso_latin_1)], [97, 233, 98]-[encoding(utf8)], [239, 187, 191, 97]-[], [239, 187, 191, 97]-[bom(false)],
        [239, 187, 191]-[encoding(octet)], [255, 254, 97, 0]-[], [254, 255, 216, 61, 222, 0]-[], [97, 0]-[encoding(utf16le)], [13, 10]-[newline(posix)], [13, 10]-[newline(dos)], [13, 10]-[encoding(octet)]
    ]).
product(( file(x), open(scratch, Mode, _, [Option]) )) :-
    member(Mode, [read, write, append, update]), member(Name, [type, alias, bom, buffer, encoding, eof_action, reposition]),
    member(Value, [_, a, 1, true, false]), Option =.. [Name, Value].
product(( text(x, S), set_stream(S, eof_action(Action)), get_char(S, _), get_char(S, _), get_char(S, _) )) :- member(Action, [error, eof_code, reset]).

% These come last, since they change how terms are read and written.
product(( op(Priority, Type, Name), findall(P-T, ( atom(Name), current_op(P, T, Name) ), _), op(0, Type, Name) )) :-
    member(Priority, [_, a, -1, 0, 700, 1201]), member(Type, [_, 1, a, xfx, fy, xf]), member(Name, [_, own, [own], [own|_], 1, ',', '|', [], {}, f(x)]).
product(( current_prolog_flag(Flag, Old), set_prolog_flag(Flag, Value), current_prolog_flag(Flag, _), set_prolog_flag(Flag, Old) )) :-
    member(Flag-Values, [double_quotes-[atom, chars, string], unknown-[fail], bounded-[true], encoding-[octet]]), member(Value, [_, a|Values]).
product(char_conversion(From, From)) :- member(From, [_, a, ab, 1]).
product(current_op(_, Type, Name)) :-
    member(Name, [:-, -->, ?-, dynamic, discontiguous, initialization, meta_predicate, multifile, public, table, '|', ;, ->, *->, ',', \+, <, =, =.., =@=, \=@=, =:=, =<, ==, =\=, >, >=,
                  @<, @=<, @>, @>=, \=, \==, as, is, :, +, -, /\, \/, xor, *, /, //, mod, rem, <<, >>, div, rdiv, **, ^, \, =>, :=, >:<, :<, $, volatile, thread_local,
                  thread_initialization, module_transparent]),
    member(Type, [xfx, xfy, yfx, fy, fx]).

write_option(Option) :-
    member(Option, [quoted(false), ignore_ops(true), numbervars(true), fullstop(true), nl(true), spacing(next_argument), spacing(standard), priority(0),
                    priority(500), priority(999), max_depth(1), max_depth(2), max_depth(3), max_depth(4), cycles(true), portray(true)]).

directive(Letter) :- member(Letter, [a, c, d, 'D', e, f, g, i, 'I', k, p, q, r, 'R', s, w, @, z]).

type(Type) :-
    member(Type, [any, atom, atomic, between(0, 1), between(0.0, 2.0), boolean, callable, char, chars, code, codes, compound, float, ground, integer, list, list(integer),
                  list_or_partial_list, negative_integer, nonneg, nonvar, number, oneof([a, b]), pair, positive_integer, string, text, var, unknown]).

operand(X) :- member(X, [0, 1, -1, 2, 7, -7, 0.0, -0.0, 0.5, -2.5, 2.0, 1.0e308, 9223372036854775807, -9223372036854775808, 9007199254740993, 9007199254740992.0, 2**200+1, 10**400, inf, -inf, nan]).

written(Term) :-
    member(Term, [
        a, 'A', 'a b', '', [], {}, '[]'(a), '{}'(a, b), ',', '|', ;, !, '.', 'a.b', '\\', '\n\t\x1\\x7f\', 'it''s', é, 'É', '\xa0\', '\xad\', '/*', '%', +, str('a"b''\n'), 1, -1, 1.0, -0.0, 1.0e10, 1.0e15, 1.0e16,
        1.0e100, 0.0001, 0.00001, 1.5e-7, 0.1, '$VAR'(1), '$VAR'(27), '$VAR'(-1), '$VAR'(a), '$VAR'('Foo'), f(_), f(X, X, _), [a, b, c, d, e], [a|b], [[a, b], [c, [d]]], "ab", {a, b}, {a}, a(b(c(d))), f(a, b, c, d, e),
        1+2*3, (1+2)*3, 1-(2-3), 1-2-3, 2^3^4, (2^3)^4, -(1), -(-(1)), -(-1), -(a), -(-(a)), -(1.5), +(1), +(a), \(1), 1 - -1, 1 - (-(1)), -1 + 2, -(1) + 2, -(1)^2, -1^2, 2 ** -1, -(a+b), -(f(a)), -([a]), -({a}), -(-),
        \+a, \+ 7, \+ (a, b), \+ \+ a, f(a) mod b, a mod b, a mod (b+c), 1 mod 2, [a] is [b], 'A' is 'B', a is -1, a is - b, a=b, a= \+, (=)=(=), f(+), f(:-), [-], [:-, ;], f(;), (a, b), f((a, b)), [(a, b)], (a:-b, c;d->e), f((a:-b)), [(a:-b)],
        (:- a), (:- dynamic a/1), dynamic((a, b)), (a-->b), '|'(a, b), a:b:c, (a:b):c, m:f/1, a=..b, 1*(2, 3), - (-), a- (b:-c), f(a- 1, - 1), 1 xor 2+3, (a*->b;c), a@<b, 1.0e10*e
    ]).
