% Messages.

:- module(messages, [print_message/2, print_message_lines/3, message_to_string/2, version/0, '$report_in_own_words'/1]).

%! print_message(Kind, Message)
%  Writes a message to standard error. The kind is `error`, `warning`, `informational` or `silent`. The message is an
%  error term, `format(Format, Arguments)`, or a term that your rules for `prolog:message//1` turn into lines.
%  If your `message_hook(Message, Kind, Lines)` succeeds, nothing is written.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    \+ \+ (   is_intercepted(Message, Kind)
          ->  true
          ;   Kind == silent
          ->  true
          ;   write_message(Kind, Message)
          ).

% The top level calls this with a ball that nothing has caught. It fails if the program has nothing to say about it.
'$report_in_own_words'(Ball) :-
    (   Ball = error(_, _)
    ->  Message = Ball
    ;   Message = unhandled_exception(Ball)
    ),
    (   is_intercepted(Message, error)
    ->  true
    ;   own_lines(Ball, Lines),
        text_of_lines(Lines, Text),
        '$report'(error, Text, [], none)
    ).

% A hook may print messages itself, so it is not asked about the one that it is busy with.
is_intercepted(Message, Kind) :-
    '$has_hook'(user, message_hook, 3),
    (   '$global'('$messages', Busy)
    ->  \+ ( member(Other, Busy), Other =@= Message )
    ;   Busy = []
    ),
    lines(Message, Lines),
    b_setval('$messages', [Message|Busy]),
    user:message_hook(Message, Kind, Lines).

write_message(Kind, Message) :-
    (   own_lines(Message, Lines)
    ->  write_own(Kind, Message, Lines)
    ;   Kind == error,
        subsumes_term(error(_, _), Message)
    ->  '$explanation'(Message, Text, Notes),
        report_error(Text, Notes)
    ;   '$dialect'(names_message_kinds, true)
    ->  write_plainly(Kind, Message)
    ;   standard_lines(Message, Lines),
        print_message_lines(user_error, kind(Kind), Lines)
    ).

write_own(error, error(_, _), Lines) :- !,
    text_of_lines(Lines, Text),
    report_error(Text, []).
write_own(Kind, _, Lines) :-
    print_message_lines(user_error, kind(Kind), Lines).

report_error(Text, Notes) :-
    (   '$dialect'(counts_printed_errors, true)
    ->  '$report'(error, Text, Notes, loading)
    ;   '$report'(error, Text, Notes, none)
    ).

write_plainly(Kind, Message) :-
    format(user_error, '~w: ', [Kind]),
    (   nonvar(Message),
        Message = format(Format, Arguments)
    ->  format(user_error, Format, Arguments)
    ;   writeq(user_error, Message)
    ),
    nl(user_error).

lines(Message, Lines) :-
    (   own_lines(Message, Own)
    ->  Lines = Own
    ;   standard_lines(Message, Lines)
    ).

% The lines that the program's own rules give.
own_lines(Message, Lines) :-
    nonvar(Message),
    (   '$has_hook'(prolog, message, 3),
        prolog:message(Message, Lines, [])
    ->  true
    ;   Message = error(Formal, _),
        nonvar(Formal),
        '$has_hook'(prolog, error_message, 3),
        prolog:error_message(Formal, Lines, [])
    ->  true
    ).

standard_lines(Message, Lines) :-
    (   nonvar(Message),
        known_lines(Message, Known)
    ->  Lines = Known
    ;   Lines = ['Unknown message: ~p'-[Message]]
    ).

known_lines(format(Format, Arguments), [Format-Arguments]).
known_lines(error(Formal, Context), ['~w'-[Text]]) :-
    '$explanation'(error(Formal, Context), Text, _).
known_lines(unhandled_exception(Ball), ['Unhandled exception: '-[]|Lines]) :-
    (   own_lines(Ball, Lines)
    ->  true
    ;   Lines = ['~p'-[Ball]]
    ).
known_lines(assertion_failed(_, Goal), ['Assertion failed: ~p'-[Goal]]).

%! message_to_string(Message, String)
%  The text that `print_message/2` has for a message, without any prefix.
message_to_string(Message, String) :-
    lines(Message, Lines),
    text_of_lines(Lines, Text),
    String = Text.

text_of_lines(Lines, Text) :-
    with_output_to(string(Text), ( current_output(Stream), write_elements(Lines, Stream, '') )).

%! print_message_lines(Stream, Prefix, Lines)
%  Writes the lines of a message, each after a prefix, which is a format or `kind(Kind)`. The list holds
%  `Format-Arguments`, plain formats, `ansi(Attributes, Format, Arguments)`, `url(Place)` and `nl`. With `at_same_line`
%  first it goes on in the current line, and with `flush` last it leaves its own line open.
print_message_lines(Stream, Wanted, Lines) :-
    must_be(nonvar, Wanted),
    must_be(list, Lines),
    (   Wanted = kind(Kind)
    ->  prefix(Kind, Prefix)
    ;   Prefix = Wanted
    ),
    (   Lines = [First|_],
        First == at_same_line
    ->  true
    ;   write_prefix(Stream, Prefix)
    ),
    write_elements(Lines, Stream, Prefix),
    (   last(Lines, Last),
        Last == flush
    ->  true
    ;   nl(Stream)
    ).

prefix(Kind, Prefix) :-
    (   '$dialect'(names_message_kinds, true)
    ->  Prefix = '~N~w: '-[Kind]
    ;   memberchk(Kind-Own, [
            error-'~NERROR: ', warning-'~NWarning: ', informational-'~N% ', information-'~N% ', debug(_)-'~N% '
        ])
    ->  Prefix = Own
    ;   Prefix = '~N'
    ).

write_prefix(Stream, Prefix) :-
    (   Prefix = Format-Arguments
    ->  format(Stream, Format, Arguments)
    ;   format(Stream, Prefix, [])
    ).

write_elements([], _, _).
write_elements([Element|Elements], Stream, Prefix) :-
    must_be(nonvar, Element),
    (   Element \== nl
    ->  write_element(Element, Stream)
    ;   Elements == []
    ->  true
    ;   nl(Stream),
        write_prefix(Stream, Prefix)
    ),
    write_elements(Elements, Stream, Prefix).

write_element(Format-Arguments, Stream) :- !,
    format(Stream, Format, Arguments).
write_element(ansi(_, Format, Arguments), Stream) :- !,
    format(Stream, Format, Arguments).
write_element(url(Place), Stream) :- !,
    write(Stream, Place).
write_element(url(_, Label), Stream) :- !,
    write(Stream, Label).
write_element(flush, Stream) :- !,
    flush_output(Stream).
write_element(full_stop, Stream) :- !,
    write(Stream, '.').
write_element(Mark, _) :-
    memberchk(Mark, [at_same_line, begin(_, _), end(_)]),
    !.
write_element(Format, Stream) :-
    format(Stream, Format, []).

%! version
%  Writes bbl's version to standard error.
version :-
    '$version'(Version),
    format(user_error, '~Nbbl ~w~n', [Version]).
