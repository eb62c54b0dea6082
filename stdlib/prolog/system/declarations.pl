% Declaring predicates.

:- module(declarations, [
    (dynamic)/1, (dynamic)/2, (discontiguous)/1, (multifile)/1, (meta_predicate)/1, strip_module/3,
    module_transparent/1, thread_local/1, (public)/1, mode/1, det/1
]).

%! dynamic(Indicators)
%  Declares predicates whose clauses may be asserted and retracted. An indicator may be followed by `as incremental`.
:- meta_predicate dynamic(:).
dynamic(Predicates) :-
    declare_all(Predicates, user, dynamic).

%! dynamic(Indicators, Options)
%  As `dynamic/1`. With `incremental(true)`, an update drops the incremental tables that it could change.
:- meta_predicate dynamic(:, +).
dynamic(Predicates, Options) :-
    must_be(list, Options),
    forall(member(Option, Options), must_be_dynamic_option(Option)),
    declare_all(Predicates, user, dynamic),
    (   memberchk(incremental(IsIncremental), Options)
    ->  ( IsIncremental == true -> Property = incremental ; Property = not_incremental ),
        declare_all(Predicates, user, Property)
    ;   true
    ).

must_be_dynamic_option(Option) :-
    must_be(nonvar, Option),
    (   Option = incremental(Value)
    ->  must_be(boolean, Value)
    ;   domain_error(dynamic_option, Option)
    ).

%! discontiguous(Indicators)
%  Declares predicates whose clauses need not be together.
:- meta_predicate discontiguous(:).
discontiguous(Predicates) :-
    declare_all(Predicates, user, discontiguous).

%! multifile(Indicators)
%  Declares predicates whose clauses may be in several files.
:- meta_predicate multifile(:).
multifile(Predicates) :-
    declare_all(Predicates, user, multifile).

%! meta_predicate(Heads)
%  Declares which arguments are goals of the caller's module.
:- meta_predicate meta_predicate(:).
meta_predicate(Heads) :-
    declare_all(Heads, user, meta_predicate).

%! module_transparent(Indicators)
%  Declares predicates whose goals, when they call them, belong to the caller's module.
:- meta_predicate module_transparent(:).
module_transparent(Predicates) :-
    declare_all(Predicates, user, module_transparent).

%! thread_local(Indicators)
%  As `dynamic`, since a program has only one thread of its own.
:- meta_predicate thread_local(:).
thread_local(Predicates) :-
    declare_all(Predicates, user, dynamic).

%! public(Indicators)
%! mode(Heads)
%! det(Indicators)
%  Tells the reader how predicates are used. bbl finds that out as they run, and does not check what these say.
public(_).
mode(_).
det(_).

% Gives a property to each predicate of a list or a conjunction.
declare_all(Term, Module, Property) :-
    '$must_end'([',', '.', :, as], Term),
    declare_each(Term, Module, Property).

declare_each(Term, _, _) :-
    var(Term),
    !,
    instantiation_error(Term).
declare_each(Module:Term, _, Property) :- !,
    declare_each(Term, Module, Property).
declare_each(Term, Module, Property) :-
    prefix_outside(Term, Qualified),
    !,
    declare_each(Qualified, Module, Property).
declare_each(as(Term, Option), Module, dynamic) :- !,
    must_be(nonvar, Option),
    (   Option == incremental
    ->  declare_each(Term, Module, dynamic),
        declare_each(Term, Module, incremental)
    ;   domain_error(dynamic_option, Option)
    ).
declare_each([], _, _) :- !.
declare_each([A|B], Module, Property) :- !,
    declare_each(A, Module, Property),
    declare_each(B, Module, Property).
declare_each((A, B), Module, Property) :- !,
    declare_each(A, Module, Property),
    declare_each(B, Module, Property).
declare_each(Term, Module, Property) :-
    (   Module == system,
        ( Term = term_expansion/_ ; Term = goal_expansion/_ )
    ->  '$declare'(Property, user:Term)
    ;   '$declare'(Property, Module:Term)
    ).

% Turns (Module:Name)/Arity into Module:(Name/Arity). An old saved state, in which `:` binds tightly, reads an indicator
% the first way.
prefix_outside(Term, Module:Indicator) :-
    Term =.. [Slash, Qualified, Arity],
    memberchk(Slash, [/, //]),
    nonvar(Qualified),
    Qualified = Module:Name,
    Indicator =.. [Slash, Name, Arity].

%! strip_module(Term, Module, Plain)
%  Takes `Module:` off a term.
:- meta_predicate strip_module(:, -, -).
strip_module(Term, Module, Plain) :-
    (   nonvar(Term),
        Term = _:Inner,
        nonvar(Inner),
        Inner = _:_
    ->  '$must_end'([:], Term)
    ;   true
    ),
    strip(Term, user, Module, Plain).

strip(Term, _, Module, Plain) :-
    nonvar(Term),
    Term = Inner:Rest,
    atom(Inner),
    !,
    strip(Rest, Inner, Module, Plain).
strip(Term, Module, Module, Term).
