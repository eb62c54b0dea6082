% Formatted output.
%
% The directives are interpreted in Rust, as are format/1 and format/2.

:- module(format, [format/3, '$formatting'/5]).

%! format(Text)
%! format(Text, Arguments)
%! format(Sink, Text, Arguments)
%  Writes a text with `~w` for a term, `~q` quoted, `~a` an atom, `~d` an integer, `~2f` a float, `~s` codes and `~n` a
%  new line.
format(Sink, Format, Arguments) :-
    (   text_sink(Sink, Kind, Text)
    ->  '$formatted'(Kind, Format, Arguments, Text)
    ;   '$format'(Sink, Format, Arguments)
    ).

% Whether Sink asks for the output as a text, as atom(Text) does.
text_sink(Sink, Kind, Text) :-
    compound(Sink),
    Sink =.. [Kind, Text],
    memberchk(Kind, [atom, string, codes, chars]).

% format/3 calls this for a directive whose text is what a goal prints, such as `~p`. It puts that text in place of the
% argument at Index, and starts the formatting again.
'$formatting'(Sink, Format, Arguments, Index, Goal) :-
    (   findall(Text, with_output_to(atom(Text), Goal), [Own])
    ->  true
    ;   Own = ''
    ),
    nth0(Index, Arguments, _, Others),
    nth0(Index, Ready, '$text'(Own), Others),
    format(Sink, Format, Ready).
