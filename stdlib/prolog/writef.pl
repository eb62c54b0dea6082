% Formatted output as in Edinburgh Prolog.

:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%! writef(Text)
%! writef(Text, Arguments)
%  Writes a text with `%w` for a term, `%d` without operators, `%s` codes, `%10l`, `%10c` or `%10r` aligned in ten
%  columns, and `\n` for a new line.
writef(Format) :-
    writef(Format, []).

writef(Format, Arguments) :-
    string_codes(Format, Codes),
    write_codes(Codes, Arguments).

%! swritef(String, Text)
%! swritef(String, Text, Arguments)
%  The same, into a string.
swritef(String, Format) :-
    swritef(String, Format, []).

swritef(String, Format, Arguments) :-
    with_output_to(string(String), writef(Format, Arguments)).

% What is no directive, or lacks its argument, is written as it is.
write_codes([], _).
write_codes([Code|Codes], Arguments) :-
    (   Code == 0'%,
        directive(Arguments, Others, Codes, Rest)
    ->  write_codes(Rest, Others)
    ;   Code == 0'\\,
        escape(Meant, Codes, Rest)
    ->  put_code(Meant),
        write_codes(Rest, Arguments)
    ;   put_code(Code),
        write_codes(Codes, Arguments)
    ).

directive(Arguments, Arguments) --> "f", !, { ttyflush }.
directive(Arguments, _) --> { var(Arguments) }, !, { fail }.
directive([Term|Others], Others) --> "w", !, { write(Term) }.
directive([Term|Others], Others) --> "q", !, { writeq(Term) }.
directive([Term|Others], Others) --> "d", !, { write_canonical(Term) }.
directive([Term|Others], Others) --> ( "p" ; "t" ), !, { print(Term) }.
directive([Code|Others], Others) --> "n", !, { put(Code) }.
directive([Codes|Others], Others) --> "s", !, { is_list(Codes), format('~s', [Codes]) }.
directive([Term, Times|Others], Others) --> "r", !, { forall(between(1, Times, _), write(Term)) }.
directive([Term|Others], Others) -->
    number(3, 0, Width), [Letter],
    {   code_type(Letter, to_upper(Side)),
        format(string(Text), '~w', [Term]),
        string_length(Text, Length),
        Room is Width - Length,
        once(margins(Side, Room, Left, Right)),
        format('~*c~w~*c', [Left, 0'\s, Text, Right, 0'\s])
    }.

% A side that is padded gets at least one space.
margins(0'l, Room, 0, Right) :-
    Right is max(1, Room).
margins(0'r, Room, Left, 0) :-
    Left is max(1, Room).
margins(0'c, Room, Left, Right) :-
    Right is max(1, Room // 2),
    Left is max(1, Room - Right).

escape(Code) --> [Letter], { memberchk(Letter-Code, [0'n-10, 0'l-10, 0'r-13, 0't-9, 0'\\ - 0'\\, 0'% - 0'%]) }, !.
escape(Code) --> number(3, 0, Code).

% At least one digit, and at most so many.
number(Most, Before, Value) -->
    [Digit],
    { code_type(Digit, digit(Weight)), Own is 10 * Before + Weight, Fewer is Most - 1 },
    ( { Fewer > 0 }, number(Fewer, Own, Value) -> [] ; { Value = Own } ).
