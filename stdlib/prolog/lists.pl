% Lists.

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append(Lists, All) :- must_be(list, Lists), '$append_all'(Lists, All).

'$append_all'([], []).
'$append_all'([List|Lists], All) :- append(List, Rest, All), '$append_all'(Lists, Rest).

prefix(Prefix, List) :- append(Prefix, _, List).

% Looking one item ahead leaves no choice point on the last.
member(X, [First|Rest]) :- '$member'(Rest, X, First).

'$member'(_, X, X).
'$member'([Next|Rest], X, _) :- '$member'(Rest, X, Next).

memberchk(X, List) :- '$memberchk'(List, X, 1000).

% Only a list that has gone on for long is looked at for a cycle, and only once.
'$memberchk'(List, X, Patience) :-
    (   List = [First|Rest]
    ->  (   X = First -> true
        ;   Patience =:= 0, '$skip_list'(Rest, Length, End), nonvar(End), End = [_|_]
        ->  ( between(0, Length, Index), nth0(Index, Rest, X) -> true ; type_error(list, List) )
        ;   Less is Patience - 1, '$memberchk'(Rest, X, Less)
        )
    ;   List \== [], type_error(list, List)
    ).

length(List, Length) :-
    '$skip_list'(List, Known, End),
    (   End == [], var(Length) -> Length = Known
    ;   nonvar(Length), \+ integer(Length) -> throw(error(type_error(integer, Length), context(length/2, _)))
    ;   integer(Length), Length < 0 -> throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
    ;   End == [] -> Length = Known
    ;   nonvar(End) -> throw(error(type_error(list, List), context(length/2, _)))
    ;   End == Length -> resource_error(memory)
    ;   var(Length) -> '$longer'(End, Known, Length)
    ;   Missing is Length - Known, Missing >= 0, '$blanks'(Missing, End)
    ).

'$longer'([], Length, Length).
'$longer'([_|Rest], Known, Length) :- Next is Known + 1, '$longer'(Rest, Next, Length).

'$blanks'(N, List) :- ( N =:= 0 -> List = [] ; List = [_|Rest], M is N - 1, '$blanks'(M, Rest) ).

proper_length(List, Length) :- '$skip_list'(List, Length, End), End == [].

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The last argument keeps count against the result, so that it ends when run backwards.
reverse(Xs, Ys) :- '$reverse'(Xs, [], Ys, Ys).

'$reverse'([], Ys, Ys, []).
'$reverse'([X|Xs], Done, Ys, [_|Count]) :- '$reverse'(Xs, [X|Done], Ys, Count).

nth0(Index, List, Item) :- '$nth'(Index, 0, List, Item).
nth0(Index, List, Item, Rest) :- '$nth'(Index, 0, List, Item, Rest).
nth1(Index, List, Item) :- '$nth'(Index, 1, List, Item).
nth1(Index, List, Item, Rest) :- '$nth'(Index, 1, List, Item, Rest).

'$nth'(Index, Base, List, Item) :- integer(Index), Index >= Base, !, Skip is Index - Base, '$item_after'(Skip, List, Item).
'$nth'(Index, Base, [First|Rest], Item) :- var(Index), !, '$numbered'(Rest, First, Base, Index, Item).
'$nth'(Index, _, _, _) :- nonvar(Index), must_be(integer, Index), fail.

'$item_after'(Skip, [First|Rest], Item) :- ( Skip =:= 0 -> Item = First ; Next is Skip - 1, '$item_after'(Next, Rest, Item) ).

'$numbered'(_, Item, Index, Index, Item).
'$numbered'([Next|Rest], _, Here, Index, Item) :- There is Here + 1, '$numbered'(Rest, Next, There, Index, Item).

'$nth'(Index, Base, List, Item, Rest) :- var(Index), !, '$select_numbered'(List, Base, Index, Item, Rest).
'$nth'(Index, Base, List, Item, Rest) :-
    ( Base =:= 0 -> must_be(nonneg, Index) ; must_be(positive_integer, Index) ),
    Skip is Index - Base, '$select_after'(Skip, List, Item, Rest).

'$select_after'(Skip, [First|Others], Item, Rest) :-
    ( Skip =:= 0 -> Item = First, Rest = Others ; Rest = [First|More], Next is Skip - 1, '$select_after'(Next, Others, Item, More) ).

'$select_numbered'([Item|Rest], Index, Index, Item, Rest).
'$select_numbered'([X|Xs], Here, Index, Item, [X|Rest]) :- There is Here + 1, '$select_numbered'(Xs, There, Index, Item, Rest).

last([X|Xs], Last) :- '$last'(Xs, X, Last).

'$last'([], Last, Last).
'$last'([X|Xs], _, Last) :- '$last'(Xs, X, Last).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

select(X, [First|Rest], Others) :- '$select'(Rest, First, X, Others).

'$select'(Rest, X, X, Rest).
'$select'([Next|Rest], First, X, [First|Others]) :- '$select'(Rest, Next, X, Others).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, List, Rest) :- select(X, List, Others), !, Rest = Others.

permutation(Xs, Ys) :- same_length(Xs, Ys), '$permutation'(Xs, Ys).

'$permutation'([], []).
'$permutation'([X|Xs], [Y|Ys]) :- '$select'(Xs, X, Y, Rest), '$permutation'(Rest, Ys).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :- ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Unwanted, Rest).

flatten(List, Flat) :- '$must_end'(['.'], List), '$flatten'(List, [], Items), Flat = Items.

'$flatten'(X, Tail, [X|Tail]) :- var(X), !.
'$flatten'([], Tail, Tail) :- !.
'$flatten'([X|Xs], Tail, Items) :- !, '$flatten'(X, Rest, Items), '$flatten'(Xs, Tail, Rest).
'$flatten'(X, Tail, [X|Tail]).

clumped([], []).
clumped([X|Xs], [X-Count|Clumps]) :- '$run'(Xs, X, 1, Count, Rest), clumped(Rest, Clumps).

'$run'([Y|Ys], X, Seen, Count, Rest) :- X == Y, !, More is Seen + 1, '$run'(Ys, X, More, Count, Rest).
'$run'(Rest, _, Count, Count, Rest).

numlist(Low, High, List) :- must_be(integer, Low), must_be(integer, High), High >= Low, '$numlist'(Low, High, List).

'$numlist'(Low, High, [Low|Rest]) :- ( Low =:= High -> Rest = [] ; Next is Low + 1, '$numlist'(Next, High, Rest) ).

sum_list(Xs, Sum) :- '$sum'(Xs, 0, Sum).
sumlist(Xs, Sum) :- '$sum'(Xs, 0, Sum).

'$sum'([], Sum, Sum).
'$sum'([X|Xs], Partial, Sum) :- Next is Partial + X, '$sum'(Xs, Next, Sum).

max_list([X|Xs], Max) :- foldl('$max', Xs, X, Max).
min_list([X|Xs], Min) :- foldl('$min', Xs, X, Min).
max_member(Max, [X|Xs]) :- foldl('$later', Xs, X, Max).
min_member(Min, [X|Xs]) :- foldl('$earlier', Xs, X, Min).

'$max'(X, Y, Z) :- Z is max(Y, X).
'$min'(X, Y, Z) :- Z is min(Y, X).
'$later'(X, Y, Z) :- ( X @> Y -> Z = X ; Z = Y ).
'$earlier'(X, Y, Z) :- ( X @< Y -> Z = X ; Z = Y ).

is_set(List) :- proper_length(List, Length), sort(List, Sorted), length(Sorted, Length).

list_to_set(List, Set) :-
    must_be(list, List),
    '$number_items'(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

'$number_items'([], _, []).
'$number_items'([X|Xs], N, [X-N|Numbered]) :- M is N + 1, '$number_items'(Xs, M, Numbered).

subtract([], _, []).
subtract([X|Xs], Ys, Zs) :- ( memberchk(X, Ys) -> Zs = Rest ; Zs = [X|Rest] ), subtract(Xs, Ys, Rest).

intersection([], _, []).
intersection([X|Xs], Ys, Zs) :- ( memberchk(X, Ys) -> Zs = [X|Rest] ; Zs = Rest ), intersection(Xs, Ys, Rest).

union([], Ys, Ys).
union([X|Xs], Ys, Zs) :- ( memberchk(X, Ys) -> Zs = Rest ; Zs = [X|Rest] ), union(Xs, Ys, Rest).

subset([], _).
subset([X|Xs], Ys) :- memberchk(X, Ys), subset(Xs, Ys).

% Merge sort. Of two items that compare as =, the later is dropped.
:- meta_predicate predsort(3, +, -).
predsort(Order, List, Sorted) :- length(List, N), ( N =:= 0 -> Sorted = [] ; '$sort_first'(N, Order, List, [], Own), !, Sorted = Own ).

'$sort_first'(1, _, [X|Rest], Rest, [X]) :- !.
'$sort_first'(N, Order, List, Rest, Sorted) :-
    Half is N // 2, Others is N - Half,
    '$sort_first'(Half, Order, List, Middle, Left),
    '$sort_first'(Others, Order, Middle, Rest, Right),
    '$merge_by'(Left, Right, Order, Sorted).

'$merge_by'([], Ys, _, Ys) :- !.
'$merge_by'(Xs, [], _, Xs) :- !.
'$merge_by'([X|Xs], [Y|Ys], Order, Merged) :-
    call(Order, Delta, X, Y), !,
    (   Delta = (<) -> Merged = [X|Rest], '$merge_by'(Xs, [Y|Ys], Order, Rest)
    ;   Delta = (>) -> Merged = [Y|Rest], '$merge_by'([X|Xs], Ys, Order, Rest)
    ;   Delta = (=), '$merge_by'([X|Xs], Ys, Order, Merged)
    ).
