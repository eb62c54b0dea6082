% Operators and flags.

:- module(flags, [current_op/3, current_prolog_flag/2, current_char_conversion/2]).

%! op(Priority, Type, Name)
%  Declares an operator of type `xfx`, `xfy`, `yfx`, `fy`, `fx`, `xf` or `yf`.

%! current_op(Priority, Type, Name)
%  Each operator.
current_op(Priority, Specifier, Qualified) :-
    strip_module(Qualified, _, Name),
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
    '$operators'(All),
    findall(op(Priority, Specifier, Name), member(op(Priority, Specifier, Name), All), Matching),
    member(op(Priority, Specifier, Name), Matching).

specifier(Specifier) :-
    (   memberchk(Specifier, [xfx, xfy, yfx, fy, fx, xf, yf])
    ->  true
    ;   domain_error(operator_specifier, Specifier)
    ).

%! set_prolog_flag(Flag, Value)
%! current_prolog_flag(Flag, Value)
%  Sets or gets a flag, such as `double_quotes`, `unknown` or `argv`.
current_prolog_flag(Flag, Value) :-
    error:var_or(atom, Flag),
    '$flags'(Flags),
    (   var(Flag)
    ->  member(Flag-Value, Flags)
    ;   memberchk(Flag-Own, Flags),
        Value = Own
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
