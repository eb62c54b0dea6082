% Constraints over integers.
%
% This module checks arguments. The propagators are in src/engine/fd/, and the longer definitions are in the modules
% `labeling`, `decompositions` and `fd_sets`.

:- module(clpfd, [
    (#=)/2, (#\=)/2, (#<)/2, (#=<)/2, (#>)/2, (#>=)/2, (in)/2, (ins)/2, (#\)/1, (#\)/2, (#/\)/2, (#\/)/2, (#==>)/2,
    (#<==)/2, (#<==>)/2, zcompare/3, label/1, labeling/2, indomain/1, all_different/1, all_distinct/1, sum/3,
    scalar_product/4, element/3, tuples_in/2, global_cardinality/2, global_cardinality/3, circuit/1, cumulative/1,
    cumulative/2, serialized/2, disjoint2/1, automaton/3, automaton/8, chain/2, lex_chain/1, transpose/2, fd_var/1,
    fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2, fd_set/2, (in_set)/2, is_fdset/1, empty_fdset/1,
    fdset_parts/4, empty_interval/2, fdset_interval/3, fdset_singleton/2, fdset_min/2, fdset_max/2, fdset_size/2,
    list_to_fdset/2, fdset_to_list/2, range_to_fdset/2, fdset_to_range/2, fdset_add_element/3, fdset_del_element/3,
    fdset_disjoint/2, fdset_intersect/2, fdset_intersection/3, fdset_member/2, fdset_eq/2, fdset_subset/2,
    fdset_subtract/3, fdset_union/2, fdset_union/3, fdset_complement/2
]).

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, [#>, #<, #>=, #=<, #=, #\=, in, ins, in_set]).
:- op(450, xfx, ..).

%! X #= Y
%! X #\= Y
%! X #< Y
%! X #=< Y
%! X #> Y
%! X #>= Y
%  Constrains two integer expressions to be equal, to differ, or to be in order. They may use `+`, `-`, `*`, `^`, `//`,
%  `div`, `mod`, `rem`, `min`, `max`, `abs` and the functions on bits.
X #= Y :- '$fd_compare'(#=, X, Y).
X #\= Y :- '$fd_compare'(#\=, X, Y).
X #< Y :- '$fd_compare'(#<, X, Y).
X #=< Y :- '$fd_compare'(#=<, X, Y).
X #> Y :- '$fd_compare'(#>, X, Y).
X #>= Y :- '$fd_compare'(#>=, X, Y).

%! Variable in Domain
%! Variables ins Domain
%  Gives a variable, or each in a list, a domain such as `1..9`, `0..sup` or `inf.. -1 \/ 5 \/ 7..9`.
X in Domain :-
    % Programs for library(clp/bounds) give it a list.
    (   nonvar(X),
        X = [_|_]
    ->  '$fd_in'(X, Domain)
    ;   '$fd_in'([X], Domain)
    ).

Xs ins Domain :- '$fd_in'(Xs, Domain).

%! #\ P
%! P #/\ Q
%! P #\/ Q
%! P #\ Q
%! P #==> Q
%! P #<== Q
%! P #<==> Q
%  Not, and, or, exactly one, implies, follows from, and just when. P and Q are comparisons, `in` constraints, such
%  formulas, or truth values: 0, 1 or a variable for one.
#\ P :- '$fd_formula'(#\ P).
P #\ Q :- '$fd_formula'(P #\ Q).
P #/\ Q :- '$fd_formula'(P #/\ Q).
P #\/ Q :- '$fd_formula'(P #\/ Q).
P #==> Q :- '$fd_formula'(P #==> Q).
P #<== Q :- '$fd_formula'(P #<== Q).
P #<==> Q :- '$fd_formula'(P #<==> Q).

%! zcompare(Order, X, Y)
%  As `compare/3` for integers, but any argument may be unknown.
zcompare(Order, X, Y) :-
    (   integer(X),
        integer(Y),
        var(Order)
    ->  compare(Order, X, Y)
    ;   decompositions:order(Order, X, Y)
    ).

%! label(Variables)
%! labeling(Options, Variables)
%  Tries the values of variables with finite domains. Options pick the next variable (`leftmost`, `ff`, `ffc`, `min` or
%  `max`), the order of values (`up` or `down`) and the way to branch (`step`, `enum` or `bisect`). With
%  `min(Expression)` or `max(Expression)`, the best solutions come first.
label(Variables) :-
    labeling([], Variables).

labeling(Options, Variables) :-
    labeling:with_options(Options, Variables).

%! indomain(Variable)
%  Each value of a variable, from the least up.
indomain(X) :-
    label([X]).

%! all_different(Variables)
%! all_distinct(Variables)
%  No two are equal. The second takes longer, but removes every value that no such assignment has.
all_different(Xs) :- '$fd_different'(Xs).
all_distinct(Xs) :- '$fd_distinct'(Xs).

%! sum(Variables, Relation, Expression)
%! scalar_product(Factors, Variables, Relation, Expression)
%  The sum of some variables, or of each times an integer, has a relation such as `#=` or `#<` to an expression.
sum(Xs, Relation, Expression) :-
    must_be(list, Xs),
    same_length(Xs, Ones),
    maplist(=(1), Ones),
    '$fd_product'(Ones, Xs, Relation, Expression).

scalar_product(Factors, Xs, Relation, Expression) :-
    must_be(list(integer), Factors),
    must_be(list, Xs),
    same_length(Factors, Xs),
    '$fd_product'(Factors, Xs, Relation, Expression).

%! element(Position, List, Value)
%  The item of a list at a position, counted from 1.
element(Position, List, Value) :-
    '$fd_element'(Position, List, Value).

%! tuples_in(Tuples, Rows)
%  Each tuple, which is a list of variables, is one of the rows, which are lists of integers.
tuples_in(Tuples, Rows) :-
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    maplist(tuple_in(Rows), Tuples).

tuple_in(Rows, Tuple) :-
    '$fd_table'(Tuple, Rows).

%! global_cardinality(Variables, Counts)
%! global_cardinality(Variables, Counts, Options)
%  Counts has a pair `Value-Count` for each value that the variables may take, and says how many take it. The option
%  `consistency(value)` is quicker and removes less. With `cost(Cost, Rows)`, each variable has a row with a price for
%  each value, and Cost is the sum of the prices.
global_cardinality(Xs, Counts) :-
    global_cardinality(Xs, Counts, []).

global_cardinality(Xs, Counts, Options) :-
    decompositions:cardinality(Xs, Counts, Options).

%! circuit(Successors)
%  Going from each position to the one that its variable names visits every position, and comes back.
circuit(Xs) :-
    '$fd_circuit'(Xs).

%! cumulative(Tasks)
%! cumulative(Tasks, Options)
%  Tasks of the form `task(Start, Duration, End, Use, Name)` never use more of a resource at once than the option
%  `limit(Limit)` allows, which is 1 by default.
cumulative(Tasks) :-
    cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    decompositions:resource(Tasks, Options).

%! serialized(Starts, Durations)
%  No two tasks overlap. The durations are integers.
serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    must_be(list, Starts),
    same_length(Starts, Durations),
    '$fd_serialized'(Starts, Durations).

%! disjoint2(Rectangles)
%  No two overlap. Each is a term such as `r(X, Width, Y, Height)`.
disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    decompositions:rectangles(Rectangles).

%! automaton(Signature, Nodes, Arcs)
%! automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals)
%  A finite automaton accepts a list of variables. Nodes has terms `source(Node)` and `sink(Node)`, and Arcs has terms
%  `arc(From, Integer, To)`. In the long form an arc may have a fourth argument, with an expression for the next value
%  of each counter. It may use the counters, and the variables of Template, which stands for an item of Sequence.
automaton(Signature, Nodes, Arcs) :-
    automaton(_, _, Signature, Nodes, Arcs, [], [], _).

automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    decompositions:accepts(Sequence-Template, Signature, Nodes, Arcs, Counters, Initials, Finals).

%! chain(Variables, Relation)
%  Each has a relation, such as `#<`, to the next.
chain(Xs, Relation) :-
    must_be(list, Xs),
    must_be(ground, Relation),
    (   memberchk(Relation, [#=, #<, #=<, #>, #>=])
    ->  Xs ins inf..sup,
        decompositions:neighbours(Xs, clpfd:related(Relation))
    ;   domain_error(chain_relation, Relation)
    ).

related(Relation, X, Y) :-
    '$fd_compare'(Relation, X, Y).

%! lex_chain(Lists)
%  Each list is no later than the next in dictionary order.
lex_chain(Lists) :-
    must_be(list(list), Lists),
    decompositions:neighbours(Lists, decompositions:no_later).

%! transpose(Rows, Columns)
%  Turns the rows of a matrix into its columns.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  maplist(same_length(First), Rows),
        foldl(column, First, Columns, Rows, _)
    ;   Columns = []
    ).

column(_, Column, Rows, Rests) :-
    maplist(first_and_rest, Rows, Column, Rests).

first_and_rest([First|Rest], First, Rest).

%! fd_var(Term)
%  Whether a term is a variable that has a domain.
fd_var(X) :- '$fd_var'(X).

%! fd_inf(Variable, Least)
%! fd_sup(Variable, Greatest)
%! fd_size(Variable, Count)
%! fd_dom(Variable, Domain)
%! fd_degree(Variable, Constraints)
%  A variable's bounds, how many values it has left, its domain, and how many constraints are on it.
fd_inf(X, Least) :- '$fd_extent'(X, Least, _, _).
fd_sup(X, Greatest) :- '$fd_extent'(X, _, Greatest, _).
fd_size(X, Count) :- '$fd_extent'(X, _, _, Count).
fd_dom(X, Domain) :- '$fd_domain'(X, Domain).
fd_degree(X, Constraints) :- '$fd_degree'(X, Constraints).

%! fd_set(Variable, Set)
%! Variable in_set Set
%  Gives or narrows a variable's domain as an *FD set*, a term that only the predicates below look into.
fd_set(X, Set) :-
    fd_dom(X, Domain),
    range_to_fdset(Domain, Set).

X in_set Set :-
    fdset_to_range(Set, Domain),
    X in Domain.

%! is_fdset(Term)
%! empty_fdset(Set)
%! empty_interval(Low, High)
%  Whether a term is an FD set, whether a set is empty, and whether `Low..High` is.
is_fdset(Term) :-
    ground(Term),
    fd_sets:ranges(Term, _).

empty_fdset(empty).

empty_interval(Low, High) :-
    \+ fdset_interval(_, Low, High).

%! range_to_fdset(Domain, Set)
%! fdset_to_range(Set, Domain)
%! list_to_fdset(Integers, Set)
%! fdset_to_list(Set, Integers)
%  Turns a domain or a list into an FD set, or back.
range_to_fdset(Domain, Set) :-
    '$fd_ranges'(Domain, Ranges, _),
    fd_sets:tree(Ranges, Set).

fdset_to_range(Set, Domain) :-
    fd_sets:domain(Set, Domain).

list_to_fdset(Integers, Set) :-
    must_be(list(integer), Integers),
    foldl(fd_sets:with, Integers, 1..0, Domain),
    range_to_fdset(Domain, Set).

fdset_to_list(Set, Integers) :-
    findall(X, fdset_member(X, Set), Integers).

%! fdset_interval(Set, Low, High)
%! fdset_singleton(Set, Integer)
%! fdset_parts(Set, Low, High, Rest)
%  The set of one range, of one integer, or of a first range and the rest. Each builds a set or takes one apart.
fdset_interval(Set, Low, High) :-
    fdset_parts(Set, Low, High, empty).

fdset_singleton(Set, X) :-
    fdset_interval(Set, X, X).

fdset_parts(Set, Low, High, Rest) :-
    fd_sets:parts(Set, Low, High, Rest).

%! fdset_min(Set, Least)
%! fdset_max(Set, Greatest)
%! fdset_size(Set, Count)
%  The bounds of a set, and how many integers it has.
fdset_min(Set, Least) :-
    fd_sets:ranges(Set, [Least-_|_]).

fdset_max(Set, Greatest) :-
    fd_sets:ranges(Set, Ranges),
    last(Ranges, _-Greatest).

fdset_size(Set, Count) :-
    (   X in_set Set
    ->  fd_size(X, Count)
    ;   Count = 0
    ).

%! fdset_member(Integer, Set)
%! fdset_eq(Set, Other)
%! fdset_subset(Part, Whole)
%! fdset_disjoint(Set, Other)
%! fdset_intersect(Set, Other)
%  Each member of a set; and whether two sets are equal, one is in the other, or they have no member or some in common.
fdset_member(X, Set) :-
    X in_set Set,
    indomain(X).

fdset_eq(Set, Other) :-
    fd_sets:ranges(Set, Ranges),
    fd_sets:ranges(Other, Ranges).

fdset_subset(Part, Whole) :-
    fdset_subtract(Part, Whole, empty).

fdset_disjoint(Set, Other) :-
    fdset_intersection(Set, Other, empty).

fdset_intersect(Set, Other) :-
    \+ fdset_disjoint(Set, Other).

%! fdset_union(Sets, Union)
%! fdset_union(Set, Other, Union)
%! fdset_intersection(Set, Other, Common)
%! fdset_subtract(Set, Other, Rest)
%! fdset_complement(Set, Others)
%! fdset_add_element(Set, Integer, Larger)
%! fdset_del_element(Set, Integer, Smaller)
%  Makes a set from others.
fdset_union(Sets, Union) :-
    maplist(fdset_to_range, Sets, Domains),
    foldl(fd_sets:with, Domains, 1..0, Domain),
    range_to_fdset(Domain, Union).

fdset_union(Set, Other, Union) :-
    fdset_union([Set, Other], Union).

fdset_intersection(Set, Other, Common) :-
    fdset_complement(Other, Outside),
    fdset_subtract(Set, Outside, Common).

fdset_subtract(Set, Other, Rest) :-
    fdset_complement(Set, Outside),
    fdset_union(Outside, Other, Unwanted),
    fdset_complement(Unwanted, Rest).

fdset_complement(Set, Others) :-
    fdset_to_range(Set, Domain),
    '$fd_ranges'(Domain, _, Ranges),
    fd_sets:tree(Ranges, Others).

fdset_add_element(Set, X, Larger) :-
    list_to_fdset([X], One),
    fdset_union(Set, One, Larger).

fdset_del_element(Set, X, Smaller) :-
    list_to_fdset([X], One),
    fdset_subtract(Set, One, Smaller).
