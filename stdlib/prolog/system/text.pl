% Atoms and strings.
%
% The helpers take a Kind, which says what sort of text to make: `atom` or `string`.

:- module(text, [
    atom_concat/3, string_concat/3, text_concat/3, concat_atom/2, concat_atom/3, sub_atom/5, sub_string/5,
    term_to_atom/2, term_string/2, atom_to_term/3, read_term_from_atom/3, string_code/3, normalize_space/2,
    term_string/3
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

%! number_chars(Number, Chars)
%! number_codes(Number, Codes)
%  The same for a number.

%! name(Constant, Codes)
%  The codes of an atom or a number.

%! char_code(Char, Code)
%  The Unicode number of a character.

%! atom_concat(Front, Back, Whole)
%! string_concat(Front, Back, Whole)
%! text_concat(Front, Back, Whole)
%  Joins two texts, or splits one in every way.
atom_concat(A, B, Whole) :-
    (   var(A),
        var(B)
    ->  halves(atom, Whole, A, B)
    ;   '$atom_concat'(A, B, Whole)
    ).

string_concat(A, B, Whole) :-
    (   var(A),
        var(B)
    ->  halves(string, Whole, A, B)
    ;   '$string_concat'(A, B, Whole)
    ).

text_concat(A, B, Whole) :-
    (   ( string(A) ; string(B) ; string(Whole) )
    ->  string_concat(A, B, Whole)
    ;   ( is_list(A) ; is_list(B) ; is_list(Whole) )
    ->  append(A, B, Whole)
    ;   atom_concat(A, B, Whole)
    ).

halves(Kind, Text, A, B) :-
    '$concatenated'(Kind, Text, Whole),
    string_length(Whole, Size),
    between(0, Size, Before),
    After is Size - Before,
    '$slice'(Kind, Whole, 0, Before, A),
    '$slice'(Kind, Whole, Before, After, B).

%! atomic_list_concat(Parts, Atom)
%! atomic_list_concat(Parts, Separator, Atom)
%  Joins texts and numbers. With a separator it splits too.

%! atomics_to_string(Parts, String)
%! atomics_to_string(Parts, Separator, String)
%  The same, but joins them into a string.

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
    '$sub_atom'(Text, Before, Length, After, Part, Left),
    each_part(Left, atom, Before, Length, After, Part).

sub_string(Text, Before, Length, After, Part) :-
    '$sub_string'(Text, Before, Length, After, Part, Left),
    each_part(Left, string, Before, Length, After, Part).

each_part([], _, _, _, _, _).
each_part(Whole/Size, Kind, Before, Length, After, Part) :-
    span(Size, Before, Length, After),
    '$slice'(Kind, Whole, Before, Length, Part).
each_part(-(Whole, Part, Size, First, Second, Bytes), _, Before, Length, After, _) :-
    (   Before = First
    ;   occurrence(Whole, Part, Second, Bytes, Before)
    ),
    After is Size - Before - Length.

% It looks one place ahead, so that the last leaves no choice.
occurrence(Whole, Part, Place, Bytes, Before) :-
    From is Place + 1,
    (   '$next_occurrence'(Whole, Part, From, Bytes, Next, NextBytes)
    ->  (   Before = Place
        ;   occurrence(Whole, Part, Next, NextBytes, Before)
        )
    ;   Before = Place
    ).

% Each way to divide Size characters into those before, in and after a part. At most one of the three is known.
span(Size, Before, Length, After) :-
    (   nonvar(Before)
    ->  true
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
    Length >= 0,
    After >= 0.

%! sub_atom_icasechk(Text, Before, Part)
%  The first place of a part, whose small letters match capitals too.

%! string_code(N, String, Code)
%! get_string_code(N, String, Code)
%  The code at a position, counting from 1. Past the end, the first fails and the second raises an error.
string_code(Index, Text, Code) :-
    (   var(Index)
    ->  string_codes(Text, Codes),
        nth1(Index, Codes, Code)
    ;   '$string_code'(Index, Text, Code)
    ).

%! split_string(String, Separators, Padding, Parts)
%  Splits at any of some characters, and strips others from the parts.

%! normalize_space(Sink, Text)
%  A text with single spaces between its words, given to `atom(A)`, `string(S)` or `codes(Cs)`.
normalize_space(Sink, Text) :-
    '$normalized'(Text, Joined),
    format(Sink, '~a', [Joined]).

%! atom_string(Atom, String)
%! string_to_atom(String, Atom)
%! text_to_string(Text, String)
%  Converts between kinds of text.

%! atom_number(Atom, Number)
%! number_string(Number, String)
%  Converts between a number and its text.

%! upcase_atom(Atom, Upper)
%! downcase_atom(Atom, Lower)
%! string_upper(String, Upper)
%! string_lower(String, Lower)
%  A text in capitals, or in small letters.

%! term_to_atom(Term, Atom)
%! term_string(Term, String)
%! term_string(Term, String, Options)
%  Converts between a term and its text. The options are those of `read_term/2` or of `write_term/2`.
term_to_atom(Term, Atom) :-
    term_text(Term, Atom, atom).

term_string(Term, String) :-
    term_text(Term, String, string).

term_string(Term, String, Options) :-
    (   nonvar(String)
    ->  '$parse'(String, Term, Options)
    ;   '$written'(string, Term, [quoted(true)|Options], String)
    ).

term_text(Term, Text, Kind) :-
    (   nonvar(Text)
    ->  '$parse'(Text, Term, [])
    ;   '$quoted'(Kind, Term, Text)
    ).

%! atom_to_term(Atom, Term, Bindings)
%! read_term_from_atom(Atom, Term, Options)
%  Parses a text. Bindings lists its variables as `Name = Variable`.
atom_to_term(Atom, Term, Bindings) :-
    '$parse'(Atom, Term, [variable_names(Bindings)]).

read_term_from_atom(Atom, Term, Options) :-
    '$parse'(Atom, Term, Options).
