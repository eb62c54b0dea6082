% Choosing and ordering solutions.

:- module(solution_sequences, [
    call_nth/2, limit/2, offset/2, distinct/1, distinct/2, reduced/1, reduced/3, order_by/2, group_by/4
]).

%! call_nth(Goal, N)
%  The solutions of a goal, numbered from 1.
:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    (   integer(Nth),
        Nth < 1,
        '$dialect'(has_library_errors, true)
    ->  domain_error(not_less_than_one, Nth)
    ;   error:var_or_count(Nth)
    ),
    Nth \== 0,
    State = count(0),
    call(Goal),
    '$arg'(1, State, Before),
    Count is Before + 1,
    '$nb_setarg'(1, State, Count),
    (   var(Nth)
    ->  Nth = Count
    ;   Nth =:= Count,
        !
    ).

%! limit(Count, Goal)
%  At most this many solutions of a goal. Count may be `infinite`.
:- meta_predicate limit(+, 0).
limit(Most, Goal) :-
    Most == infinite,
    !,
    call(Goal).
limit(Most, Goal) :-
    Most > 0,
    call_nth(Goal, Count),
    (   Count =:= Most
    ->  !
    ;   true
    ).

%! offset(Count, Goal)
%  The solutions of a goal, without the first few.
:- meta_predicate offset(+, 0).
offset(Skipped, Goal) :-
    (   Skipped < 0
    ->  domain_error(not_less_than_zero, Skipped)
    ;   call_nth(Goal, Count),
        Count > Skipped
    ).

%! distinct(Goal)
%! distinct(Witness, Goal)
%  The solutions of a goal, without those that repeat an earlier one, or an earlier value of Witness.
:- meta_predicate distinct(0).
distinct(Goal) :-
    distinct(Goal, Goal).

:- meta_predicate distinct(?, 0).
distinct(Witness, Goal) :-
    varying_part(Witness, Key),
    '$nb_set_new'(Seen),
    call(Goal),
    '$is_unseen'(Key, Seen).

% Only the variables of a witness can differ between solutions, so the rest need not be stored.
varying_part(Witness, Key) :-
    term_variables(Witness, Variables),
    (   Variables = [Only]
    ->  Key = Only
    ;   Key =.. [v|Variables]
    ).

%! reduced(Goal)
%! reduced(Witness, Goal, Options)
%  As `distinct`, but it forgets what it has seen whenever that is more than `size_limit(N)`, by default 10,000.
:- meta_predicate reduced(0).
reduced(Goal) :-
    reduced(Goal, Goal, []).

:- meta_predicate reduced(?, 0, +).
reduced(Witness, Goal, Options) :-
    must_be(list, Options),
    option(size_limit(Most), Options, 10000),
    varying_part(Witness, Key),
    '$nb_set_new'(Empty),
    State = seen(Empty),
    call(Goal),
    '$arg'(1, State, Seen),
    '$is_unseen'(Key, Seen),
    (   size_nb_set(Seen, Size),
        Size > Most
    ->  '$nb_set_new'(Fresh),
        '$nb_setarg'(1, State, Fresh)
    ;   true
    ).

%! order_by(Orders, Goal)
%  The solutions of a goal, sorted by a list of `asc(Term)` and `desc(Term)`.
:- meta_predicate order_by(+, 0).
order_by(Orders, Goal) :-
    must_be(list, Orders),
    (   Orders == []
    ->  domain_error(non_empty_list, Orders)
    ;   maplist(solution_sequences:direction, Orders, Directions, Keys)
    ),
    term_variables(Goal, Variables),
    append(Keys, [Variables], Columns),
    Row =.. [row|Columns],
    findall(Row, Goal, Rows),
    sort_rows(Directions, 1, Rows, Sorted),
    member(Row, Sorted).

direction(Order, Direction, Key) :-
    must_be(nonvar, Order),
    (   Order = asc(Key)
    ->  Direction = (@=<)
    ;   Order = desc(Key)
    ->  Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the least important column is sorted first.
sort_rows([], _, Rows, Rows).
sort_rows([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_rows(Directions, Next, Rows, Partly),
    sort(Column, Direction, Partly, Sorted).

%! group_by(By, Template, Goal, List)
%  As `bagof`, but grouped only by the variables of By.
:- meta_predicate group_by(?, ?, 0, -).
group_by(By, Template, Goal, List) :-
    '$other_variables'(Goal, By, Others),
    Quantified = Others^Goal,
    bagof(Template, Quantified, List).
