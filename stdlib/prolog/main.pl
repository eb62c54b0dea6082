% Scripts and their command lines.

:- module(main, [
    main/0, argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2, cli_enable_development_system/0
]).

:- dynamic wants_prompt/0.

%! main
%  Calls your `main/1` with the list of command-line arguments.
main :-
    (   (   Module = user
        ;   true
        ),
        current_predicate(Module:main/1)
    ->  current_prolog_flag(argv, Arguments),
        call(Module:main, Arguments)
    ;   existence_error(procedure, main/0)
    ).

%! argv_options(Arguments, Positional, Options)
%! argv_options(Arguments, Positional, Options, How)
%  Parts command-line arguments into plain ones and options: `--name=value` gives `name(value)`. If your module has
%  facts `opt_type(Flag, Name, Type)`, only those flags are allowed, `-f` works too, and `--help` lists them. After a
%  mistake the first form halts. The second raises an error, unless How has `on_error(halt(Status))`. With
%  `options_after_arguments(false)`, the first plain argument ends the options.
:- meta_predicate argv_options(:, -, -).
argv_options(Qualified, Positional, Options) :-
    strip_module(Qualified, Module, Arguments),
    (   current_predicate(Module:opt_type/3)
    ->  argv_options(Module:Arguments, Positional, Options, [on_error(halt(1))])
    ;   must_be(list, Arguments),
        unguided(Arguments, Positional, Options)
    ).

:- meta_predicate argv_options(:, -, -, +).
argv_options(Qualified, Positional, Options, How) :-
    strip_module(Qualified, Module, Arguments),
    must_be(list, Arguments),
    option(options_after_arguments(Mixes), How, true),
    (   Arguments = [Only],
        memberchk(Only, ['-h', '-?', '--help']),
        has_default_help(Module)
    ->  argv_usage(Module:debug),
        halt(0)
    ;   option(on_error(halt(Status)), How)
    ->  Ball = error(opt_error(Mistake), _),
        catch(guided(Arguments, Module, Mixes, Positional, Options), Ball, quit(Mistake, Status))
    ;   guided(Arguments, Module, Mixes, Positional, Options)
    ).

unguided([], [], []).
unguided([Argument|Arguments], Positional, Options) :-
    (   Argument == '--'
    ->  Positional = Arguments,
        Options = []
    ;   atom_concat('--', Long, Argument)
    ->  unguided_option(Long, Option),
        Options = [Option|Others],
        unguided(Arguments, Positional, Others)
    ;   Positional = [Argument|Others],
        unguided(Arguments, Others, Options)
    ).

unguided_option(Long, Option) :-
    (   name_and_text(Long, Name, Text)
    ->  (   atom_number(Text, Number)
        ->  Value = Number
        ;   Value = Text
        )
    ;   atom_concat('no-', Positive, Long)
    ->  underscored(Positive, Name),
        Value = false
    ;   underscored(Long, Name),
        Value = true
    ),
    Option =.. [Name, Value].

name_and_text(Long, Name, Text) :-
    once(sub_atom(Long, Before, _, After, =)),
    sub_atom(Long, 0, Before, _, Dashed),
    sub_atom(Long, _, After, 0, Text),
    underscored(Dashed, Name).

underscored(Dashed, Name) :-
    atomic_list_concat(Words, -, Dashed),
    atomic_list_concat(Words, '_', Name).

guided([], _, _, [], []).
guided([Argument|Arguments], Module, Mixes, Positional, Options) :-
    (   Argument == '--'
    ->  Positional = Arguments,
        Options = []
    ;   atom_concat('--', Long, Argument)
    ->  long_option(Long, Module, Option, Arguments, Rest),
        Options = [Option|Others],
        guided(Rest, Module, Mixes, Positional, Others)
    ;   atom_chars(Argument, [-, Letter|Letters])
    ->  short_options([Letter|Letters], Module, Options, Others, Arguments, Rest),
        guided(Rest, Module, Mixes, Positional, Others)
    ;   Mixes == false
    ->  Positional = [Argument|Arguments],
        Options = []
    ;   Positional = [Argument|Others],
        guided(Arguments, Module, Mixes, Others, Options)
    ).

long_option(Long, Module, Option, Arguments, Rest) :-
    (   name_and_text(Long, Flag, Text)
    ->  known_flag(Module, Flag, Name, Type),
        value(Type, Long, Text, Value),
        Rest = Arguments
    ;   underscored(Long, Flag),
        \+ flag_type(Module, Flag, _, _),
        member(No, [no_, no]),
        atom_concat(No, Positive, Flag),
        flag_type(Module, Positive, Name, Type),
        switch(Type, Given)
    ->  once(select(Given, [true, false], [Value])),
        Rest = Arguments
    ;   underscored(Long, Flag),
        known_flag(Module, Flag, Name, Type),
        next_value(Type, Flag, Value, Arguments, Rest)
    ),
    Option =.. [Name, Value].

short_options([], _, Options, Options, Arguments, Arguments).
short_options([Flag|Letters], Module, [Option|Options], Others, Arguments, Rest) :-
    known_flag(Module, Flag, Name, Type),
    (   switch(Type, Value)
    ->  short_options(Letters, Module, Options, Others, Arguments, Rest)
    ;   Letters == []
    ->  next_value(Type, Flag, Value, Arguments, Rest),
        Options = Others
    ;   atom_chars(Text, Letters),
        value(Type, Flag, Text, Value),
        Options-Rest = Others-Arguments
    ),
    Option =.. [Name, Value].

next_value(Type, Flag, Value, Arguments, Rest) :-
    (   switch(Type, Value)
    ->  Rest = Arguments
    ;   Arguments = [Text|Rest]
    ->  value(Type, Flag, Text, Value)
    ;   mistake(missing_value(Flag, Type))
    ).

% A type that needs no value, and the value that its flag stands for.
switch(boolean, true).
switch(boolean(Value), Value).

flag_type(Module, Flag, Name, Type) :-
    current_predicate(Module:opt_type/3),
    call(Module:opt_type, Flag, Name, Type).

known_flag(Module, Flag, Name, Type) :-
    (   flag_type(Module, Flag, Name, Type)
    ->  true
    ;   mistake(unknown_option(Module:Flag))
    ).

has_default_help(Module) :-
    \+ flag_type(Module, _, help, boolean).

value(Type, Flag, Text, Value) :-
    (   converted(Type, Text, Own)
    ->  Value = Own
    ;   mistake(value_type(Flag, Type, Text))
    ).

converted('|'(First, Second), Text, Value) :-
    (   converted(First, Text, Value)
    ;   converted(Second, Text, Value)
    ).
converted((First ; Second), Text, Value) :-
    converted('|'(First, Second), Text, Value).
converted(boolean, Text, Value) :-
    downcase_atom(Text, Word),
    memberchk(Word-Value, [true-true, on-true, '1'-true, false-false, off-false, '0'-false]).
converted(boolean(_), Text, Value) :-
    converted(boolean, Text, Value).
converted(number, Text, Value) :-
    atom_number(Text, Value).
converted(integer, Text, Value) :-
    atom_number(Text, Value),
    integer(Value).
converted(float, Text, Value) :-
    atom_number(Text, Number),
    Value is float(Number).
converted(nonneg, Text, Value) :-
    converted(integer, Text, Value),
    Value >= 0.
converted(natural, Text, Value) :-
    converted(integer, Text, Value),
    Value >= 1.
converted(between(Low, High), Text, Value) :-
    (   ( float(Low) ; float(High) )
    ->  converted(float, Text, Value)
    ;   converted(integer, Text, Value)
    ),
    Low =< Value,
    Value =< High.
converted(atom, Text, Text).
converted(oneof(Atoms), Text, Text) :-
    memberchk(Text, Atoms).
converted(string, Text, Value) :-
    atom_string(Text, Value).
converted(file, Text, Text).
converted(file(Access), Text, Text) :-
    (   Text == (-)
    ;   access_file(Text, Access)
    ).
converted(term, Text, Value) :-
    term_to_atom(Value, Text).
converted(term(Options), Text, Value) :-
    copy_term(Options, Own),
    read_term_from_atom(Text, Term, Own),
    (   memberchk(variable_names(Names), Own)
    ->  Value = Term-Names
    ;   Value = Term
    ).

mistake(Mistake) :-
    throw(error(opt_error(Mistake), _)).

quit(Mistake, Status) :-
    complaint(Mistake, Format, Arguments),
    format(string(Text), Format, Arguments),
    '$report'(error, Text, [hint('`--help` lists the options')], none),
    halt(Status).

complaint(unknown_option(_:Flag), 'there is no option `~w`', [Dashed]) :-
    dashed(Flag, Dashed).
complaint(missing_value(Flag, Type), '`~w` needs a value of the type ~w', [Dashed, Type]) :-
    dashed(Flag, Dashed).
complaint(value_type(Flag, Type, Text), '`~w` needs a value of the type ~w, not `~w`', [Dashed, Type, Text]) :-
    dashed(Flag, Dashed).

dashed(Flag, Dashed) :-
    (   atom_length(Flag, 1)
    ->  atom_concat(-, Flag, Dashed)
    ;   atom_concat('--', Flag, Dashed)
    ).

%! argv_usage(Kind)
%  Prints a message of this kind that lists the flags of your `opt_type/3`. `opt_help(Name, Text)` describes an option,
%  and `opt_meta(Name, Word)` names its value. The names `help(header)`, `help(usage)` and `help(footer)` add text.
:- meta_predicate argv_usage(:).
argv_usage(Qualified) :-
    strip_module(Qualified, Module, Kind),
    findall(Line, usage_line(Module, Line), Lines),
    atomic_list_concat(Lines, '\n', Text),
    (   Kind == debug
    ->  format(user_error, '~N~w~n', [Text])
    ;   print_message(Kind, format('~w', [Text]))
    ).

usage_line(Module, Line) :-
    help_text(Module, help(header), Line).
usage_line(Module, Line) :-
    (   help_text(Module, help(usage), Usage)
    ->  true
    ;   Usage = ' [options]'
    ),
    (   source_file(File)
    ->  file_base_name(File, Command)
    ;   Command = bbl
    ),
    format(string(Line), 'Usage: ~w~w~n~nOptions:', [Command, Usage]).
usage_line(Module, Line) :-
    findall(Flags-Text, option_row(Module, Flags, Text), Rows),
    aggregate_all(max(Length), ( member(Flags-_, Rows), atom_length(Flags, Length) ), Width),
    member(Flags-Text, Rows),
    (   Text == ''
    ->  Line = Flags
    ;   format(string(Line), '~w~t~*|  ~w', [Flags, Width, Text])
    ).
usage_line(Module, Line) :-
    help_text(Module, help(footer), Line).

option_row(Module, '-h, -?, --help', 'Show this help and exit') :-
    has_default_help(Module).
option_row(Module, Flags, Text) :-
    findall(Own, flag_type(Module, _, Own, _), All),
    list_to_set(All, Names),
    member(Name, Names),
    findall(Shown, ( flag_type(Module, Flag, Name, Type), shown_flag(Module, Flag, Name, Type, Shown) ), Each),
    atomic_list_concat(Each, ', ', Flags),
    (   help_text(Module, Name, Help)
    ->  Text = Help
    ;   Text = ''
    ).

shown_flag(Module, Flag, Name, Type, Shown) :-
    dashed(Flag, Dashed),
    (   switch(Type, _)
    ->  Shown = Dashed
    ;   value_word(Module, Name, Type, Word),
        (   atom_length(Flag, 1)
        ->  atomic_list_concat([Dashed, Word], ' ', Shown)
        ;   atomic_list_concat([Dashed, Word], =, Shown)
        )
    ).

value_word(Module, Name, Type, Word) :-
    (   current_predicate(Module:opt_meta/2),
        call(Module:opt_meta, Name, Own)
    ->  atom_string(Word, Own)
    ;   functor(Type, Lower, _),
        upcase_atom(Lower, Word)
    ).

% The help is text, or the lines of a message, in which `\Rule` stands for those of a grammar rule.
help_text(Module, Name, Text) :-
    current_predicate(Module:opt_help/2),
    once(call(Module:opt_help, Name, Help)),
    (   is_list(Help),
        \+ is_of_type(codes, Help)
    ->  foldl(help_element(Module), Help, Lines, []),
        messages:text_of_lines(Lines, Text)
    ;   text_to_string(Help, Text)
    ).

help_element(Module, Element, Lines, Rest) :-
    (   Element = \Rule
    ->  once(phrase(Module:Rule, Lines, Rest))
    ;   Lines = [Element|Rest]
    ).

%! cli_parse_debug_options(Options, Others)
%  Carries out the options `debug(Topic)`, `spy(Name)` and `interactive(true)`, and gives the others.
cli_parse_debug_options(Options, Others) :-
    must_be(list(nonvar), Options),
    exclude(debug_option, Options, Others).

debug_option(debug(Text)) :-
    term_to_atom(Topic, Text),
    debug(Topic).
debug_option(spy(Text)) :-
    term_to_atom(Name, Text),
    spy(Name).
debug_option(interactive(true)) :-
    cli_enable_development_system.

%! cli_enable_development_system
%  Has a script open the prompt after its main goal, and not halt.
cli_enable_development_system :-
    assertz(main:wants_prompt).
