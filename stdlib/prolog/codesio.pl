% Reading and writing lists of codes.

:- module(codesio, [
    format_to_codes/3, format_to_codes/4, write_to_codes/2, write_to_codes/3, read_from_codes/2, read_term_from_codes/3,
    open_codes_stream/2, with_output_to_codes/2, with_output_to_codes/3, with_output_to_codes/4, write_term_to_codes/3,
    write_term_to_codes/4
]).

%! format_to_codes(Format, Arguments, Codes)
%! format_to_codes(Format, Arguments, Codes, Tail)
%  What `format/2` writes, as codes.
format_to_codes(Format, Arguments, Codes) :-
    format(codes(Codes), Format, Arguments).

format_to_codes(Format, Arguments, Codes, Tail) :-
    format(codes(Codes, Tail), Format, Arguments).

%! write_to_codes(Term, Codes)
%! write_to_codes(Term, Codes, Tail)
%  What `write/1` writes, as codes.
write_to_codes(Term, Codes) :-
    format(codes(Codes), '~w', [Term]).

write_to_codes(Term, Codes, Tail) :-
    format(codes(Codes, Tail), '~w', [Term]).

%! read_from_codes(Codes, Term)
%! read_term_from_codes(Codes, Term, Options)
%  Parses a list of codes.
read_from_codes(Codes, Term) :-
    read_term_from_codes(Codes, Term, []).

read_term_from_codes(Codes, Term, Options) :-
    text_to_string(Codes, Text),
    term_string(Term, Text, Options).

%! open_codes_stream(Codes, Stream)
%  A stream that reads a list of codes.
open_codes_stream(Codes, Stream) :-
    open_string(Codes, Stream).

%! with_output_to_codes(Goal, Codes)
%! with_output_to_codes(Goal, Codes, Tail)
%! with_output_to_codes(Goal, Stream, Codes, Tail)
%  What a goal writes, as codes. Stream is the current output while it runs.
:- meta_predicate with_output_to_codes(0, -).
with_output_to_codes(Goal, Codes) :-
    with_output_to(codes(Codes), Goal).

:- meta_predicate with_output_to_codes(0, -, ?).
with_output_to_codes(Goal, Codes, Tail) :-
    with_output_to(codes(Codes, Tail), Goal).

:- meta_predicate with_output_to_codes(0, -, -, ?).
with_output_to_codes(Goal, Stream, Codes, Tail) :-
    with_output_to(codes(Codes, Tail), ( current_output(Stream), Goal )).

%! write_term_to_codes(Term, Codes, Options)
%! write_term_to_codes(Term, Codes, Tail, Options)
%  What `write_term/2` writes, as codes.
write_term_to_codes(Term, Codes, Options) :-
    write_term_to_codes(Term, Codes, [], Options).

write_term_to_codes(Term, Codes, Tail, Options) :-
    format(codes(Codes, Tail), '~W', [Term, Options]).
