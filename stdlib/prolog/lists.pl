% Lists.

:- module(lists, [
    append/3, append/2, prefix/2, member/2, memberchk/2, length/2, proper_length/2, same_length/2, reverse/2, nth0/3,
    nth0/4, nth1/3, nth1/4, last/2, nextto/3, select/3, select/4, selectchk/3, permutation/2, delete/3, flatten/2,
    clumped/2, numlist/3, sum_list/2, sumlist/2, max_list/2, min_list/2, max_member/2, min_member/2, is_set/1,
    list_to_set/2, subtract/3, intersection/3, union/3, subset/2, selectchk/4, max_member/3, min_member/3
]).

%! append(Front, Back, Whole)
%! append(Lists, Whole)
%  Joins two lists, or a list of lists. It splits them too.
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :-
    append(Xs, Ys, Zs).

append(Lists, All) :-
    must_be(list, Lists),
    append_all(Lists, All).

append_all([], []).
append_all([List|Lists], All) :-
    append(List, Rest, All),
    append_all(Lists, Rest).

%! prefix(Front, Whole)
%  Each list that another starts with.
prefix(Prefix, List) :-
    append(Prefix, _, List).

%! member(Item, List)
%  Each item of a list.
member(X, [First|Rest]) :-
    member(Rest, X, First).

% member(Rest, Item, First) looks one item ahead, so that it leaves no choice point on the last.
member(_, X, X).
member([Next|Rest], X, _) :-
    member(Rest, X, Next).

%! memberchk(Item, List)
%  The first item of a list that unifies.
memberchk(X, List) :-
    memberchk(List, X, 1000).

% Patience counts down the items. When it reaches 0 the list is checked for a cycle, so short lists pay nothing for it.
memberchk(List, X, Patience) :-
    (   List = [First|Rest]
    ->  (   X = First
        ->  true
        ;   Patience =:= 0,
            '$skip_list'(Rest, Length, End),
            nonvar(End),
            End = [_|_]
        ->  (   between(0, Length, Index),
                nth0(Index, Rest, X)
            ->  true
            ;   type_error(list, List)
            )
        ;   Less is Patience - 1,
            memberchk(Rest, X, Less)
        )
    ;   List \== [],
        type_error(list, List)
    ).

%! length(List, N)
%  The number of items in a list, or a list of that many variables.
length(List, Length) :-
    '$skip_list'(List, Known, End),
    (   End == [],
        var(Length)
    ->  Length = Known
    ;   nonvar(Length),
        \+ integer(Length)
    ->  throw(error(type_error(integer, Length), context(length/2, _)))
    ;   integer(Length),
        Length < 0
    ->  throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
    ;   End == []
    ->  Length = Known
    ;   nonvar(End)
    ->  throw(error(type_error(list, List), context(length/2, _)))
    ;   End == Length
    ->  '$dialect'(has_library_errors, false),
        resource_error(memory)
    ;   var(Length)
    ->  longer(End, Known, Length)
    ;   Missing is Length - Known,
        Missing >= 0,
        blanks(Missing, End)
    ).

% Each way to close the open end of a list, shortest first.
longer([], Length, Length).
longer([_|Rest], Known, Length) :-
    Next is Known + 1,
    longer(Rest, Next, Length).

% List is N new variables.
blanks(N, List) :-
    (   N =:= 0
    ->  List = []
    ;   List = [_|Rest],
        M is N - 1,
        blanks(M, Rest)
    ).

%! proper_length(List, N)
%  The length of a list, failing if its end is open.
proper_length(List, Length) :-
    '$skip_list'(List, Length, End),
    End == [].

%! same_length(List, Other)
%  Two lists have as many items.
same_length([], []).
same_length([_|Xs], [_|Ys]) :-
    same_length(Xs, Ys).

%! reverse(List, Reversed)
%  A list backwards.
reverse(Xs, Ys) :-
    reverse(Xs, [], Ys, Ys).

% The last argument loses an item of the result at each step, so that the search ends if only the result is known.
reverse([], Ys, Ys, []).
reverse([X|Xs], Done, Ys, [_|Count]) :-
    reverse(Xs, [X|Done], Ys, Count).

%! nth0(N, List, Item)
%! nth0(N, List, Item, Rest)
%  The item at a position, counting from 0, and the list without it.
nth0(Index, List, Item) :-
    nth(Index, 0, List, Item).

nth0(Index, List, Item, Rest) :-
    nth(Index, 0, List, Item, Rest).

% Base is the index of the first item.
nth(Index, Base, List, Item) :-
    integer(Index),
    Index >= Base,
    !,
    Skip is Index - Base,
    item_after(Skip, List, Item).
nth(Index, Base, [First|Rest], Item) :-
    var(Index),
    !,
    numbered(Rest, First, Base, Index, Item).
nth(Index, _, _, _) :-
    nonvar(Index),
    must_be(integer, Index),
    fail.

item_after(Skip, [First|Rest], Item) :-
    (   Skip =:= 0
    ->  Item = First
    ;   Next is Skip - 1,
        item_after(Next, Rest, Item)
    ).

numbered(_, Item, Index, Index, Item).
numbered([Next|Rest], _, Here, Index, Item) :-
    There is Here + 1,
    numbered(Rest, Next, There, Index, Item).

nth(Index, Base, List, Item, Rest) :-
    var(Index),
    !,
    select_numbered(List, Base, Index, Item, Rest).
nth(Index, Base, List, Item, Rest) :-
    (   Base =:= 0
    ->  must_be(nonneg, Index)
    ;   must_be(positive_integer, Index)
    ),
    Skip is Index - Base,
    select_after(Skip, List, Item, Rest).

select_numbered([Item|Rest], Index, Index, Item, Rest).
select_numbered([X|Xs], Here, Index, Item, [X|Rest]) :-
    There is Here + 1,
    select_numbered(Xs, There, Index, Item, Rest).

select_after(Skip, [First|Others], Item, Rest) :-
    (   Skip =:= 0
    ->  Item = First,
        Rest = Others
    ;   Rest = [First|More],
        Next is Skip - 1,
        select_after(Next, Others, Item, More)
    ).

%! nth1(N, List, Item)
%! nth1(N, List, Item, Rest)
%  The same, counting from 1.
nth1(Index, List, Item) :-
    nth(Index, 1, List, Item).

nth1(Index, List, Item, Rest) :-
    nth(Index, 1, List, Item, Rest).

%! last(List, Item)
%  The last item of a list.
last([X|Xs], Last) :-
    last(Xs, X, Last).

last([], Last, Last).
last([X|Xs], _, Last) :-
    last(Xs, X, Last).

%! nextto(X, Y, List)
%  Y follows X in a list.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :-
    nextto(X, Y, Zs).

%! select(Item, List, Rest)
%! select(Old, List, New, Changed)
%  Takes one item out of a list, or replaces it.
select(X, [First|Rest], Others) :-
    select_ahead(Rest, First, X, Others).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :-
    select(X, Xs, Y, Ys).

% select_ahead(Rest, First, Item, Others) looks one item ahead, so that it leaves no choice point on the last.
select_ahead(Rest, X, X, Rest).
select_ahead([Next|Rest], First, X, [First|Others]) :-
    select_ahead(Rest, Next, X, Others).

%! selectchk(Item, List, Rest)
%! selectchk(Old, List, New, Changed)
%  The first solution of `select`.
selectchk(X, List, Rest) :-
    select(X, List, Others),
    !,
    Rest = Others.

selectchk(X, Xs, Y, Ys) :-
    select(X, Xs, Y, Ys),
    !.

%! permutation(List, Permuted)
%  The same items in any order.
permutation(Xs, Ys) :-
    (   '$dialect'(has_library_errors, true)
    ->  must_be(list_or_partial_list, Xs),
        must_be(list_or_partial_list, Ys)
    ;   true
    ),
    same_length(Xs, Ys),
    permute(Xs, Ys).

permute([], []).
permute([X|Xs], [Y|Ys]) :-
    select_ahead(Xs, X, Y, Rest),
    permute(Rest, Ys).

%! delete(List, Item, Rest)
%  A list without the items that unify with one.
delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    (   X \= Unwanted
    ->  Kept = [X|Rest]
    ;   Kept = Rest
    ),
    delete(Xs, Unwanted, Rest).

%! flatten(Nested, List)
%  The items of nested lists in one list.
flatten(List, Flat) :-
    '$must_end'(['.'], List),
    flatten(List, [], Items),
    Flat = Items.

flatten(X, Tail, [X|Tail]) :-
    var(X),
    !.
flatten([], Tail, Tail) :- !.
flatten([X|Xs], Tail, Items) :- !,
    flatten(X, Rest, Items),
    flatten(Xs, Tail, Rest).
flatten(X, Tail, [X|Tail]).

%! clumped(List, Counts)
%  Each run of equal items as `Item-Count`.
clumped([], []).
clumped([X|Xs], [X-Count|Clumps]) :-
    run(Xs, X, 1, Count, Rest),
    clumped(Rest, Clumps).

% Counts the copies of X at the front of a list.
run([Y|Ys], X, Seen, Count, Rest) :-
    X == Y,
    !,
    More is Seen + 1,
    run(Ys, X, More, Count, Rest).
run(Rest, _, Count, Count, Rest).

%! numlist(Low, High, List)
%  The list of the integers from Low to High.
numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    High >= Low,
    count_up(Low, High, List).

count_up(Low, High, [Low|Rest]) :-
    (   Low =:= High
    ->  Rest = []
    ;   Next is Low + 1,
        count_up(Next, High, Rest)
    ).

%! sum_list(Numbers, Sum)
%! sumlist(Numbers, Sum)
%  The sum of a list of numbers.
sum_list(Xs, Sum) :-
    sum(Xs, 0, Sum).

sumlist(Xs, Sum) :-
    sum(Xs, 0, Sum).

sum([], Sum, Sum).
sum([X|Xs], Partial, Sum) :-
    Next is Partial + X,
    sum(Xs, Next, Sum).

%! max_list(Numbers, Largest)
%! min_list(Numbers, Smallest)
%  The largest, or the smallest, of some numbers.
max_list([X|Xs], Max) :-
    foldl(max, Xs, X, Max).

min_list([X|Xs], Min) :-
    foldl(min, Xs, X, Min).

max(X, Y, Z) :-
    (   integer(X),
        integer(Y)
    ->  Z is max(Y, X)
    ;   value(max(Y, X), Z)
    ).

min(X, Y, Z) :-
    (   integer(X),
        integer(Y)
    ->  Z is min(Y, X)
    ;   value(min(Y, X), Z)
    ).

% An expression that is only known at run time has its meaning in the program's dialect, and not in the library's.
value(Expression, Value) :-
    Value is Expression.

%! max_member(Largest, List)
%! min_member(Smallest, List)
%  The same by the standard order of terms.
max_member(Max, [X|Xs]) :-
    foldl(later, Xs, X, Max).

min_member(Min, [X|Xs]) :-
    foldl(earlier, Xs, X, Min).

later(X, Y, Z) :-
    (   X @> Y
    ->  Z = X
    ;   Z = Y
    ).

earlier(X, Y, Z) :-
    (   X @< Y
    ->  Z = X
    ;   Z = Y
    ).

%! max_member(Order, Largest, List)
%! min_member(Order, Smallest, List)
%  The same by an order such as `@=<`.
:- meta_predicate max_member(2, -, +).
max_member(Order, Max, [X|Xs]) :-
    foldl(later(Order), Xs, X, Max).

:- meta_predicate min_member(2, -, +).
min_member(Order, Min, [X|Xs]) :-
    foldl(earlier(Order), Xs, X, Min).

later(Order, X, Y, Z) :-
    (   call(Order, X, Y)
    ->  Z = Y
    ;   Z = X
    ).

earlier(Order, X, Y, Z) :-
    (   call(Order, Y, X)
    ->  Z = Y
    ;   Z = X
    ).

%! is_set(List)
%  Whether a list has no duplicates.
is_set(List) :-
    proper_length(List, Length),
    sort(List, Sorted),
    length(Sorted, Length).

%! list_to_set(List, Set)
%  A list without its duplicates, in the order of first occurrence.
list_to_set(List, Set) :-
    must_be(list, List),
    number_items(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

number_items([], _, []).
number_items([X|Xs], N, [X-N|Numbered]) :-
    M is N + 1,
    number_items(Xs, M, Numbered).

%! subtract(Set, Unwanted, Rest)
%  The items of one list that are not in another.
subtract([], _, []).
subtract([X|Xs], Ys, Zs) :-
    (   memberchk(X, Ys)
    ->  Zs = Rest
    ;   Zs = [X|Rest]
    ),
    subtract(Xs, Ys, Rest).

%! intersection(Set, Other, Both)
%  The items that are in both of two lists.
intersection([], _, []).
intersection([X|Xs], Ys, Zs) :-
    (   memberchk(X, Ys)
    ->  Zs = [X|Rest]
    ;   Zs = Rest
    ),
    intersection(Xs, Ys, Rest).

%! union(Set, Other, Either)
%  The items that are in either of two lists.
union([], Ys, Ys).
union([X|Xs], Ys, Zs) :-
    (   memberchk(X, Ys)
    ->  Zs = Rest
    ;   Zs = [X|Rest]
    ),
    union(Xs, Ys, Rest).

%! subset(Part, Set)
%  Whether every item of one list is in another.
subset([], _).
subset([X|Xs], Ys) :-
    memberchk(X, Ys),
    subset(Xs, Ys).
