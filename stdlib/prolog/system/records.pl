% References to clauses, and the recorded database.

:- module(records, [
    clause/3, instance/2, nth_clause/3, clause_property/2, recorda/2, recorda/3, recordz/2, recordz/3, recorded/2,
    recorded/3, current_key/1
]).

:- dynamic record/2.

%! assertz(Clause, Reference)
%! assert(Clause, Reference)
%! asserta(Clause, Reference)
%  Adds a clause, and gives a reference to it: a term that stands for that one clause.

%! erase(Reference)
%  Removes the clause or the record that a reference stands for. It fails if that is gone already.

%! clause(Head, Body, Reference)
%  Each clause of a predicate with its reference, or the clause that a given reference stands for.
:- meta_predicate clause(:, ?, ?).
clause(Qualified, Body, Reference) :-
    var(Reference),
    !,
    '$open_clause'(Qualified, Body, Head, Predicate),
    '$repeat',
    '$next_reference'(Predicate, Head, Body, Reference).
clause(Qualified, Body, Reference) :-
    '$referent'(Reference, Module, Head, Body),
    Module \== system,
    is_head(Qualified, Module, Head).

% Unifies a caller's term with the head of a clause of a module, which is named unless the caller sees it anyway.
is_head(Qualified, Module, Head) :-
    strip_module(Qualified, Caller, Plain),
    (   nonvar(Plain),
        Plain = _:_
    ->  Plain = Module:Head
    ;   ( Caller == Module ; Module == user ; predicate_property(Caller:Head, imported_from(Module)) )
    ->  Plain = Head
    ;   Plain = Module:Head
    ).

%! instance(Reference, Term)
%  The record that a reference stands for, or the clause, as `Head :- Body`.
instance(Reference, Term) :-
    '$referent'(Reference, Module, Head, Body),
    (   Module == system
    ->  arg(2, Head, Term)
    ;   Term = (Head :- Body)
    ).

%! nth_clause(Head, N, Reference)
%  The reference to the Nth clause of a predicate, counting from 1. Give either the head or the reference.
:- meta_predicate nth_clause(:, ?, ?).
nth_clause(Qualified, N, Reference) :-
    var(Reference),
    !,
    (   var(N)
    ->  '$clause_count'(Qualified, Count),
        between(1, Count, N)
    ;   true
    ),
    '$nth_reference'(Qualified, N, Reference).
nth_clause(Qualified, N, Reference) :-
    '$referent'(Reference, Module, Head, _),
    Module \== system,
    '$clause_position'(Reference, N),
    general(Head, General),
    is_head(Qualified, Module, General).

%! clause_property(Reference, Property)
%  Whether a clause is a `fact` or `erased`, and its `predicate(Module:Name/Arity)`, `module(Module)`, `file(Path)`,
%  `source(Path)` and `line_count(Line)`.
clause_property(Reference, Property) :-
    '$clause_properties'(Reference, Properties),
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).

%! recorda(Key, Term)
%! recorda(Key, Term, Reference)
%  Records a copy of a term under a key, before the others. A key is an atom, an integer, or a compound term of which
%  only the name and the arity count.
recorda(Given, Term) :-
    key(Given, Key),
    asserta(records:record(Key, Term)).

recorda(Given, Term, Reference) :-
    key(Given, Key),
    asserta(records:record(Key, Term), Reference).

%! recordz(Key, Term)
%! recordz(Key, Term, Reference)
%  The same, after the others.
recordz(Given, Term) :-
    key(Given, Key),
    assertz(records:record(Key, Term)).

recordz(Given, Term, Reference) :-
    key(Given, Key),
    assertz(records:record(Key, Term), Reference).

%! recorded(Key, Term)
%! recorded(Key, Term, Reference)
%  Each term that is recorded under a key.
recorded(Given, Term) :-
    each_key(Given, Key),
    record(Key, Term).

recorded(Given, Term, Reference) :-
    (   var(Reference)
    ->  each_key(Given, Key),
        clause(records:record(Key, Term), true, Reference)
    ;   '$referent'(Reference, system, Head, true),
        Head =.. [_, Given, Term]
    ).

%! current_key(Key)
%  Each key under which a term is recorded.
current_key(Given) :-
    (   var(Given)
    ->  findall(Name-Arity, ( record(Key, _), functor(Key, Name, Arity) ), All),
        list_to_set(All, Keys),
        member(Name-Arity, Keys),
        functor(Given, Name, Arity)
    ;   \+ \+ recorded(Given, _)
    ).

each_key(Given, Key) :-
    (   var(Given)
    ->  current_key(Given)
    ;   true
    ),
    key(Given, Key).

key(Given, Key) :-
    (   var(Given)
    ->  instantiation_error(Given)
    ;   ( callable(Given) ; integer(Given) ; Given == [] )
    ->  general(Given, Key)
    ;   type_error(key, Given)
    ).

% General has the name and arity of Term, and new variables for arguments.
general(Term, General) :-
    functor(Term, Name, Arity),
    functor(General, Name, Arity).
