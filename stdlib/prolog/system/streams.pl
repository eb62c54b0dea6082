% Streams.

:- module(streams, [stream_property/2]).

%! open(File, Mode, Stream)
%! open(File, Mode, Stream, Options)
%  Opens a file to `read`, `write`, `append` or `update`. The options are `type`, `alias`, `encoding`, `bom`, `newline`,
%  `buffer`, `eof_action` and `reposition`.

%! set_stream(Stream, Setting)
%  Changes a stream's `type`, `alias`, `encoding`, `newline`, `buffer`, `eof_action`, `file_name` or `line_position`.

%! open_string(Text, Stream)
%  Opens a text to read.

%! close(Stream)
%! close(Stream, Options)
%  Closes a stream.

%! current_input(Stream)
%! current_output(Stream)
%  The stream that is used when none is named.

%! set_input(Stream)
%! set_output(Stream)
%  Chooses that stream.

%! stream_property(Stream, Property)
%  Each open stream with its `file_name`, `mode`, `alias`, `position` and so on.
stream_property(Stream, Property) :-
    (   \+ Stream \= '$stream'(_)
    ->  true
    ;   atom(Stream),
        stream_property(_, alias(Stream))
    ->  true
    ;   domain_error(stream, Stream)
    ),
    (   \+ \+ memberchk(Property, [
            input, output, file_name(_), mode(_), alias(_), position(_), end_of_stream(_), eof_action(_), reposition(_),
            type(_), bom(_), buffer(_), encoding(_), newline(_)
        ])
    ->  true
    ;   domain_error(stream_property, Property)
    ),
    '$stream_properties'(All),
    (   atom(Stream)
    ->  memberchk(Own-alias(Stream), All)
    ;   Own = Stream
    ),
    findall(Own-Property, member(Own-Property, All), Matching),
    member(Own-Property, Matching).

%! set_stream_position(Stream, Position)
%  Goes back to a position that `stream_property` gave.
