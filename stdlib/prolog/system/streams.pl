% Streams.

:- module(streams, [
    stream_property/2, stream_position_data/3, line_count/2, line_position/2, character_count/2, byte_count/2,
    read_pending_chars/3
]).

%! open(File, Mode, Stream)
%! open(File, Mode, Stream, Options)
%  Opens a file to `read`, `write`, `append` or `update`. The options are `type`, `alias`, `encoding`, `bom`, `newline`,
%  `buffer`, `eof_action` and `reposition`. The file may be `pipe(Command)`, for the output or input of a command.

%! set_stream(Stream, Setting)
%  Changes a stream's `type`, `alias`, `encoding`, `newline`, `buffer`, `eof_action`, `file_name` or `line_position`.

%! open_string(Text, Stream)
%  Opens a text to read.

%! open_null_stream(Stream)
%  Opens a stream that counts what is written to it, and throws that away.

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
    (   '$dialect'(has_lenient_streams, true)
    ->  ( var(Stream) -> true ; '$stream_position'(Stream, _) )
    ;   check_stream(Stream),
        check_property(Property)
    ),
    (   atom(Stream)
    ->  '$stream_properties'(_, alias(_), Aliases),
        aliased(Stream, Aliases, Own)
    ;   Own = Stream
    ),
    '$stream_properties'(Own, Property, All),
    matching(All, Own-Property, Matching),
    member(Own-Property, Matching).

% These are picked out first, so that the last leaves no choice.
matching([], _, []).
matching([Item|Items], Pattern, Matching) :-
    (   Item \= Pattern
    ->  Matching = Rest
    ;   Matching = [Item|Rest]
    ),
    matching(Items, Pattern, Rest).

aliased(Alias, All, Stream) :- memberchk(Stream-alias(Alias), All), !.
aliased(current_input, _, Stream) :- current_input(Stream).
aliased(current_output, _, Stream) :- current_output(Stream).

check_stream(Stream) :-
    (   \+ Stream \= '$stream'(_)
    ->  true
    ;   '$dialect'(has_strict_errors, false),
        is_stream(Stream)
    ->  true
    ;   domain_error(stream, Stream)
    ).

check_property(Property) :-
    (   \+ \+ memberchk(Property, [
            input, output, file_name(_), mode(_), alias(_), position(_), end_of_stream(_), eof_action(_), reposition(_),
            type(_), bom(_), buffer(_), encoding(_), newline(_)
        ])
    ->  true
    ;   domain_error(stream_property, Property)
    ).

%! is_stream(Term)
%  Whether a term names an open stream.

%! set_stream_position(Stream, Position)
%  Goes back to a position that `stream_property` gave.

%! stream_position_data(Field, Position, Value)
%  The `char_count`, `line_count`, `line_position` or `byte_count` of such a position.
stream_position_data(Field, Position, Value) :-
    position_field(Field, Number),
    arg(Number, Position, Value).

position_field(char_count, 1).
position_field(line_count, 2).
position_field(line_position, 3).
position_field(byte_count, 4).

%! line_count(Stream, Line)
%! line_position(Stream, Column)
%  The line that a stream has come to, counted from 1, and the column, counted from 0.
line_count(Stream, Line) :-
    '$stream_position'(Stream, '$stream_position'(_, Line, _, _)).

line_position(Stream, Column) :-
    '$stream_position'(Stream, '$stream_position'(_, _, Column, _)).

%! character_count(Stream, Count)
%! byte_count(Stream, Count)
%  How much has been read from a stream, or written to it.
character_count(Stream, Count) :-
    '$stream_position'(Stream, '$stream_position'(Count, _, _, _)).

byte_count(Stream, Count) :-
    '$stream_position'(Stream, '$stream_position'(_, _, _, Count)).

%! seek(Stream, Offset, From, Place)
%  Moves a number of bytes from `bof`, the start; from `current`; or from `eof`, the end. `Place` is where that leads.

%! set_end_of_stream(Stream)
%  Cuts off a file at the place where it is being written.

%! read_string(Stream, Length, String)
%  Reads so many characters, or fewer at the end. If `Length` is unbound, it reads all that are left.

%! read_string(Stream, Separators, Padding, Separator, String)
%  Reads up to one of the separators, and gives its code, or -1 at the end. Padding is dropped from both ends.

%! peek_string(Stream, Length, String)
%  The next characters, which are left to be read.

%! fill_buffer(Stream)
%  Waits until a stream has something to read, or has ended.

%! read_pending_codes(Stream, Codes, Tail)
%! read_pending_chars(Stream, Chars, Tail)
%  Reads a block of what has arrived, into a list that ends in `Tail`. If there is nothing, both are `[]`.
read_pending_chars(Stream, Chars, Tail) :-
    read_pending_codes(Stream, Codes, []),
    ( Codes == [] -> Tail = [] ; true ),
    atom_codes(Atom, Codes),
    atom_chars(Atom, Own),
    append(Own, Tail, Chars).

%! copy_stream_data(From, To)
%! copy_stream_data(From, To, Length)
%  Copies the rest of a stream, or so many characters of it, to another.

%! prompt(Old, New)
%! prompt1(Prompt)
%  Sets what a user at a terminal sees when the program reads a line, which at first is `|: `. The second form sets it
%  for one line only.

%! get_single_char(Code)
%  Waits for one key, without Enter. If the input is not a terminal, it reads a line and gives its first character.

%! tty_size(Rows, Columns)
%  The size of the terminal. It is an error if there is none.
