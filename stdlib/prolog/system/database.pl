% Asking about predicates.

:- module(database, [current_predicate/1, current_predicate/2, predicate_property/2]).

%! current_predicate(Indicator)
%! current_predicate(Name, Head)
%  Each predicate of the program.
:- meta_predicate current_predicate(:).
current_predicate(Qualified) :-
    (   '$is_predicate'(Qualified)
    ->  true
    ;   each_predicate(Qualified)
    ).

each_predicate(Qualified) :-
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
    (   All == [],
        atom(Name),
        atom(Module),
        '$dialect'(lists_built_ins, true)
    ->  between(0, 12, Arity),
        functor(Head, Name, Arity),
        '$properties'(Module:Head, Properties),
        memberchk(built_in, Properties)
    ;   member(Module:(Name/Arity), All)
    ).

% Each predicate that the program has defined or declared.
own_predicate(Module, Name, Arity) :-
    '$predicates'(Module, Name, All),
    member(Module:(Name/Arity), All).

:- meta_predicate current_predicate(?, :).
current_predicate(Name, Qualified) :-
    head_in_module(Qualified, Module, Head),
    (   nonvar(Head)
    ->  functor(Head, Name, Arity)
    ;   true
    ),
    error:var_or(atom, Name),
    own_predicate(Module, Name, Arity),
    functor(Head, Name, Arity).

% As strip_module/3, but the module may be a variable, for the caller to enumerate.
head_in_module(Qualified, Module, Head) :-
    strip_module(Qualified, Outer, Plain),
    (   nonvar(Plain),
        Plain = Inner:Own,
        var(Inner)
    ->  Module = Inner,
        Head = Own
    ;   Module = Outer,
        Head = Plain
    ).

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
%  Whether a predicate is `defined`, `dynamic`, `static` or `built_in`, whether it is `exported`, and its
%  `number_of_clauses(N)`, `file(Path)` and `line_count(N)`.
:- meta_predicate predicate_property(:, ?).
predicate_property(Qualified, Property) :-
    head_in_module(Qualified, Module, Head),
    (   ( var(Head) ; var(Module) )
    ->  current_predicate(_, Module:Head)
    ;   true
    ),
    (   Property \= file(_)
    ->  '$properties'(Module:Head, Properties)
    ;   '$properties_and_file'(Module:Head, Properties)
    ),
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).
