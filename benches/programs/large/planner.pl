% A classical planner, with six domains.
%
% Action schemas are grounded over the facts that can be reached when deletions are ignored. The ground task is kept in
% the database, and searched with several strategies and heuristics. Each plan is then shortened, checked against the
% schemas, and scheduled into parallel steps.

:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).

:- dynamic object/2, rigid/1, reached/1, fact_number/2, operator/5, triggers/2, needed_by/2, achiever/2, landmark/1.
:- dynamic visited/2, parent/3, seen_fact/2, statistic/2.

main :-
    rounds(4).

rounds(Count) :-
    numlist(1, Count, Rounds),
    foldl(round, Rounds, 0, Sum),
    format('planner ~d~n', [Sum]).

round(_, Sum0, Sum) :-
    findall(Name, problem(Name, _, _, _, _), Names),
    maplist(solve_problem, Names, Reports),
    checksum(Reports, Sum0, Sum).

solve_problem(Name, report(Size, Results)) :-
    ground_task(Name, Task),
    task_size(Size),
    find_landmarks(Task),
    bagof(Result, Strategy^( strategy(Name, Strategy), attempt(Name, Task, Strategy, Result) ), Results).

attempt(Name, Task, Strategy, Result) :-
    reset_search,
    (   search(Strategy, Task, Found)
    ->  shorten(Found, Task, Plan),
        maplist(operator_name, Plan, Actions),
        validate(Name, Actions),
        schedule(Plan, Steps),
        length(Steps, Makespan),
        usage(Actions, Usage),
        Outcome = plan(Actions, Makespan, Usage)
    ;   Outcome = unsolvable
    ),
    findall(Key-Count, statistic(Key, Count), Counts),
    msort(Counts, Statistics),
    Result = Outcome-Statistics.

checksum(Term, Sum0, Sum) :-
    (   integer(Term) -> Sum is (Sum0 * 31 + Term) mod 1000003
    ;   Term == [] -> Sum = Sum0
    ;   atom(Term) -> atom_codes(Term, Codes), foldl(checksum, Codes, Sum0, Sum)
    ;   Term =.. [_|Arguments], foldl(checksum, Arguments, Sum0, Sum)
    ).

count(Key) :-
    ( retract(statistic(Key, Old)) -> New is Old + 1 ; New = 1 ),
    assertz(statistic(Key, New)).

% ---------------------------------------------------------------------------------------------------------------------
% The domains: schema(Domain, Action, TypedParameters, Conditions, Added, Deleted)

schema(blocks, pick_up(X), [X-block],
       [clear(X), on_table(X), hand_empty], [holding(X)], [clear(X), on_table(X), hand_empty]).
schema(blocks, put_down(X), [X-block],
       [holding(X)], [clear(X), on_table(X), hand_empty], [holding(X)]).
schema(blocks, stack(X, Y), [X-block, Y-block],
       [holding(X), clear(Y), X \== Y], [on(X, Y), clear(X), hand_empty], [holding(X), clear(Y)]).
schema(blocks, unstack(X, Y), [X-block, Y-block],
       [on(X, Y), clear(X), hand_empty], [holding(X), clear(Y)], [on(X, Y), clear(X), hand_empty]).

schema(logistics, load(P, V, L), [P-package, V-vehicle, L-place],
       [at(P, L), at(V, L)], [in(P, V)], [at(P, L)]).
schema(logistics, unload(P, V, L), [P-package, V-vehicle, L-place],
       [in(P, V), at(V, L)], [at(P, L)], [in(P, V)]).
schema(logistics, drive(T, From, To), [T-truck, From-place, To-place],
       [at(T, From), in_city(From, C), in_city(To, C), From \== To], [at(T, To)], [at(T, From)]).
schema(logistics, fly(A, From, To), [A-plane, From-airport, To-airport],
       [at(A, From), From \== To], [at(A, To)], [at(A, From)]).

schema(gripper, move(From, To), [From-room, To-room],
       [robot(From), door(From, To)], [robot(To)], [robot(From)]).
schema(gripper, pick(B, R, G), [B-ball, R-room, G-gripper],
       [at(B, R), robot(R), free(G)], [carry(B, G)], [at(B, R), free(G)]).
schema(gripper, drop(B, R, G), [B-ball, R-room, G-gripper],
       [carry(B, G), robot(R)], [at(B, R), free(G)], [carry(B, G)]).

schema(hanoi, move(D, From, To), [D-disc, From-support, To-support],
       [on(D, From), clear(D), smaller(D, To), clear(To), From \== To],
       [on(D, To), clear(From)], [on(D, From), clear(To)]).

schema(tiles, slide(T, From, To), [T-tile],
       [at(T, From), adjacent(From, To, _), blank(To)], [at(T, To), blank(From)], [at(T, From), blank(To)]).

schema(warehouse, walk(From, To), [],
       [keeper(From), adjacent(From, To, _), empty(To)], [keeper(To)], [keeper(From)]).
schema(warehouse, push(From, Via, To), [],
       [keeper(From), adjacent(From, Via, Way), crate(Via), adjacent(Via, To, Way), empty(To)],
       [keeper(Via), crate(To), empty(Via)], [keeper(From), crate(Via), empty(To)]).

subtype(truck, vehicle).
subtype(plane, vehicle).
subtype(airport, place).
subtype(depot, place).
subtype(disc, support).
subtype(peg, support).

kind_of(Type, Type).
kind_of(Type, Ancestor) :- subtype(Type, Parent), kind_of(Parent, Ancestor).

% ---------------------------------------------------------------------------------------------------------------------
% The problems: problem(Name, Domain, Objects, Start, Goal). The last two are lists of descriptions of facts.

problem(anomaly, blocks, [block-[a, b, c, d]],
        [tower([c, a]), tower([d, b]), fact(hand_empty)], [tower([a, b, c, d])]).
problem(towers, blocks, [block-[a, b, c, d, e, f]],
        [tower([a, d, e]), tower([c, f, b]), fact(hand_empty)], [tower([e, b, a]), tower([f, d, c])]).
problem(circle, blocks, [block-[a, b, c]],
        [tower([a, b, c]), fact(hand_empty)], [fact(on(a, b)), fact(on(b, c)), fact(on(c, a))]).
problem(parcels, logistics,
        [package-[p1, p2, p3], truck-[t1, t2], plane-[jet], airport-[orly, barajas], depot-[louvre, prado]],
        [city(paris, [orly, louvre]), city(madrid, [barajas, prado]),
         all_at([p1, p2, t1], louvre), all_at([p3, t2], prado), all_at([jet], orly)],
        [all_at([p1], prado), all_at([p2], barajas), all_at([p3], louvre)]).
problem(balls, gripper, [room-[hall, study, attic], ball-[b1, b2, b3, b4], gripper-[left, right]],
        [corridor([hall, study, attic]), all_at([b1, b2, b3], hall), all_at([b4], attic),
         fact(robot(study)), fact(free(left)), fact(free(right))],
        [all_at([b1, b2], attic), all_at([b3, b4], study)]).
problem(discs, hanoi, [disc-[d1, d2, d3, d4], peg-[left, middle, right]],
        [sizes([d1, d2, d3, d4], [left, middle, right]), pile([d1, d2, d3, d4, left]),
         fact(clear(middle)), fact(clear(right))],
        [pile([d1, d2, d3, d4, right])]).
problem(eight, tiles, [tile-[1, 2, 3, 4, 5, 6, 7, 8]],
        [grid(3, 3, []), board([[4, 1, 3], [7, 0, 6], [5, 2, 8]])], [board([[1, 2, 3], [4, 5, 6], [7, 8, 0]])]).
problem(five, tiles, [tile-[1, 2, 3, 4, 5]],
        [grid(3, 2, []), board([[2, 1, 3], [4, 5, 0]])], [board([[1, 2, 3], [4, 5, 0]])]).
problem(crates, warehouse, [],
        [grid(4, 4, [pos(1, 4), pos(4, 1)]), floor(4, 4, [pos(2, 2), pos(3, 3)]), fact(keeper(pos(1, 1)))],
        [fact(crate(pos(2, 4))), fact(crate(pos(3, 1)))]).

strategy(anomaly, Strategy) :-
    member(Strategy, [breadth_first, astar(max_cost), deepening(goal_count), greedy(relaxed_plan), regression]).
strategy(towers, Strategy) :-
    member(Strategy, [greedy(landmarks), weighted(3, goal_count), climbing(relaxed_plan), novelty]).
strategy(circle, Strategy) :-
    member(Strategy, [breadth_first, astar(sum_cost)]).
strategy(parcels, Strategy) :-
    member(Strategy, [greedy(sum_cost), climbing(relaxed_plan), novelty, beam(6, landmarks)]).
strategy(balls, Strategy) :-
    member(Strategy, [astar(goal_count), greedy(relaxed_plan), beam(4, sum_cost)]).
strategy(discs, Strategy) :-
    member(Strategy, [breadth_first, greedy(max_cost), novelty]).
strategy(eight, Strategy) :-
    member(Strategy, [astar(manhattan), deepening(manhattan), weighted(2, goal_count)]).
strategy(five, breadth_first).
strategy(crates, Strategy) :-
    member(Strategy, [breadth_first, greedy(sum_cost), novelty]).

described(Descriptions, Facts) :-
    setof(Fact, Description^( member(Description, Descriptions), describes(Description, Fact) ), Facts).

describes(fact(Fact), Fact).
describes(tower(Blocks), Fact) :- ( describes(pile(Blocks), Fact) ; last(Blocks, Bottom), Fact = on_table(Bottom) ).
describes(pile([Top|_]), clear(Top)).
describes(pile(Things), on(X, Y)) :- consecutive(X, Y, Things).
describes(city(City, Places), in_city(Place, City)) :- member(Place, Places).
describes(all_at(Things, Place), at(Thing, Place)) :- member(Thing, Things).
describes(corridor(Rooms), door(X, Y)) :- ( consecutive(X, Y, Rooms) ; consecutive(Y, X, Rooms) ).
describes(sizes(Discs, Pegs), smaller(X, Y)) :- append(_, [X|Larger], Discs), ( member(Y, Larger) ; member(Y, Pegs) ).
describes(board(Rows), Fact) :-
    nth1(Y, Rows, Row),
    nth1(X, Row, Tile),
    ( Tile =:= 0 -> Fact = blank(pos(X, Y)) ; Fact = at(Tile, pos(X, Y)) ).
describes(grid(Width, Height, Walls), adjacent(From, To, Way)) :-
    square(Width, Height, From),
    step(Way, From, To),
    square(Width, Height, To),
    \+ memberchk(From, Walls),
    \+ memberchk(To, Walls).
describes(floor(Width, Height, Crates), Fact) :-
    square(Width, Height, Square),
    ( memberchk(Square, Crates) -> Fact = crate(Square) ; Fact = empty(Square) ).

consecutive(X, Y, [X, Y|_]).
consecutive(X, Y, [_|Rest]) :- consecutive(X, Y, Rest).

square(Width, Height, pos(X, Y)) :- between(1, Width, X), between(1, Height, Y).

step(Way, pos(X0, Y0), pos(X, Y)) :- offset(Way, DX, DY), X is X0 + DX, Y is Y0 + DY.

offset(north, 0, -1).
offset(south, 0, 1).
offset(west, -1, 0).
offset(east, 1, 0).

% ---------------------------------------------------------------------------------------------------------------------
% Grounding. Facts and operators get numbers, and a state is an ordered set of the numbers of its facts.

ground_task(Name, task(Start, Goal)) :-
    problem(Name, Domain, Objects, StartDescription, GoalDescription),
    forget_task,
    declare_objects(Objects),
    described(StartDescription, Facts),
    described(GoalDescription, GoalFacts),
    changing_relations(Domain, Changing),
    partition(is_fluent(Changing), Facts, Fluents, Rigid),
    forall(member(Fact, Rigid), assertz(rigid(Fact))),
    maplist(reach, Fluents),
    saturate(Domain, Changing, Instances),
    number_facts,
    foldl(record_operator, Instances, 1, _),
    link_operators,
    encode(Fluents, Start),
    encode(GoalFacts, Goal).

forget_task :-
    maplist(forget, [object/2, rigid/1, reached/1, fact_number/2, operator/5, triggers/2, needed_by/2, achiever/2]).

forget(Name/Arity) :- functor(Head, Name, Arity), retractall(Head).

declare_objects(Objects) :-
    forall(( member(Type-Names, Objects), kind_of(Type, Kind), member(Name, Names) ), assertz(object(Name, Kind))).

changing_relations(Domain, Relations) :-
    setof(Relation, changes(Domain, Relation), Relations).

changes(Domain, Name/Arity) :-
    schema(Domain, _, _, _, Added, Deleted),
    ( member(Fact, Added) ; member(Fact, Deleted) ),
    functor(Fact, Name, Arity).

is_fluent(Changing, Fact) :- functor(Fact, Name, Arity), memberchk(Name/Arity, Changing).

reach(Fact) :- ( reached(Fact) -> true ; assertz(reached(Fact)) ).

saturate(Domain, Changing, Instances) :-
    setof(Instance, instance(Domain, Changing, Instance), Found),
    findall(Fact, ( member(instance(_, _, Added, _), Found), member(Fact, Added), \+ reached(Fact) ), New),
    ( New == [] -> Instances = Found ; maplist(reach, New), saturate(Domain, Changing, Instances) ).

instance(Domain, Changing, instance(Action, Needed, Added, Deleted)) :-
    schema(Domain, Action, Parameters, Conditions, Added, Deleted),
    partition(is_test, Conditions, Tests, Facts),
    maplist(possible(Changing), Facts),
    maplist(well_typed, Parameters),
    maplist(call, Tests),
    include(is_fluent(Changing), Facts, Needed).

is_test(_ \== _).

possible(Changing, Fact) :- ( is_fluent(Changing, Fact) -> reached(Fact) ; rigid(Fact) ).

well_typed(Name-Type) :- object(Name, Type).

number_facts :-
    setof(Fact, reached(Fact), Facts),
    forall(nth1(Number, Facts, Fact), assertz(fact_number(Fact, Number))).

encode(Facts, Set) :- maplist(fact_number, Facts, Numbers), sort(Numbers, Set).

record_operator(instance(Action, Needed0, Added0, Deleted0), Id, Next) :-
    maplist(encode, [Needed0, Added0, Deleted0], [Needed, Added, Deleted]),
    assertz(operator(Id, Action, Needed, Added, Deleted)),
    Next is Id + 1.

% An operator is tried only in states that have the condition which it shares with the fewest others.
link_operators :-
    forall(bagof(Id, needs(Id, Fact), Ids), assertz(needed_by(Fact, Ids))),
    forall(( operator(Id, _, Needed, Added, _), rarest(Needed, Trigger) ),
           ( assertz(triggers(Trigger, Id)), forall(member(Fact, Added), assertz(achiever(Fact, Id))) )).

needs(Id, Fact) :- operator(Id, _, Needed, _, _), member(Fact, Needed).

rarest(Facts, Rarest) :-
    map_list_to_pairs(popularity, Facts, Pairs),
    keysort(Pairs, [_-Rarest|_]).

popularity(Fact, Count) :- needed_by(Fact, Ids), length(Ids, Count).

operator_name(Id, Action) :- operator(Id, Action, _, _, _).

task_size(Facts-Operators) :-
    solutions(fact_number(_, _), Facts),
    solutions(operator(_, _, _, _, _), Operators).

solutions(Goal, Count) :- findall(x, Goal, Xs), length(Xs, Count).

% ---------------------------------------------------------------------------------------------------------------------
% The state space

successor(State, Id, Next) :-
    member(Fact, State),
    triggers(Fact, Id),
    apply_operator(Id, State, Next).

apply_operator(Id, State, Next) :-
    operator(Id, _, Needed, Added, Deleted),
    ord_subset(Needed, State),
    ord_subtract(State, Deleted, Kept),
    ord_union(Kept, Added, Next).

expand(State, Children) :-
    count(expanded),
    findall(Id-Next, successor(State, Id, Next), Children).

solved(task(_, Goal), State) :- ord_subset(Goal, State).

reset_search :- maplist(forget, [visited/2, parent/3, seen_fact/2, statistic/2]).

% Succeeds, and notes the way there, if the state is new or this way is shorter.
improves(From, Cost, Id-State) :-
    (   visited(State, Known)
    ->  Cost < Known, retract(visited(State, Known)), retractall(parent(State, _, _)), count(reopened)
    ;   true
    ),
    assertz(visited(State, Cost)),
    assertz(parent(State, Id, From)).

path_to(State, Plan) :- path_to(State, [], Plan).

path_to(State, Later, Plan) :- ( parent(State, Id, From) -> path_to(From, [Id|Later], Plan) ; Plan = Later ).

% ---------------------------------------------------------------------------------------------------------------------
% Strategies

search(breadth_first, Task, Plan) :- start(Task, Start), layers([Start], 1, Task, keep_all, Plan).
search(beam(Width, Heuristic), Task, Plan) :-
    start(Task, Start),
    layers([Start], 1, Task, keep_best(Width, Heuristic, Task), Plan).
search(astar(Heuristic), Task, Plan) :- best_first(weighted_sum(1, Heuristic), Task, Plan).
search(weighted(Weight, Heuristic), Task, Plan) :- best_first(weighted_sum(Weight, Heuristic), Task, Plan).
search(greedy(Heuristic), Task, Plan) :- best_first(estimate_only(Heuristic), Task, Plan).
search(novelty, Task, Plan) :- best_first(novel_first, Task, Plan).
search(deepening(Heuristic), Task, Plan) :-
    Task = task(Start, _),
    between(0, 40, Bound),
    bounded(Start, [Start], Bound, Heuristic, Task, Plan),
    !.
search(climbing(Heuristic), Task, Plan) :-
    Task = task(Start, _),
    estimate(Heuristic, Task, Start, Value),
    climb(Start, Value, Heuristic, Task, Plan).
search(regression, task(Start, Goal), Plan) :-
    exclusive_pairs(Start, Exclusive),
    regress([Goal-[]|Back], Back, Start, Exclusive, Plan).

start(task(Start, _), Start) :- assertz(visited(Start, 0)).

% One depth at a time. Prune picks the states that go on.
layers(States, Depth, Task, Prune, Plan) :-
    (   member(State, States), solved(Task, State) -> path_to(State, Plan)
    ;   States \== [],
        foldl(new_children(Depth), States, Children, []),
        call(Prune, Children, Kept),
        Deeper is Depth + 1,
        layers(Kept, Deeper, Task, Prune, Plan)
    ).

new_children(Cost, State, States, Rest) :-
    expand(State, Children),
    include(improves(State, Cost), Children, Fresh),
    pairs_values(Fresh, New),
    append(New, Rest, States).

keep_all(States, States).

keep_best(Width, Heuristic, Task, States, Best) :-
    findall(Value-State, ( member(State, States), estimate(Heuristic, Task, State, Value) ), Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ranked),
    take(Width, Ranked, Best).

take(N, [X|Xs], [X|Ys]) :- N > 0, !, M is N - 1, take(M, Xs, Ys).
take(_, _, []).

best_first(Priority, Task, Plan) :-
    start(Task, Start),
    enqueue(Priority, Task, 0, Start, empty, Queue),
    best_first(Queue, Priority, Task, Plan).

best_first(Queue0, Priority, Task, Plan) :-
    queue_pop(Queue0, node(State, Cost), Queue1),
    (   solved(Task, State) -> path_to(State, Plan)
    ;   visited(State, Known), Known < Cost -> best_first(Queue1, Priority, Task, Plan)
    ;   Further is Cost + 1,
        new_children(Further, State, Children, []),
        foldl(enqueue(Priority, Task, Further), Children, Queue1, Queue),
        best_first(Queue, Priority, Task, Plan)
    ).

enqueue(Priority, Task, Cost, State, Queue0, Queue) :-
    (   call(Priority, Task, State, Cost, Key) -> queue_push(Key, node(State, Cost), Queue0, Queue)
    ;   count(dead_ends), Queue = Queue0
    ).

weighted_sum(Weight, Heuristic, Task, State, Cost, Total-Value) :-
    estimate(Heuristic, Task, State, Value),
    Total is Cost + Weight * Value.

estimate_only(Heuristic, Task, State, Cost, Value-Cost) :- estimate(Heuristic, Task, State, Value).

% A state is novel if it has a fact that no state with as many open goals has had.
novel_first(Task, State, Cost, key(Novelty, Open, Cost)) :-
    estimate(goal_count, Task, State, Open),
    exclude(seen_fact(Open), State, Unseen),
    forall(member(Fact, Unseen), assertz(seen_fact(Open, Fact))),
    ( Unseen == [] -> Novelty = 2 ; Novelty = 1 ).

bounded(State, _, _, _, Task, []) :- solved(Task, State), !.
bounded(State, Path, Bound, Heuristic, Task, [Id|Plan]) :-
    estimate(Heuristic, Task, State, Value),
    Value =< Bound,
    Left is Bound - 1,
    successor(State, Id, Next),
    \+ memberchk(Next, Path),
    bounded(Next, [Next|Path], Left, Heuristic, Task, Plan).

% Enforced hill climbing: a breadth-first search for any better state, again and again.
climb(State, _, _, Task, []) :- solved(Task, State), !.
climb(State, Value, Heuristic, Task, Plan) :-
    maplist(forget, [visited/2, parent/3]),
    assertz(visited(State, 0)),
    better_state([State], 1, Value, Heuristic, Task, Better, Lower),
    path_to(Better, Steps),
    append(Steps, Rest, Plan),
    climb(Better, Lower, Heuristic, Task, Rest).

better_state([State|States], Depth, Value, Heuristic, Task, Better, Lower) :-
    foldl(new_children(Depth), [State|States], Children, []),
    (   member(Better, Children), estimate(Heuristic, Task, Better, Lower), Lower < Value -> true
    ;   Deeper is Depth + 1, better_state(Children, Deeper, Value, Heuristic, Task, Better, Lower)
    ).

% Backwards from the goal, with a queue that is a difference list.
regress(Front, Back, Start, Exclusive, Plan) :-
    Front \== Back,
    Front = [Goals-Later|Rest],
    (   ord_subset(Goals, Start) -> Plan = Later
    ;   count(expanded),
        findall(Earlier-[Id|Later], predecessor(Goals, Exclusive, Id, Earlier), Nodes),
        append(Nodes, NewBack, Back),
        regress(Rest, NewBack, Start, Exclusive, Plan)
    ).

predecessor(Goals, Exclusive, Id, Earlier) :-
    setof(Achiever, Fact^( member(Fact, Goals), achiever(Fact, Achiever) ), Ids),
    member(Id, Ids),
    operator(Id, _, Needed, Added, Deleted),
    ord_disjoint(Deleted, Goals),
    ord_subtract(Goals, Added, Open),
    ord_union(Open, Needed, Earlier),
    \+ ( member(Fact, Earlier), get_assoc(Fact, Exclusive, Others), \+ ord_disjoint(Others, Earlier) ),
    \+ visited(Earlier, _),
    assertz(visited(Earlier, 0)).

% Maps each fact to those that never hold with it, by finding all the pairs that can.
exclusive_pairs(Start, Exclusive) :-
    forall(( member(A, Start), member(B, Start) ), assertz(seen_fact(A, B))),
    grow_pairs,
    findall(A-Bs, setof(B, never_together(A, B), Bs), Pairs),
    list_to_assoc(Pairs, Exclusive).

grow_pairs :-
    (   setof(A-B, new_pair(A, B), Pairs)
    ->  forall(member(A-B, Pairs), assertz(seen_fact(A, B))), grow_pairs
    ;   true
    ).

new_pair(A, B) :-
    operator(_, _, Needed, Added, Deleted),
    forall(member(Fact, Needed), compatible(Needed, Fact)),
    ( member(X, Added) ; seen_fact(X, X), \+ ord_memberchk(X, Deleted), compatible(Needed, X) ),
    member(Y, Added),
    \+ seen_fact(X, Y),
    ( A-B = X-Y ; A-B = Y-X ).

compatible(Facts, Fact) :- maplist(seen_fact(Fact), Facts).

never_together(A, B) :- fact_number(_, A), fact_number(_, B), \+ seen_fact(A, B).

% ---------------------------------------------------------------------------------------------------------------------
% A priority queue, as a pairing heap

queue_push(Key, Value, Queue0, Queue) :- meld(heap(Key, Value, []), Queue0, Queue).

queue_pop(heap(_, Value, Children), Value, Queue) :- meld_pairs(Children, Queue).

meld(empty, Heap, Heap) :- !.
meld(Heap, empty, Heap) :- !.
meld(heap(K1, V1, Cs1), heap(K2, V2, Cs2), Heap) :-
    (   K1 @< K2 -> Heap = heap(K1, V1, [heap(K2, V2, Cs2)|Cs1])
    ;   Heap = heap(K2, V2, [heap(K1, V1, Cs1)|Cs2])
    ).

meld_pairs([], empty).
meld_pairs([Heap], Heap) :- !.
meld_pairs([A, B|Heaps], Heap) :- meld(A, B, Pair), meld_pairs(Heaps, Rest), meld(Pair, Rest, Heap).

% ---------------------------------------------------------------------------------------------------------------------
% Heuristics. One fails if it shows that the goal cannot be reached.

estimate(goal_count, task(_, Goal), State, Value) :-
    ord_subtract(Goal, State, Open),
    length(Open, Value).
estimate(manhattan, task(_, Goal), State, Value) :-
    ord_subtract(State, Goal, Misplaced),
    foldl(add_distance(Goal), Misplaced, 0, Value).
estimate(max_cost, task(_, Goal), State, Value) :-
    relaxed_costs(max_list, State, Goal, Costs),
    combined_cost(max_list, Costs, Goal, Value).
estimate(sum_cost, task(_, Goal), State, Value) :-
    relaxed_costs(sum_list, State, Goal, Costs),
    combined_cost(sum_list, Costs, Goal, Value).
estimate(relaxed_plan, task(_, Goal), State, Value) :-
    relaxed_costs(sum_list, State, Goal, Costs),
    foldl(support(Costs), Goal, [], Operators),
    length(Operators, Value).
estimate(landmarks, Task, State, Value) :-
    history(State, Held),
    solutions(( landmark(Fact), \+ ord_memberchk(Fact, Held) ), Missing),
    estimate(goal_count, Task, State, Open),
    Value is Missing + Open.

add_distance(Goal, Number, Sum0, Sum) :-
    (   fact_number(at(Tile, pos(X, Y)), Number)
    ->  once(( fact_number(at(Tile, pos(U, V)), Wanted), ord_memberchk(Wanted, Goal) )),
        Sum is Sum0 + abs(X - U) + abs(Y - V)
    ;   Sum = Sum0
    ).

history(State, Held) :-
    ( parent(State, _, From) -> history(From, Earlier), ord_union(State, Earlier, Held) ; Held = State ).

% Dijkstra's algorithm over facts, with deletions ignored. Costs maps a fact to Cost-Achiever.
relaxed_costs(Combine, State, Goal, Costs) :-
    count(evaluated),
    foldl(offer(0, given), State, empty, Queue),
    empty_assoc(Empty),
    settle(Goal, Queue, Combine, Empty, Costs).

offer(Cost, Achiever, Fact, Queue0, Queue) :- queue_push(Cost, offer(Fact, Cost, Achiever), Queue0, Queue).

settle([], _, _, Costs, Costs) :- !.
settle(Open0, Queue0, Combine, Costs0, Costs) :-
    queue_pop(Queue0, offer(Fact, Cost, Achiever), Queue1),
    (   get_assoc(Fact, Costs0, _) -> settle(Open0, Queue1, Combine, Costs0, Costs)
    ;   put_assoc(Fact, Costs0, Cost-Achiever, Costs1),
        ord_del_element(Open0, Fact, Open),
        ( needed_by(Fact, Ids) -> true ; Ids = [] ),
        foldl(fire(Combine, Costs1), Ids, Queue1, Queue),
        settle(Open, Queue, Combine, Costs1, Costs)
    ).

fire(Combine, Costs, Id, Queue0, Queue) :-
    operator(Id, _, Needed, Added, _),
    (   combined_cost(Combine, Costs, Needed, Before)
    ->  After is Before + 1, foldl(offer(After, Id), Added, Queue0, Queue)
    ;   Queue = Queue0
    ).

combined_cost(Combine, Costs, Facts, Cost) :-
    maplist(cost_of(Costs), Facts, Each),
    call(Combine, Each, Cost).

cost_of(Costs, Fact, Cost) :- get_assoc(Fact, Costs, Cost-_).

support(Costs, Fact, Operators0, Operators) :-
    get_assoc(Fact, Costs, _-Id),
    (   ( Id == given ; ord_memberchk(Id, Operators0) ) -> Operators = Operators0
    ;   operator(Id, _, Needed, _, _),
        ord_add_element(Operators0, Id, Operators1),
        foldl(support(Costs), Needed, Operators1, Operators)
    ).

% A landmark is a fact that every plan makes true: a goal, or a condition of all the first achievers of a landmark.
find_landmarks(task(Start, Goal)) :-
    forget(landmark/1),
    maplist(note_landmark(Start), Goal).

note_landmark(Start, Fact) :-
    (   ( landmark(Fact) ; ord_memberchk(Fact, Start) ) -> true
    ;   assertz(landmark(Fact)),
        reachable_without(Fact, Start, Reachable),
        findall(Needed, first_achiever(Fact, Reachable, Needed), [First|Others]),
        foldl(common, Others, First, Shared),
        maplist(note_landmark(Start), Shared)
    ).

first_achiever(Fact, Reachable, Needed) :-
    achiever(Fact, Id),
    operator(Id, _, Needed, _, _),
    ord_subset(Needed, Reachable).

common(A, B, Both) :- ord_intersection(A, B, Both).

reachable_without(Fact, Facts0, Facts) :-
    findall(Added,
            ( operator(_, _, Needed, Added, _), \+ ord_memberchk(Fact, Added), ord_subset(Needed, Facts0) ),
            Sets),
    ord_union([Facts0|Sets], Facts1),
    ( Facts1 == Facts0 -> Facts = Facts0 ; reachable_without(Fact, Facts1, Facts) ).

% ---------------------------------------------------------------------------------------------------------------------
% After the search

% Drops an action, with those that then cannot run, whenever the rest still reach the goal.
shorten([], _, []).
shorten([Id|Ids], task(State, Goal), Plan) :-
    (   runnable(Ids, State, Kept, End), ord_subset(Goal, End)
    ->  shorten(Kept, task(State, Goal), Plan)
    ;   apply_operator(Id, State, Next), Plan = [Id|Rest], shorten(Ids, task(Next, Goal), Rest)
    ).

runnable([], State, [], State).
runnable([Id|Ids], State, Kept, End) :-
    (   apply_operator(Id, State, Next) -> Kept = [Id|Rest], runnable(Ids, Next, Rest, End)
    ;   runnable(Ids, State, Kept, End)
    ).

% The check uses only the schemas, and so also checks the grounding.
validate(Name, Actions) :-
    problem(Name, Domain, _, StartDescription, GoalDescription),
    described(StartDescription, Start),
    described(GoalDescription, Goal),
    foldl(perform(Domain), Actions, Start, End),
    ( subtract(Goal, End, []) -> true ; throw(goal_not_reached(Name)) ).

perform(Domain, Action, Facts0, Facts) :-
    schema(Domain, Action, Parameters, Conditions, Added, Deleted),
    maplist(well_typed, Parameters),
    maplist(holds(Facts0), Conditions),
    !,
    subtract(Facts0, Deleted, Kept),
    union(Added, Kept, Facts).
perform(_, Action, _, _) :-
    throw(not_applicable(Action)).

holds(_, X \== Y) :- !, X \== Y.
holds(Facts, Fact) :- member(Fact, Facts).

% Each action goes one step after the last earlier action that it must follow.
schedule(Plan, Steps) :-
    foldl(earliest, Plan, [], Timed),
    keysort(Timed, Sorted),
    group_pairs_by_key(Sorted, Steps).

earliest(Id, Timed, [Time-Id|Timed]) :-
    findall(Before, ( member(Before-Other, Timed), must_follow(Id, Other) ), Times),
    max_list([0|Times], Latest),
    Time is Latest + 1.

must_follow(Later, Earlier) :-
    operator(Later, _, Needed2, Added2, Deleted2),
    operator(Earlier, _, Needed1, Added1, Deleted1),
    member(A-B, [Added1-Needed2, Needed1-Deleted2, Deleted1-Added2, Added1-Deleted2]),
    \+ ord_disjoint(A, B),
    !.

% How often each object takes part in each kind of action.
usage(Actions, Usage) :-
    findall(Kind-Object-Count, ( bagof(N, takes_part(Actions, N, Kind, Object), Ns), length(Ns, Count) ), Usage).

takes_part(Actions, N, Kind, Object) :-
    nth1(N, Actions, Action),
    Action =.. [Kind|Objects],
    member(Object, Objects).
