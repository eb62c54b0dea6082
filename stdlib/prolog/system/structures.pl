% Building terms and taking them apart.

:- module(structures, [
    arg/3, compound_name_arguments/3, compound_name_arity/3, copy_term/3, duplicate_term/2, term_variables/3,
    numbervars/1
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
    functor(Term, _, Arity),
    between(1, Arity, N),
    '$arg'(N, Term, Argument).

%! Term =.. List
%  The list is the term's name and then its arguments.

%! compound_name_arguments(Term, Name, Arguments)
%  The name and the arguments of a compound.
compound_name_arguments(Term, Name, Arguments) :-
    error:var_or(compound, Term),
    Term =.. [Name|Arguments].

%! compound_name_arity(Term, Name, Arity)
%  The name and the arity of a compound.
compound_name_arity(Term, Name, Arity) :-
    error:var_or(compound, Term),
    functor(Term, Name, Arity).

%! copy_term(Term, Copy)
%! copy_term(Term, Copy, Goals)
%  A copy with new variables. Goals are those that wait for them.
copy_term(Term, Copy, Goals) :-
    '$residual_goals'(Term, Own),
    copy_term_nat(Term-Own, Copy-Goals).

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

%! setarg(N, Term, Value)
%  Replaces an argument in place, until backtracking.

%! nb_setarg(N, Term, Value)
%  Replaces an argument in place with a copy, for good.
