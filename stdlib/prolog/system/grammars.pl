% Grammars.

:- module(grammars, [phrase/2, phrase/3]).

%! phrase(Grammar, List)
%! phrase(Grammar, List, Rest)
%  Parses or generates a list with the body of a grammar rule.
:- meta_predicate phrase(//, ?).
phrase(Body, List) :-
    phrase(Body, List, []).

:- meta_predicate phrase(//, ?, ?).
phrase(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    (   var(Body)
    ->  instantiation_error(Body)
    ;   true
    ),
    list_start(List),
    list_start(Rest),
    '$grammar_body'(Body, S0, S, Goal),
    S0 = List,
    S = Rest,
    '$call_in'(Module, Goal).

list_start(List) :-
    (   ( var(List) ; List == [] ; List = [_|_] )
    ->  true
    ;   type_error(list, List)
    ).

%! dcg_translate_rule(Rule, Clause)
%  The clause for a grammar rule.
