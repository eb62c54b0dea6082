% Lines and templates in strings.
%
% What strings have in common with atoms is in the module `text`.

:- module(strings, [string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4]).

%! string_lines(String, Lines)
%  Splits a text into its lines, or joins lines with a new line after each.
string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [''], Ended),
        atomics_to_string(Ended, '\n', String)
    ;   lines(String, Lines, _)
    ).

% End is [''] if the text ends in a new line, and otherwise [].
lines(Text, Lines, End) :-
    split_string(Text, '\n', '', Pieces),
    last(Pieces, Last),
    (   string_length(Last, 0)
    ->  once(append(Own, [_], Pieces)),
        End = ['']
    ;   Own = Pieces,
        End = []
    ),
    Lines = Own.

joined(Lines, End, String) :-
    append(Lines, End, Pieces),
    atomics_to_string(Pieces, '\n', String).

%! dedent_lines(Text, String, Options)
%  Removes the indentation that all lines share. `chars(Text)` says what counts as that, and `tab(N)` how wide a tab is.
dedent_lines(Text, String, Options) :-
    option(chars(Characters), Options, ' \t'),
    string_codes(Characters, Blanks),
    option(tab(Tab), Options, 0),
    must_be(nonneg, Tab),
    lines(Text, Lines, End),
    maplist(indentation(Blanks, Tab), Lines, Split),
    findall(Indent, member(Indent-[_|_], Split), Indents),
    (   Indents = [First|Others]
    ->  foldl(shared_start, Others, First, Shared)
    ;   true
    ),
    maplist(without_start(Shared), Split, Dedented),
    joined(Dedented, End, String).

indentation(Blanks, Tab, Line, Indent-Rest) :-
    string_codes(Line, Codes),
    indentation(Codes, Blanks, Tab, 0, Indent, Rest).

indentation([Code|Codes], Blanks, Tab, Column, Indent, Rest) :-
    memberchk(Code, Blanks),
    !,
    (   Code == 0'\t,
        Tab > 0
    ->  Next is Column + Tab - Column mod Tab,
        Width is Next - Column,
        format(codes(Indent, More), '~*c', [Width, 32])
    ;   Next is Column + 1,
        Indent = [Code|More]
    ),
    indentation(Codes, Blanks, Tab, Next, More, Rest).
indentation(Rest, _, _, _, [], Rest).

shared_start([Code|These], [Code|Those], [Code|Shared]) :- !,
    shared_start(These, Those, Shared).
shared_start(_, _, []).

% Shared is unbound if all the lines are blank.
without_start(Shared, Indent-Rest, Line) :-
    (   nonvar(Shared),
        append(Shared, Kept, Indent)
    ->  format(string(Line), '~s~s', [Kept, Rest])
    ;   Line = ''
    ).

%! indent_lines(Prefix, Text, String)
%! indent_lines(Test, Prefix, Text, String)
%  Puts a prefix before each line that is not blank, or that passes a test.
indent_lines(Prefix, Text, String) :-
    indent_lines(is_filled, Prefix, Text, String).

:- meta_predicate indent_lines(1, +, +, -).
indent_lines(Test, Prefix, Text, String) :-
    lines(Text, Lines, End),
    maplist(indented(Test, Prefix), Lines, Indented),
    joined(Indented, End, String).

is_filled(Line) :-
    split_string(Line, '', ' \t', [Rest]),
    \+ string_length(Rest, 0).

indented(Test, Prefix, Line, Indented) :-
    (   call(Test, Line)
    ->  string_concat(Prefix, Line, Indented)
    ;   Indented = Line
    ).

%! interpolate_string(Template, String, Values, Options)
%  Fills each `{Name}` or `{Name,Default}` from a list of `Name = Value`. With `goals(true)`, `{@Goal}` is what it
%  writes.
:- meta_predicate interpolate_string(:, -, +, +).
interpolate_string(Qualified, String, Values, Options) :-
    strip_module(Qualified, Module, Template),
    must_be(list, Values),
    option(goals(RunsGoals), Options, false),
    string_codes(Template, Codes),
    filled(Codes, given(Module, Values, RunsGoals), Filled),
    string_codes(String, Filled).

filled([], _, []).
filled([Code|Codes], Given, Filled) :-
    (   Code == 0'{,
        field(Given, Value, Codes, Rest)
    ->  format(codes(Filled, More), '~w', [Value])
    ;   Filled = [Code|More],
        Rest = Codes
    ),
    filled(Rest, Given, More).

field(given(Module, _, true), Text) -->
    "@", up_to_brace(Codes),
    { catch(term_to_atom(Goal, Codes), error(syntax_error(_), _), fail) },
    !,
    { format(string(Text), '~@', [Module:Goal]) }.
field(given(_, Values, _), Value) -->
    [First], { code_type(First, prolog_var_start) }, name_rest(Others),
    ( "}" -> [] ; ",", up_to_brace(Codes) -> { string_codes(Default, Codes) } ),
    {   atom_codes(Name, [First|Others]),
        (   memberchk(Name = Own, Values)
        ->  Value = Own
        ;   nonvar(Default)
        ->  Value = Default
        ;   existence_error(template_var, Name)
        )
    }.

name_rest([Code|Codes]) --> [Code], { code_type(Code, prolog_identifier_continue) }, !, name_rest(Codes).
name_rest([]) --> [].

up_to_brace([]) --> "}".
up_to_brace([Code|Codes]) --> [Code], up_to_brace(Codes).
