% Grammars over files, which are read only as far as they are needed.
%
% A lazy list ends in a frozen variable, and binding that reads one more block. Backtracking undoes the binding, so the
% block may be wanted again. A file is then simply read again. A pipe cannot be, so its blocks are kept in a chain of
% `kept(Block)` terms that backtracking leaves alone. Either way, what the parser can no longer reach is garbage.

:- module(pure_input, [
    phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2, syntax_error/3,
    lazy_list_location/3, lazy_list_character_count/3
]).

%! phrase_from_file(Grammar, File)
%! phrase_from_file(Grammar, File, Options)
%! phrase_from_stream(Grammar, Stream)
%  Parses the codes of a file or a stream. If the grammar leaves no choices behind it, the file may be larger than
%  memory. The options are those of `open/4`.
:- meta_predicate phrase_from_file(//, +).
phrase_from_file(Grammar, File) :-
    phrase_from_file(Grammar, File, []).

:- meta_predicate phrase_from_file(//, +, +).
phrase_from_file(Grammar, File, Options) :-
    setup_call_cleanup(readutil:open_to_read(File, Options, Stream), phrase_from_stream(Grammar, Stream), close(Stream)).

:- meta_predicate phrase_from_stream(//, +).
phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes).

%! stream_to_lazy_list(Stream, Codes)
%  The codes of a stream, as a list that is read when it is looked at.
stream_to_lazy_list(Stream, Codes) :-
    '$stream_position'(Stream, Start),
    (   stream_property(Stream, reposition(true))
    ->  Source = file(Start)
    ;   Source = pipe("", kept(unread))
    ),
    freeze(Codes, pure_input:block(Source, Stream, Start, Start, Codes)).

% Start is the position of this block, and Before is that of the one before it. The source is `file(Origin)` or
% `pipe(TextBefore, Kept)`.
block(file(Origin), Stream, _, Start, Codes) :-
    (   '$read_block'(Stream, Start, Own, Tail, End)
    ->  freeze(Tail, pure_input:block(file(Origin), Stream, Start, End, Tail)),
        Codes = Own
    ;   Codes = []
    ).
block(pipe(_, Kept), Stream, _, Start, Codes) :-
    (   arg(1, Kept, unread)
    ->  '$read_pending'(Stream, Read),
        '$stream_position'(Stream, Reached),
        '$nb_setarg'(1, Kept, read(Read, Reached, kept(unread)))
    ;   true
    ),
    arg(1, Kept, read(Text, End, Next)),
    '$string_codes'(Text, Own, Tail),
    (   var(Own)
    ->  Codes = []
    ;   freeze(Tail, pure_input:block(pipe(Text, Next), Stream, Start, End, Tail)),
        Codes = Own
    ).

%! syntax_error(Message)//
%  Raises a syntax error that tells how far the grammar has come.
syntax_error(Message) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Message), Location)) }.

%! lazy_list_location(Location)//
%! lazy_list_character_count(Count)//
%  How far the grammar has come: `file(Name, Line, Column, Count)` or `stream(Stream, Line, Column, Count)`, or only the
%  count of characters. If the list has been read to its end, both give `end_of_file-Left`.
lazy_list_location(Location, Codes, Codes) :-
    '$skip_list'(Codes, Left, Tail),
    (   next_block(Tail, Source, Stream, Before, '$stream_position'(Read, LastLine, _, _))
    ->  Count is Read - Left,
        line_before(Codes, LastLine, Line),
        column_at(Source, Stream, Before, Count, Column),
        (   stream_property(Stream, file_name(Name))
        ->  Location = file(Name, Line, Column, Count)
        ;   Location = stream(Stream, Line, Column, Count)
        )
    ;   Location = end_of_file-Left
    ).

lazy_list_character_count(Count, Codes, Codes) :-
    '$skip_list'(Codes, Left, Tail),
    (   next_block(Tail, _, _, _, '$stream_position'(Read, _, _, _))
    ->  Count is Read - Left
    ;   Count = end_of_file-Left
    ).

next_block(Tail, Source, Stream, Before, Start) :-
    var(Tail),
    strip_module(pure_input:block(Source, Stream, Before, Start, _), _, Wanted),
    '$residual_goals'(Tail, Goals),
    member(freeze(_, Frozen), Goals),
    strip_module(Frozen, _, Wanted),
    !.

line_before(Codes, Last, Line) :-
    (   var(Codes)
    ->  Line = Last
    ;   Codes = [Code|Rest],
        ( Code == 10 -> Previous is Last - 1 ; Previous = Last ),
        line_before(Rest, Previous, Line)
    ).

% The text that leads up to the place is read again. Of a pipe only the last block is at hand, so for a place before
% that the column is given as 0.
column_at(file(Origin), Stream, Before, Count, Column) :-
    ( arg(1, Before, Passed), Passed =< Count -> From = Before ; From = Origin ),
    set_stream_position(Stream, From),
    column_after(Stream, From, Count, Column).
column_at(pipe(Text, _), _, Before, Count, Column) :-
    Before = '$stream_position'(Passed, _, First, _),
    (   Passed =< Count
    ->  open_string(Text, Stream),
        set_stream(Stream, line_position(First)),
        column_after(Stream, Before, Count, Column),
        close(Stream)
    ;   Column = 0
    ).

column_after(Stream, '$stream_position'(Passed, _, _, _), Count, Column) :-
    Length is max(Count - Passed, 0),
    read_string(Stream, Length, _),
    line_position(Stream, Column).
