% Edinburgh input and output.
%
% These predicates are older than ISO Prolog's streams, and are built on them here.

:- module(edinburgh, [get0/1, get/1, see/1, seeing/1, seen/0, tell/1, append/1, telling/1, told/0]).

%! get0(Code)
%! get(Code)
%  The next code, or the next that is not white space.
get0(Code) :-
    get_code(Code).

get(Code) :-
    get_code(Next),
    (   between(0, 32, Next)
    ->  get(Code)
    ;   Code = Next
    ).

%! see(File)
%! seeing(Stream)
%! seen
%  Reads from a file from now on; tells from which; closes it.
see(File) :-
    stream_for(File, read, user_input, Stream),
    set_input(Stream).

seeing(Stream) :-
    current_input(Stream).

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

telling(Stream) :-
    current_output(Stream).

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
    ;   open(File, Mode, Stream)
    ).
