% Building terms and taking them apart.

:- module(structures, [
    arg/3, compound_name_arguments/3, copy_term/3, duplicate_term/2, term_variables/3, numbervars/1, functor/4,
    numbervars/4, var_number/2, copy_term/4
]).

%! functor(Term, Name, Arity)
%  The name and arity of a term, or a new term that has them.

%! arg(N, Term, Argument)
%  The Nth argument of a compound, counting from 1.
arg(N, Term, Argument) :-
    nonvar(N),
    !,
    '$arg'(N, Term, Argument).
arg(N, Term, Argument) :-
    must_be(compound, Term),
    compound_name_arity(Term, _, Arity),
    between(1, Arity, N),
    '$arg'(N, Term, Argument).

%! Term =.. List
%  The list is the term's name and then its arguments.

%! compound_name_arguments(Term, Name, Arguments)
%  The name and the arguments of a compound.
compound_name_arguments(Term, Name, Arguments) :-
    (   var(Term),
        Arguments == [],
        '$dialect'(builds_empty_compounds, true)
    ->  compound_name_arity(Term, Name, 0)
    ;   nonvar(Term),
        compound_name_arity(Term, Own, 0)
    ->  Name = Own,
        Arguments = []
    ;   Term =.. [Name|Arguments]
    ).

%! compound_name_arity(Term, Name, Arity)
%  The name and the arity of a compound, which may have no arguments, as `f()` has.

%! functor(Term, Name, Arity, Type)
%  As `functor/3`. Type is `atom`, `compound`, `callable` or `atomic`, and so tells `f` from `f()`.
functor(Term, Name, Arity, Type) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        once(( Type = compound ; Type == callable ))
    ;   nonvar(Term)
    ->  Name = Term,
        Arity = 0,
        (   atom(Term)
        ->  once(( Type = atom ; memberchk(Type, [callable, atomic]) ))
        ;   Type = atomic
        )
    ;   Arity == 0,
        must_be(nonvar, Type),
        Type == compound
    ->  compound_name_arity(Term, Name, 0)
    ;   functor(Term, Name, Arity),
        functor(Term, _, _, Type)
    ).

%! copy_term(Term, Copy)
%! copy_term(Term, Copy, Goals)
%  A copy with new variables. Goals are those that wait for them.
copy_term(Term, Copy, Goals) :-
    % The hooks that describe attributes may change them, and findall/3 undoes that.
    findall(Plain, ( attributes:residual_goals(Term, Own), copy_term_nat(Term-Own, Plain) ), [Copy-Goals]).

%! copy_term_nat(Term, Copy)
%  A copy without the goals that wait for its variables.

%! duplicate_term(Term, Copy)
%  A copy that shares nothing, for `setarg`.
duplicate_term(Term, Copy) :-
    copy_term(Term, Copy).

%! term_variables(Term, Variables)
%! term_variables(Term, Variables, Tail)
%  The unbound variables of a term, from left to right.
term_variables(Term, Variables, Tail) :-
    term_variables(Term, Own),
    append(Own, Tail, Variables).

%! numbervars(Term)
%! numbervars(Term, Start, End)
%  Binds the variables of a term so that they print as `A`, `B` and so on.
numbervars(Term) :-
    numbervars(Term, 0, _).

%! numbervars(Term, Start, End, Options)
%  The same, with the options `functor_name(Name)`, `attvar(bind)` and `singletons(true)`, which prints as `_` each
%  variable that occurs once.
numbervars(Term, Start, End, Options) :-
    must_be(integer, Start),
    option(functor_name(Name), Options, '$VAR'),
    (   option(singletons(true), Options)
    ->  term_singletons(Term, Singletons),
        Blank =.. [Name, '_'],
        maplist(=(Blank), Singletons)
    ;   true
    ),
    term_variables(Term, Variables),
    foldl(number_variable(Name), Variables, Start, End).

number_variable(Name, Variable, Number, Next) :-
    Variable =.. [Name, Number],
    Next is Number + 1.

%! term_singletons(Term, Variables)
%  The variables that occur only once in a term.

%! nonground(Term, Variable)
%  The first variable of a term.

%! setarg(N, Term, Value)
%  Replaces an argument in place, until backtracking.

%! nb_setarg(N, Term, Value)
%  Replaces an argument in place with a copy, for good.

%! var_number(Term, Number)
%  The number of a variable that `numbervars/3` has bound.
var_number(Term, Number) :-
    nonvar(Term),
    Term = '$VAR'(Number).

%! copy_term(Variables, Term, NewVariables, Copy)
%  Copies a term with new variables in the place of those of Variables. It shares all others with its copy.
copy_term(Variables, Term, NewVariables, Copy) :-
    term_variables(Variables, Renamed),
    term_variables(Renamed-Term, All),
    append(Renamed, Shared, All),
    copy_term(Shared-Variables-Term, Shared-NewVariables-Copy).
