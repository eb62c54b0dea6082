% Four theorem provers that share their terms, orders and clause forms.
%
% They are ordered resolution with subsumption, a connection tableau, a Davis-Putnam procedure for propositions, and
% Knuth-Bendix completion. The variables of the logic are Prolog's, and unification has the occurs check.

:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).

:- op(400, fy, ~).
:- op(720, xfy, &).
:- op(730, xfy, or).
:- op(740, xfy, implies).
:- op(750, xfx, iff).

:- dynamic counter/2, active/3, eligible/4, derivation/3, extension/3, rule/3, precedence/2.

main :-
    rounds(14).

rounds(Count) :-
    numlist(1, Count, Rounds),
    foldl(round, Rounds, 0, Sum),
    format('prover ~d~n', [Sum]).

round(_, Sum0, Sum) :-
    findall(Result, ( task(Task), attempt(Task, Result) ), Results),
    checksum(Results, Sum0, Sum).

task(resolution(Name)) :- formula(Name, Methods, _), memberchk(resolution, Methods).
task(tableau(Name)) :- formula(Name, Methods, _), memberchk(tableau, Methods).
task(satisfy(Puzzle)) :- member(Puzzle, [pigeons(5), queens(7), colouring(3), colouring(4), parity(7)]).
task(complete(Name)) :- theory(Name, _, _, _, _).

attempt(Task, Result-Counts) :-
    maplist(forget, [counter/2, active/3, eligible/4, derivation/3, extension/3, rule/3, precedence/2]),
    ( call(Task, Found) -> Result = Found ; throw(failed(Task)) ),
    findall(Key-Count, counter(Key, Count), Pairs),
    keysort(Pairs, Counts).

forget(Name/Arity) :- functor(Head, Name, Arity), retractall(Head).

next(Key, New) :-
    ( retract(counter(Key, Old)) -> New is Old + 1 ; New = 1 ),
    assertz(counter(Key, New)).

checksum(Term, Sum0, Sum) :-
    (   ( var(Term) ; Term == [] ) -> Sum = Sum0
    ;   integer(Term) -> Sum is (Sum0 * 31 + Term) mod 1000003
    ;   atom(Term) -> atom_codes(Term, Codes), foldl(checksum, Codes, Sum0, Sum)
    ;   Term =.. [_|Arguments], foldl(checksum, Arguments, Sum0, Sum)
    ).

% ---------------------------------------------------------------------------------------------------------------------
% Terms

size(Term, Size) :- add_size(Term, 0, Size).

add_size(Term, Size0, Size) :-
    Size1 is Size0 + 1,
    ( compound(Term) -> Term =.. [_|Arguments], foldl(add_size, Arguments, Size1, Size) ; Size = Size1 ).

occurs_in(Variable, Term) :- term_variables(Term, Variables), identical_member(Variable, Variables).

identical_member(X, [Y|Ys]) :- ( X == Y -> true ; identical_member(X, Ys) ).

without_repeats([], []).
without_repeats([X|Xs], Ys) :-
    ( identical_member(X, Xs) -> Ys = Rest ; Ys = [X|Rest] ),
    without_repeats(Xs, Rest).

% A copy whose variables are constants, so that unifying with it only matches.
frozen_copy(Term, Frozen) :- copy_term(Term, Frozen), numbervars(Frozen, 0, _).

replace(Old, New, Term0, Term) :-
    (   Term0 == Old -> Term = New
    ;   compound(Term0) -> Term0 =.. [F|As0], maplist(replace(Old, New), As0, As), Term =.. [F|As]
    ;   Term = Term0
    ).

% context(Term, Part, Hole, TermWithHole), for each part that is not a variable
context(Term, Term, Hole, Hole) :- nonvar(Term).
context(Term, Part, Hole, Context) :-
    compound(Term),
    Term =.. [F|Arguments0],
    select(Argument, Arguments0, Inner, Arguments),
    context(Argument, Part, Hole, Inner),
    Context =.. [F|Arguments].

symbol_in(Term, Name/Arity) :- context(Term, Part, _, _), functor(Part, Name, Arity).

% ---------------------------------------------------------------------------------------------------------------------
% Orders on terms

set_precedence(Symbols) :- forall(nth1(Rank, Symbols, Symbol), assertz(precedence(Symbol, Rank))).

% Rare symbols are ranked highest.
rank_by_frequency(Atoms) :-
    findall(Key-Name,
            ( bagof(x, Atom^Arity^( member(Atom, Atoms), symbol_in(Atom, Name/Arity) ), Uses),
              length(Uses, Count),
              Key is -Count
            ),
            Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Symbols),
    set_precedence(Symbols).

outranks(F, G) :- precedence(F, Higher), precedence(G, Lower), Higher > Lower.

greater(path, S, T) :- path_greater(S, T).
greater(weight, S, T) :- weight_greater(S, T).

% The lexicographic path order
path_greater(S, _) :- var(S), !, fail.
path_greater(S, T) :- var(T), !, occurs_in(T, S).
path_greater(S, T) :-
    S =.. [F|Ss],
    T =.. [G|Ts],
    (   member(Argument, Ss), ( Argument == T ; path_greater(Argument, T) ) -> true
    ;   ( F == G -> lexically(path, Ss, Ts) ; outranks(F, G) ),
        maplist(path_greater(S), Ts)
    ).

lexically(Order, [S|Ss], [T|Ts]) :- ( S == T -> lexically(Order, Ss, Ts) ; greater(Order, S, T) ).

% The order of Knuth and Bendix, with every symbol of weight one
weight_greater(S, T) :-
    nonvar(S),
    phrase(occurrences(S), InS),
    phrase(occurrences(T), InT),
    foldl(remove_identical, InT, InS, _),
    size(S, SizeS),
    size(T, SizeT),
    compare(Order, SizeS, SizeT),
    heavier(Order, S, T).

heavier(>, _, _).
heavier(=, S, T) :-
    nonvar(T),
    S =.. [F|Ss],
    T =.. [G|Ts],
    ( F == G -> lexically(weight, Ss, Ts) ; outranks(F, G) ).

occurrences(Term) --> { var(Term) }, !, [Term].
occurrences(Term) --> { Term =.. [_|Arguments] }, all_occurrences(Arguments).

all_occurrences([]) --> [].
all_occurrences([Term|Terms]) --> occurrences(Term), all_occurrences(Terms).

remove_identical(X, [Y|Ys], Rest) :- ( X == Y -> Rest = Ys ; Rest = [Y|More], remove_identical(X, Ys, More) ).

% ---------------------------------------------------------------------------------------------------------------------
% Clause form. A clause is a list of the literals pos(Atom) and neg(Atom).

clauses_of(Formula, Clauses) :-
    negation_normal(Formula, pos, Normal),
    miniscope(Normal, Narrow),
    skolemise(Narrow, Open),
    findall(Clause, ( disjunction(Open, Literals, []), tidy(Literals, Clause) ), Clauses).

negation_normal(~A, Sign, Normal) :- !, flip(Sign, Other), negation_normal(A, Other, Normal).
negation_normal(A implies B, Sign, Normal) :- !, negation_normal(~A or B, Sign, Normal).
negation_normal(A iff B, pos, Normal) :- !, negation_normal((A implies B) & (B implies A), pos, Normal).
negation_normal(A iff B, neg, Normal) :- !, negation_normal((A or B) & (~A or ~B), pos, Normal).
negation_normal(Formula, Sign, Normal) :-
    junction(Formula, Kind0, A0, B0),
    !,
    signed(Sign, Kind0, Kind),
    negation_normal(A0, Sign, A),
    negation_normal(B0, Sign, B),
    junction(Normal, Kind, A, B).
negation_normal(Formula, Sign, Normal) :-
    quantified(Formula, Kind0, X, Body0),
    !,
    signed(Sign, Kind0, Kind),
    replace(X, Fresh, Body0, Body1),
    negation_normal(Body1, Sign, Body),
    quantified(Normal, Kind, Fresh, Body).
negation_normal(Atom, Sign, Literal) :- literal(Literal, Sign, Atom).

junction(A & B, every, A, B).
junction(A or B, any, A, B).

quantified(all(X, Body), every, X, Body).
quantified(some(X, Body), any, X, Body).

literal(pos(Atom), pos, Atom).
literal(neg(Atom), neg, Atom).

flip(pos, neg).
flip(neg, pos).

signed(pos, Kind, Kind).
signed(neg, Kind, Dual) :- dual(Kind, Dual).

dual(every, any).
dual(any, every).

complement(pos(Atom), neg(Atom)).
complement(neg(Atom), pos(Atom)).

% Quantifiers are moved inwards, so that Skolem functions have fewer arguments.
miniscope(Formula, Narrow) :-
    (   junction(Formula, Kind, A0, B0) -> miniscope(A0, A), miniscope(B0, B), junction(Narrow, Kind, A, B)
    ;   quantified(Formula, Kind, X, Body0) -> miniscope(Body0, Body), push_quantifier(Kind, X, Body, Narrow)
    ;   Narrow = Formula
    ).

push_quantifier(_, X, Body, Body) :- \+ occurs_in(X, Body), !.
push_quantifier(Kind, X, Body, Narrow) :-
    junction(Body, Junction, A0, B0),
    ( Junction == Kind ; \+ occurs_in(X, A0) ; \+ occurs_in(X, B0) ),
    !,
    replace(X, Y, B0, B1),
    push_quantifier(Kind, X, A0, A),
    push_quantifier(Kind, Y, B1, B),
    junction(Narrow, Junction, A, B).
push_quantifier(Kind, X, Body, Formula) :- quantified(Formula, Kind, X, Body).

skolemise(Formula, Open) :- skolemise(Formula, [], Open).

skolemise(all(X, Body), Scope, Open) :- !, skolemise(Body, [X|Scope], Open).
skolemise(some(X, Body0), Scope, Open) :- !,
    include(mentioned_by(Body0), Scope, Arguments),
    next(skolem, N),
    atom_concat(sk, N, Name),
    Witness =.. [Name|Arguments],
    replace(X, Witness, Body0, Body),
    skolemise(Body, Scope, Open).
skolemise(Formula, Scope, Open) :-
    junction(Formula, Kind, A0, B0),
    !,
    skolemise(A0, Scope, A),
    skolemise(B0, Scope, B),
    junction(Open, Kind, A, B).
skolemise(Literal, _, Literal).

mentioned_by(Term, Variable) :- occurs_in(Variable, Term).

% Each solution is one clause.
disjunction(A & B) --> !, ( disjunction(A) ; disjunction(B) ).
disjunction(A or B) --> !, disjunction(A), disjunction(B).
disjunction(Literal) --> [Literal].

tidy(Literals, Clause) :- without_repeats(Literals, Clause), \+ tautology(Clause).

tautology(Clause) :- member(pos(Atom), Clause), identical_member(neg(Atom), Clause), !.

refutation_clauses(Name, Clauses) :- formula(Name, _, Formula), clauses_of(~Formula, Clauses).

% ---------------------------------------------------------------------------------------------------------------------
% Ordered resolution, by the given-clause loop. Waiting clauses are in a tree, with the lightest first.

resolution(Name, Result) :-
    refutation_clauses(Name, Clauses),
    findall(Atom, ( member(Clause, Clauses), member(Literal, Clause), arg(1, Literal, Atom) ), Atoms),
    rank_by_frequency(Atoms),
    findall(Clause-input, member(Clause, Clauses), Inputs),
    empty_assoc(Empty),
    foldl(postpone, Inputs, Empty, Waiting),
    saturate(Waiting, Result).

saturate(Waiting0, Result) :-
    (   del_min_assoc(Waiting0, _-Id, Given, Waiting1)
    ->  (   Given == [] -> proof(Id, Steps), Result = refuted(Steps)
        ;   redundant(Given) -> next(subsumed, _), saturate(Waiting1, Result)
        ;   remove_subsumed(Given),
            activate(Id, Given),
            findall(Clause-Reason, inference(Id, Given, Clause, Reason), Inferred),
            foldl(postpone, Inferred, Waiting1, Waiting),
            saturate(Waiting, Result)
        )
    ;   findall(Id, active(Id, _, _), Ids), Result = saturated(Ids)
    ).

postpone(Clause0-Reason, Waiting0, Waiting) :-
    (   tidy(Clause0, Clause1), \+ redundant(Clause1)
    ->  cut_by_units(Clause1, Clause, Units),
        next(kept, Id),
        assertz(derivation(Id, Reason, Units)),
        size(Clause, Weight),
        put_assoc(Weight-Id, Waiting0, Clause, Waiting)
    ;   Waiting = Waiting0
    ).

cut_by_units([], [], []).
cut_by_units([Literal|Literals], Clause, Units) :-
    complement(Literal, Opposite),
    frozen_copy(Opposite, Frozen),
    (   active(Id, [Frozen], _) -> Units = [Id|More], cut_by_units(Literals, Clause, More)
    ;   Clause = [Literal|Rest], cut_by_units(Literals, Rest, Units)
    ).

activate(Id, Clause) :-
    features(Clause, Features),
    assertz(active(Id, Clause, Features)),
    forall(chosen(Clause, Literal, Rest), ( literal(Literal, Sign, Atom), assertz(eligible(Atom, Sign, Rest, Id)) )).

% The largest negative literal if there is one, and otherwise each that no other exceeds.
chosen(Clause, Literal, Rest) :-
    include(negative, Clause, Negatives),
    (   Negatives == []
    ->  select(Literal, Clause, Rest),
        Literal = pos(Atom),
        \+ ( member(pos(Other), Rest), greater(weight, Other, Atom) )
    ;   map_list_to_pairs(size, Negatives, Pairs),
        keysort(Pairs, Sorted),
        last(Sorted, _-Literal),
        remove_identical(Literal, Clause, Rest)
    ).

negative(neg(_)).

inference(Id, Given, Resolvent, resolved(Id, Partner)) :-
    chosen(Given, Literal, Rest),
    literal(Literal, Sign, Atom),
    flip(Sign, Opposite),
    functor(Atom, Name, Arity),
    functor(Other, Name, Arity),
    eligible(Other, Opposite, OtherRest, Partner),
    unify_with_occurs_check(Atom, Other),
    append(Rest, OtherRest, Resolvent).
inference(Id, Given, Rest, factored(Id)) :-
    chosen(Given, pos(Atom), Rest),
    member(pos(Other), Rest),
    unify_with_occurs_check(Atom, Other).

% A clause can subsume only one that is no shorter and has all its signed predicates.
features(Clause, Length-Predicates) :-
    length(Clause, Length),
    maplist(signed_predicate, Clause, All),
    sort(All, Predicates).

signed_predicate(Literal, Sign-Name) :- literal(Literal, Sign, Atom), functor(Atom, Name, _).

may_subsume(Length1-Predicates1, Length2-Predicates2) :- Length1 =< Length2, ord_subset(Predicates1, Predicates2).

all_among([], _).
all_among([Literal|Literals], Frozen) :- select(Literal, Frozen, Others), all_among(Literals, Others).

redundant(Clause) :-
    features(Clause, Features),
    frozen_copy(Clause, Frozen),
    active(_, General, Needed),
    may_subsume(Needed, Features),
    all_among(General, Frozen),
    !.

remove_subsumed(General) :-
    features(General, Needed),
    forall(( active(Id, Clause, Features),
             may_subsume(Needed, Features),
             \+ \+ ( numbervars(Clause, 0, _), all_among(General, Clause) )
           ),
           ( retract(active(Id, _, _)), retractall(eligible(_, _, _, Id)), next(retired, _) )).

proof(Id, Steps) :- ancestors(Id, [], Steps).

ancestors(Id, Seen0, Seen) :-
    (   ord_memberchk(Id, Seen0) -> Seen = Seen0
    ;   derivation(Id, Reason, Units),
        Reason =.. [_|Parents],
        append(Parents, Units, Used),
        ord_add_element(Seen0, Id, Seen1),
        foldl(ancestors, Used, Seen1, Seen)
    ).

% ---------------------------------------------------------------------------------------------------------------------
% The connection tableau, with regularity, lemmas and iterative deepening

tableau(Name, closed(Limit, Size)) :-
    refutation_clauses(Name, Clauses),
    maplist(store_extensions, Clauses),
    include(maplist(negative), Clauses, Starts),
    between(1, 12, Limit),
    member(Start0, Starts),
    copy_term(Start0, Start),
    close_all(Start, [], [], Limit, Proof),
    !,
    proof_size(Proof, Size).

% Each stored literal is linear, so that a call needs no occurs check. Its repeated variables become equations.
store_extensions(Clause) :-
    forall(( select(Literal, Clause, Rest), complement(Literal, Goal), linear(Goal, Linear, []-[], _-Equations) ),
           assertz(extension(Linear, Equations, Rest))).

linear(Term, Linear, Seen-Equations, State) :-
    (   nonvar(Term) -> Term =.. [F|As0], foldl(linear, As0, As, Seen-Equations, State), Linear =.. [F|As]
    ;   identical_member(Term, Seen) -> State = Seen-[Term = Linear|Equations]
    ;   Linear = Term, State = [Term|Seen]-Equations
    ).

close_all([], _, _, _, []).
close_all([Literal|Literals], Path, Lemmas, Limit, [Proof|Proofs]) :-
    \+ ( member(Open, [Literal|Literals]), identical_member(Open, Path) ),
    (   ground(Literal) -> once(close_branch(Literal, Path, Lemmas, Limit, Proof))
    ;   close_branch(Literal, Path, Lemmas, Limit, Proof)
    ),
    close_all(Literals, Path, [Literal|Lemmas], Limit, Proofs).

close_branch(Literal, _, Lemmas, _, lemma) :- identical_member(Literal, Lemmas), !.
close_branch(Literal, Path, _, _, reduction) :-
    complement(Literal, Opposite),
    member(Ancestor, Path),
    unify_with_occurs_check(Opposite, Ancestor).
close_branch(Literal, Path, Lemmas, Limit, extension(Proofs)) :-
    extension(Literal, Equations, Rest),
    maplist(solve_equation, Equations),
    ( Rest == [] -> true ; Limit > 0 ),
    Lower is Limit - 1,
    close_all(Rest, [Literal|Path], Lemmas, Lower, Proofs).

solve_equation(A = B) :- unify_with_occurs_check(A, B).

proof_size(Proofs, Size) :- maplist(step_size, Proofs, Sizes), sum_list(Sizes, Size).

step_size(lemma, 1).
step_size(reduction, 1).
step_size(extension(Proofs), Size) :- proof_size(Proofs, Below), Size is Below + 1.

% ---------------------------------------------------------------------------------------------------------------------
% Davis, Putnam, Logemann and Loveland

satisfy(Puzzle, Result) :-
    setof(Clause, Literals^( constraint(Puzzle, Literals), sort(Literals, Clause) ), Clauses),
    (   model(Clauses, [], Model)
    ->  forall(member(Clause, Clauses), \+ ord_disjoint(Clause, Model)),
        exclude(negative, Model, True),
        Result = model(True)
    ;   Result = unsatisfiable
    ).

model([], Chosen, Model) :- !, sort(Chosen, Model).
model(Clauses, Chosen, Model) :-
    (   memberchk([Unit], Clauses) -> Literal = Unit
    ;   scores(Clauses, Scores),
        (   pure_literal(Scores, Pure) -> Literal = Pure
        ;   next(decisions, _), best_literal(Scores, Best), ( Literal = Best ; complement(Best, Literal) )
        )
    ),
    complement(Literal, Opposite),
    assume(Clauses, Literal, Opposite, Simpler),
    model(Simpler, [Literal|Chosen], Model).

assume([], _, _, []).
assume([Clause|Clauses], True, False, Simpler) :-
    (   memberchk(True, Clause) -> Simpler = Rest
    ;   selectchk(False, Clause, Shorter) -> Shorter \== [], Simpler = [Shorter|Rest]
    ;   Simpler = [Clause|Rest]
    ),
    assume(Clauses, True, False, Rest).

% The rule of Jeroslow and Wang: short clauses count for more.
scores(Clauses, Scores) :-
    findall(Literal-Score,
            ( member(Clause, Clauses), length(Clause, Length), Score is 256 >> Length, member(Literal, Clause) ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(total, Groups, Scores).

total(Literal-Scores, Literal-Total) :- sum_list(Scores, Total).

pure_literal(Scores, Literal) :-
    list_to_assoc(Scores, Present),
    member(Literal-_, Scores),
    complement(Literal, Opposite),
    \+ get_assoc(Opposite, Present, _).

best_literal([First|Scores], Literal) :- foldl(higher_score, Scores, First, Literal-_).

higher_score(L1-S1, L2-S2, Best) :- ( S1 > S2 -> Best = L1-S1 ; Best = L2-S2 ).

constraint(pigeons(Holes), Clause) :-
    Pigeons is Holes + 1,
    (   between(1, Pigeons, P), findall(pos(in(P, H)), between(1, Holes, H), Clause)
    ;   between(1, Holes, H), two_of(Pigeons, P, Q), Clause = [neg(in(P, H)), neg(in(Q, H))]
    ).
constraint(queens(N), Clause) :- between(1, N, Row), findall(pos(queen(Row, C)), between(1, N, C), Clause).
constraint(queens(N), [neg(queen(R1, C1)), neg(queen(R2, C2))]) :-
    two_of(N, R1, R2),
    between(1, N, C1),
    between(1, N, C2),
    ( C1 =:= C2 -> true ; abs(C1 - C2) =:= R2 - R1 ).
constraint(colouring(Colours), Clause) :-
    setof(Country, Other^( border(Country, Other) ; border(Other, Country) ), Countries),
    member(Country, Countries),
    findall(pos(colour(Country, C)), between(1, Colours, C), Clause).
constraint(colouring(Colours), [neg(colour(A, C)), neg(colour(B, C))]) :- border(A, B), between(1, Colours, C).
constraint(parity(N), Clause) :-
    numlist(1, N, Bits),
    reverse(Bits, Reversed),
    (   running_parity(up, Bits, Formula)
    ;   running_parity(down, Reversed, Formula)
    ;   Formula = (sum(up, N) iff ~sum(down, 1))
    ),
    clauses_of(Formula, Clauses),
    member(Clause, Clauses).

two_of(N, A, B) :- between(1, N, B), Below is B - 1, between(1, Below, A).

running_parity(Way, [First|_], sum(Way, First) iff bit(First)).
running_parity(Way, Bits, sum(Way, B) iff (sum(Way, A) iff ~bit(B))) :- append(_, [A, B|_], Bits).

border(portugal, spain). border(spain, france). border(france, belgium). border(france, luxembourg).
border(france, germany). border(france, switzerland). border(france, italy). border(belgium, netherlands).
border(belgium, luxembourg). border(belgium, germany). border(luxembourg, germany). border(netherlands, germany).
border(germany, denmark). border(germany, poland). border(germany, czechia). border(germany, austria).
border(germany, switzerland). border(switzerland, italy). border(switzerland, austria). border(italy, austria).
border(italy, slovenia). border(austria, slovenia). border(austria, hungary). border(austria, slovakia).
border(austria, czechia). border(czechia, poland). border(czechia, slovakia). border(poland, slovakia).
border(slovakia, hungary). border(hungary, slovenia).

% ---------------------------------------------------------------------------------------------------------------------
% Completion. The rules so far are rule(Left, Right, Id).

complete(Name, system(Count, Answers)) :-
    theory(Name, Order, Symbols, Axioms, Questions),
    set_precedence(Symbols),
    map_list_to_pairs(size, Axioms, Pending),
    completion(Pending, Order),
    findall(Id, rule(_, _, Id), Ids),
    length(Ids, Count),
    maplist(decide, Questions, Answers).

completion([], _).
completion([_-Equation|Pending0], Order) :-
    (   simplified(Equation, S = T)
    ->  orient(Order, S, T, Left, Right),
        next(rules, Id),
        assertz(rule(Left, Right, Id)),
        findall(Old, displaced(Left, Id, Old), Displaced),
        forall(rule(_, _, Other), simplify_right_side(Other)),
        findall(Pair, ( critical_pair(Id, Raw), simplified(Raw, Pair) ), Pairs),
        append(Displaced, Pairs, New),
        map_list_to_pairs(size, New, Sized),
        append(Pending0, Sized, Unsorted),
        keysort(Unsorted, Pending)
    ;   Pending = Pending0
    ),
    completion(Pending, Order).

% Fails if the two sides have the same normal form.
simplified(Equation, Simpler) :-
    frozen_copy(Equation, S0 = T0),
    normal_form(S0, S),
    normal_form(T0, T),
    S \== T,
    thaw(S = T, Simpler, [], _).

thaw('$VAR'(N), Variable, Names0, Names) :- !,
    ( memberchk(N-Known, Names0) -> Variable = Known, Names = Names0 ; Names = [N-Variable|Names0] ).
thaw(Frozen, Term, Names0, Names) :-
    Frozen =.. [F|As0],
    foldl(thaw, As0, As, Names0, Names),
    Term =.. [F|As].

normal_form('$VAR'(N), '$VAR'(N)) :- !.
normal_form(Term0, Term) :-
    Term0 =.. [F|As0],
    maplist(normal_form, As0, As),
    Term1 =.. [F|As],
    ( rule(Term1, Term2, _) -> normal_form(Term2, Term) ; Term = Term1 ).

orient(Order, S, T, S, T) :- greater(Order, S, T), !.
orient(Order, S, T, T, S) :- greater(Order, T, S), !.
orient(_, S, T, _, _) :- throw(cannot_orient(S = T)).

% A rule whose left side the new one rewrites goes back among the equations.
displaced(NewLeft, NewId, Left = Right) :-
    rule(Left, Right, Id),
    Id \== NewId,
    once(( context(Left, Part, _, _), subsumes_term(NewLeft, Part) )),
    retract(rule(_, _, Id)).

simplify_right_side(Id) :-
    rule(Left0, Right0, Id),
    numbervars(Left0, 0, _),
    normal_form(Right0, Right1),
    (   Right1 == Right0 -> true
    ;   thaw(Left0 = Right1, Left = Right, [], _), retract(rule(_, _, Id)), assertz(rule(Left, Right, Id))
    ).

critical_pair(Id, Pair) :-
    rule(_, _, Other),
    ( overlap(Id, Other, Pair) ; Other \== Id, overlap(Other, Id, Pair) ).

overlap(Outer, Inner, Right1 = Rewritten) :-
    rule(Left1, Right1, Outer),
    rule(Left2, Right2, Inner),
    context(Left1, Part, Right2, Rewritten),
    unify_with_occurs_check(Part, Left2).

decide(Equation, Answer) :- ( simplified(Equation, Left) -> Answer = differ(Left) ; Answer = equal ).

% theory(Name, Order, SymbolsFromLowest, Axioms, Questions)
theory(groups, path, [e, *, i],
       [e * X = X, i(X) * X = e, (X * Y) * Z = X * (Y * Z)],
       [i(X * i(Y)) = Y * i(X), X * Y = Y * X, i(i(X) * (X * Y)) * Y = e]).
theory(homomorphisms, path, [e, *, i, h],
       [e * X = X, i(X) * X = e, (X * Y) * Z = X * (Y * Z), h(X * Y) = h(X) * h(Y)],
       [h(i(X) * Y) = i(h(X)) * h(Y), h(h(e)) = e]).
theory(central_groupoids, weight, [*], [(X * Y) * (Y * Z) = Y], [X * ((X * Y) * Z) = X * Y, X * X = X]).
theory(loops, weight, [e, *, under, over],
       [X * under(X, Y) = Y, over(X, Y) * Y = X, under(X, X * Y) = Y, over(X * Y, Y) = X, e * X = X, X * e = X],
       [over(X, under(Y, X)) = Y, under(X, X) = over(Y, Y)]).
theory(tetrahedron, weight, [a, b],
       [a(a(X)) = X, b(b(b(X))) = X, a(b(a(b(a(b(X)))))) = X],
       [b(a(b(a(b(a(X)))))) = X, a(b(X)) = b(a(X))]).
theory(octahedron, weight, [a, b],
       [a(a(X)) = X, b(b(b(X))) = X, a(b(a(b(a(b(a(b(X)))))))) = X], [a(b(a(b(X)))) = b(a(b(a(X))))]).
theory(icosahedron, weight, [a, b],
       [a(a(X)) = X, b(b(b(X))) = X, a(b(a(b(a(b(a(b(a(b(X)))))))))) = X], [a(b(a(b(X)))) = b(b(a(X)))]).
theory(division, path, [e, *, i, over],
       [X * e = X, X * i(X) = e, (X * Y) * Z = X * (Y * Z), over(X, Y) = X * i(Y)],
       [over(over(X, Z), over(Y, Z)) = over(X, Y)]).
theory(lists, path, [nil, zero, s, cons, plus, app, rev, len],
       [app(nil, X) = X, app(cons(X, Y), Z) = cons(X, app(Y, Z)), app(app(X, Y), Z) = app(X, app(Y, Z)),
        rev(nil) = nil, rev(cons(X, Y)) = app(rev(Y), cons(X, nil)), plus(zero, X) = X, plus(s(X), Y) = s(plus(X, Y)),
        len(nil) = zero, len(cons(X, Y)) = s(len(Y)), len(app(X, Y)) = plus(len(X), len(Y)),
        plus(plus(X, Y), Z) = plus(X, plus(Y, Z))],
       [rev(rev(cons(X, cons(Y, cons(Z, nil))))) = cons(X, cons(Y, cons(Z, nil))), len(rev(cons(X, nil))) = zero]).

% ---------------------------------------------------------------------------------------------------------------------
% The formulas: formula(Name, Methods, Formula)

formula(associative_iff, [resolution, tableau], ((p iff q) iff r) iff (p iff (q iff r))).
formula(distribution, [resolution, tableau], (p or q & r) iff (p or q) & (p or r)).
formula(drinker, [resolution, tableau], some(X, drinks(X) implies all(Y, drinks(Y)))).
formula(barber, [resolution, tableau], ~some(B, all(X, shaves(B, X) iff ~shaves(X, X)))).
formula(no_circles, [resolution, tableau], ~some(Y, all(X, in(X, Y) iff ~some(Z, in(X, Z) & in(Z, X))))).
formula(swapped_quantifiers, [resolution], all(X, some(Y, loves(X, Y))) implies some(Y, all(X, loves(X, Y)))).
formula(same_members, [resolution, tableau],
        all(X, all(Y, same(X, Y) iff all(Z, in(Z, X) iff in(Z, Y)))) implies all(X, all(Y, same(X, Y) iff same(Y, X)))).
formula(nested_iff, [resolution, tableau], some(X, all(Y, p(X) iff p(Y))) iff (some(X, p(X)) iff all(Y, p(Y)))).
formula(four_iffs, [resolution], (((p iff q) iff r) iff s) iff (s iff (q iff (p iff r)))).
formula(weakening, [resolution],
        all(X, all(Y, theorem(c(X, Y)) & theorem(X) implies theorem(Y)))
        & all(X, all(Y, theorem(c(X, c(Y, X)))))
        & all(X, all(Y, all(Z, theorem(c(c(X, c(Y, Z)), c(c(X, Y), c(X, Z)))))))
        implies theorem(c(c(a, b), c(a, c(d, b))))).
formula(equivalence, [resolution, tableau],
        all(X, some(Y, r(X, Y))) & all(X, all(Y, r(X, Y) implies r(Y, X)))
        & all(X, all(Y, all(Z, r(X, Y) & r(Y, Z) implies r(X, Z))))
        implies all(X, r(X, X))).
formula(subsets, [resolution, tableau],
        all(A, all(B, subset(A, B) iff all(X, in(X, A) implies in(X, B))))
        & all(A, all(B, all(X, in(X, meet(A, B)) iff in(X, A) & in(X, B))))
        & all(A, all(B, all(X, in(X, join(A, B)) iff in(X, A) or in(X, B))))
        implies subset(meet(a, b), join(b, c))).
formula(exponent_two, [resolution, tableau],
        all(X, product(e, X, X) & product(X, e, X) & product(X, X, e))
        & all(X, all(Y, all(Z, all(U, all(V, all(W,
              product(X, Y, U) & product(Y, Z, V) implies (product(U, Z, W) iff product(X, V, W))))))))
        & product(a, b, c)
        implies product(b, a, c)).
formula(identity_combinator, [resolution, tableau],
        all(X, all(Y, theorem(c(X, Y)) & theorem(X) implies theorem(Y)))
        & all(X, all(Y, theorem(c(X, c(Y, X)))))
        & all(X, all(Y, all(Z, theorem(c(c(X, c(Y, Z)), c(c(X, Y), c(X, Z)))))))
        implies theorem(c(a, a))).
formula(mansion, [resolution, tableau],
        (killed(aunt, aunt) or killed(butler, aunt) or killed(nephew, aunt))
        & all(X, all(Y, killed(X, Y) implies hates(X, Y) & ~richer(X, Y)))
        & all(X, hates(aunt, X) implies ~hates(nephew, X) & hates(butler, X))
        & hates(aunt, aunt) & hates(aunt, nephew)
        & all(X, ~richer(X, aunt) implies hates(butler, X))
        & all(X, ~hates(X, aunt) or ~hates(X, butler) or ~hates(X, nephew))
        implies killed(aunt, aunt)).
formula(food_chain, [resolution, tableau],
        some(X, wolf(X)) & some(X, fox(X)) & some(X, bird(X)) & some(X, snail(X)) & some(X, grain(X))
        & all(X, wolf(X) or fox(X) or bird(X) or snail(X) implies animal(X))
        & all(X, grain(X) implies plant(X))
        & all(X, animal(X) implies all(Y, plant(Y) implies eats(X, Y))
                 or all(Y, animal(Y) & smaller(Y, X) & some(Z, plant(Z) & eats(Y, Z)) implies eats(X, Y)))
        & all(X, all(Y, snail(X) & bird(Y) or bird(X) & fox(Y) or fox(X) & wolf(Y) implies smaller(X, Y)))
        & all(X, all(Y, wolf(X) & (fox(Y) or grain(Y)) or bird(X) & snail(Y) implies ~eats(X, Y)))
        & all(X, snail(X) implies some(Y, plant(Y) & eats(X, Y)))
        implies some(X, some(Y, animal(X) & animal(Y) & eats(X, Y) & some(Z, grain(Z) & eats(Y, Z))))).
