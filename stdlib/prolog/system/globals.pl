% Global variables.

:- module(globals, [
    nb_getval/2, b_getval/2, nb_current/2, flag/3, nb_linkval/2, get_flag/2, set_flag/2, current_flag/1
]).

:- dynamic flag_key/1.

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

%! nb_linkval(Name, Value)
%  As `nb_setval`. It too keeps a copy, since workers share no terms.
nb_linkval(Name, Value) :-
    nb_setval(Name, Value).

%! nb_delete(Name)
%  Removes a global variable.

%! nb_linkarg(N, Term, Value)
%  As `nb_setarg`, but it puts in the value itself and not a copy.

%! flag(Name, Old, New)
%  Gets a counter, and sets it to the value of an expression.
flag(Given, Old, Expression) :-
    flag_variable(Given, Key, Name),
    flag_value(Name, Old),
    (   atom(Expression)
    ->  New = Expression
    ;   New is Expression
    ),
    store_flag(Key, Name, New).

%! get_flag(Name, Value)
%! set_flag(Name, Value)
%  Gets or sets a counter of `flag/3`, which starts at 0. Its value is a number or an atom.
get_flag(Given, Value) :-
    flag_variable(Given, _, Name),
    flag_value(Name, Value).

set_flag(Given, Value) :-
    flag_variable(Given, Key, Name),
    (   ( atom(Value) ; number(Value) )
    ->  store_flag(Key, Name, Value)
    ;   must_be(nonvar, Value),
        type_error(flag_value, Value)
    ).

%! current_flag(Name)
%  Each counter of `flag/3` that has been set.
current_flag(Key) :-
    flag_key(Key).

% Name is the global variable that holds a counter.
flag_variable(Given, Key, Name) :-
    must_be(nonvar, Given),
    (   '$dialect'(keys_flags_as_records, true)
    ->  records:key(Given, Key),
        copy_term(Key, Shown),
        numbervars(Shown, 0, _)
    ;   Key = Given,
        Shown = Given
    ),
    '$written'(atom, '$flag'(Shown), [], Name).

flag_value(Name, Value) :-
    (   '$global'(Name, Own)
    ->  Value = Own
    ;   Value = 0
    ).

store_flag(Key, Name, Value) :-
    (   ( '$global'(Name, _) ; \+ acyclic_term(Key) )
    ->  true
    ;   assertz(globals:flag_key(Key))
    ),
    nb_setval(Name, Value).
