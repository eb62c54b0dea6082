% Grammars.

:- module(grammars, [phrase/2, phrase/3, call_dcg/3]).

%! phrase(Grammar, List)
%! phrase(Grammar, List, Rest)
%  Parses or generates a list with the body of a grammar rule.
:- meta_predicate phrase(//, ?).
phrase(Body, List) :-
    phrase(Body, List, []).

:- meta_predicate phrase(//, ?, ?).
phrase(Body, List, Rest) :-
    list_start(List),
    list_start(Rest),
    call_dcg(Body, List, Rest).

%! call_dcg(Grammar, Before, After)
%  As `phrase/3`, for a grammar whose state need not be a list.
:- meta_predicate call_dcg(//, ?, ?).
call_dcg(Qualified, Before, After) :-
    strip_module(Qualified, Module, Body),
    (   var(Body)
    ->  instantiation_error(Body)
    ;   true
    ),
    '$grammar_body'(Body, S0, S, Goal),
    S0 = Before,
    S = After,
    '$call_in'(Module, Goal).

list_start(List) :-
    (   ( var(List) ; List == [] ; List = [_|_] )
    ->  true
    ;   type_error(list, List)
    ).

%! dcg_translate_rule(Rule, Clause)
%  The clause for a grammar rule.
