% The constraints of library(clpfd) that are made of others.

:- module(decompositions, []).

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(740, yfx, #\/).
:- op(720, yfx, #/\).
:- op(700, xfx, [#>, #<, #>=, #=<, #=, #\=, in]).
:- op(450, xfx, ..).

% Posts a comparison or a formula.
post(Formula) :-
    '$fd_formula'(Formula).

:- meta_predicate neighbours(+, 2).
neighbours([], _).
neighbours([First|Rest], Relation) :-
    foldl(neighbour(Relation), Rest, First, _).

neighbour(Relation, Next, Previous, Next) :-
    call(Relation, Previous, Next).

% The order of zcompare/3 is an atom, which no domain can hold. So it is tied to a number.
order(Order, X, Y) :-
    (   nonvar(Order)
    ->  (   memberchk(Order-Relation, [(<)-(#<), (=)-(#=), (>)-(#>)])
        ->  '$fd_compare'(Relation, X, Y)
        ;   domain_error(order, Order)
        )
    ;   '$fd_in'([X, Y], inf..sup),
        post(Sign #= max(-1, min(1, X - Y))),
        freeze(Sign, compare(Order, Sign, 0)),
        (   var(Order)
        ->  freeze(Order, clpfd:zcompare(Order, X, Y))
        ;   true
        )
    ).

% For each position, a truth value says whether the lists are the same before it.
no_later(Xs, Ys) :-
    '$fd_in'(Xs, inf..sup),
    '$fd_in'(Ys, inf..sup),
    no_later(Xs, Ys, 1).

no_later([], _, _).
no_later([X|Xs], Ys, IsTied) :-
    (   Ys = [Y|Rest]
    ->  post(IsTied #==> X #=< Y),
        (   Xs == []
        ->  true
        ;   post(IsStillTied #<==> IsTied #/\ X #= Y),
            no_later(Xs, Rest, IsStillTied)
        )
    ;   IsTied = 0
    ).

cardinality(Xs, Pairs, Options) :-
    must_be(list, Xs),
    must_be(list, Pairs),
    must_be(list, Options),
    maplist(key_and_count, Pairs, Keys, Counts),
    (   is_set(Keys)
    ->  true
    ;   domain_error(gcc_unique_key_pairs, Pairs)
    ),
    foldl(cardinality_option(Xs, Keys), Options, true, IsExact),
    '$fd_cardinality'(Xs, Keys, Counts, IsExact),
    length(Xs, Total),
    clpfd:sum(Counts, #=, Total).

key_and_count(Pair, Key, Count) :-
    must_be(nonvar, Pair),
    (   Pair = Key-Count
    ->  must_be(integer, Key)
    ;   domain_error(gcc_pair, Pair)
    ).

cardinality_option(Xs, Keys, Option, WasExact, IsExact) :-
    must_be(nonvar, Option),
    (   Option == consistency(value)
    ->  IsExact = false
    ;   Option = cost(Cost, Rows)
    ->  must_be(list(list(integer)), Rows),
        maplist(price(Keys), Xs, Rows, Prices),
        clpfd:sum(Prices, #=, Cost),
        IsExact = WasExact
    ;   domain_error(global_cardinality_option, Option)
    ).

price(Keys, X, Row, Price) :-
    clpfd:transpose([Keys, Row], Table),
    '$fd_table'([X, Price], Table).

resource(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == []
    ->  Limit = 1
    ;   Options = [limit(Limit)]
    ->  must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    foldl(task, Tasks, Variables, []),
    '$fd_cumulative'(Variables, Limit).

task(task(Start, Duration, End, Use, _), [Start, Duration, End, Use|Others], Others) :-
    post(Duration #> 0 #/\ Use #>= 0 #/\ End #= Start + Duration).

rectangles([]).
rectangles([Rectangle|Others]) :-
    maplist(apart(Rectangle), Others),
    rectangles(Others).

apart(One, Other) :-
    One =.. [_, X, Width, Y, Height],
    Other =.. [_, U, Breadth, V, Depth],
    post(X + Width #=< U #\/ U + Breadth #=< X #\/ Y + Height #=< V #\/ V + Depth #=< Y).

% A variable holds the number of the node before each step. A table ties that to the step's value, its next node, and
% the number of its arc's updates.
accepts(Sequence-Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    maplist(must_be(list), [Signature, Nodes, Arcs, Counters, Initials]),
    (   var(Sequence)
    ->  Sequence = Signature
    ;   must_be(list, Sequence)
    ),
    maplist(with_updates(Counters), Arcs, Edges, Updates),
    findall(Node, ( member(From-_-To, Edges), member(Node, [From, To]) ; member(End, Nodes), arg(1, End, Node) ), All),
    sort(All, Names),
    copy_term_nat(Template-Counters-Updates, Pattern),
    Pattern = _-_-Plain,
    list_to_set(Plain, Distinct),
    maplist(row(Names, Distinct), Edges, Plain, Rows),
    Pattern = Item-Values-_,
    ends(source, Nodes, Names, First),
    foldl(step(Rows, Item-Values-Distinct), Signature, Sequence, First-Initials, Last-Finals),
    ends(sink, Nodes, Names, Last).

with_updates(Counters, arc(From, Value, To), From-Value-To, Counters).
with_updates(_, arc(From, Value, To, Updates), From-Value-To, Updates).

row(Names, Distinct, From-Value-To, Updates, [Before, Value, After, Number]) :-
    must_be(integer, Value),
    maplist(number_in(Names), [From, To], [Before, After]),
    number_in(Distinct, Updates, Number).

number_in(List, Item, Number) :-
    nth1(Number, List, Own),
    Own == Item,
    !.

ends(Kind, Nodes, Names, State) :-
    findall([Number], ( member(End, Nodes), End =.. [Kind, Node], number_in(Names, Node, Number) ), Rows),
    '$fd_table'([State], Rows).

step(Rows, Pattern, Value, Item, Before-Counts, After-Nexts) :-
    '$fd_table'([Before, Value, After, Number], Rows),
    (   Counts == []
    ->  Nexts = []
    ;   copy_term(Pattern, Item-Counts-Updates),
        clpfd:transpose(Updates, ByCounter),
        maplist(next_count(Number), ByCounter, Nexts)
    ).

next_count(Number, Expressions, Next) :-
    maplist('$fd_compare'(#=), Values, Expressions),
    '$fd_element'(Number, Values, Next).
