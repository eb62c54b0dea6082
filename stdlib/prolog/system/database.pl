% The database.

:- module(database, [retract/1, abolish/2, clause/2, current_predicate/1, current_predicate/2, predicate_property/2]).

%! assertz(Clause)
%! assert(Clause)
%  Adds a clause at the end of a dynamic predicate.

%! asserta(Clause)
%  Adds a clause at the front.

%! retract(Clause)
%  Removes a clause that unifies, and the next on backtracking.
:- meta_predicate retract(:).
retract(Clause) :-
    '$open_retract'(Clause, Predicate, Head, Body),
    '$repeat',
    '$retract_next'(Predicate, Head, Body).

%! retractall(Head)
%  Removes every clause whose head unifies.

%! abolish(Indicator)
%! abolish(Name, Arity)
%  Removes a dynamic predicate altogether.
:- meta_predicate abolish(:, +).
abolish(Qualified, Arity) :-
    strip_module(Qualified, Module, Name),
    abolish(Module:Name/Arity).

%! clause(Head, Body)
%  Each clause of a predicate. A fact's body is `true`.
:- meta_predicate clause(:, ?).
clause(Qualified, Body) :-
    '$open_clause'(Qualified, Body, Head),
    '$repeat',
    '$next_clause'(Head, Body).

%! current_predicate(Indicator)
%! current_predicate(Name, Head)
%  Each predicate of the program.
:- meta_predicate current_predicate(:).
current_predicate(Qualified) :-
    '$must_end'([:], Qualified),
    split_indicator(Qualified, user, Module, Indicator),
    (   Indicator = Name/Arity,
        ( var(Name) ; atom(Name) ),
        (   var(Arity)
        ;   integer(Arity),
            Arity >= 0
        )
    ->  true
    ;   type_error(predicate_indicator, Indicator)
    ),
    '$predicates'(Module, Name, All),
    member(Module:(Name/Arity), All).

:- meta_predicate current_predicate(?, :).
current_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Head),
    (   nonvar(Head)
    ->  functor(Head, Name, Arity)
    ;   true
    ),
    current_predicate(Module:(Name/Arity)),
    functor(Head, Name, Arity).

% split_indicator(Term, Default, Module, Indicator) takes the module off an indicator.
split_indicator(Term, Module, Module, Term) :-
    var(Term),
    !.
split_indicator(Inner:Term, _, Module, Indicator) :- !,
    split_indicator(Term, Inner, Module, Indicator).
split_indicator(Term, _, Module, Indicator) :-
    declarations:prefix_outside(Term, Module:Indicator),
    !.
split_indicator(Term, Module, Module, Term).

%! predicate_property(Head, Property)
%  Whether a predicate is `defined`, `dynamic`, `static` or `built_in`, and its `number_of_clauses(N)`.
:- meta_predicate predicate_property(:, ?).
predicate_property(Qualified, Property) :-
    strip_module(Qualified, Module, Head),
    (   var(Head)
    ->  current_predicate(_, Module:Head)
    ;   true
    ),
    '$properties'(Module:Head, Properties),
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).
