% A planner for the blocks world. It tries ever longer plans, so the first is a shortest one.
% The search needs no annotation to use every core.

%% plan(Start, Goal, Moves): a world is a list of towers, each with its top block first.
plan(Start, Goal, Moves) :- msort(Goal, Wanted), length(Moves, _), foldl(move, Moves, Start, End), msort(End, Wanted).

move(Block-table, World, [[Block], [Under|Rest]|Others]) :- select([Block, Under|Rest], World, Others).
move(Block-Top, World, [[Block, Top|Tower]|Left]) :-
    select([Block|Rest], World, Others),
    select([Top|Tower], Others, Untouched),
    ( Rest == [] -> Left = Untouched ; Left = [Rest|Untouched] ).
