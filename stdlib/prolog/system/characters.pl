% Kinds of character.

:- module(characters, [char_type/2, code_type/2]).

%! char_type(Char, Type)
%! code_type(Code, Type)
%  Whether a character is `alpha`, `alnum`, `digit(Weight)`, `space`, `upper(Lower)`, `punct` and so on.
char_type(Character, Type) :-
    typed(Character, Type, char).

code_type(Code, Type) :-
    typed(Code, Type, code).

% Kind is `char` or `code`, and says how to give a character that was unbound.
typed(X, Type, Kind) :-
    (   nonvar(X)
    ->  code_of(X, Code),
        code_type(Type, Code, Kind)
    ;   nonvar(Type),
        Type =.. [Name, Other],
        nonvar(Other),
        memberchk(Name, [upper, lower, to_lower, to_upper])
    ->  code_of(Other, Own),
        '$cases'(Own, Lower, Upper),
        (   memberchk(Name, [lower, to_lower])
        ->  Code = Lower
        ;   Code = Upper
        ),
        code_type(Type, Code, Kind)
    ;   ( between(0, 0xd7ff, Code) ; between(0xe000, 0x10ffff, Code) ),
        code_type(Type, Code, Kind)
    ),
    (   var(X)
    ->  as_kind(Kind, Code, X)
    ;   true
    ).

code_of(X, Code) :-
    (   integer(X)
    ->  Code = X
    ;   string(X)
    ->  string_codes(X, [Code])
    ;   char_code(X, Code)
    ).

code_type(Type, Code, Kind) :-
    var(Type),
    !,
    member(Type, [
        alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, print, graph, lower, upper, punct, end_of_line,
        newline, period, quote, paren, lower(_), upper(_), to_lower(_), to_upper(_), digit(_), xdigit(_)
    ]),
    code_type(Type, Code, Kind).
code_type(digit(Weight), Code, _) :- !,
    between(0'0, 0'9, Code),
    Weight is Code - 0'0.
code_type(xdigit(Weight), Code, _) :- !,
    '$cases'(Code, Lower, _),
    once(nth0(Own, "0123456789abcdef", Lower)),
    Weight = Own.
code_type(upper(X), Code, Kind) :- !,
    '$cases'(Code, Lower, _),
    Lower =\= Code,
    as_kind(Kind, Lower, X).
code_type(lower(X), Code, Kind) :- !,
    '$cases'(Code, _, Upper),
    Upper =\= Code,
    as_kind(Kind, Upper, X).
% `to_lower(X)` holds of the lower case of X, and so X is the upper case of the character.
code_type(to_lower(X), Code, Kind) :- !,
    '$cases'(Code, _, Upper),
    (   as_kind(Kind, Upper, X)
    ->  true
    ;   code_of(X, Own),
        '$cases'(Own, Code, _)
    ).
code_type(to_upper(X), Code, Kind) :- !,
    '$cases'(Code, Lower, _),
    (   as_kind(Kind, Lower, X)
    ->  true
    ;   code_of(X, Own),
        '$cases'(Own, _, Code)
    ).
code_type(Class, Code, _) :-
    '$in_class'(Code, Class).

as_kind(Kind, Code, X) :-
    (   nonvar(X)
    ->  code_of(X, Code)
    ;   Kind == code
    ->  X = Code
    ;   char_code(X, Code)
    ).
