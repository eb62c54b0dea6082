% Changing terms as they are loaded.

:- module(expansion, [expand_term/2, expand_goal/2, '$matching'/0, '$no_matching_rule'/1]).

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

% Applies the hooks that Module sees, with grammar rules translated between those for terms and those for goals.
expand(Module, Term, Expanded) :-
    (   Module == user
    ->  Own = Term
    ;   by_hook(Module, Term, Own)
    ),
    (   is_list(Own)
    ->  maplist(by_hook(user), Own, Nested),
        flatten(Nested, All)
    ;   Module \== user,
        Own \== Term,
        \+ defines_hook(Module)
    ->  All = Own
    ;   by_hook(user, Own, All)
    ),
    (   is_list(All)
    ->  maplist(translated, All, Clauses)
    ;   translated(All, Clauses)
    ),
    with_goals_expanded(Module, Clauses, Expanded).

defines_hook(Module) :-
    member(Hook, [term_expansion(_, _), term_expansion(_, _, _, _)]),
    '$properties'(Module:Hook, Properties),
    \+ memberchk(imported_from(user), Properties).

by_hook(Module, Term, Expanded) :-
    (   nonvar(Term),
        ( Hook = term_expansion(Term, _, Own, _) ; Hook = term_expansion(Term, Own) ),
        '$has_own'(Module:Hook),
        call(Module:Hook)
    ->  Expanded = Own
    ;   Expanded = Term
    ).

translated(Term, Clause) :-
    (   nonvar(Term),
        Term = (_ --> _)
    ->  dcg_translate_rule(Term, Clause)
    ;   Clause = Term
    ).

% SWI-Prolog's libraries put their hooks in `system`. Here they go in `user`, which every module sees too.
system_hook(Clause, Hook) :-
    (   Clause = (Qualified :- Body)
    ->  Hook = (user:Head :- Body)
    ;   Qualified = Clause,
        Hook = user:Head
    ),
    subsumes_term(system:_, Qualified),
    Qualified = _:Head,
    callable(Head),
    functor(Head, Name, _),
    memberchk(Name, [term_expansion, goal_expansion]).

%! expand_goal(Goal, Expanded)
%  Applies the program's `goal_expansion/2` to a goal and to the goals inside it, as loading does.
:- meta_predicate expand_goal(:, -).
expand_goal(Qualified, Expanded) :-
    strip_module(Qualified, Module, Goal),
    (   has_goal_hook(Module)
    ->  '$must_end'([',', ;, ->, *->, \+, :], Goal),
        goal(Module, [], Goal, Expanded)
    ;   Expanded = Goal
    ).

has_goal_hook(Module) :-
    (   '$has_own'(Module:goal_expansion(_, _))
    ->  true
    ;   '$has_own'(Module:goal_expansion(_, _, _, _))
    ).

% Clauses is one sentence or a list of them.
with_goals_expanded(Module, Clauses, Expanded) :-
    (   \+ has_goal_hook(Module)
    ->  Expanded = Clauses
    ;   is_list(Clauses)
    ->  maplist(sentence(Module), Clauses, Expanded)
    ;   sentence(Module, Clauses, Expanded)
    ).

sentence(Module, Sentence, Expanded) :-
    (   subsumes_term((_ :- _), Sentence)
    ->  Sentence = (Head :- Body),
        Expanded = (Head :- New),
        goal(Module, [], Body, New)
    ;   subsumes_term((:- _), Sentence)
    ->  Sentence = (:- Body),
        Expanded = (:- New),
        goal(Module, [], Body, New)
    ;   Expanded = Sentence
    ).

% Done lists the goals that led to this one. None is expanded twice, so a hook may keep a goal in its result.
goal(Module, Done, Goal, Expanded) :-
    (   \+ callable(Goal)
    ->  Expanded = Goal
    ;   Goal = Inner:Own
    ->  (   atom(Inner),
            Inner \== system
        ->  goal(Inner, Done, Own, New),
            Expanded = Inner:New
        ;   Expanded = Goal
        )
    ;   \+ ( member(Earlier, Done), Earlier =@= Goal ),
        member(Owner, [Module, user]),
        ( Hook = goal_expansion(Goal, _, New, _) ; Hook = goal_expansion(Goal, New) ),
        '$has_own'(Owner:Hook),
        call(Owner:Hook),
        New \== Goal
    ->  goal(Module, [Goal|Done], New, Expanded)
    ;   '$goal_arguments'(Module:Goal, Modes)
    ->  Goal =.. [Name|Arguments],
        maplist(argument(Module, Done), Modes, Arguments, News),
        Expanded =.. [Name|News]
    ;   Expanded = Goal
    ).

argument(Module, Done, Mode, Argument, Expanded) :-
    (   memberchk(Mode, [0, ^])
    ->  goal(Module, Done, Argument, Expanded)
    ;   Expanded = Argument
    ).

% The first goal of a clause that was written with `=>`. The compiler leaves it out.
'$matching'.

% The compiler calls this after the last of such clauses.
'$no_matching_rule'(Module:Head) :-
    functor(Head, Name, Arity),
    (   Module == user
    ->  throw(error(existence_error(matching_rule, Head), context(Name/Arity, _)))
    ;   throw(error(existence_error(matching_rule, Module:Head), context(Module:Name/Arity, _)))
    ).
