% Taking strings apart.
%
% What strings have in common with atoms is in the module `text`.

:- module(strings, [string_code/3, normalize_space/2]).

%! string_code(N, String, Code)
%  The code at a position, counting from 1.
string_code(Index, Text, Code) :-
    error:var_or_count(Index),
    (   var(Index)
    ->  string_codes(Text, Codes),
        nth1(Index, Codes, Code)
    ;   Index > 0,
        Before is Index - 1,
        sub_string(Text, Before, 1, _, Part),
        string_codes(Part, [Code])
    ).

%! split_string(String, Separators, Padding, Parts)
%  Splits at any of some characters, and strips others from the parts.

%! normalize_space(Sink, Text)
%  A text with single spaces between its words, given to `atom(A)`, `string(S)` or `codes(Cs)`.
normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r", "", Pieces),
    '$convert'(string, '', Empty),
    exclude(==(Empty), Pieces, Words),
    '$join'(Words, ' ', Joined),
    format(Sink, '~a', [Joined]).
