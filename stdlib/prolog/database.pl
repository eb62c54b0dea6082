% Clauses, declarations, flags, operators and global variables.

:- meta_predicate clause(:, ?).
clause(Qualified, Body) :- '$open_clause'(Qualified, Body, Head), '$repeat', '$next_clause'(Head, Body).

:- meta_predicate retract(:).
retract(Clause) :- '$open_retract'(Clause, Predicate, Head, Body), '$repeat', '$retract_next'(Predicate, Head, Body).

:- meta_predicate abolish(:, +).
abolish(Qualified, Arity) :- strip_module(Qualified, Module, Name), abolish(Module:Name/Arity).

:- meta_predicate dynamic(:).
dynamic(Predicates) :- '$declare_all'(Predicates, user, dynamic).
:- meta_predicate discontiguous(:).
discontiguous(Predicates) :- '$declare_all'(Predicates, user, discontiguous).
:- meta_predicate multifile(:).
multifile(Predicates) :- '$declare_all'(Predicates, user, multifile).
:- meta_predicate meta_predicate(:).
meta_predicate(Heads) :- '$declare_all'(Heads, user, meta_predicate).

'$declare_all'(Term, Module, Property) :- '$must_end'([',', '.', :], Term), '$declare_each'(Term, Module, Property).

'$declare_each'(Term, _, _) :- var(Term), !, instantiation_error(Term).
'$declare_each'(Module:Term, _, Property) :- !, '$declare_each'(Term, Module, Property).
'$declare_each'(Term, Module, Property) :- '$prefix_outside'(Term, Qualified), !, '$declare_each'(Qualified, Module, Property).
'$declare_each'([], _, _) :- !.
'$declare_each'([A|B], Module, Property) :- !, '$declare_each'(A, Module, Property), '$declare_each'(B, Module, Property).
'$declare_each'((A, B), Module, Property) :- !, '$declare_each'(A, Module, Property), '$declare_each'(B, Module, Property).
'$declare_each'(Term, Module, Property) :- '$declare'(Property, Module:Term).

% The module of an indicator may be on its name, as it is where `:` binds tightly, in an old saved state.
'$prefix_outside'(Term, Module:Indicator) :-
    Term =.. [Slash, Qualified, Arity], memberchk(Slash, [/, //]), nonvar(Qualified), Qualified = Module:Name, Indicator =.. [Slash, Name, Arity].

:- meta_predicate current_predicate(:).
current_predicate(Qualified) :-
    '$must_end'([:], Qualified),
    '$split_indicator'(Qualified, user, Module, Indicator),
    (   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity), Arity >= 0 ) -> true
    ;   type_error(predicate_indicator, Indicator)
    ),
    '$predicates'(Module, Name, All),
    member(Module:(Name/Arity), All).

'$split_indicator'(Term, Module, Module, Term) :- var(Term), !.
'$split_indicator'(Inner:Term, _, Module, Indicator) :- !, '$split_indicator'(Term, Inner, Module, Indicator).
'$split_indicator'(Term, _, Module, Indicator) :- '$prefix_outside'(Term, Module:Indicator), !.
'$split_indicator'(Term, Module, Module, Term).

:- meta_predicate current_predicate(?, :).
current_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:(Name/Arity)),
    functor(Head, Name, Arity).

:- meta_predicate predicate_property(:, ?).
predicate_property(Qualified, Property) :-
    strip_module(Qualified, Module, Head),
    ( var(Head) -> current_predicate(_, Module:Head) ; true ),
    '$properties'(Module:Head, Properties),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

current_prolog_flag(Flag, Value) :-
    '$var_or'(atom, Flag),
    '$flags'(Flags),
    ( var(Flag) -> member(Flag-Value, Flags) ; memberchk(Flag-Own, Flags), Value = Own ).

current_op(Priority, Specifier, Qualified) :-
    strip_module(Qualified, _, Name),
    ( ( var(Priority) ; integer(Priority), between(0, 1200, Priority) ) -> true ; domain_error(operator_priority, Priority) ),
    ( var(Specifier) -> true ; '$specifier'(Specifier) ),
    '$var_or'(atom, Name),
    '$operators'(All),
    findall(op(Priority, Specifier, Name), member(op(Priority, Specifier, Name), All), Matching),
    member(op(Priority, Specifier, Name), Matching).

'$specifier'(Specifier) :- ( memberchk(Specifier, [xfx, xfy, yfx, fy, fx, xf, yf]) -> true ; domain_error(operator_specifier, Specifier) ).

current_char_conversion(From, To) :-
    forall(( member(C, [From, To]), nonvar(C) ), char_code(C, _)),
    ( var(From) -> between(0, 255, Code), char_code(From, Code) ; true ),
    '$converted'(From, To).

b_getval(Name, Value) :- nb_getval(Name, Value).
nb_getval(Name, Value) :- ( '$global'(Name, Own) -> Value = Own ; existence_error(variable, Name) ).
nb_current(Name, Value) :-
    ( var(Name) -> '$global_names'(All), sort(All, Names), member(Name, Names), \+ sub_atom(Name, 0, _, _, $) ; true ),
    '$global'(Name, Value).

flag(Key, Old, Expression) :-
    must_be(nonvar, Key),
    '$written'(atom, '$flag'(Key), [], Name),
    ( '$global'(Name, Own) -> Old = Own ; Old = 0 ),
    ( atom(Expression) -> New = Expression ; New is Expression ),
    nb_setval(Name, New).

gensym(Base, Atom) :- flag(gensym(Base), Last, Last + 1), Next is Last + 1, atom_concat(Base, Next, Atom).
