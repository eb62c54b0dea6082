% Reading a line as a list of words.

:- module(readln, [readln/1, readln/2, readln/5]).

%! readln(Words)
%! readln(Words, Last)
%! readln(Words, Last, Stops, WordCodes, Case)
%  Reads a line of the current input, and splits it into words, numbers and single marks. It stops after a code that is
%  in `Stops`, and `Last` is that code or `end_of_file`. `WordCodes` count as letters, and `Case` may be `lowercase`. A
%  backslash joins two lines.
readln(Words) :-
    readln(Words, _).

readln(Words, Last) :-
    readln(Words, Last, _, _, _).

readln(Words, Last, GivenStops, GivenWordCodes, Case) :-
    codes_or(GivenStops, "\n", Stops),
    codes_or(GivenWordCodes, "_0123456789", WordCodes),
    get_code(First),
    codes_up_to(First, Stops, Codes, End),
    phrase(words(WordCodes, Case, Own), Codes),
    Words = Own,
    Last = End.

codes_or(Given, Default, Codes) :-
    (   var(Given)
    ->  Codes = Default
    ;   '$string_codes'(Given, Codes, [])
    ).

codes_up_to(Code, Stops, Codes, Last) :-
    (   Code =:= -1
    ->  Codes = [],
        Last = end_of_file
    ;   memberchk(Code, Stops)
    ->  Codes = [Code],
        Last = Code
    ;   (   Code =:= 0'\\
        ->  get_code(Escaped),
            Kept is max(Escaped, 32)
        ;   Kept = Code
        ),
        Codes = [Kept|Rest],
        get_code(Next),
        codes_up_to(Next, Stops, Rest, Last)
    ).

words(WordCodes, Case, Words) -->
    (   [Code], { Code =< 32 }
    ->  words(WordCodes, Case, Words)
    ;   word(WordCodes, Case, Word)
    ->  { Words = [Word|Rest] },
        words(WordCodes, Case, Rest)
    ;   { Words = [] }
    ).

word(_, _, Number) -->
    digits(Whole),
    (   ".", digits([Digit|Digits])
    ->  { append([0'0|Whole], [0'., Digit|Digits], Codes) }
    ;   { Whole = [_|_], Codes = Whole }
    ),
    { number_codes(Number, Codes) }.
word(WordCodes, Case, Word) -->
    letters(WordCodes, [Code|Codes]),
    {   atom_codes(Atom, [Code|Codes]),
        ( Case == lowercase -> downcase_atom(Atom, Word) ; Word = Atom )
    }.
word(_, _, Mark) -->
    [Code],
    { char_code(Mark, Code) }.

digits(Digits) -->
    (   [Code], { Code >= 0'0, Code =< 0'9 }
    ->  { Digits = [Code|Rest] },
        digits(Rest)
    ;   { Digits = [] }
    ).

letters(WordCodes, Letters) -->
    (   [Code], { code_type(Code, csymf), Code =\= 0'_ ; memberchk(Code, WordCodes) }
    ->  { Letters = [Code|Rest] },
        letters(WordCodes, Rest)
    ;   { Letters = [] }
    ).
