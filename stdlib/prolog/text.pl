% Atoms, strings and characters.

atom_concat(A, B, Whole) :- '$concatenation'(A, B, Whole, atom).
string_concat(A, B, Whole) :- '$concatenation'(A, B, Whole, string).

'$concatenation'(A, B, Whole, Kind) :- nonvar(A), nonvar(B), var(Whole), !, '$concat'(Kind, A, B, Whole).
'$concatenation'(A, B, Whole, Kind) :-
    forall(( member(Part, [A, B]), nonvar(Part) ), atom_length(Part, _)),
    atom_length(Whole, _),
    (   nonvar(A) -> '$sub_text'(Whole, 0, Length, _, A, Kind), '$sub_text'(Whole, Length, _, 0, B, Kind)
    ;   '$sub_text'(Whole, Length, _, 0, B, Kind), '$sub_text'(Whole, 0, Length, _, A, Kind)
    ).

sub_atom(Text, Before, Length, After, Part) :- '$sub_text'(Text, Before, Length, After, Part, atom).
sub_string(Text, Before, Length, After, Part) :- '$as_atomic'(Text, Whole), '$as_atomic'(Part, Own), '$sub_text'(Whole, Before, Length, After, Own, string).

'$as_atomic'(Text, Atomic) :- ( is_list(Text) -> '$convert'(string, Text, Atomic) ; Atomic = Text ).

'$sub_text'(Text, Before, Length, After, Part, Kind) :-
    atom_length(Text, Size),
    '$var_or_count'(Before), '$var_or_count'(Length), '$var_or_count'(After),
    (   var(Part) -> '$span'(Size, Before, Length, After), '$slice'(Kind, Text, Before, Length, Part)
    ;   atom_length(Part, Own), Length = Own,
        (   var(Before), var(After) -> '$occurrences'(Text, Part, Positions), member(Before, Positions), After is Size - Before - Length
        ;   '$span'(Size, Before, Length, After), '$slice'(string, Text, Before, Length, Slice), '$convert'(string, Part, Slice)
        )
    ).

'$span'(Size, Before, Length, After) :-
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Size - Length - After
    ;   ( nonvar(Length) -> Last is Size - Length ; nonvar(After) -> Last is Size - After ; Last = Size ), between(0, Last, Before)
    ),
    Rest is Size - Before,
    ( nonvar(Length) -> true ; nonvar(After) -> Length is Rest - After ; between(0, Rest, Length) ),
    After is Rest - Length,
    Before >= 0, Length >= 0, After >= 0.

atomic_list_concat(Parts, Atom) :- '$join'(Parts, '', Atom).
atomic_list_concat(Parts, Separator, Atom) :-
    (   ground(Parts-Separator) -> '$join'(Parts, Separator, Joined), ( var(Atom) -> Atom = Joined ; '$convert'(atom, Atom, Joined) )
    ;   atom_length(Separator, Length), nonvar(Atom) -> ( Length > 0 -> '$split'(Atom, Separator, Parts) ; domain_error(non_empty_atom, Separator) )
    ;   instantiation_error(Parts)
    ).
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

% Converts whichever side is known to the other's kind.
'$either_way'(A, KindA, B, KindB) :- ( nonvar(A) -> '$converted_from'(KindA, A, KindB, B) ; '$converted_from'(KindB, B, KindA, A) ).

'$converted_from'(From, Text, To, Result) :- ( From == atom, Text == [] -> '$convert'(To, "[]", Result) ; '$convert'(To, Text, Result) ).

atom_string(Atom, String) :- ( nonvar(Atom), nonvar(String) -> '$convert'(atom, String, Own), '$convert'(atom, Atom, Own) ; '$either_way'(Atom, atom, String, string) ).
string_chars(String, Characters) :- '$either_way'(String, string, Characters, chars).
string_codes(String, Codes) :- '$either_way'(String, string, Codes, codes).
string_to_atom(String, Atom) :- '$either_way'(String, string, Atom, atom).
text_to_string(Text, String) :- '$convert'(string, Text, String).
string_code(Index, Text, Code) :-
    '$var_or_count'(Index),
    ( var(Index) -> string_codes(Text, Codes), nth1(Index, Codes, Code) ; Index > 0, Before is Index - 1, sub_string(Text, Before, 1, _, Part), string_codes(Part, [Code]) ).
text_concat(A, B, Whole) :- ( ( string(A) ; string(B) ; string(Whole) ) -> string_concat(A, B, Whole) ; ( is_list(A) ; is_list(B) ; is_list(Whole) ) -> append(A, B, Whole) ; atom_concat(A, B, Whole) ).

atom_number(Atom, Number) :- ( nonvar(Atom) -> ( number(Atom) -> type_error(atom, Atom) ; '$number'(Atom, Number) ) ; must_be(number, Number), '$convert'(atom, Number, Atom) ).
number_string(Number, String) :- ( nonvar(String) -> split_string(String, "", " \t\n", [Digits]), '$number'(Digits, Number) ; must_be(number, Number), '$convert'(string, Number, String) ).
name(Atomic, Codes) :- ( nonvar(Atomic) -> atom_codes(Atomic, Codes) ; '$number'(Codes, Number) -> Atomic = Number ; atom_codes(Atomic, Codes) ).

upcase_atom(Text, Atom) :- '$upcase'(atom, Text, Atom).
downcase_atom(Text, Atom) :- '$downcase'(atom, Text, Atom).
string_upper(Text, String) :- '$upcase'(string, Text, String).
string_lower(Text, String) :- '$downcase'(string, Text, String).

normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r", "", Pieces), '$convert'(string, '', Empty), exclude(==(Empty), Pieces, Words),
    '$join'(Words, ' ', Joined), format(Sink, '~a', [Joined]).

term_to_atom(Term, Atom) :- '$term_text'(Term, Atom, atom).
term_string(Term, String) :- '$term_text'(Term, String, string).
atom_to_term(Atom, Term, Bindings) :- '$parse'(Atom, Term, [variable_names(Bindings)]).
read_term_from_atom(Atom, Term, Options) :- '$parse'(Atom, Term, Options).

'$term_text'(Term, Text, Kind) :- ( nonvar(Text) -> '$parse'(Text, Term, []) ; '$written'(Kind, Term, [quoted(true), numbervars(true)], Text) ).

char_type(Character, Type) :- '$typed'(Character, Type, char).
code_type(Code, Type) :- '$typed'(Code, Type, code).

'$typed'(X, Type, Kind) :-
    (   nonvar(X) -> '$code_of'(X, Code), '$code_type'(Type, Code, Kind)
    ;   nonvar(Type), Type =.. [Name, Other], nonvar(Other), memberchk(Name, [upper, lower, to_lower, to_upper])
    ->  '$code_of'(Other, Own), '$cases'(Own, Lower, Upper),
        ( memberchk(Name, [lower, to_lower]) -> Code = Lower ; Code = Upper ), '$code_type'(Type, Code, Kind)
    ;   ( between(0, 0xd7ff, Code) ; between(0xe000, 0x10ffff, Code) ), '$code_type'(Type, Code, Kind)
    ),
    ( var(X) -> '$as_kind'(Kind, Code, X) ; true ).

'$code_of'(X, Code) :- ( integer(X) -> Code = X ; string(X) -> string_codes(X, [Code]) ; char_code(X, Code) ).

'$as_kind'(Kind, Code, X) :- ( nonvar(X) -> '$code_of'(X, Code) ; Kind == code -> X = Code ; char_code(X, Code) ).

'$code_type'(Type, Code, Kind) :- var(Type), !,
    member(Type, [alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, print, graph, lower, upper, punct, end_of_line, newline, period, quote, paren,
                  lower(_), upper(_), to_lower(_), to_upper(_), digit(_), xdigit(_)]),
    '$code_type'(Type, Code, Kind).
'$code_type'(digit(Weight), Code, _) :- !, between(0'0, 0'9, Code), Weight is Code - 0'0.
'$code_type'(xdigit(Weight), Code, _) :- !, '$cases'(Code, Lower, _), once(nth0(Own, "0123456789abcdef", Lower)), Weight = Own.
'$code_type'(upper(X), Code, Kind) :- !, '$cases'(Code, Lower, _), Lower =\= Code, '$as_kind'(Kind, Lower, X).
'$code_type'(lower(X), Code, Kind) :- !, '$cases'(Code, _, Upper), Upper =\= Code, '$as_kind'(Kind, Upper, X).
% `to_lower(X)` holds of the lower case of X, and so X is the upper case of the character.
'$code_type'(to_lower(X), Code, Kind) :- !, '$cases'(Code, _, Upper), ( '$as_kind'(Kind, Upper, X) -> true ; '$code_of'(X, Own), '$cases'(Own, Code, _) ).
'$code_type'(to_upper(X), Code, Kind) :- !, '$cases'(Code, Lower, _), ( '$as_kind'(Kind, Lower, X) -> true ; '$code_of'(X, Own), '$cases'(Own, _, Code) ).
'$code_type'(Class, Code, _) :- '$in_class'(Code, Class).
