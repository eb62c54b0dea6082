% Kinds of character.

:- module(characters, [char_type/2, code_type/2]).

%! char_type(Char, Type)
%! code_type(Code, Type)
%  Whether a character is `alpha`, `alnum`, `digit(Weight)`, `space`, `upper(Lower)`, `punct` and so on.
char_type(Character, Type) :-
    (   nonvar(Character),
        nonvar(Type)
    ->  '$has_type'(Character, Type, chars)
    ;   typed(Character, Type, chars)
    ).

code_type(Code, Type) :-
    (   nonvar(Code),
        nonvar(Type)
    ->  '$has_type'(Code, Type, codes)
    ;   typed(Code, Type, codes)
    ).

% Kind is `chars` or `codes`, and says how to give a character that was unbound.
typed(X, Type, Kind) :-
    nonvar(X),
    !,
    each_type(Type),
    '$has_type'(X, Type, Kind).
typed(X, Type, Kind) :-
    (   var(Type)
    ->  (   '$dialect'(has_specific_text_errors, true)
        ->  instantiation_error(X)
        ;   each_code(Code),
            each_type(Type)
        )
    ;   candidate(Type, Code)
    ),
    '$has_type'(Code, Type, Kind),
    (   nonvar(X)
    ->  true
    ;   Kind == codes
    ->  X = Code
    ;   Code < 0
    ->  X = end_of_file
    ;   char_code(X, Code)
    ).

each_type(Type) :-
    (   '$dialect'(has_c_character_types, true)
    ->  member(Type, [
            alnum, alpha, csym, csymf, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol,
            decimal, decimal(_), ascii, white, cntrl, digit, print, space, graph, lower, upper, punct, end_of_file,
            end_of_line, newline, period, quote, lower(_), upper(_), to_lower(_), to_upper(_), paren(_), digit(_),
            xdigit(_)
        ])
    ;   member(Type, [
            alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, print, graph, lower, upper, punct,
            end_of_line, newline, period, quote, paren, lower(_), upper(_), to_lower(_), to_upper(_), digit(_),
            xdigit(_)
        ])
    ).

each_code(Code) :-
    ( between(0, 0xd7ff, Code) ; between(0xe000, 0x10ffff, Code) ).

% The codes that may have a type. For most types that spares a search through all of Unicode.
candidate(end_of_file, Code) :- !,
    Code = -1.
candidate(Type, Code) :-
    Type =.. [Name, Other],
    nonvar(Other),
    only_candidate(Name, Other, Code),
    !.
candidate(Type, Code) :-
    functor(Type, Name, _),
    (   memberchk(Name, [digit, xdigit, ascii, white, end_of_line, newline, period, quote, paren])
    ->  between(0, 127, Code)
    ;   each_code(Code)
    ).

only_candidate(lower, Other, Code) :- '$cases'(Other, Code, _).
only_candidate(to_lower, Other, Code) :- '$cases'(Other, Code, _).
only_candidate(upper, Other, Code) :- '$cases'(Other, _, Code).
only_candidate(to_upper, Other, Code) :- '$cases'(Other, _, Code).
only_candidate(digit, Weight, Code) :-
    integer(Weight),
    Weight >= 0,
    nth0(Weight, "0123456789", Code).
only_candidate(xdigit, Weight, Code) :-
    integer(Weight),
    Weight >= 0,
    '$dialect'(has_c_character_types, true),
    nth0(Weight, "0123456789abcdef", Code).
