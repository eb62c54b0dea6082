% Small grammars for white space, words and numbers.
%
% They work on codes, and test those of ASCII by arithmetic. A list of characters serves too, more slowly.

:- module(basics, [
    blank/2, blanks/2, white/2, whites/2, blanks_to_nl/2, nonblank/3, nonblanks/3, eol/2, eos/2, remainder/3, string/3,
    string_without/4, alpha_to_lower/3, prolog_var_name/3, digit/3, digits/3, integer/3, float/3, number/3, xdigit/3,
    xdigits/3, xinteger/3, atom/3
]).

%! blank//
%! blanks//
%  One character of white space, or all that come next. A line end counts.
blank --> [Code], { is_blank(Code) }.

blanks --> ( [Code], { is_blank(Code) } -> blanks ; [] ).

is_blank(Code) :-
    (   integer(Code), Code < 128
    ->  ( Code >= 32 -> Code =:= 32 ; Code >= 9, Code =< 13 )
    ;   nonvar(Code),
        code_type(Code, space)
    ).

%! white//
%! whites//
%  One space or tab, or all that come next.
white --> [Code], { is_white(Code) }.

whites --> ( [Code], { is_white(Code) } -> whites ; [] ).

is_white(Code) :-
    (   integer(Code)
    ->  ( Code =:= 32 -> true ; Code =:= 9 )
    ;   nonvar(Code),
        code_type(Code, white)
    ).

%! blanks_to_nl//
%  White space up to and including a line end, or up to the end of the input.
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

%! nonblank(Code)//
%! nonblanks(Codes)//
%  One visible character, or all that come next.
nonblank(Code) --> [Code], { is_visible(Code) }.

nonblanks(Codes) -->
    (   [Code], { Codes = [Code|Rest], is_visible(Code) }
    ->  nonblanks(Rest)
    ;   { Codes = [] }
    ).

is_visible(Code) :-
    (   integer(Code), Code < 127
    ->  Code > 32
    ;   code_type(Code, graph)
    ).

%! eol//
%! eos//
%  The end of a line or of the input; and the end of the input alone.
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

eos([], []).

%! remainder(Codes)//
%  All the rest of the input.
remainder(Codes, Codes, []).

%! string(Codes)//
%  Any codes: first none, and then one more at each try.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%! string_without(Ends, Codes)//
%  All the codes before the first that is among `Ends`.
string_without(Ends, Codes) -->
    { string(Ends) -> string_codes(Ends, List) ; List = Ends },
    (   { nonvar(List), List = [End|Others], Others == [], integer(End) }
    ->  before_code(End, Codes)
    ;   before_any(List, Codes)
    ).

before_code(End, Codes) -->
    (   [Code], { Codes = [Code|Rest], nonvar(Code), Code \== End }
    ->  before_code(End, Rest)
    ;   { Codes = [] }
    ).

before_any(Ends, Codes) -->
    (   [Code], { Codes = [Code|Rest], \+ memberchk(Code, Ends) }
    ->  before_any(Ends, Rest)
    ;   { Codes = [] }
    ).

%! alpha_to_lower(Lower)//
%  A letter, which is given in lower case.
alpha_to_lower(Lower) -->
    [Code],
    {   var(Code)
    ->  Lower = Code
    ;   integer(Code), Code < 128
    ->  Own is Code \/ 32,
        Own >= 0'a,
        Own =< 0'z,
        ( Lower == Code -> true ; Lower = Own )
    ;   code_type(Code, alpha),
        ( code_type(Code, upper(Own)) -> true ; Own = Code ),
        ( Lower == Code -> true ; Lower = Own )
    }.

%! prolog_var_name(Name)//
%  The name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    [First],
    { First == 0'_ -> true ; code_type(First, upper) -> true },
    name_codes(Rest),
    { atom_codes(Name, [First|Rest]) }.

name_codes(Codes) -->
    (   [Code], { nonvar(Code), code_type(Code, csym) }
    ->  { Codes = [Code|Rest] },
        name_codes(Rest)
    ;   { Codes = [] }
    ).

%! digit(Code)//
%! digits(Codes)//
%  One decimal digit, or all that come next.
digit(Code) --> [Code], { is_digit(Code) }.

digits(Codes) -->
    (   [Code], { Codes = [Code|Rest], is_digit(Code) }
    ->  digits(Rest)
    ;   { Codes = [] }
    ).

is_digit(Code) :-
    (   integer(Code)
    ->  Code >= 0'0,
        Code =< 0'9
    ;   code_type(Code, digit)
    ).

%! integer(Integer)//
%! float(Float)//
%! number(Number)//
%  Reads a number, which may have a sign. If the number is given, it writes it.
integer(Integer) -->
    (   { var(Integer) }
    ->  sign(Sign),
        natural(Size),
        { Integer is Sign * Size }
    ;   written('~d', Integer)
    ).

float(Float) -->
    (   { float(Float) }
    ->  written('~w', Float)
    ;   number(Number),
        { float(Number), Float = Number }
    ).

number(Number) -->
    (   { var(Number) }
    ->  sign(Sign),
        natural(Whole),
        after_whole(Whole, Size),
        { Number is Sign * Size }
    ;   { must_be(number, Number) },
        written('~w', Number)
    ).

sign(Sign) -->
    (   [Code], { Code == 0'- }
    ->  { Sign = -1 }
    ;   [Code], { Code == 0'+ }
    ->  { Sign = 1 }
    ;   { Sign = 1 }
    ).

natural(Value) -->
    [Code],
    { weight(Code, First) },
    more_digits(First, Value).

more_digits(Before, Value) -->
    (   [Code], { weight(Code, Weight) }
    ->  { Next is Before * 10 + Weight },
        more_digits(Next, Value)
    ;   { Value = Before }
    ).

weight(Code, Weight) :-
    (   integer(Code)
    ->  Code >= 0'0,
        Code =< 0'9,
        Weight is Code - 0'0
    ;   nonvar(Code),
        code_type(Code, digit(Weight))
    ).

% The fraction and the exponent, if there are any. It takes the reader to round a float correctly.
after_whole(Whole, Number) -->
    (   ".", digit(Digit)
    ->  digits(Digits),
        ( exponent_mark -> exponent(Exponent) ; { Exponent = [] } ),
        { float_of(Whole, [Digit|Digits], Exponent, Number) }
    ;   exponent_mark
    ->  exponent(Exponent),
        { float_of(Whole, "0", Exponent, Number) }
    ;   { Number = Whole }
    ).

exponent_mark --> [Code], { Code == 0'e -> true ; Code == 0'E }.

exponent([0'e|Codes]) -->
    integer(Power),
    { number_codes(Power, Codes) }.

float_of(Whole, Fraction, Exponent, Float) :-
    number_codes(Whole, Start),
    append(Fraction, Exponent, End),
    append(Start, [0'.|End], Codes),
    number_codes(Float, Codes).

%! xdigit(Weight)//
%! xdigits(Weights)//
%! xinteger(Integer)//
%  The value of a hexadecimal digit, of each that comes next, or of a whole number. A number that is given is written.
xdigit(Weight) -->
    [Code],
    {   integer(Code)
    ->  (   Code =< 0'9
        ->  weight(Code, Weight)
        ;   Letter is (Code \/ 32) - 0'a,
            Letter >= 0,
            Letter < 6,
            Weight is Letter + 10
        )
    ;   var(Code)
    ->  nth0(Weight, "0123456789abcdef", Code)
    ;   code_type(Code, xdigit(Weight))
    }.

xdigits(Weights) -->
    (   { Weights = [Weight|Rest] }, xdigit(Weight)
    ->  xdigits(Rest)
    ;   { Weights = [] }
    ).

xinteger(Integer) -->
    (   { integer(Integer) }
    ->  written('~16r', Integer)
    ;   sign(Sign),
        xdigit(First),
        more_xdigits(First, Size),
        { Integer is Sign * Size }
    ).

more_xdigits(Before, Value, Codes, Rest) :-
    (   Codes = [Code|_], nonvar(Code), xdigit(Weight, Codes, After)
    ->  Next is Before * 16 + Weight,
        more_xdigits(Next, Value, After, Rest)
    ;   Value = Before,
        Rest = Codes
    ).

%! atom(Term)//
%  Writes an atom, or any other term, which must be given.
atom(Term) -->
    { must_be(nonvar, Term) },
    written('~w', Term).

written(Format, Term, Codes, Rest) :-
    format(codes(Own), Format, [Term]),
    append(Own, Rest, Codes).
