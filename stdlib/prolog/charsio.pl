% Reading and writing lists of codes, by the Quintus names, which call them chars.

:- module(charsio, [
    format_to_chars/3, format_to_chars/4, write_to_chars/2, write_to_chars/3, read_from_chars/2, read_term_from_chars/3,
    open_chars_stream/2, with_output_to_chars/2, with_output_to_chars/3, with_output_to_chars/4, atom_to_chars/2,
    atom_to_chars/3, number_to_chars/2, number_to_chars/3
]).

%! format_to_chars(Format, Arguments, Codes)
%! format_to_chars(Format, Arguments, Codes, Tail)
%  What `format/2` writes, as codes.
format_to_chars(Format, Arguments, Codes) :-
    format_to_codes(Format, Arguments, Codes).

format_to_chars(Format, Arguments, Codes, Tail) :-
    format_to_codes(Format, Arguments, Codes, Tail).

%! write_to_chars(Term, Codes)
%! write_to_chars(Term, Codes, Tail)
%  What `write/1` writes, as codes.
write_to_chars(Term, Codes) :-
    write_to_codes(Term, Codes).

write_to_chars(Term, Codes, Tail) :-
    write_to_codes(Term, Codes, Tail).

%! read_from_chars(Codes, Term)
%! read_term_from_chars(Codes, Term, Options)
%  Parses a list of codes.
read_from_chars(Codes, Term) :-
    read_from_codes(Codes, Term).

read_term_from_chars(Codes, Term, Options) :-
    read_term_from_codes(Codes, Term, Options).

%! open_chars_stream(Codes, Stream)
%  A stream that reads a list of codes.
open_chars_stream(Codes, Stream) :-
    open_codes_stream(Codes, Stream).

%! with_output_to_chars(Goal, Codes)
%! with_output_to_chars(Goal, Codes, Tail)
%! with_output_to_chars(Goal, Stream, Codes, Tail)
%  What a goal writes, as codes. Stream is the current output while it runs.
:- meta_predicate with_output_to_chars(0, -).
with_output_to_chars(Goal, Codes) :-
    with_output_to_codes(Goal, Codes).

:- meta_predicate with_output_to_chars(0, -, ?).
with_output_to_chars(Goal, Codes, Tail) :-
    with_output_to_codes(Goal, Codes, Tail).

:- meta_predicate with_output_to_chars(0, -, -, ?).
with_output_to_chars(Goal, Stream, Codes, Tail) :-
    with_output_to_codes(Goal, Stream, Codes, Tail).

%! atom_to_chars(Atom, Codes)
%! atom_to_chars(Atom, Codes, Tail)
%! number_to_chars(Number, Codes)
%! number_to_chars(Number, Codes, Tail)
%  The codes of an atom or a number.
atom_to_chars(Atom, Codes) :-
    atom_codes(Atom, Codes).

atom_to_chars(Atom, Codes, Tail) :-
    atom_codes(Atom, Own),
    append(Own, Tail, Codes).

number_to_chars(Number, Codes) :-
    number_codes(Number, Codes).

number_to_chars(Number, Codes, Tail) :-
    number_codes(Number, Own),
    append(Own, Tail, Codes).
