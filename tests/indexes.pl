% Checks look-up through indexes against a plain scan of a list, on random clauses, calls and updates.
%
% The list, or model, has a term entry(Id, Head, Body) for each clause of p/3, whose last argument is that Id.

:- dynamic p/3.

check(Seed, Steps) :-
    Start is Seed * 7919 + 1,
    nb_setval(random, Start),
    nb_setval(next_id, 0),
    nb_setval(model, []),
    nb_setval(matches, 0),
    one_of([plain, plain, open, rules, rules], Style),
    one_of([0, 1, 2, 3], Depth),
    one_of([2, 4, 30], Values),
    nb_setval(style, style(Style, Depth, Values)),
    one_of([5, 20, 60, 150], Count),
    times(Count, add),
    times(Steps, step(2)),
    compile_predicates([p/3]),
    times(Steps, compare_call),
    nb_getval(matches, Matches),
    print(Matches), nl.

times(Count, Goal) :-
    forall(between(1, Count, _), ( call(Goal) -> true ; throw(failed(Goal)) )).

below(Limit, Number) :-
    nb_getval(random, Old),
    New is (Old * 48271) mod 2147483647,
    nb_setval(random, New),
    Number is (New >> 8) mod Limit.

one_of(Items, Item) :- length(Items, Length), below(Length, Position), nth0(Position, Items, Item).

% A term, of which about one part in Rarity is a variable.
term(Rarity, Term) :- nb_getval(style, style(_, Depth, _)), term(Depth, Rarity, Term).

term(Depth, Rarity, Term) :-
    (   below(Rarity, 0) -> true
    ;   Depth > 0, \+ below(5, 0)
    ->  one_of([f(_), f(_, _), g(_, _), [_|_], [a, b, _, _]], Term),
        term_variables(Term, Parts),
        Lower is Depth - 1,
        parts(Parts, Lower, Rarity)
    ;   nb_getval(style, style(_, _, Values)), below(Values, Number), constant(Number, Term)
    ).

parts([], _, _).
parts([Part|Parts], Depth, Rarity) :- term(Depth, Rarity, Part), parts(Parts, Depth, Rarity).

constant(Number, Constant) :-
    Kind is Number mod 6,
    (   Kind =:= 1 -> atom_concat(a, Number, Constant)
    ;   Kind =:= 2 -> Constant is Number / 4.0
    ;   Kind =:= 3 -> Constant is Number << 70
    ;   Kind =:= 4 -> number_string(Number, Constant)
    ;   Constant = Number
    ).

% Most patterns are made from a clause, so that they match something.
pattern(Head) :-
    nb_getval(model, Model),
    (   Model \== [], \+ below(4, 0)
    ->  one_of(Model, Entry), copy_term(Entry, entry(_, p(A0, B0, _), Body)), leading(Body),
        one_of([2, 5, 1000], Rarity), blurred(Rarity, A0, A), blurred(Rarity, B0, B)
    ;   term(6, A), term(6, B)
    ),
    ( below(20, 0), var(A) -> Head = p(A, A, _) ; Head = p(A, B, _) ).

leading(Body) :- ( Body = (X = Y, _) -> X = Y ; Body = (X = Y) -> X = Y ; true ).

blurred(Rarity, Term, Blurred) :-
    (   below(Rarity, 0) -> true
    ;   var(Term) -> term(3, Blurred)
    ;   compound(Term) -> Term =.. [Name|Parts], maplist(blurred(Rarity), Parts, Others), Blurred =.. [Name|Others]
    ;   Blurred = Term
    ).

new_clause(Id, p(A, B, Id), Body) :-
    nb_getval(style, style(Style, _, _)),
    ( Style == plain -> Rarity = 100000 ; Rarity = 7 ),
    term(Rarity, A),
    term(Rarity, Term),
    (   Style == rules
    ->  one_of([Term-true, X-(X = Term), X-(Term = X, nonvar(X)), X-(X = Term, !), Term-(nonvar(A), !),
                Term-(member(Y, [1, 2]), Y > 0), Term-(var(A) -> fail ; true)], B-Body)
    ;   B = Term, Body = true
    ).

add :-
    nb_getval(next_id, Id),
    Next is Id + 1,
    nb_setval(next_id, Next),
    new_clause(Id, Head, Body),
    nb_getval(model, Model),
    (   below(3, 0) -> asserta((Head :- Body)), New = [entry(Id, Head, Body)|Model]
    ;   assertz((Head :- Body)), append(Model, [entry(Id, Head, Body)], New)
    ),
    nb_setval(model, New).

drop(Ids) :- nb_getval(model, Model), exclude(has_id(Ids), Model, New), nb_setval(model, New).

has_id(Ids, entry(Id, _, _)) :- memberchk(Id, Ids).

% The plain scans
called(Head) :-
    nb_getval(model, Model),
    member(entry(_, Head, Body), Model),
    ( Body = (Guard, !) -> call(Guard), ! ; call(Body) ).

inspected(Head) :- nb_getval(model, Model), member(entry(_, Head, _), Model).

ids(Goal, Head, Ids) :- arg(3, Head, Id), findall(Id, call(Goal, Head), Ids).

same(What, Actual, Expected) :-
    (   Actual =@= Expected
    ->  length(Actual, Length), nb_getval(matches, Old), New is Old + Length, nb_setval(matches, New)
    ;   throw(differ(What, Actual, Expected))
    ).

compare_call :-
    pattern(Head),
    findall(Head, called(Head), Expected),
    % Many calls make a rule hot.
    ( nb_getval(style, style(rules, _, _)), Expected \= [_, _, _, _|_], below(4, 0) -> Calls = 40 ; Calls = 1 ),
    times(Calls, ( findall(Head, Head, Actual), same(call(Head), Actual, Expected) )).

% Steps are taken inside other steps, down to a depth.
step(Depth) :-
    one_of([add, add, add, call, call, clause, determinism, retract, retractall, during], Kind),
    step(Kind, Depth).

step(add, _) :- add.
step(call, _) :- compare_call.
step(clause, _) :-
    pattern(Head),
    findall(Head, inspected(Head), Expected),
    findall(Head, clause(Head, _), Actual),
    same(clause(Head), Actual, Expected).
step(determinism, _) :-
    pattern(Head),
    (   nb_getval(style, style(plain, _, _)), is_linear(Head)
    ->  findall(Done, ( call_cleanup(clause(Head, _), Flag = yes), ( Flag == yes -> Done = yes ; Done = no ) ), Flags),
        ( append(_, [no], Flags) -> throw(choice_point_left(Head)) ; true )
    ;   true
    ).
step(retract, _) :-
    pattern(Head),
    ids(inspected, Head, Ids),
    ( Ids = [First|_] -> Expected = [First] ; Expected = [] ),
    ids(first_retracted, Head, Actual),
    same(retract(Head), Actual, Expected),
    drop(Actual).
step(retractall, _) :-
    pattern(Head),
    ids(inspected, Head, Ids),
    ( Ids = [_, _, _, _|_], \+ below(10, 0) -> true ; retractall(Head), drop(Ids) ).
step(during, Depth) :-
    (   Depth =:= 0 -> true
    ;   pattern(Head),
        one_of([called-call, inspected-stored], Scan-Search),
        ids(Scan, Head, Expected),
        Lower is Depth - 1,
        ids(disturbed(Search, Lower), Head, Actual),
        same(during(Search, Head), Actual, Expected)
    ).

first_retracted(Head) :- retract((Head :- _)), !.

stored(Head) :- clause(Head, _).

disturbed(Search, Depth, Head) :- call(Search, Head), ( below(3, 0) -> times(1, step(Depth)) ; true ).

is_linear(p(A, B, _)) :- \+ ( var(A), A == B ).
