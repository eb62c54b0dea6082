% Type inference for the lambda calculus. The unknown types are Prolog's own variables.

%% type(Term, Type): terms are names, integers, fun(X, Body), app(F, A) and let(X, Value, Body).
type(Term, Type) :- type([], Term, Type).

type(_, N, int) :- integer(N).
type(Known, X, Type) :- atom(X), memberchk(X-Entry, Known), instance(Entry, Type).
type(Known, fun(X, Body), (From -> To)) :- type([X-only(From)|Known], Body, To).
type(Known, app(F, A), To) :-
    type(Known, F, Function), type(Known, A, From),
    unify_with_occurs_check(Function, (From -> To)).
type(Known, let(X, Value, Body), Type) :-
    type(Known, Value, Own),
    type([X-any(Known, Own)|Known], Body, Type).

% A name from `let` gets a fresh copy of its type, but for the variables that were known around it.
instance(only(Type), Type).
instance(any(Known, Own), Type) :- copy_term(Known-Own, Known-Type).
