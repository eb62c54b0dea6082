% Edinburgh input and output.
%
% These predicates are older than ISO Prolog's streams, and are built on them here.

:- module(edinburgh, [
    get0/1, get/1, see/1, seeing/1, seen/0, tell/1, append/1, telling/1, told/0, get0/2, get/2, skip/1, skip/2, put/2,
    display/2, unknown/2, fileerrors/2
]).

%! get0(Code)
%! get0(Stream, Code)
%! get(Code)
%! get(Stream, Code)
%  The next code, or the next that is not white space.
get0(Code) :-
    get_code(Code).

get0(Stream, Code) :-
    get_code(Stream, Code).

get(Code) :-
    current_input(Stream),
    get(Stream, Code).

get(Stream, Code) :-
    get_code(Stream, Next),
    (   Next >= 0, Next =< 32
    ->  get(Stream, Code)
    ;   Code = Next
    ).

%! skip(Character)
%! skip(Stream, Character)
%  Reads up to and including a character, which may be given as a code.
skip(Character) :-
    current_input(Stream),
    skip(Stream, Character).

skip(Stream, Character) :-
    code_of(Character, Code),
    '$skip'(Stream, Code).

%! put(Stream, Character)
%  Writes a character, which may be given as a code.
put(Stream, Character) :-
    code_of(Character, Code),
    put_code(Stream, Code).

code_of(Character, Code) :-
    (   integer(Character)
    ->  Code = Character
    ;   nonvar(Character),
        Character = [Own],
        integer(Own)
    ->  Code = Own
    ;   string(Character),
        string_codes(Character, [Own])
    ->  Code = Own
    ;   char_code(Character, Code)
    ).

%! see(File)
%! seeing(Stream)
%! seen
%  Reads from a file from now on; tells from which; closes it.
see(File) :-
    stream_for(File, read, user_input, Stream),
    set_input(Stream).

seeing(Name) :-
    current_input(Stream),
    name_of(Stream, user_input, Name).

seen :-
    current_input(Stream),
    close(Stream).

%! tell(File)
%! append(File)
%! telling(Stream)
%! told
%  Writes or appends to a file from now on; tells to which; closes it.
tell(File) :-
    stream_for(File, write, user_output, Stream),
    set_output(Stream).

append(File) :-
    stream_for(File, append, user_output, Stream),
    set_output(Stream).

telling(Name) :-
    current_output(Stream),
    name_of(Stream, user_output, Name).

told :-
    current_output(Stream),
    close(Stream).

% The open stream that File stands for, or else a new one. User is the stream that `user` means.
stream_for(File, Mode, User, Stream) :-
    must_be(nonvar, File),
    (   File == user
    ->  Stream = User
    ;   File = '$stream'(_)
    ->  Stream = File
    ;   (   stream_property(Stream, alias(File))
        ;   stream_property(Stream, file_name(File)),
            stream_property(Stream, mode(Mode))
        )
    ->  true
    ;   catch(open(File, Mode, Stream), error(Formal, Context), ( \+ fails_quietly, throw(error(Formal, Context)) )),
        ( '$dialect'(has_nested_see_and_tell, true) -> '$nest_stream'(Stream) ; true )
    ).

name_of(Stream, User, Name) :-
    (   ( Name == user ; '$dialect'(has_nested_see_and_tell, true) ),
        stream_property(Stream, alias(User))
    ->  Name = user
    ;   Name = Stream
    ).

%! display(Stream, Term)
%  Writes a term to a stream with no operators.
display(Stream, Term) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%! unknown(Old, New)
%  Tells and sets what a call of an unknown predicate does: `fail`, or `trace`, which raises an error.
unknown(Old, New) :-
    current_prolog_flag(unknown, Before),
    ( Before == error -> Old = trace ; Old = Before ),
    ( New == trace -> After = error ; After = New ),
    set_prolog_flag(unknown, After).

%! fileerrors(Old, New)
%  Tells and sets whether `see/1` and `tell/1` raise an error for a file that they cannot open. If not, they fail.
fileerrors(Old, New) :-
    ( fails_quietly -> Old = false ; Old = true ),
    must_be(boolean, New),
    retractall(edinburgh:fails_quietly),
    ( New == false -> assertz(edinburgh:fails_quietly) ; true ).

:- dynamic fails_quietly/0.
