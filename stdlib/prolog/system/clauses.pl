% Adding, finding and removing clauses.

:- module(clauses, [retract/1, abolish/2, clause/2, compile_predicates/1]).

%! assertz(Clause)
%! assert(Clause)
%  Adds a clause at the end of a dynamic predicate.

%! asserta(Clause)
%  Adds a clause at the front.

%! retract(Clause)
%  Removes a clause that unifies, and the next on backtracking.
:- meta_predicate retract(:).
retract(Clause) :-
    '$retract_first'(Clause, Search),
    (   var(Search)
    ->  true
    ;   '$repeat',
        '$retract_next'(Search)
    ).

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
    '$first_clause'(Qualified, Body, Head),
    (   var(Head)
    ->  true
    ;   '$repeat',
        '$next_clause'(Head, Body)
    ).

%! compile_predicates(Indicators)
%  Makes each dynamic predicate of a list static, so that its clauses can no longer change.
:- meta_predicate compile_predicates(:).
compile_predicates(Qualified) :-
    strip_module(Qualified, Module, Indicators),
    must_be(list, Indicators),
    forall(member(Indicator, Indicators), '$make_static'(Module:Indicator)).
