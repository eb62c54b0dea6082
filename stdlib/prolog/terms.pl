% Unifying, comparing and testing terms. The compiler puts most of these in line.

=(A, B) :- A = B.
\=(A, B) :- A \= B.
==(A, B) :- A == B.
\==(A, B) :- A \== B.
@<(A, B) :- A @< B.
@>(A, B) :- A @> B.
@=<(A, B) :- A @=< B.
@>=(A, B) :- A @>= B.
\=@=(A, B) :- \+ A =@= B.

var(X) :- var(X).
nonvar(X) :- nonvar(X).
atom(X) :- atom(X).
number(X) :- number(X).
integer(X) :- integer(X).
float(X) :- float(X).
string(X) :- string(X).
atomic(X) :- atomic(X).
compound(X) :- compound(X).
callable(X) :- callable(X).
cyclic_term(X) :- \+ acyclic_term(X).

arg(N, Term, Argument) :- nonvar(N), !, '$arg'(N, Term, Argument).
arg(N, Term, Argument) :- must_be(compound, Term), functor(Term, _, Arity), between(1, Arity, N), '$arg'(N, Term, Argument).

compound_name_arguments(Term, Name, Arguments) :- '$var_or'(compound, Term), Term =.. [Name|Arguments].
compound_name_arity(Term, Name, Arity) :- '$var_or'(compound, Term), functor(Term, Name, Arity).

duplicate_term(Term, Copy) :- copy_term(Term, Copy).
numbervars(Term) :- numbervars(Term, 0, _).
term_variables(Term, Variables, Tail) :- term_variables(Term, Own), append(Own, Tail, Variables).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).
