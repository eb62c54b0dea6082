% Tabling.

:- module(tabling, [(table)/1, untable/1, current_table/2]).

%! table(Predicates)
%  Has predicates remember their answers, so that each comes once and left recursion ends. Each is `Name/Arity`,
%  `Name//Arity`, or a head with modes such as `route(_, _, min)`, and may be followed by `as incremental`.
:- meta_predicate table(:).
table(Predicates) :-
    must_be(acyclic, Predicates),
    findall(Declaration, declaration(Predicates, user, false, Declaration), Declarations),
    forall(member(table(Head, Modes, IsIncremental), Declarations), '$table'(Head, Modes, IsIncremental)).

%! untable(Predicates)
%  Undoes `table`, and drops the tables.
:- meta_predicate untable(:).
untable(Predicates) :-
    must_be(acyclic, Predicates),
    forall(declaration(Predicates, user, false, table(Head, _, _)), '$untable'(Head)).

% Gives table(Module:Head, Modes, IsIncremental) for each predicate that a term names.
declaration(Term, _, _, _) :-
    var(Term),
    !,
    instantiation_error(Term).
declaration(Module:Term, _, IsIncremental, Declaration) :- !,
    must_be(atom, Module),
    declaration(Term, Module, IsIncremental, Declaration).
declaration([], _, _, _) :- !,
    fail.
declaration(Term, Module, IsIncremental, Declaration) :-
    ( Term = (A, B) ; Term = [A|B] ),
    !,
    ( declaration(A, Module, IsIncremental, Declaration) ; declaration(B, Module, IsIncremental, Declaration) ).
declaration(as(Term, Options), Module, Before, Declaration) :- !,
    options(Options, Before, IsIncremental),
    declaration(Term, Module, IsIncremental, Declaration).
declaration(Term, Module, IsIncremental, Declaration) :-
    declarations:prefix_outside(Term, Qualified),
    !,
    declaration(Qualified, Module, IsIncremental, Declaration).
declaration(Term, Module, IsIncremental, table(Module:Head, Modes, IsIncremental)) :-
    (   ( Term = Name/Count, Hidden = 0 ; Term = Name//Count, Hidden = 2 )
    ->  must_be(atom, Name),
        must_be(nonneg, Count),
        Arity is Count + Hidden,
        functor(Head, Name, Arity),
        Modes = []
    ;   must_be(callable, Term),
        Head = Term,
        findall(Mode, ( compound(Term), arg(Place, Term, Written), mode(Written, Place, Module, Mode) ), Modes)
    ).

options(Option, Before, After) :-
    must_be(nonvar, Option),
    (   Option = (A, B)
    ->  options(A, Before, Between),
        options(B, Between, After)
    ;   Option == incremental
    ->  After = true
    ;   Option == variant
    ->  After = Before
    ;   throw(error(domain_error(table_option, Option), context((table)/1, 'the options are incremental and variant')))
    ).

% Fails for an argument that has no mode.
mode(Written, Place, Module, Mode) :-
    nonvar(Written),
    \+ memberchk(Written, [index, +]),
    Position is Place - 1,
    (   Written == (-)
    ->  Mode = mode(Position, first)
    ;   atom(Written)
    ->  Mode = mode(Position, Written)
    ;   Written =.. [Kind, Predicate],
        mode_arity(Kind, Arity)
    ->  Mode = mode(Position, Kind, Home, Name),
        mode_predicate(Predicate, Module, Arity, Home, Name)
    ;   domain_error(tabled_mode, Written)
    ).

% The arity of the predicate that a mode calls.
mode_arity(lattice, 3).
mode_arity(po, 2).

mode_predicate(Written, Module, Arity, Home, Name) :-
    strip_module(Module:Written, Inner, Plain),
    must_be(callable, Plain),
    (   declarations:prefix_outside(Plain, Qualified)
    ->  mode_predicate(Qualified, Inner, Arity, Home, Name)
    ;   ( Plain = Name/Given -> true ; atom(Plain) -> Name = Plain, Given = Arity ; functor(Plain, Name, Given) ),
        must_be(atom, Name),
        ( Given == Arity -> Home = Inner ; domain_error(arity(Arity), Plain) )
    ).

% What `table` would be given to declare a predicate as it is. It fails if that is not tabled.
declared(Module:Head, Declaration) :-
    '$table_modes'(Module:Head, Modes),
    functor(Head, Name, Arity),
    (   Modes == []
    ->  Plain = Name/Arity
    ;   functor(Plain, Name, Arity),
        show_modes(Modes, Module, Plain)
    ),
    (   predicate_property(Module:Head, tabled(incremental))
    ->  Declaration = as(Plain, incremental)
    ;   Declaration = Plain
    ).

show_modes([], _, _).
show_modes([Mode|Modes], Module, Head) :-
    (   Mode = mode(Position, Kind, Home, Name)
    ->  mode_arity(Kind, Arity),
        ( Home == Module -> Written =.. [Kind, Name/Arity] ; Written =.. [Kind, Home:Name/Arity] )
    ;   Mode = mode(Position, Written)
    ),
    Place is Position + 1,
    arg(Place, Head, Written),
    show_modes(Modes, Module, Head).

%! current_table(Goal, Table)
%  There is a table for just this goal, apart from the names of its variables. If Goal is unbound, it gives each.
:- meta_predicate current_table(:, -).
current_table(Qualified, '$table'(Number)) :-
    strip_module(Qualified, Context, Plain),
    (   nonvar(Plain),
        Plain = Module:Goal
    ->  true
    ;   Module:Goal = Context:Plain
    ),
    (   atom(Module),
        nonvar(Goal)
    ->  '$table_for'(Module:Goal, Number)
    ;   '$tables'(Module, Tables),
        member((Module:Found)-Number, Tables),
        ( var(Goal) -> true ; Found =@= Goal ),
        Goal = Found
    ).

%! tnot(Goal)
%  The negation of a tabled goal. It is undefined if the goal is, as in a loop through `tnot`.

%! undefined
%  Is neither true nor false.

%! abolish_all_tables
%  Drops all tables, so that their answers are found again when they are next needed.

%! abolish_table_subgoals(Goal)
%  Drops the tables whose goals unify with this one.
