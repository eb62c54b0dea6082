% The encoding UTF-8.

:- module(utf8, [utf8_codes//1]).

%! utf8_codes(Codes)//
%  The bytes that encode some codes. It works both ways.
utf8_codes([Code|Codes]) --> utf8_code(Code), !, utf8_codes(Codes).
utf8_codes([]) --> [].

utf8_code(Code) -->
    { nonvar(Code) },
    !,
    { once(( form(Limit, Mark, _, Count), Code < Limit )), First is Mark \/ Code >> (6 * Count) },
    [First],
    encoded(Count, Code).
utf8_code(Code) -->
    [First],
    { form(_, Mark, Bits, Count), First >> Bits =:= Mark >> Bits, !, High is First - Mark },
    decoded(Count, High, Code).

% form(Limit, Mark, Bits, Count): a code below Limit has Bits bits after Mark in its first byte, and Count more bytes.
form(0x80, 0, 7, 0).
form(0x800, 0xc0, 5, 1).
form(0x10000, 0xe0, 4, 2).
form(0x200000, 0xf0, 3, 3).

encoded(0, _) --> !.
encoded(Count, Code) -->
    { Left is Count - 1, Byte is 0x80 \/ (Code >> (6 * Left) /\ 0x3f) },
    [Byte],
    encoded(Left, Code).

decoded(0, Code, Code) --> !.
decoded(Count, High, Code) -->
    [Byte],
    { Byte >> 6 =:= 2, Left is Count - 1, More is High << 6 \/ (Byte /\ 0x3f) },
    decoded(Left, More, Code).
