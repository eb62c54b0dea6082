% Grammars and term expansion.
%
% A grammar rule becomes a clause with two more arguments: the list before what it parses, S0, and the list after it, S.

:- module(grammars, [phrase/2, phrase/3, expand_term/2, dcg_translate_rule/2]).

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
    finite_body(Body),
    list_start(List),
    list_start(Rest),
    grammar_body(Body, S0, S, Goal),
    S0 = List,
    S = Rest,
    '$call_in'(Module, Goal).

% Raises an error if the control constructs of a body form a cycle.
finite_body(Body) :-
    '$must_end'([',', ;, '|', ->, *->, \+, :, -->], Body).

list_start(List) :-
    (   ( var(List) ; List == [] ; List = [_|_] )
    ->  true
    ;   type_error(list, List)
    ).

% Goal parses Body from the list S0, and leaves the list S.
grammar_body(Body, S0, S, phrase(Body, S0, S)) :-
    var(Body),
    !.
grammar_body((A, B), S0, S, (GA, GB)) :- !,
    grammar_body(A, S0, S1, GA),
    grammar_body(B, S1, S, GB).
grammar_body((A ; B), S0, S, (GA ; GB)) :- !,
    grammar_body(A, S0, S, GA),
    grammar_body(B, S0, S, GB).
grammar_body('|'(A, B), S0, S, Goal) :- !,
    grammar_body((A ; B), S0, S, Goal).
grammar_body((A -> B), S0, S, (GA -> GB)) :- !,
    grammar_body(A, S0, S1, GA),
    grammar_body(B, S1, S, GB).
grammar_body((A *-> B), S0, S, (GA *-> GB)) :- !,
    grammar_body(A, S0, S1, GA),
    grammar_body(B, S1, S, GB).
grammar_body(\+ A, S0, S, (\+ GA, S = S0)) :- !,
    grammar_body(A, S0, _, GA).
grammar_body({Goal}, S0, S, (Goal, S = S0)) :- !.
grammar_body({}, S0, S, S = S0) :- !.
grammar_body(!, S0, S, (!, S = S0)) :- !.
grammar_body(Module:Body, S0, S, Module:Goal) :- !,
    grammar_body(Body, S0, S, Goal).
grammar_body(Body, S0, S, Goal) :-
    ( Body == [] ; Body = [_|_] ; string(Body) ),
    !,
    terminals(Body, S0, S, Goal).
grammar_body(Body, S0, S, Goal) :-
    non_terminal(Body, S0, S, Goal).

terminals(Items, S0, S, system:append(Items, S, S0)) :-
    nonvar(Items),
    '$skip_list'(Items, _, End),
    var(End),
    !.
terminals(Text, S0, S, S0 = List) :-
    (   string(Text)
    ->  string_codes(Text, Items)
    ;   must_be(list, Text),
        Items = Text
    ),
    append(Items, S, List).

non_terminal(Name, S0, S, Module:Goal) :-
    nonvar(Name),
    Name = Module:Inner,
    !,
    non_terminal(Inner, S0, S, Goal).
non_terminal(Name, S0, S, Goal) :-
    must_be(callable, Name),
    control:extended(Name, [S0, S], Goal).

%! expand_term(Term, Expanded)
%  Applies `term_expansion` and translates grammar rules, as loading does.
:- meta_predicate expand_term(:, -).
expand_term(Qualified, Expanded) :-
    strip_module(Qualified, Module, Term),
    expand(Module, Term, Own),
    (   Own == Term,
        Module \== user
    ->  Expanded = Module:Own
    ;   Expanded = Own
    ).

% Applies the term_expansion/2 that Module sees, and then translates grammar rules.
expand(Module, Term, Expanded) :-
    (   nonvar(Term),
        '$properties'(Module:term_expansion(_, _), _),
        call(Module:term_expansion(Term, Own))
    ->  true
    ;   Own = Term
    ),
    (   is_list(Own)
    ->  maplist(translated, Own, Expanded)
    ;   translated(Own, Expanded)
    ).

translated(Term, Clause) :-
    (   nonvar(Term),
        Term = (_ --> _)
    ->  dcg_translate_rule(Term, Clause)
    ;   Clause = Term
    ).

%! dcg_translate_rule(Rule, Clause)
%  The clause for a grammar rule.
dcg_translate_rule((Left --> Body), (Head :- Goal)) :-
    finite_body((Left --> Body)),
    (   nonvar(Left),
        Left = (Name, Pushed)
    ->  non_terminal(Name, S0, S, Head),
        grammar_body(Body, S0, S1, Parse),
        terminals(Pushed, S, S1, Push),
        Goal = (Parse, Push)
    ;   non_terminal(Left, S0, S, Head),
        grammar_body(Body, S0, S, Goal)
    ).
