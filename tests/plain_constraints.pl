% What each constraint of library(clpfd) means for known integers, without that library. The generated models of
% tests/suite/generated/constraints.rs are checked against this.

:- use_module(library(clpfd)).

% model(Seed, Variables, Values, Constraints, Options) gives each variable a list of values.

% Prints the seed of each model whose solutions are not those that trying every value finds.
check_models :-
    forall(model(Seed, Variables, Values, Constraints, Options),
        ( is_right(Variables, Values, Constraints, Options) -> true ; format('wrong ~w~n', [Seed]) )).

is_right(Variables, Values, Constraints, Options) :-
    by_trying(Variables, Values, Constraints, Wanted),
    findall(Variables, ( post(Variables, Values, Constraints), label(Variables) ), Wanted),
    findall(Variables, (
        maplist(call, Constraints), maplist(among, Variables, Values), labeling(Options, Variables)
    ), Found),
    msort(Found, Wanted),
    findall(Variables, ( post(Variables, Values, Constraints), maplist(member, Variables, Values) ), Wanted),
    findall(Copy, ( post(Variables, Values, Constraints), read_back(Variables, Copy), label(Copy) ), Wanted).

by_trying(Variables, Values, Constraints, Solutions) :-
    findall(Variables, ( maplist(member, Variables, Values), maplist(holds, Constraints) ), Solutions).

post(Variables, Values, Constraints) :-
    maplist(among, Variables, Values),
    maplist(call, Constraints).

among(X, [First|Others]) :-
    foldl([Value, Before, Before \/ Value]>>true, Others, First, Domain),
    X in Domain.

% New variables, constrained by the text of the residual goals.
read_back(Variables, Fresh) :-
    copy_term(Variables, Copy, Goals),
    format(atom(Text), '~q', [Copy-Goals]),
    term_to_atom(Fresh-Read, Text),
    maplist(call, Read).

% Writes for each model the values that propagation leaves, and the solutions in their order. SWI-Prolog never ends on
% a few, so there is a limit.
write_outcomes(File) :-
    tell(File),
    forall(model(Seed, Variables, Values, Constraints, Options), (
        call_with_inference_limit(outcome(Variables, Values, Constraints, Options, Outcome), 3000000, _),
        format('~q.~n', [Seed-Outcome])
    )),
    told.

outcome(Variables, Values, Constraints, Options, Lefts-Solutions) :-
    findall(Left, ( post(Variables, Values, Constraints), maplist(values_left, Variables, Values, Left) ), Lefts),
    findall(Variables, ( post(Variables, Values, Constraints), labeling(Options, Variables) ), Solutions).

values_left(X, Values, Left) :-
    fd_dom(X, Domain),
    include([Value]>>(Value in Domain), Values, Left).

% Prints the seed of each model whose solutions differ from those that a peer has printed, or that keeps a value which
% the peer removes.
compare_models(Ours, Theirs) :-
    read_file_to_terms(Ours, Own, []),
    read_file_to_terms(Theirs, Peers, []),
    maplist(compare_model, Own, Peers).

compare_model(Seed-(Lefts-Solutions), Seed-(PeerLefts-PeerSolutions)) :-
    (   \+ has_solved(Seed, PeerSolutions)
    ->  true
    ;   \+ are_alike(Seed, Solutions, PeerSolutions)
    ->  format('differs ~w~n', [Seed])
    ;   Lefts \== [],
        \+ maplist(maplist(subset), Lefts, PeerLefts)
    ->  format('weaker ~w~n', [Seed])
    ;   true
    ).

% SWI-Prolog loses some solutions of `div` with a negative divisor.
has_solved(Seed, Solutions) :-
    nonvar(Solutions),
    model(Seed, Variables, Values, Constraints, _),
    by_trying(Variables, Values, Constraints, Wanted),
    msort(Solutions, Wanted).

% Where the next variable is chosen by its domain, stronger propagation may change the order.
are_alike(Seed, Solutions, Others) :-
    (   model(Seed, _, _, _, [leftmost|_])
    ->  Solutions == Others
    ;   msort(Solutions, Sorted),
        msort(Others, Sorted)
    ).

holds(1).
holds(X = X).
holds(X #= Y) :- values(X, Y, A, B), A =:= B.
holds(X #\= Y) :- values(X, Y, A, B), A =\= B.
holds(X #< Y) :- values(X, Y, A, B), A < B.
holds(X #=< Y) :- values(X, Y, A, B), A =< B.
holds(X #> Y) :- values(X, Y, A, B), A > B.
holds(X #>= Y) :- values(X, Y, A, B), A >= B.
holds(X in Low..High) :- Low =< X, X =< High.
holds(X in One \/ Other) :- once(( holds(X in One) ; holds(X in Other) )).
holds(#\ P) :- \+ holds(P).
holds(P #/\ Q) :- holds(P), holds(Q).
holds(P #\/ Q) :- once(( holds(P) ; holds(Q) )).
holds(P #\ Q) :- \+ holds(P #<==> Q).
holds(P #==> Q) :- holds(#\ P #\/ Q).
holds(P #<== Q) :- holds(Q #==> P).
holds(P #<==> Q) :- holds(P #==> Q), holds(Q #==> P).
holds(zcompare(Order, X, Y)) :- compare(Order, X, Y).
holds(all_different(Xs)) :- is_set(Xs).
holds(all_distinct(Xs)) :- is_set(Xs).
holds(sum(Xs, Relation, Y)) :- sum_list(Xs, Sum), related(Relation, Sum, Y).
holds(scalar_product(Factors, Xs, Relation, Y)) :-
    foldl([Factor, X, Before, Before + Factor * X]>>true, Factors, Xs, 0, Sum),
    related(Relation, Sum, Y).
holds(element(Position, Xs, X)) :- nth1(Own, Xs, X), Own == Position.
holds(tuples_in(Tuples, Rows)) :- subset(Tuples, Rows).
holds(global_cardinality(Xs, Counts, _)) :-
    forall(member(X, Xs), memberchk(X-_, Counts)),
    forall(member(Key-Count, Counts), ( aggregate_all(count, member(Key, Xs), Own), Own == Count )).
holds(circuit(Xs)) :-
    length(Xs, Length),
    numlist(1, Length, Nodes),
    msort(Xs, Nodes),
    foldl([_, To, From, To]>>nth1(From, Xs, To), Xs, Visited, 1, 1),
    msort(Visited, Nodes).
holds(cumulative(Tasks, [limit(Limit)])) :-
    maplist(is_task, Tasks),
    forall(member(task(Now, _, _, _, _), Tasks), (
        aggregate_all(sum(Use), ( member(task(Start, _, End, Use, _), Tasks), Start =< Now, Now < End ), Used),
        Used =< Limit
    )).
holds(serialized(Starts, Durations)) :-
    pairs_keys_values(Tasks, Starts, Durations),
    forall(two_of(Tasks, X-Long, Y-Other), ( X + Long =< Y ; Y + Other =< X )).
holds(disjoint2(Rectangles)) :-
    forall(two_of(Rectangles, r(X, W, Y, H), r(U, B, V, D)), ( X + W =< U ; U + B =< X ; Y + H =< V ; V + D =< Y )).
holds(automaton(Xs, Nodes, Arcs)) :-
    once(( member(source(First), Nodes), foldl(arc_in(Arcs), Xs, First, Last), member(sink(Last), Nodes) )).
holds(chain(Xs, Relation)) :- forall(nextto(X, Y, Xs), related(Relation, X, Y)).
holds(lex_chain(Lists)) :- msort(Lists, Lists).

related(Relation, X, Y) :-
    Comparison =.. [Relation, X, Y],
    holds(Comparison).

is_task(task(Start, Duration, End, Use, _)) :-
    Duration > 0,
    Use >= 0,
    End is Start + Duration.

two_of(List, One, Other) :-
    append(_, [One|Later], List),
    member(Other, Later).

arc_in(Arcs, X, From, To) :-
    member(arc(From, X, To), Arcs).

values(X, Y, A, B) :-
    value(X, A),
    value(Y, B).

% Fails where a function has no integer value.
value(Term, Value) :-
    Term =.. [Name|Operands],
    maplist(value, Operands, Values),
    Plain =.. [Name|Values],
    \+ ( Plain = Base ^ Exponent, Exponent < 0, abs(Base) =\= 1 ),
    catch(Value is Plain, error(_, _), fail).
