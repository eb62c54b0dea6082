% Text in colour.

:- module(ansi_term, [ansi_format/3]).

%! ansi_format(Attributes, Text, Arguments)
%  As `format/2`, but on a terminal with attributes such as `bold`, `underline`, `fg(red)` or `bg(255, 0, 0)`.
:- meta_predicate ansi_format(+, :, +).
ansi_format(Attributes, Format, Arguments) :-
    (   current_output(Stream),
        stream_property(Stream, tty(true)),
        \+ ( getenv('NO_COLOR', Value), Value \== '' ),
        \+ getenv('TERM', dumb),
        findall(Code, ( attribute(Attributes, Attribute), once(codes(Attribute, Own)), member(Code, Own) ), Codes),
        Codes \== []
    ->  atomic_list_concat(Codes, ;, Joined),
        setup_call_cleanup('$set_style'(Joined), format(Format, Arguments), '$set_style'(0))
    ;   format(Format, Arguments)
    ).

attribute(Attributes, Attribute) :-
    must_be(ground, Attributes),
    (   is_list(Attributes)
    ->  member(Attribute, Attributes)
    ;   Attribute = Attributes
    ).

% The numbers of ECMA-48 for an attribute.
codes(Name, [Code]) :-
    Names = [reset, bold, faint, italic, underline, blink(slow), blink(rapid), negative, conceal, crossed_out],
    nth0(Code, Names, Name).
codes(Attribute, Codes) :-
    Attribute =.. [Name|Colour],
    memberchk(Name-Base, [fg-30, bg-40, hfg-90, hbg-100, fg8-30, bg8-40]),
    colour_codes(Colour, Base, Codes).
codes(error, [1, 31]).
codes(warning, [31]).
codes(comment, [32]).
codes(code, [34]).

colour_codes([Name], Base, [Code]) :-
    memberchk(Name-N, [black-0, red-1, green-2, yellow-3, blue-4, magenta-5, cyan-6, white-7, default-9, h(Plain)-60]),
    (   nonvar(Plain)
    ->  colour_codes([Plain], N, [Own]),
        Code is Base + Own
    ;   Code is Base + N
    ).
colour_codes([N], Base, [Code, 5, N]) :-
    integer(N),
    Code is Base + 8.
colour_codes([Name], Base, Codes) :-
    atom(Name),
    atom_chars(Name, [#|Digits]),
    (   Digits = [R, G, B]
    ->  Hex = [R, R, G, G, B, B]
    ;   Hex = Digits
    ),
    hex_bytes(Hex, [Red, Green, Blue]),
    colour_codes([Red, Green, Blue], Base, Codes).
colour_codes([Red, Green, Blue], Base, [Code, 2, Red, Green, Blue]) :-
    Code is Base + 8.
