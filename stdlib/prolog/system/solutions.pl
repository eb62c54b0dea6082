% All solutions.

:- module(solutions, [findall/3, findall/4, bagof/3, setof/3, (^)/2, findnsols/4, findnsols/5]).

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

%! findnsols(Count, Template, Goal, List)
%! findnsols(Count, Template, Goal, List, Tail)
%  As `findall`, but gives Count solutions at a time. With `count(N)`, `nb_setarg` can change N between the lists.
:- meta_predicate findnsols(+, ?, 0, -).
findnsols(Count, Template, Goal, List) :-
    findnsols(Count, Template, Goal, List, []).

:- meta_predicate findnsols(+, ?, 0, -, ?).
findnsols(Count, Template, Goal, List, Tail) :-
    (   batch_size(Count, 0)
    ->  List = Tail
    ;   copy_term(Template-Goal, Item-Copy),
        State = stack([], 0),
        (   call_cleanup(Copy, IsLast = true),
            '$nb_push'(Item, State),
            (   IsLast == true
            ->  !
            ;   batch_size(Count, Size),
                '$arg'(2, State, Known),
                Known >= Size
            )
        ;   true
        ),
        '$arg'(1, State, Backwards),
        '$nb_setarg'(1, State, []),
        '$nb_setarg'(2, State, 0),
        reverse(Backwards, Own),
        append(Own, Tail, List)
    ).

batch_size(Count, Size) :-
    (   nonvar(Count),
        Count = count(Own)
    ->  true
    ;   Own = Count
    ),
    must_be(integer, Own),
    error:var_or_count(Own),
    Size = Own.

%! bagof(Template, Goal, List)
%  As `findall`, once for each binding of the goal's other variables. It fails if there is no solution.
:- meta_predicate bagof(?, ^, -).
bagof(Template, Quantified, List) :-
    '$must_end'([^, :], Quantified),
    unquantified(Quantified, Goal, Template, Bound),
    must_be_result(List),
    '$other_variables'(Goal, Bound, Free),
    (   Free == []
    ->  findall(Template, Goal, List),
        List \== []
    ;   findall(Free-Template, Goal, Pairs),
        '$witness_groups'(Pairs, Groups),
        member(Free-List, Groups)
    ).

must_be_result(List) :-
    (   ( var(List) ; '$dialect'(has_library_errors, true) )
    ->  true
    ;   must_be(list_or_partial_list, List)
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

%! setof(Template, Goal, Set)
%  As `bagof`, sorted and without duplicates.
:- meta_predicate setof(?, ^, -).
setof(Template, Goal, Set) :-
    must_be_result(Set),
    bagof(Template, Goal, List),
    sort(List, Sorted),
    Set = Sorted.

%! Variable ^ Goal
%  In `bagof` and `setof`, says not to group by a variable.
:- meta_predicate ^(?, 0).
^(_, Goal) :-
    (   '$dialect'(has_caret_predicate, true)
    ->  call(Goal)
    ;   current_prolog_flag(unknown, error),
        throw(error(existence_error(procedure, (^)/2), (^)/2))
    ).
