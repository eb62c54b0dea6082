% All the solutions of a goal.

:- meta_predicate findall(?, 0, -).
findall(Template, Goal, List) :- findall(Template, call(Goal), List).
:- meta_predicate findall(?, 0, -, ?).
findall(Template, Goal, List, Tail) :- findall(Template, call(Goal), Own), append(Own, Tail, List).

:- meta_predicate ^(?, 0).
^(_, Goal) :- call(Goal).

:- meta_predicate bagof(?, ^, -).
bagof(Template, Quantified, List) :-
    '$must_end'([^, :], Quantified),
    '$unquantified'(Quantified, Goal, Template, Bound),
    must_be(list_or_partial_list, List),
    term_variables(Bound, Own),
    term_variables(Own-Goal, All),
    append(Own, Free, All),
    (   Free == [] -> findall(Template, Goal, List), List \== []
    ;   findall(Free-Template, Goal, Pairs),
        '$share_witnesses'(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-List, Groups)
    ).

:- meta_predicate setof(?, ^, -).
setof(Template, Goal, Set) :- must_be(list_or_partial_list, Set), bagof(Template, Goal, List), sort(List, Set).

'$unquantified'(Goal, Goal, Bound, Bound) :- var(Goal), !.
'$unquantified'(Variables^Inner, Goal, Known, Bound) :- !, '$unquantified'(Inner, Goal, Known-Variables, Bound).
'$unquantified'(Module:Inner, Module:Goal, Known, Bound) :- !, '$unquantified'(Inner, Goal, Known, Bound).
'$unquantified'(Goal, Goal, Bound, Bound).

% Gives the nth variable of every witness the same name, so that variants become identical.
'$share_witnesses'([], _).
'$share_witnesses'([Witness-_|Pairs], Shared) :- term_variables(Witness, Shared, _), '$share_witnesses'(Pairs, Shared).

:- meta_predicate aggregate_all(?, 0, -).
aggregate_all(Operation, Goal, Result) :-
    '$aggregate_template'(Operation, Template),
    findall(Template, Goal, List),
    '$aggregate'(Operation, List, Result).
:- meta_predicate aggregate_all(?, ?, 0, -).
aggregate_all(Operation, Distinct, Goal, Result) :-
    '$aggregate_template'(Operation, Template),
    findall(Distinct-Template, Goal, Pairs), sort(Pairs, Sorted), pairs_values(Sorted, List),
    '$aggregate'(Operation, List, Result).

:- meta_predicate aggregate(?, ^, -).
aggregate(Operation, Goal, Result) :-
    '$aggregate_template'(Operation, Template),
    bagof(Template, Goal, List),
    '$aggregate'(Operation, List, Result).

'$aggregate_template'(Operation, _) :- var(Operation), !, instantiation_error(Operation).
'$aggregate_template'(count, 1) :- !.
'$aggregate_template'(Operation, X) :- memberchk(Operation, [sum(X), bag(X), set(X), max(X), min(X)]), !.
'$aggregate_template'(Operation, X-Witness) :- memberchk(Operation, [max(X, Witness), min(X, Witness)]), !.
'$aggregate_template'(Operation, Templates) :- compound(Operation), acyclic_term(Operation), !, Operation =.. [_|Parts], maplist('$aggregate_template', Parts, Templates).
'$aggregate_template'(Operation, _) :- type_error(aggregate_template, Operation).

'$aggregate'(count, List, Count) :- !, length(List, Count).
'$aggregate'(sum(_), List, Sum) :- !, sum_list(List, Sum).
'$aggregate'(bag(_), List, Bag) :- !, Bag = List.
'$aggregate'(set(_), List, Set) :- !, sort(List, Set).
'$aggregate'(max(_), [X|Xs], Max) :- !, catch(max_list([X, X|Xs], Max), error(type_error(_, _), _), max_member(Max, [X|Xs])).
'$aggregate'(min(_), [X|Xs], Min) :- !, catch(min_list([X, X|Xs], Min), error(type_error(_, _), _), min_member(Min, [X|Xs])).
'$aggregate'(max(_, _), List, Result) :- !, '$best'(List, @>=, X-Witness), Result = max(X, Witness).
'$aggregate'(min(_, _), List, Result) :- !, '$best'(List, @=<, X-Witness), Result = min(X, Witness).
'$aggregate'(Operation, Rows, Result) :-
    \+ memberchk(Operation, [max(_), min(_)]),
    Operation =.. [Name|Parts], '$aggregate_columns'(Parts, Rows, Results), Result =.. [Name|Results].

'$best'(Pairs, Order, Best) :- maplist('$evaluated_key', Pairs, Evaluated), sort(1, Order, Evaluated, [Best|_]).

'$evaluated_key'(X-Witness, Value-Witness) :- catch(Value is X, error(type_error(_, _), _), Value = X).

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Part|Parts], Rows, [Result|Results]) :-
    maplist('$head_and_tail', Rows, Column, Rest), '$aggregate'(Part, Column, Result), '$aggregate_columns'(Parts, Rest, Results).

'$head_and_tail'([Head|Tail], Head, Tail).

:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    '$var_or_count'(Nth), Nth \== 0,
    State = count(0), call(Goal),
    '$arg'(1, State, Before), Count is Before + 1, '$nb_setarg'(1, State, Count),
    ( var(Nth) -> Nth = Count ; Nth =:= Count, ! ).

:- meta_predicate limit(+, 0).
limit(Most, Goal) :- Most > 0, call_nth(Goal, Count), ( Count =:= Most -> ! ; true ).
