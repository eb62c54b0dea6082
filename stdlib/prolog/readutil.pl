% Reading lines and whole files.

:- module(readutil, [
    read_line_to_string/2, read_line_to_codes/2, read_stream_to_codes/2, read_stream_to_codes/3, read_file_to_string/3,
    read_file_to_codes/3
]).

%! read_line_to_string(Stream, String)
%! read_line_to_codes(Stream, Codes)
%  Reads a line, without its end.
read_line_to_string(Stream, Line) :-
    read_line_to_codes(Stream, Codes),
    (   Codes == end_of_file
    ->  Line = Codes
    ;   '$convert'(string, Codes, Line)
    ).

read_line_to_codes(Stream, Codes) :-
    get_code(Stream, First),
    (   First =:= -1
    ->  Codes = end_of_file
    ;   line(First, Stream, Own),
        Codes = Own
    ).

% The codes up to the end of the line, given the first.
line(Code, Stream, Codes) :-
    (   ( Code =:= -1 ; Code =:= 10 )
    ->  Codes = []
    ;   Codes = [Code|Rest],
        get_code(Stream, Next),
        line(Next, Stream, Rest)
    ).

%! read_stream_to_codes(Stream, Codes)
%! read_stream_to_codes(Stream, Codes, Tail)
%  Reads the rest of a stream.
read_stream_to_codes(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code),
    (   Code =:= -1
    ->  Codes = Tail
    ;   Codes = [Code|Rest],
        read_stream_to_codes(Stream, Rest, Tail)
    ).

%! read_file_to_string(File, String, Options)
%! read_file_to_codes(File, Codes, Options)
%  Reads a whole file. The options are those of `open/4`, and `tail`.
read_file_to_string(File, String, Options) :-
    read_file_to_codes(File, Codes, Options),
    '$convert'(string, Codes, String).

read_file_to_codes(File, Codes, Options) :-
    must_be(list, Options),
    (   selectchk(tail(Tail), Options, Others)
    ->  true
    ;   Tail = [],
        Others = Options
    ),
    % A text stream and one of octets differ only in whether bytes can be read from it.
    (   selectchk(type(binary), Others, Rest)
    ->  Opening = [encoding(octet)|Rest]
    ;   Opening = Others
    ),
    setup_call_cleanup(open(File, read, Stream, Opening), read_stream_to_codes(Stream, Codes, Tail), close(Stream)).
