% Counting, summing and collecting solutions.

:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, free_variables/4]).

%! aggregate_all(What, Goal, Result)
%! aggregate_all(What, Distinct, Goal, Result)
%  The `count`, `sum(E)`, `max(E)`, `min(E)`, `bag(E)` or `set(E)` of all solutions.
:- meta_predicate aggregate_all(?, ^, -).
aggregate_all(Operation, Quantified, Result) :-
    plain_goal(Quantified, Goal),
    aggregate_template(Operation, Template),
    findall(Template, Goal, List),
    combine(Operation, List, Result).

:- meta_predicate aggregate_all(?, ?, ^, -).
aggregate_all(Operation, Distinct, Quantified, Result) :-
    plain_goal(Quantified, Goal),
    aggregate_template(Operation, Template),
    findall(Distinct-Template, Goal, Pairs),
    sort(Pairs, Sorted),
    pairs_values(Sorted, List),
    combine(Operation, List, Result).

plain_goal(Quantified, Goal) :-
    '$must_end'([^, :], Quantified),
    solutions:unquantified(Quantified, Goal, [], _).

% What to collect from each solution for an operation.
aggregate_template(Operation, _) :-
    var(Operation),
    !,
    instantiation_error(Operation).
aggregate_template(count, 1) :- !.
aggregate_template(sum(X), X) :- !.
aggregate_template(bag(X), X) :- !.
aggregate_template(set(X), X) :- !.
aggregate_template(max(X), X) :- !.
aggregate_template(min(X), X) :- !.
aggregate_template(max(X, Witness), X-Witness) :- !.
aggregate_template(min(X, Witness), X-Witness) :- !.
aggregate_template(Operation, Templates) :-
    compound(Operation),
    acyclic_term(Operation),
    !,
    Operation =.. [_|Parts],
    maplist(aggregate_template, Parts, Templates).
aggregate_template(Operation, _) :-
    (   '$dialect'(has_library_errors, true)
    ->  domain_error(aggregate_template, Operation)
    ;   type_error(aggregate_template, Operation)
    ).

% The result of an operation, given what was collected for it.
combine(count, List, Count) :- !,
    length(List, Count).
combine(sum(_), List, Sum) :- !,
    sum_list(List, Sum).
combine(bag(_), List, Bag) :- !,
    Bag = List.
combine(set(_), List, Set) :- !,
    sort(List, Set).
combine(max(_), [X|Xs], Max) :- !,
    (   are_numbers([X|Xs])
    ->  max_list([X|Xs], Max)
    ;   numeric(max_list([X, X|Xs], Max), max_member(Max, [X|Xs]))
    ).
combine(min(_), [X|Xs], Min) :- !,
    (   are_numbers([X|Xs])
    ->  min_list([X|Xs], Min)
    ;   numeric(min_list([X, X|Xs], Min), min_member(Min, [X|Xs]))
    ).
combine(max(_, _), List, Result) :- !,
    best(List, >, X-Witness),
    Result = max(X, Witness).
combine(min(_, _), List, Result) :- !,
    best(List, <, X-Witness),
    Result = min(X, Witness).
combine(Operation, Rows, Result) :-
    \+ memberchk(Operation, [max(_), min(_)]),
    Operation =.. [Name|Parts],
    aggregate_columns(Parts, Rows, Results),
    Result =.. [Name|Results].

% Of pairs with equal keys, the first wins.
best([First|Pairs], Order, Best) :-
    evaluated_key(First, Key-Witness),
    best(Pairs, Order, Key, Witness, Best).

best([], _, Key, Witness, Key-Witness).
best([Pair|Pairs], Order, Key, Witness, Best) :-
    evaluated_key(Pair, Other-Its),
    (   compare(Order, Other, Key)
    ->  best(Pairs, Order, Other, Its, Best)
    ;   best(Pairs, Order, Key, Witness, Best)
    ).

are_numbers([]).
are_numbers([X|Xs]) :-
    number(X),
    are_numbers(Xs).

evaluated_key(X-Witness, Value-Witness) :-
    (   number(X)
    ->  Value = X
    ;   numeric(Value is X, Value = X)
    ).

% Calls a goal that needs numbers. If it meets other terms, the second goal is called, where the dialect allows that.
:- meta_predicate numeric(0, 0).
numeric(Goal, Otherwise) :-
    (   '$dialect'(has_library_errors, true)
    ->  call(Goal)
    ;   catch(Goal, error(type_error(_, _), _), Otherwise)
    ).

% For a compound of several operations, as in r(count, sum(X)). Each row has an item for each operation.
aggregate_columns([], _, []).
aggregate_columns([Part|Parts], Rows, [Result|Results]) :-
    maplist(head_and_tail, Rows, Column, Rest),
    combine(Part, Column, Result),
    aggregate_columns(Parts, Rest, Results).

head_and_tail([Head|Tail], Head, Tail).

%! aggregate(What, Goal, Result)
%! aggregate(What, Distinct, Goal, Result)
%  As `aggregate_all`, grouped as by `bagof`.
:- meta_predicate aggregate(?, ^, -).
aggregate(Operation, Goal, Result) :-
    aggregate_template(Operation, Template),
    bagof(Template, Goal, List),
    combine(Operation, List, Result).

:- meta_predicate aggregate(?, ?, ^, -).
aggregate(Operation, Distinct, Goal, Result) :-
    aggregate_template(Operation, Template),
    setof(Distinct-Template, Goal, Pairs),
    pairs_values(Pairs, List),
    combine(Operation, List, Result).

%! foreach(Generator, Goal)
%  Calls a goal for each solution of a generator. Unlike `forall`, it keeps what those calls bind.
:- meta_predicate foreach(0, 0).
foreach(Generator, Goal) :-
    '$other_variables'(Goal, Generator, Shared),
    '$other_variables'(Goal, Shared, Varying),
    findall(Varying, Generator, Rows),
    maplist(call_instance(Varying, Shared, Goal), Rows).

call_instance(Varying, Shared, Goal, Row) :-
    copy_term_nat(Varying-Shared-Goal, Row-Shared-Instance),
    call(Instance).

%! free_variables(Goal, Template, Known, Variables)
%  Adds to a list the variables of a goal that are not in the template, under `\+`, or bound by `^`, `bagof` or `setof`.
free_variables(Goal, Template, Known, Variables) :-
    must_be(acyclic, Goal),
    free(Template, Goal, [], Found),
    '$other_variables'(Found, Known, Reversed),
    reverse(Reversed, New),
    append(New, Known, Variables).

free(Bound, Term, Known, Found) :-
    (   var(Term)
    ->  (   free_of_var(Term, Bound-Known)
        ->  Found = [Term|Known]
        ;   Found = Known
        )
    ;   binder(Term, Own, Inner)
    ->  free(Bound-Own, Inner, Known, Found)
    ;   Term =.. [_|Arguments],
        foldl(free(Bound), Arguments, Known, Found)
    ).

binder(\+ _, [], true).
binder(not(_), [], true).
binder(Own^Goal, Own, Goal).
binder(bagof(Own, Goal, List), Own, Goal-List).
binder(setof(Own, Goal, List), Own, Goal-List).
