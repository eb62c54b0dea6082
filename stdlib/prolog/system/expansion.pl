% Changing terms as they are loaded.

:- module(expansion, [expand_term/2]).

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
