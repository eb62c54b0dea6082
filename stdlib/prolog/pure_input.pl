% Grammars over files, which are read only as far as they are needed.
%
% A lazy list ends in a frozen variable, and binding that reads one more block. Backtracking undoes the binding, so the
% block may be wanted again. It is then read again, from the file or from a copy that the stream keeps of what came
% through a pipe. So nothing holds on to the part of the list that the parser has left behind.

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
    setup_call_cleanup(readutil:open_to_read(File, Options, In), phrase_from_stream(Grammar, In), close(In)).

:- meta_predicate phrase_from_stream(//, +).
phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes).

%! stream_to_lazy_list(Stream, Codes)
%  The codes of a stream, as a list that is read when it is looked at.
stream_to_lazy_list(Stream, Codes) :-
    '$stream_position'(Stream, Start),
    freeze(Codes, pure_input:block(Stream, Start, Start, Start, Codes)).

% The positions are those of the whole list, of the block before this one, and of this one.
block(Stream, Origin, _, Start, Codes) :-
    (   '$read_block'(Stream, Start, Own, Tail, End)
    ->  freeze(Tail, pure_input:block(Stream, Origin, Start, End, Tail)),
        Codes = Own
    ;   Codes = []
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
    (   next_block(Tail, Stream, Origin, Before, '$stream_position'(Read, _, _, _))
    ->  Count is Read - Left,
        ( arg(1, Before, Near), Near =< Count -> From = Before ; From = Origin ),
        arg(1, From, Passed),
        Distance is max(Count - Passed, 0),
        '$position_after'(Stream, From, Distance, '$stream_position'(_, Line, Column, _)),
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

next_block(Tail, Stream, Origin, Before, Start) :-
    var(Tail),
    strip_module(pure_input:block(Stream, Origin, Before, Start, _), _, Wanted),
    '$residual_goals'(Tail, Goals),
    member(freeze(_, Frozen), Goals),
    strip_module(Frozen, _, Wanted),
    !.
