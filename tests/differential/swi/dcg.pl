% library(dcg/basics) and library(dcg/high_order).

:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

case(phrase(blank, `\n a`, _)).
case(phrase(blank, _)).
case(phrase(blanks, ` \t\r\n\v\f\x2003\a`, _)).
case(phrase(blanks, _)).
case(phrase(blanks, [' ', a], _)).
case(phrase(white, `\n`, _)).
case(phrase(whites, ` \t\n`, _)).
case(phrase(blanks_to_nl, `  \n a`, _)).
case(phrase(blanks_to_nl, `  a`, _)).
case(phrase(blanks_to_nl, ` `, _)).
case(phrase(nonblank(_), `a `, _)).
case(phrase(nonblanks(_), `a~é b`, _)).
case(phrase(nonblanks(`ab`), _)).
case(phrase(eol, `\r\na`, _)).
case(phrase(eol, `\ra`, _)).
case(phrase(eol, ``, _)).
case(phrase(eol, _, _)).
case(phrase(eos, `a`, _)).
case(phrase(( "a", remainder(_) ), `abc`)).
case(phrase(string(_), `ab`, _)).
case(phrase(string_without(",", _), `ab,c`, _)).
case(phrase(string_without(`,;`, _), `ab;c`, _)).
case(phrase(string_without([], _), `ab`, _)).
case(phrase(string_without(`,`, `a`), `ab`, _)).
case(phrase(string_without(`,`, `ab`), _)).
case(phrase(string_without(`,`, _), _)).
case(phrase(string_without([b], _), [a, b], _)).
case(phrase(alpha_to_lower(_), `AB`, _)).
case(phrase(alpha_to_lower(_), `É`)).
case(phrase(alpha_to_lower(_), `_`)).
case(phrase(alpha_to_lower(_), `[`)).
case(phrase(alpha_to_lower(0'a), `A`)).
case(phrase(alpha_to_lower(0'A), `A`)).
case(phrase(alpha_to_lower(0'A), `a`)).
case(phrase(alpha_to_lower(0'a), _)).
case(phrase(prolog_var_name(_), `_a1 b`, _)).
case(phrase(prolog_var_name(_), `Ab_c`)).
case(phrase(prolog_var_name(_), `ab`)).
case(phrase(digit(_), `12`, _)).
case(phrase(digit(_), _)).
case(phrase(digits(_), `12a`, _)).
case(phrase(digits(`1`), `12`, _)).
case(phrase(digits(`12`), _)).
case(phrase(digits(_), ['1', a], _)).
case(phrase(integer(_), `-12a`, _)).
case(phrase(integer(_), `+007`)).
case(phrase(integer(_), `123456789012345678901234567890`)).
case(phrase(integer(_), `-`, _)).
case(phrase(integer(_), ['1', '2'])).
case(phrase(integer(12), `123`, _)).
case(phrase(integer(-12), _)).
case(phrase(float(_), `1.5`)).
case(phrase(float(_), `1`)).
case(phrase(float(1.5), _)).
case(phrase(number(_), `1.5e3x`, _)).
case(phrase(number(_), `1E+2`)).
case(phrase(number(_), `-25e-1`)).
case(phrase(number(_), `1.e3`, _)).
case(phrase(number(_), `2em`, _)).
case(phrase(number(_), `-0.0`)).
case(phrase(number(_), `.5`, _)).
case(phrase(number(_), `0x1`, _)).
case(phrase(number(_), `3.14159265358979323846`)).
case(phrase(number(1), `12`, _)).
case(phrase(number(a), _)).
case(phrase(xdigit(_), `F`)).
case(phrase(xdigit(_), `g`)).
case(phrase(xdigit(10), _)).
case(phrase(xdigits(_), `aF9g`, _)).
case(phrase(xdigits([1, 10]), _)).
case(phrase(xinteger(_), `-fFx`, _)).
case(phrase(xinteger(255), _)).
case(phrase(atom(f('A', "b")), _)).
case(phrase(atom(_), `abc`)).

case(phrase(sequence(digit, _), `12`, _)).
case(phrase(sequence(integer, [1, 2]), _)).
case(phrase(sequence(digit, `,`, _), `1,2`, _)).
case(phrase(sequence(digit, ",", _), `1`, _)).
case(phrase(sequence(digit, `,`, _), `1,2,`, _)).
case(phrase(sequence(digit, `,`, _), `a`, _)).
case(phrase(sequence(digit, `,`, []), `1`, _)).
case(phrase(sequence(string, `,`, _), `a`, _)).
case(phrase(sequence(string, `,`, _), `a,b`, _)).
case(phrase(sequence(integer, blanks, _), `1 2  3`, _)).
case(phrase(sequence(integer, ( ",", blanks ), _), `1, 2,3`, _)).
case(phrase(sequence(integer, ", ", [1, 2]), _)).
case(phrase(sequence(digit, `,`, [_]), `1,2`, _)).
case(phrase(sequence(`[`, digit, `,`, `]`, _), `[1,2]`, _)).
case(phrase(sequence(`[`, digit, `,`, `]`, _), `[]`, _)).
case(phrase(sequence(`[`, string, `,`, `]`, _), `[1]2]`, _)).
case(phrase(optional(string(_), []), `12`, _)).
case(phrase(optional(number(X), { X = 0 }), `a`, _)).
case(phrase(optional("a", string(_)), `b`, _)).
case(phrase(foreach(member(X-Y, [1-a, 2-b]), ( integer(X), atom(Y) ), `,`), _)).
case(phrase(foreach(member(X, [1, 2]), ( integer(X), [_] )), _)).
case(phrase(foreach(fail, "a", ","), _)).
