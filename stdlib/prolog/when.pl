% Waiting for a condition.

:- module(when, [when/2]).

%! when(Condition, Goal)
%  Puts a goal off until a condition holds, made of `nonvar`, `ground`, `?=`, `,` and `;`.
:- meta_predicate when(+, 0).
when(Condition, Goal) :-
    '$must_end'([',', ;], Condition),
    awaited(Condition, Variables),
    (   Variables == []
    ->  call(Goal)
    ;   '$suspend'(Variables, when(Condition, Goal))
    ).

% The variables to wait for; none if the condition holds.
awaited(Condition, _) :-
    var(Condition),
    !,
    instantiation_error(Condition).
awaited(nonvar(X), Variables) :- !,
    (   var(X)
    ->  Variables = [X]
    ;   Variables = []
    ).
awaited(ground(X), Variables) :- !,
    (   nonground(X, First)
    ->  Variables = [First]
    ;   Variables = []
    ).
awaited(?=(X, Y), Variables) :- !,
    (   ?=(X, Y)
    ->  Variables = []
    ;   term_variables(X-Y, Variables)
    ).
awaited((A, B), Variables) :- !,
    awaited(A, As),
    awaited(B, Bs),
    (   As == []
    ->  Variables = Bs
    ;   Variables = As
    ).
awaited((A ; B), Variables) :- !,
    awaited(A, As),
    awaited(B, Bs),
    (   ( As == [] ; Bs == [] )
    ->  Variables = []
    ;   append(As, Bs, Variables)
    ).
awaited(Condition, _) :-
    domain_error(when_condition, Condition).

%! ?=(X, Y)
%  Whether it is already decided if two terms are equal.
