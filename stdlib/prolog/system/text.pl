% Atoms and strings.
%
% The helpers take a Kind, which says what sort of text to make: `atom`, `string`, `chars` or `codes`.

:- module(text, [
    string_chars/2, string_codes/2, name/2, atom_concat/3, string_concat/3, text_concat/3, atomic_list_concat/2,
    atomic_list_concat/3, concat_atom/2, concat_atom/3, sub_atom/5, sub_string/5, atom_string/2, string_to_atom/2,
    text_to_string/2, atom_number/2, number_string/2, upcase_atom/2, downcase_atom/2, string_upper/2, string_lower/2,
    term_to_atom/2, term_string/2, atom_to_term/3, read_term_from_atom/3
]).

%! atom_length(Atom, N)
%! string_length(String, N)
%  The number of characters in a text.

%! atom_chars(Atom, Chars)
%! atom_codes(Atom, Codes)
%  An atom as a list of characters, or of their codes.

%! string_chars(String, Chars)
%! string_codes(String, Codes)
%  The same for a string.
string_chars(String, Characters) :-
    either_way(String, string, Characters, chars).

string_codes(String, Codes) :-
    either_way(String, string, Codes, codes).

% Converts whichever side is known to the other's kind.
either_way(A, KindA, B, KindB) :-
    (   nonvar(A)
    ->  converted_from(KindA, A, KindB, B)
    ;   converted_from(KindB, B, KindA, A)
    ).

converted_from(From, Text, To, Result) :-
    (   From == atom,
        Text == []
    ->  '$convert'(To, "[]", Result)
    ;   '$convert'(To, Text, Result)
    ).

%! number_chars(Number, Chars)
%! number_codes(Number, Codes)
%  The same for a number.

%! name(Constant, Codes)
%  The codes of an atom or a number.
name(Atomic, Codes) :-
    (   nonvar(Atomic)
    ->  atom_codes(Atomic, Codes)
    ;   '$number'(Codes, Number)
    ->  Atomic = Number
    ;   atom_codes(Atomic, Codes)
    ).

%! char_code(Char, Code)
%  The Unicode number of a character.

%! atom_concat(Front, Back, Whole)
%! string_concat(Front, Back, Whole)
%! text_concat(Front, Back, Whole)
%  Joins two texts, or splits one in every way.
atom_concat(A, B, Whole) :-
    concatenation(A, B, Whole, atom).

string_concat(A, B, Whole) :-
    concatenation(A, B, Whole, string).

text_concat(A, B, Whole) :-
    (   ( string(A) ; string(B) ; string(Whole) )
    ->  string_concat(A, B, Whole)
    ;   ( is_list(A) ; is_list(B) ; is_list(Whole) )
    ->  append(A, B, Whole)
    ;   atom_concat(A, B, Whole)
    ).

concatenation(A, B, Whole, Kind) :-
    nonvar(A),
    nonvar(B),
    var(Whole),
    !,
    '$concat'(Kind, A, B, Whole).
concatenation(A, B, Whole, Kind) :-
    forall(( member(Part, [A, B]), nonvar(Part) ), atom_length(Part, _)),
    atom_length(Whole, _),
    (   nonvar(A)
    ->  sub_text(Whole, 0, Length, _, A, Kind),
        sub_text(Whole, Length, _, 0, B, Kind)
    ;   sub_text(Whole, Length, _, 0, B, Kind),
        sub_text(Whole, 0, Length, _, A, Kind)
    ).

sub_text(Text, Before, Length, After, Part, Kind) :-
    atom_length(Text, Size),
    error:var_or_count(Before),
    error:var_or_count(Length),
    error:var_or_count(After),
    (   var(Part)
    ->  span(Size, Before, Length, After),
        '$slice'(Kind, Text, Before, Length, Part)
    ;   atom_length(Part, Own),
        Length = Own,
        (   var(Before),
            var(After)
        ->  '$occurrences'(Text, Part, Positions),
            member(Before, Positions),
            After is Size - Before - Length
        ;   span(Size, Before, Length, After),
            '$slice'(string, Text, Before, Length, Slice),
            '$convert'(string, Part, Slice)
        )
    ).

% Each way to divide Size characters into those before, in and after a part.
span(Size, Before, Length, After) :-
    (   nonvar(Before)
    ->  true
    ;   nonvar(Length),
        nonvar(After)
    ->  Before is Size - Length - After
    ;   (   nonvar(Length)
        ->  Last is Size - Length
        ;   nonvar(After)
        ->  Last is Size - After
        ;   Last = Size
        ),
        between(0, Last, Before)
    ),
    Rest is Size - Before,
    (   nonvar(Length)
    ->  true
    ;   nonvar(After)
    ->  Length is Rest - After
    ;   between(0, Rest, Length)
    ),
    After is Rest - Length,
    Before >= 0,
    Length >= 0,
    After >= 0.

%! atomic_list_concat(Parts, Atom)
%! atomic_list_concat(Parts, Separator, Atom)
%  Joins texts and numbers. With a separator it splits too.
atomic_list_concat(Parts, Atom) :-
    '$join'(Parts, '', Atom).

atomic_list_concat(Parts, Separator, Atom) :-
    (   ground(Parts-Separator)
    ->  '$join'(Parts, Separator, Joined),
        (   var(Atom)
        ->  Atom = Joined
        ;   '$convert'(atom, Atom, Joined)
        )
    ;   atom_length(Separator, Length),
        nonvar(Atom)
    ->  (   Length > 0
        ->  '$split'(Atom, Separator, Parts)
        ;   domain_error(non_empty_atom, Separator)
        )
    ;   instantiation_error(Parts)
    ).

%! concat_atom(Parts, Atom)
%! concat_atom(Parts, Separator, Atom)
%  An older name for `atomic_list_concat`.
concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

%! sub_atom(Atom, Before, Length, After, Part)
%! sub_string(String, Before, Length, After, Part)
%  Each part of a text, with the counts of the characters before, in and after it.
sub_atom(Text, Before, Length, After, Part) :-
    sub_text(Text, Before, Length, After, Part, atom).

sub_string(Text, Before, Length, After, Part) :-
    as_atomic(Text, Whole),
    as_atomic(Part, Own),
    sub_text(Whole, Before, Length, After, Own, string).

as_atomic(Text, Atomic) :-
    (   is_list(Text)
    ->  '$convert'(string, Text, Atomic)
    ;   Atomic = Text
    ).

%! atom_string(Atom, String)
%! string_to_atom(String, Atom)
%! text_to_string(Text, String)
%  Converts between kinds of text.
atom_string(Atom, String) :-
    (   nonvar(Atom),
        nonvar(String)
    ->  '$convert'(atom, String, Own),
        '$convert'(atom, Atom, Own)
    ;   either_way(Atom, atom, String, string)
    ).

string_to_atom(String, Atom) :-
    either_way(String, string, Atom, atom).

text_to_string(Text, String) :-
    '$convert'(string, Text, String).

%! atom_number(Atom, Number)
%! number_string(Number, String)
%  Converts between a number and its text.
atom_number(Atom, Number) :-
    (   nonvar(Atom)
    ->  (   number(Atom)
        ->  type_error(atom, Atom)
        ;   '$number'(Atom, Number)
        )
    ;   must_be(number, Number),
        '$convert'(atom, Number, Atom)
    ).

number_string(Number, String) :-
    (   nonvar(String)
    ->  split_string(String, "", " \t\n", [Digits]),
        '$number'(Digits, Number)
    ;   must_be(number, Number),
        '$convert'(string, Number, String)
    ).

%! upcase_atom(Atom, Upper)
%! downcase_atom(Atom, Lower)
%! string_upper(String, Upper)
%! string_lower(String, Lower)
%  A text in capitals, or in small letters.
upcase_atom(Text, Atom) :-
    '$upcase'(atom, Text, Atom).

downcase_atom(Text, Atom) :-
    '$downcase'(atom, Text, Atom).

string_upper(Text, String) :-
    '$upcase'(string, Text, String).

string_lower(Text, String) :-
    '$downcase'(string, Text, String).

%! term_to_atom(Term, Atom)
%! term_string(Term, String)
%  Converts between a term and its text.
term_to_atom(Term, Atom) :-
    term_text(Term, Atom, atom).

term_string(Term, String) :-
    term_text(Term, String, string).

term_text(Term, Text, Kind) :-
    (   nonvar(Text)
    ->  '$parse'(Text, Term, [])
    ;   '$written'(Kind, Term, [quoted(true), numbervars(true)], Text)
    ).

%! atom_to_term(Atom, Term, Bindings)
%! read_term_from_atom(Atom, Term, Options)
%  Parses a text. Bindings lists its variables as `Name = Variable`.
atom_to_term(Atom, Term, Bindings) :-
    '$parse'(Atom, Term, [variable_names(Bindings)]).

read_term_from_atom(Atom, Term, Options) :-
    '$parse'(Atom, Term, Options).
