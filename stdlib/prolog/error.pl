% Raising errors and checking arguments.
%
% A *plain* type is one that the term alone decides. Where one is written out in a call of must_be/2 or is_of_type/2,
% the compiler calls '$must_be'/2 or '$is_of_type'/2. Those look at no stream and no hook, so their callers stay pure.

:- module(error, [
    must_be/2, is_of_type/2, instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2,
    existence_error/2, permission_error/3, representation_error/1, resource_error/1, syntax_error/1, existence_error/3,
    current_type/3, '$must_be'/2, '$is_of_type'/2
]).

%! must_be(Type, Term)
%  Raises an error unless the term is of a type such as `integer`, `atom`, `list` or `positive_integer`.
must_be(Type, Term) :-
    is_of_type(Type, Term),
    !.
must_be(list(Type), Term) :-
    is_list(Term),
    !,
    forall(member(Item, Term), must_be(Type, Item)).
must_be(Type, _) :-
    \+ current_type(Type, _, _),
    !,
    existence_error(type, Type).
must_be(Type, Term) :-
    refuse(Type, Term).

'$must_be'(Type, Term) :-
    '$is_of_type'(Type, Term),
    !.
'$must_be'(Type, Term) :-
    refuse(Type, Term).

refuse(var, Term) :- !,
    uninstantiation_error(Term).
refuse(acyclic, Term) :- !,
    domain_error(acyclic_term, Term).
refuse(cyclic, Term) :- !,
    domain_error(cyclic_term, Term).
refuse(Type, Term) :-
    '$dialect'(has_library_errors, true),
    !,
    reject(Type, Term).
refuse(Type, Term) :-
    (   var(Term)
    ;   Type == ground
    ;   '$skip_list'(Term, _, End),
        var(End),
        functor(Type, list, _)
    ),
    !,
    instantiation_error(Term).
refuse(list(Type), Term) :- !,
    '$must_be'(list, Term),
    forall(member(Item, Term), '$must_be'(Type, Item)).
refuse(Type, Term) :-
    memberchk(Type, [chars, codes]),
    '$skip_list'(Term, _, End),
    (   var(End)
    ;   End == [],
        \+ ground(Term)
    ),
    !,
    instantiation_error(Term).
refuse(Type, Term) :-
    memberchk(Type, [nonneg, positive_integer, negative_integer]),
    \+ integer(Term),
    !,
    type_error(integer, Term).
refuse(between(Low, High), Term) :-
    (   integer(Low),
        integer(High)
    ->  Kind = integer
    ;   Kind = number
    ),
    \+ '$is_of_type'(Kind, Term),
    !,
    type_error(Kind, Term).
refuse(Type, Term) :-
    ( Type = oneof(_) ; Type = between(_, _) ),
    !,
    domain_error(Type, Term).
refuse(list_or_partial_list, Term) :- !,
    type_error(list, Term).
refuse(boolean, Term) :- !,
    type_error(bool, Term).
refuse(Type, Term) :-
    type_error(Type, Term).

% SWI-Prolog's error for a term that is not of a type. It is never a domain error.
reject(chars, Term) :- !,
    reject(list(char), Term).
reject(codes, Term) :- !,
    reject(list(code), Term).
reject(list(Type), Term) :-
    is_list(Term),
    !,
    forall(member(Item, Term), '$must_be'(Type, Item)).
reject(Type, Term) :-
    (   var(Term)
    ;   functor(Type, list, _),
        '$is_of_type'(list_or_partial_list, Term)
    ;   memberchk(Type, [ground, text, oneof(_), rational, string, stream]),
        \+ ground(Term)
    ),
    !,
    instantiation_error(Term).
reject(list_or_partial_list, Term) :- !,
    type_error(list, Term).
reject(Type, Term) :-
    type_error(Type, Term).

%! current_type(Type, Term, Test)
%  Each type that `must_be` knows, with a goal that tests whether Term is of it.
current_type(Type, Term, is_of_type(Type, Term)) :-
    library_type(Type).
current_type(Type, Term, Test) :-
    hook(Type, Term, Hook),
    clause(Hook, Test).

library_type(Type) :-
    member(Type, [
        acyclic, any, atom, atomic, between(_, _), boolean, callable, char, chars, code, codes, compound, constant,
        cyclic, encoding, float, ground, integer, list, list(_), list_or_partial_list, negative_integer, nonneg, nonvar,
        number, oneof(_), pair, positive_integer, proper_list, rational, stream, string, symbol, text, type, var
    ]).

hook(Type, Term, Hook) :-
    Hook = error:has_type(Type, Term),
    '$properties'(Hook, _).

%! is_of_type(Type, Term)
%  Whether `must_be` would accept the term. A program adds a type with a clause for `error:has_type(Type, Term)`.
is_of_type(Type, _) :-
    var(Type),
    !,
    instantiation_error(Type).
is_of_type(list(Type), X) :- !,
    is_list(X),
    forall(member(Item, X), is_of_type(Type, Item)).
is_of_type(stream, X) :- !,
    is_stream(X).
is_of_type(type, X) :- !,
    nonvar(X),
    \+ \+ current_type(X, _, _).
is_of_type(Type, X) :-
    '$is_of_type'(Type, X),
    !.
is_of_type(Type, X) :-
    \+ library_type(Type),
    (   hook(Type, X, Hook),
        call(Hook)
    ->  true
    ;   '$dialect'(has_library_errors, false),
        \+ current_type(Type, _, _),
        existence_error(type, Type)
    ).

'$is_of_type'(any, _) :- !.
'$is_of_type'(atom, X) :- !,
    atom(X).
'$is_of_type'(atomic, X) :- !,
    atomic(X).
'$is_of_type'(between(Low, High), X) :- !,
    (   integer(Low),
        integer(High)
    ->  integer(X)
    ;   number(X)
    ),
    X >= Low,
    X =< High.
'$is_of_type'(boolean, X) :- !,
    ( X == true ; X == false ),
    !.
'$is_of_type'(callable, X) :- !,
    callable(X).
'$is_of_type'(char, X) :- !,
    atom(X),
    atom_length(X, 1).
'$is_of_type'(chars, X) :- !,
    '$is_of_type'(list(char), X).
'$is_of_type'(code, X) :- !,
    integer(X),
    between(0, 0x10ffff, X).
'$is_of_type'(codes, X) :- !,
    '$is_of_type'(list(code), X).
'$is_of_type'(compound, X) :- !,
    compound(X).
'$is_of_type'(float, X) :- !,
    float(X).
'$is_of_type'(ground, X) :- !,
    ground(X).
'$is_of_type'(integer, X) :- !,
    integer(X).
'$is_of_type'(list, X) :- !,
    is_list(X).
'$is_of_type'(list(Type), X) :- !,
    is_list(X),
    forall(member(Item, X), '$is_of_type'(Type, Item)).
'$is_of_type'(list_or_partial_list, X) :- !,
    '$skip_list'(X, _, End),
    (   var(End)
    ->  true
    ;   End == []
    ).
'$is_of_type'(negative_integer, X) :- !,
    integer(X),
    X < 0.
'$is_of_type'(nonneg, X) :- !,
    integer(X),
    X >= 0.
'$is_of_type'(nonvar, X) :- !,
    nonvar(X).
'$is_of_type'(number, X) :- !,
    number(X).
'$is_of_type'(oneof(Values), X) :- !,
    nonvar(X),
    \+ \+ memberchk(X, Values).
'$is_of_type'(pair, X) :- !,
    nonvar(X),
    X = _-_.
'$is_of_type'(positive_integer, X) :- !,
    integer(X),
    X > 0.
'$is_of_type'(string, X) :- !,
    string(X).
'$is_of_type'(text, X) :- !,
    ( atom(X) ; string(X) ; '$is_of_type'(chars, X) ; '$is_of_type'(codes, X) ),
    !.
'$is_of_type'(var, X) :- !,
    var(X).
'$is_of_type'(acyclic, X) :- !,
    acyclic_term(X).
'$is_of_type'(cyclic, X) :- !,
    \+ acyclic_term(X).
'$is_of_type'(constant, X) :- !,
    atomic(X).
'$is_of_type'(encoding, X) :- !,
    \+ \+ memberchk(X, [octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le, utf16be, utf16le]).
'$is_of_type'(proper_list, X) :- !,
    is_list(X).
'$is_of_type'(rational, X) :- !,
    rational(X).
'$is_of_type'(symbol, X) :- !,
    atom(X).

%! instantiation_error(Term)
%  Raises the error for a term that is not bound enough.
instantiation_error(_) :-
    throw(error(instantiation_error, _)).

%! uninstantiation_error(Term)
%  Raises the error for a term that should be unbound.
uninstantiation_error(Culprit) :-
    throw(error(uninstantiation_error(Culprit), _)).

%! type_error(Type, Culprit)
%  Raises the error for a term of the wrong type.
type_error(Type, Culprit) :-
    throw(error(type_error(Type, Culprit), _)).

%! domain_error(Domain, Culprit)
%  Raises the error for a term of the right type with the wrong value.
domain_error(Domain, Culprit) :-
    throw(error(domain_error(Domain, Culprit), _)).

%! existence_error(Kind, Culprit)
%! existence_error(Kind, Culprit, Place)
%  Raises the error for something that is not there.
existence_error(Kind, Culprit) :-
    throw(error(existence_error(Kind, Culprit), _)).

existence_error(Kind, Culprit, Place) :-
    throw(error(existence_error(Kind, Culprit, Place), _)).

%! permission_error(Action, Kind, Culprit)
%  Raises the error for something that is not allowed.
permission_error(Action, Kind, Culprit) :-
    throw(error(permission_error(Action, Kind, Culprit), _)).

%! representation_error(Limit)
%  Raises the error for a value past a limit.
representation_error(Limit) :-
    throw(error(representation_error(Limit), _)).

%! resource_error(Resource)
%  Raises the error for something that has run out.
resource_error(Resource) :-
    throw(error(resource_error(Resource), _)).

%! syntax_error(Message)
%  Raises the error for text that does not parse.
syntax_error(Cause) :-
    throw(error(syntax_error(Cause), _)).

% For the other modules: as must_be/2 with a plain type, but an unbound variable passes too.
var_or(Type, Term) :-
    (   var(Term)
    ->  true
    ;   '$must_be'(Type, Term)
    ).

% For the other modules: raises ISO Prolog's error unless N is unbound or a natural number.
var_or_count(N) :-
    (   var(N)
    ->  true
    ;   \+ integer(N)
    ->  type_error(integer, N)
    ;   N < 0
    ->  domain_error(not_less_than_zero, N)
    ;   true
    ).
