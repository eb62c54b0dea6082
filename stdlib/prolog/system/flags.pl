% Operators and flags.

:- module(flags, [current_op/3, current_prolog_flag/2, current_char_conversion/2, create_prolog_flag/3]).

%! op(Priority, Type, Name)
%  Declares an operator of type `xfx`, `xfy`, `yfx`, `fy`, `fx`, `xf` or `yf`.

%! current_op(Priority, Type, Name)
%  Each operator.
current_op(Priority, Specifier, Qualified) :-
    (   nonvar(Qualified),
        Qualified = _:_
    ->  strip_module(Qualified, Module, Name)
    ;   Name = Qualified
    ),
    (   (   var(Priority)
        ;   integer(Priority),
            between(0, 1200, Priority)
        )
    ->  true
    ;   domain_error(operator_priority, Priority)
    ),
    (   var(Specifier)
    ->  true
    ;   specifier(Specifier)
    ),
    error:var_or(atom, Name),
    '$operators'(Module, Priority, Specifier, Name, Matching),
    member(op(Priority, Specifier, Name), Matching).

specifier(Specifier) :-
    (   atom(Specifier),
        is_specifier(Specifier)
    ->  true
    ;   domain_error(operator_specifier, Specifier)
    ).

is_specifier(xfx).
is_specifier(xfy).
is_specifier(yfx).
is_specifier(fy).
is_specifier(fx).
is_specifier(xf).
is_specifier(yf).

%! set_prolog_flag(Flag, Value)
%! current_prolog_flag(Flag, Value)
%  Sets or gets a flag, such as `double_quotes`, `unknown` or `argv`.
current_prolog_flag(Flag, Value) :-
    error:var_or(atom, Flag),
    (   var(Flag)
    ->  '$flag_names'(Flags),
        member(Flag, Flags),
        '$flag'(Flag, Value)
    ;   '$flag'(Flag, Own)
    ->  Value = Own
    ;   '$dialect'(has_strict_errors, true),
        domain_error(prolog_flag, Flag)
    ).

%! create_prolog_flag(Flag, Value, Options)
%  Makes a flag of the program's own. With the option `keep(true)`, one that exists keeps its value. `type(Type)`
%  checks it.
create_prolog_flag(Flag, Value, Options) :-
    must_be(atom, Flag),
    must_be(ground, Value),
    must_be(list, Options),
    forall(member(Option, Options), flag_option(Option, Value)),
    (   \+ '$flag'(Flag, _)
    ->  '$create_flag'(Flag, Value)
    ;   memberchk(keep(true), Options)
    ->  true
    ;   set_prolog_flag(Flag, Value)
    ).

flag_option(Option, Value) :-
    must_be(ground, Option),
    (   memberchk(Option, [keep(true), keep(false), access(read_write), type(term)])
    ->  true
    ;   Option = type(Type)
    ->  must_be(Type, Value)
    ;   domain_error(prolog_flag_option, Option)
    ).

%! char_conversion(From, To)
%! current_char_conversion(From, To)
%  Sets or gets what the reader takes a character for.
current_char_conversion(From, To) :-
    forall(( member(C, [From, To]), nonvar(C) ), char_code(C, _)),
    (   var(From)
    ->  between(0, 255, Code),
        char_code(From, Code)
    ;   true
    ),
    '$converted'(From, To).
