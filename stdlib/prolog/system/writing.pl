% Writing.

:- module(writing, [print/1, print/2, display/1, tab/1, tab/2, put/1, ttyflush/0, with_output_to/2, '$portraying'/3,
    write_length/3]).

%! write(Term)
%! write(Stream, Term)
%  Writes a term without quotes.

%! writeln(Term)
%! writeln(Stream, Term)
%  Writes a term and a new line.

%! writeq(Term)
%! writeq(Stream, Term)
%  Writes a term so that it reads back.

%! print(Term)
%! print(Stream, Term)
%  As `writeq`, but first offers each part of the term to the program's `portray/1`.
print(Term) :-
    write_term(Term, [portray(true), numbervars(true), quoted(true)]).

print(Stream, Term) :-
    write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).

%! write_canonical(Term)
%! write_canonical(Stream, Term)
%! display(Term)
%  Writes a term without operators.
display(Term) :-
    write_term(Term, [ignore_ops(true)]).

%! write_term(Term, Options)
%! write_term(Stream, Term, Options)
%  Writes with the options `quoted`, `ignore_ops`, `numbervars`, `max_depth`, `variable_names`, `portray`, `cycles`,
%  `spacing`, `priority`, `fullstop`, `nl`, `dotlists`, `no_lists` and `brace_terms`.

%! nl
%! nl(Stream)
%  Writes a new line.

%! tab(N)
%! tab(Stream, N)
%  Writes spaces.
tab(N) :-
    current_output(Stream),
    tab(Stream, N).

tab(Stream, N) :-
    Count is N,
    must_be(integer, Count),
    Width is max(Count, 0),
    '$format'(Stream, '~*c', [Width, 32]).

%! put_char(Char)
%! put_char(Stream, Char)
%  Writes a character.

%! put_code(Code)
%! put_code(Stream, Code)
%! put(Code)
%  Writes the character with a code.
put(Character) :-
    (   atom(Character)
    ->  put_char(Character)
    ;   Code is Character,
        put_code(Code)
    ).

%! put_byte(Byte)
%! put_byte(Stream, Byte)
%  Writes a byte to a binary stream.

%! flush_output
%! flush_output(Stream)
%! ttyflush
%  Sends on what has been written.
ttyflush :-
    flush_output(user_output).

%! with_output_to(Sink, Goal)
%  Gives what a goal writes to `atom(A)`, `string(S)`, `codes(Cs)`, `chars(Cs)`, `codes(Cs, Tail)` or a stream.
:- meta_predicate with_output_to(+, 0).
with_output_to(Sink, Goal) :-
    current_output(Old),
    (   '$is_text_sink'(Sink)
    ->  setup_call_cleanup(start_capture(Stream), captured(Goal, Stream, Text), end_capture(Stream, Old)),
        '$deliver'(Sink, Text)
    ;   ( var(Sink) ; is_stream(Sink) ; '$dialect'(has_specific_text_errors, true) )
    ->  setup_call_cleanup(set_output(Sink), once(Goal), set_output(Old))
    ;   domain_error(output_sink, Sink)
    ).

start_capture(Stream) :-
    '$capture'(Stream),
    set_output(Stream).

captured(Goal, Stream, Text) :-
    once(Goal),
    '$captured'(Stream, string, Text).

end_capture(Stream, Old) :-
    set_output(Old),
    close(Stream).

% write_term/3 calls this when portray/1 has to be run. Each part that portray/1 prints is replaced by a variable, whose
% name is the printed text.
'$portraying'(Stream, Term, Options) :-
    (   acyclic_term(Term)
    ->  portrayed(Term, Shown, Names, [])
    ;   Shown = Term,
        Names = []
    ),
    append(Options, [portray(false), variable_names(Names)], Plain),
    write_term(Stream, Shown, Plain).

portrayed(Term, Shown, Names, Rest) :-
    (   var(Term)
    ->  Shown = Term,
        Names = Rest
    ;   findall(Text, with_output_to(atom(Text), user:portray(Term)), [Text])
    ->  Names = [Text = Shown|Rest]
    ;   portrayed_parts(Term, Shown, Names, Rest)
    ).

% The items of a list are offered to portray/1, but its tails are not.
portrayed_parts([First|Others], [Shown|More], Names, Rest) :- !,
    portrayed(First, Shown, Names, Middle),
    (   nonvar(Others),
        ( Others = [] ; Others = [_|_] )
    ->  portrayed_parts(Others, More, Middle, Rest)
    ;   portrayed(Others, More, Middle, Rest)
    ).
portrayed_parts(Term, Shown, Names, Rest) :-
    Term =.. [Name|Parts],
    foldl(portrayed, Parts, Own, Names, Rest),
    Shown =.. [Name|Own].

%! write_length(Term, Length, Options)
%  How many characters `write_term/2` would write. With the option `max_length(N)`, fails if they are more than N.
write_length(Term, Length, Options) :-
    select_option(max_length(Most), Options, Others, inf),
    with_output_to(string(Text), write_term(Term, Others)),
    string_length(Text, Length),
    Length =< Most.
