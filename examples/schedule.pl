% The quickest way for two cooks to make a dinner.

:- use_module(library(clpfd)).

% job(Name, Minutes, Cooks, Earlier): how long it takes, how many cooks it keeps busy, and what must be done first.
job(chop,   10, 1, []).
job(knead,  15, 1, []).
job(rise,   20, 0, [knead]).
job(sauce,  25, 1, [chop]).
job(roll,   10, 2, [rise]).
job(bake,   15, 0, [roll, sauce]).
job(salad,  10, 1, [chop]).
job(table,   5, 2, []).
job(serve,   5, 2, [bake, salad, table]).

dinner(Plan, End) :-
    findall(task(_, Minutes, _, Cooks, Name), job(Name, Minutes, Cooks, _), Tasks),
    maplist(start_of, Tasks, Starts, Pairs),
    Starts ins 0..120,
    cumulative(Tasks, [limit(2)]),
    maplist(waits_in(Tasks), Tasks),
    memberchk(task(_, _, End, _, serve), Tasks),
    once(labeling([min(End)], Starts)),
    keysort(Pairs, Plan).

start_of(task(Start, _, _, _, Name), Start, Start-Name).

waits_in(Tasks, task(Start, _, _, _, Name)) :-
    job(Name, _, _, Earlier),
    maplist(ends_by(Tasks, Start), Earlier).

ends_by(Tasks, Time, Name) :-
    memberchk(task(_, _, End, _, Name), Tasks),
    End #=< Time.

main :-
    dinner(Plan, End),
    forall(member(Start-Name, Plan), format("~t~d~2| ~w~n", [Start, Name])),
    format("~t~d~2| eat~n", [End]).
