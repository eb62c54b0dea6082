% Counting, summing and collecting solutions.

:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3]).

%! aggregate_all(What, Goal, Result)
%! aggregate_all(What, Distinct, Goal, Result)
%  The `count`, `sum(E)`, `max(E)`, `min(E)`, `bag(E)` or `set(E)` of all solutions.
:- meta_predicate aggregate_all(?, 0, -).
aggregate_all(Operation, Goal, Result) :-
    aggregate_template(Operation, Template),
    findall(Template, Goal, List),
    combine(Operation, List, Result).

:- meta_predicate aggregate_all(?, ?, 0, -).
aggregate_all(Operation, Distinct, Goal, Result) :-
    aggregate_template(Operation, Template),
    findall(Distinct-Template, Goal, Pairs),
    sort(Pairs, Sorted),
    pairs_values(Sorted, List),
    combine(Operation, List, Result).

% What to collect from each solution for an operation.
aggregate_template(Operation, _) :-
    var(Operation),
    !,
    instantiation_error(Operation).
aggregate_template(count, 1) :- !.
aggregate_template(Operation, X) :-
    memberchk(Operation, [sum(X), bag(X), set(X), max(X), min(X)]),
    !.
aggregate_template(Operation, X-Witness) :-
    memberchk(Operation, [max(X, Witness), min(X, Witness)]),
    !.
aggregate_template(Operation, Templates) :-
    compound(Operation),
    acyclic_term(Operation),
    !,
    Operation =.. [_|Parts],
    maplist(aggregate_template, Parts, Templates).
aggregate_template(Operation, _) :-
    type_error(aggregate_template, Operation).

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
    catch(max_list([X, X|Xs], Max), error(type_error(_, _), _), max_member(Max, [X|Xs])).
combine(min(_), [X|Xs], Min) :- !,
    catch(min_list([X, X|Xs], Min), error(type_error(_, _), _), min_member(Min, [X|Xs])).
combine(max(_, _), List, Result) :- !,
    best(List, @>=, X-Witness),
    Result = max(X, Witness).
combine(min(_, _), List, Result) :- !,
    best(List, @=<, X-Witness),
    Result = min(X, Witness).
combine(Operation, Rows, Result) :-
    \+ memberchk(Operation, [max(_), min(_)]),
    Operation =.. [Name|Parts],
    aggregate_columns(Parts, Rows, Results),
    Result =.. [Name|Results].

best(Pairs, Order, Best) :-
    maplist(evaluated_key, Pairs, Evaluated),
    sort(1, Order, Evaluated, [Best|_]).

evaluated_key(X-Witness, Value-Witness) :-
    catch(Value is X, error(type_error(_, _), _), Value = X).

% For a compound of several operations, as in r(count, sum(X)). Each row has an item for each operation.
aggregate_columns([], _, []).
aggregate_columns([Part|Parts], Rows, [Result|Results]) :-
    maplist(head_and_tail, Rows, Column, Rest),
    combine(Part, Column, Result),
    aggregate_columns(Parts, Rest, Results).

head_and_tail([Head|Tail], Head, Tail).

%! aggregate(What, Goal, Result)
%  As `aggregate_all`, grouped as by `bagof`.
:- meta_predicate aggregate(?, ^, -).
aggregate(Operation, Goal, Result) :-
    aggregate_template(Operation, Template),
    bagof(Template, Goal, List),
    combine(Operation, List, Result).
