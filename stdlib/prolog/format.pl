% Formatted output.
%
% The directives are interpreted in Rust, as are format/1 and format/2.

:- module(format, [format/3, '$formatting'/5, sformat/2, sformat/3]).

%! format(Text)
%! format(Text, Arguments)
%! format(Sink, Text, Arguments)
%  Writes a text with `~w` for a term, `~q` quoted, `~a` an atom, `~d` an integer, `~2f` a float, `~s` codes and `~n` a
%  new line.
:- meta_predicate format(+, :, +).
format(Sink, Format, Arguments) :-
    (   '$is_text_sink'(Sink)
    ->  '$formatted'(Sink, Format, Arguments)
    ;   '$format'(Sink, Format, Arguments)
    ).

%! sformat(String, Text)
%! sformat(String, Text, Arguments)
%  An older name for `format(string(String), Text, Arguments)`.
sformat(String, Format) :-
    format(string(String), Format, []).

:- meta_predicate sformat(-, :, +).
sformat(String, Format, Arguments) :-
    format(string(String), Format, Arguments).

% format/3 calls this for a directive whose text is what a goal prints, such as `~p`. It puts that text in place of the
% argument at Index, and starts the formatting again.
'$formatting'(Sink, Format, Arguments, Index, Goal) :-
    nth0(Index, Arguments, _, Others),
    nth0(Index, Ready, Printed, Others),
    (   '$dialect'(format_fails_with_its_goal, true)
    ->  with_output_to(string(Text), outcome(Goal, Outcome)),
        (   Outcome == true
        ->  Printed = '$text'(Text),
            format(Sink, Format, Ready)
        ;   Printed = '$last_text'(Text),
            ignore(format(Sink, Format, Ready)),
            call(Outcome)
        )
    ;   (   findall(Own, with_output_to(atom(Own), Goal), [Text])
        ->  Printed = '$text'(Text)
        ;   Printed = '$text'('')
        ),
        format(Sink, Format, Ready)
    ).

% Outcome is a goal that ends as this one did.
outcome(Goal, Outcome) :-
    catch(( \+ Goal -> Outcome = fail ; Outcome = true ), Ball, Outcome = throw(Ball)).
