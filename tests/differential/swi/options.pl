% Lists of options.

is_goal(on_exit).

case(Goal) :-
    member(Options, [[], [depth(1)], [depth = 2, width(3)], [depth = 2, depth(1), depth(3)], [on_exit(go), depth(1)]]),
    member(Goal, [
        option(depth(_), Options), option(depth(3), Options), option(depth(_), Options, 9),
        option(depth(9), Options, 9), select_option(depth(_), Options, _), select_option(depth(_), Options, _, 9),
        meta_options(is_goal, Options, _)
    ]).
case(( merge_options(New, Old, Merged), msort(Merged, _) )) :-
    member(New, [[], [depth(1)], [width = 2]]),
    member(Old, [[], [depth(3)], [depth = 3, width(4)]]).
