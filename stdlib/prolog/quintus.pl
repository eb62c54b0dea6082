% Names from Quintus Prolog.

:- module(quintus, [
    genarg/3, simple/1, atom_char/2, midstring/3, midstring/4, midstring/5, midstring/6, on_exception/3,
    raise_exception/1, prolog_flag/2, no_style_check/1, compile/1, skip_line/0, skip_line/1, current_stream/3,
    stream_position/3, date/1, unix/1, sin/2, cos/2, tan/2, asin/2, acos/2, atan/2, atan2/3, log/2, log10/2, pow/3,
    sqrt/2, floor/2, ceiling/2, round/2, sign/2
]).

%! genarg(N, Term, Argument)
%  As `arg`.
genarg(N, Term, Argument) :-
    arg(N, Term, Argument).

%! simple(Term)
%  Whether a term is atomic or an unbound variable.
simple(Term) :-
    \+ compound(Term).

%! atom_char(Character, Code)
%  As `char_code`.
atom_char(Character, Code) :-
    char_code(Character, Code).

%! midstring(Whole, Middle, Ends, …)
%  An atom, a part of it, and the rest of it. Further arguments are the lengths before, of and after that part.
midstring(Whole, Middle, Ends) :-
    midstring(Whole, Middle, Ends, _, _, _).

midstring(Whole, Middle, Ends, Before) :-
    midstring(Whole, Middle, Ends, Before, _, _).

midstring(Whole, Middle, Ends, Before, Length) :-
    midstring(Whole, Middle, Ends, Before, Length, _).

midstring(Whole, Middle, Ends, Before, Length, After) :-
    (   var(Whole)
    ->  atom_length(Middle, Length),
        sub_atom(Ends, 0, Before, After, Front),
        sub_atom(Ends, Before, After, 0, Back),
        atomic_list_concat([Front, Middle, Back], Whole)
    ;   sub_atom(Whole, Before, Length, After, Middle),
        sub_atom(Whole, 0, Before, _, Front),
        sub_atom(Whole, _, After, 0, Back),
        atom_concat(Front, Back, Ends)
    ).

%! on_exception(Ball, Goal, Recovery)
%! raise_exception(Ball)
%  As `catch` and `throw`.
:- meta_predicate on_exception(+, 0, 0).
on_exception(Ball, Goal, Recovery) :-
    catch(Goal, Ball, Recovery).

raise_exception(Ball) :-
    throw(Ball).

%! prolog_flag(Flag, Value)
%  As `current_prolog_flag`.
prolog_flag(Flag, Value) :-
    current_prolog_flag(Flag, Value).

%! no_style_check(Style)
%  Turns off the warnings for `single_var` or `discontiguous`.
no_style_check(Style) :-
    must_be(atom, Style),
    (   Style == single_var
    ->  style_check(-singleton)
    ;   Style == (discontiguous)
    ->  style_check(-Style)
    ;   domain_error(style_name, Style)
    ).

%! compile(Files)
%  As `consult`.
:- meta_predicate compile(:).
compile(Files) :-
    consult(Files).

%! skip_line
%! skip_line(Stream)
%  Reads past the end of the line.
skip_line :-
    current_input(Stream),
    skip_line(Stream).

skip_line(Stream) :-
    read_line_to_codes(Stream, _).

%! current_stream(File, Mode, Stream)
%  Each open stream, with its mode and its file. File is `[]` if it has none.
current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Mode)),
    (   stream_property(Stream, file_name(Name))
    ->  File = Name
    ;   File = []
    ).

%! stream_position(Stream, Old, New)
%  Gets the position of a stream, and moves it to another.
stream_position(Stream, Old, New) :-
    must_be(nonvar, Stream),
    once(stream_property(Stream, position(Old))),
    (   Old == New
    ->  true
    ;   set_stream_position(Stream, New)
    ).

%! date(Date)
%  Today, as `date(Year, Month, Day)`.
date(date(Year, Month, Day)) :-
    get_time(Now),
    stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), local).

%! unix(Request)
%  Asks the system for `argv(Words)`, `args(Words)`, `cd(Folder)`, `access(File, 0)`, `system(Command)` or
%  `shell(Command)`.
unix(Request) :-
    must_be(nonvar, Request),
    request(Request).

request(args(Words)) :-
    current_prolog_flag(argv, Words).
request(argv(Values)) :-
    current_prolog_flag(argv, Words),
    maplist(quintus:word_value, Words, Values).
request(cd(Folder)) :-
    working_directory(_, Folder).
request(access(File, 0)) :-
    access_file(File, read).
request(system(Command)) :-
    shell(Command).
request(shell(Command)) :-
    shell(Command).

word_value(Word, Value) :-
    (   atom_number(Word, Number)
    ->  Value = Number
    ;   Value = Word
    ).

%! sin(X, Result)
%! cos(X, Result)
%! tan(X, Result)
%! asin(X, Result)
%! acos(X, Result)
%! atan(X, Result)
%! atan2(Y, X, Result)
%! log(X, Result)
%! log10(X, Result)
%! pow(X, Y, Result)
%! sqrt(X, Result)
%! floor(X, Result)
%! ceiling(X, Result)
%! round(X, Result)
%! sign(X, Result)
%  The arithmetic function of that name, as a predicate.
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Z) :- Z is atan2(Y, X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
pow(X, Y, Z) :- Z is X ** Y.
sqrt(X, Y) :- Y is sqrt(X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
round(X, Y) :- Y is round(X).
sign(X, Y) :- Y is sign(X).
