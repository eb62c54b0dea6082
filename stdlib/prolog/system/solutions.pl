% All solutions.

:- module(solutions, [findall/3, findall/4, bagof/3, setof/3, (^)/2]).

%! findall(Template, Goal, List)
%! findall(Template, Goal, List, Tail)
%  A copy of the template for each solution of a goal.
:- meta_predicate findall(?, 0, -).
findall(Template, Goal, List) :-
    findall(Template, call(Goal), List).

:- meta_predicate findall(?, 0, -, ?).
findall(Template, Goal, List, Tail) :-
    findall(Template, call(Goal), Own),
    append(Own, Tail, List).

%! bagof(Template, Goal, List)
%  As `findall`, once for each binding of the goal's other variables. It fails if there is no solution.
:- meta_predicate bagof(?, ^, -).
bagof(Template, Quantified, List) :-
    '$must_end'([^, :], Quantified),
    unquantified(Quantified, Goal, Template, Bound),
    must_be(list_or_partial_list, List),
    term_variables(Bound, Own),
    term_variables(Own-Goal, All),
    append(Own, Free, All),
    (   Free == []
    ->  findall(Template, Goal, List),
        List \== []
    ;   findall(Free-Template, Goal, Pairs),
        share_witnesses(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-List, Groups)
    ).

% Takes each `Variables^` off a goal, and adds those variables to the ones that are known to be bound.
unquantified(Goal, Goal, Bound, Bound) :-
    var(Goal),
    !.
unquantified(Variables^Inner, Goal, Known, Bound) :- !,
    unquantified(Inner, Goal, Known-Variables, Bound).
unquantified(Module:Inner, Module:Goal, Known, Bound) :- !,
    unquantified(Inner, Goal, Known, Bound).
unquantified(Goal, Goal, Bound, Bound).

% A witness is the values of the free variables in one solution. This unifies the Nth variables of all witnesses, so
% that those that are variants become identical.
share_witnesses([], _).
share_witnesses([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Shared, _),
    share_witnesses(Pairs, Shared).

%! setof(Template, Goal, Set)
%  As `bagof`, sorted and without duplicates.
:- meta_predicate setof(?, ^, -).
setof(Template, Goal, Set) :-
    must_be(list_or_partial_list, Set),
    bagof(Template, Goal, List),
    sort(List, Set).

%! Variable ^ Goal
%  In `bagof` and `setof`, says not to group by a variable.
:- meta_predicate ^(?, 0).
^(_, Goal) :-
    call(Goal).
