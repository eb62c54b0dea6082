% Global variables.

:- module(globals, [nb_getval/2, b_getval/2, nb_current/2, flag/3]).

%! nb_setval(Name, Value)
%! nb_getval(Name, Value)
%  Sets or gets a global variable, which backtracking leaves alone.
nb_getval(Name, Value) :-
    (   '$global'(Name, Own)
    ->  Value = Own
    ;   existence_error(variable, Name)
    ).

%! b_setval(Name, Value)
%! b_getval(Name, Value)
%  The same for one that backtracking restores.
b_getval(Name, Value) :-
    nb_getval(Name, Value).

%! nb_current(Name, Value)
%  As `nb_getval`, failing if there is no such variable.
nb_current(Name, Value) :-
    (   var(Name)
    ->  '$global_names'(All),
        sort(All, Names),
        member(Name, Names),
        \+ sub_atom(Name, 0, _, _, $)
    ;   true
    ),
    '$global'(Name, Value).

%! flag(Name, Old, New)
%  Gets a counter, and sets it to the value of an expression.
flag(Key, Old, Expression) :-
    must_be(nonvar, Key),
    '$written'(atom, '$flag'(Key), [], Name),
    (   '$global'(Name, Own)
    ->  Old = Own
    ;   Old = 0
    ),
    (   atom(Expression)
    ->  New = Expression
    ;   New is Expression
    ),
    nb_setval(Name, New).
