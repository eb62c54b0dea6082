% The search of library(clpfd).
%
% Its alternatives are ordinary choice points, so idle workers steal them as they do any others.

:- module(labeling, []).

with_options(Options, Variables) :-
    must_be(list, Options),
    must_be(list, Variables),
    maplist(must_be_finite, Variables),
    Way = way(Selection, Order, Branching, Extent),
    foldl(option_in(Options, Way), Options, Costs, []),
    maplist(by_default, [Selection, Order, Branching, Extent], [leftmost, up, step, upto_ground]),
    selection_number(Selection, Number),
    (   Order = random_value(Seed)
    ->  set_random(seed(Seed))
    ;   true
    ),
    best_first(Costs, Variables, way(Number, Order, Branching, Extent)),
    (   Extent = upto_in(Solutions)
    ->  term_variables(Variables, Open),
        foldl(times_size, Open, 1, Solutions)
    ;   true
    ).

times_size(X, Before, Product) :-
    '$fd_extent'(X, _, _, Size),
    Product is Before * Size.

must_be_finite(X) :-
    '$fd_extent'(X, _, _, Size),
    (   Size == sup
    ->  throw(error(instantiation_error, context(labeling/2, 'a variable has no finite domain; give it one with `in`')))
    ;   true
    ).

option_in(Options, Way, Option, Costs, Others) :-
    must_be(nonvar, Option),
    (   Option = min(Expression)
    ->  '$fd_compare'(#=, Cost, Expression),
        Costs = [Cost|Others]
    ;   Option = max(Expression)
    ->  '$fd_compare'(#=, Cost, -Expression),
        Costs = [Cost|Others]
    ;   position(Option, Position)
    ->  arg(Position, Way, Chosen),
        (   var(Chosen)
        ->  Chosen = Option
        ;   Chosen == Option
        ->  domain_error(nonrepeating_labeling_options, Options)
        ;   domain_error(consistent_labeling_options, Options)
        ),
        Costs = Others
    ;   domain_error(labeling_option, Option)
    ).

position(Option, 1) :- memberchk(Option, [leftmost, ff, ffc, min, max, random_variable(_)]).
position(Option, 2) :- memberchk(Option, [up, down, random_value(_)]).
position(Option, 3) :- memberchk(Option, [step, enum, bisect]).
position(Option, 4) :- memberchk(Option, [upto_ground, upto_in, upto_in(_)]).

by_default(Chosen, Default) :-
    (   var(Chosen)
    ->  Chosen = Default
    ;   true
    ).

% What '$fd_select'/6 calls a selection.
selection_number(leftmost, 0).
selection_number(ff, 1).
selection_number(ffc, 2).
selection_number(min, 3).
selection_number(max, 4).
selection_number(random_variable(Seed), random) :-
    set_random(seed(Seed)).

% The solutions in order of the first cost, and then of the next. Only the least cost comes out of the branch and bound,
% so the solutions and their order do not depend on which worker found it.
best_first([], Variables, Way) :-
    search(Variables, Way, none).
best_first([Cost|Costs], Variables, Way) :-
    least(Cost, Variables, Way, Least),
    (   Cost = Least,
        best_first(Costs, Variables, Way)
    ;   '$fd_above'(Cost, Least),
        best_first([Cost|Costs], Variables, Way)
    ).

least(Cost, Variables, Way, Least) :-
    '$residual_goals'(Cost-Variables, Waiting),
    (   maplist(attributes:is_domain, Waiting)
    ->  IsShared = true
    ;   IsShared = false
    ),
    '$fd_objective'(IsShared, Objective),
    (   search(Variables, Way, Objective-Cost),
        '$fd_note'(Objective, Cost),
        fail
    ;   '$fd_least'(Objective, Least)
    ).

% Bound is `none`, or an objective with the cost that must beat the best so far.
search(Variables, Way, Bound) :-
    (   Bound = Objective-Cost
    ->  '$fd_beat'(Objective, Cost)
    ;   true
    ),
    Way = way(Selection, Order, Branching, Extent),
    (   Selection == random
    ->  random_permutation(Variables, Candidates),
        Number = 0
    ;   Candidates = Variables,
        Number = Selection
    ),
    (   '$fd_select'(Number, Candidates, X, Min, Max, Open)
    ->  (   Extent \== upto_ground,
            '$fd_degree'(X, 0)
        ->  exclude(==(X), Open, Rest)
        ;   Selection == 0,
            Max - Min >= 32,
            atom(Order)
        ->  stretch(Order, X, Min, Max, 8),
            Rest = Open
        ;   Branching == step,
            Order == up
        ->  % The default is written out, which saves two calls at each step.
            ( '$fd_is'(X, Min) ; '$fd_is_not'(X, Min) ),
            Rest = Open
        ;   branch(Branching, Order, X, Min, Max),
            Rest = Open
        ),
        search(Rest, Way, Bound)
    ;   true
    ).

% The leftmost variable stays so until it is fixed, so cutting up its domain leaves the order of solutions as it is.
% Ever longer stretches give each worker a fair share, where one value at a time would be too little.
stretch(Order, X, Min, Max, Length) :-
    (   Max - Min < 2 * Length
    ->  true
    ;   Order == up
    ->  Edge is Min + Length - 1,
        ( '$fd_at_most'(X, Edge) ; '$fd_above'(X, Edge), next_stretch(up, X, Length) )
    ;   Edge is Max - Length,
        ( '$fd_above'(X, Edge) ; '$fd_at_most'(X, Edge), next_stretch(down, X, Length) )
    ).

next_stretch(Order, X, Length) :-
    '$fd_extent'(X, Min, Max, _),
    Longer is 2 * Length,
    stretch(Order, X, Min, Max, Longer).

branch(step, Order, X, Min, Max) :-
    first_value(Order, X, Min, Max, Value),
    (   '$fd_is'(X, Value)
    ;   '$fd_is_not'(X, Value)
    ).
branch(enum, Order, X, Min, Max) :-
    first_value(Order, X, Min, Max, Value),
    (   '$fd_is'(X, Value)
    ;   '$fd_is_not'(X, Value),
        (   '$fd_select'(0, [X], _, Low, High, _)
        ->  branch(enum, Order, X, Low, High)
        ;   true
        )
    ).
branch(bisect, Order, X, Min, Max) :-
    Middle is min((Min + Max) // 2, Max - 1),
    (   ( Order == down ; Order \== up, maybe )
    ->  ( '$fd_above'(X, Middle) ; '$fd_at_most'(X, Middle) )
    ;   ( '$fd_at_most'(X, Middle) ; '$fd_above'(X, Middle) )
    ).

first_value(up, _, Min, _, Min).
first_value(down, _, _, Max, Max).
first_value(random_value(_), X, _, _, Value) :-
    '$fd_extent'(X, _, _, Size),
    Skipped is random(Size),
    '$fd_domain'(X, Domain),
    '$fd_ranges'(Domain, Ranges, _),
    value_after(Ranges, Skipped, Value).

value_after([Low-High|Ranges], Skipped, Value) :-
    (   Low + Skipped =< High
    ->  Value is Low + Skipped
    ;   Left is Skipped - (High - Low + 1),
        value_after(Ranges, Left, Value)
    ).
