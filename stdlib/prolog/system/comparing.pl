% Unifying and comparing.
%
% The compiler puts most of these in line. So the body of =/2 is no recursion: the clause is what call/N and the
% debugger run.

:- module(comparing, [(=)/2, (\=)/2, (==)/2, (\==)/2, (\=@=)/2, (@<)/2, (@=<)/2, (@>)/2, (@>=)/2]).

%! X = Y
%  Unifies two terms.
=(A, B) :- A = B.

%! X \= Y
%  Whether two terms do not unify.
\=(A, B) :- A \= B.

%! unify_with_occurs_check(X, Y)
%  Unifies two terms, failing where that would make a cyclic one.

%! same_term(X, Y)
%  As `==`, but two compound terms must be the very same one, so that `setarg` on either would change both.

%! subsumes_term(General, Specific)
%  Whether the second term is an instance of the first.

%! X == Y
%  Whether two terms are identical, binding nothing.
==(A, B) :- A == B.

%! X \== Y
%  Whether two terms are not identical.
\==(A, B) :- A \== B.

%! X =@= Y
%  Whether two terms are the same but for the names of their variables.

%! X \=@= Y
%  Whether two terms differ in more than the names of their variables.
\=@=(A, B) :- \+ A =@= B.

%! X @< Y
%! X @=< Y
%! X @> Y
%! X @>= Y
%  Compares in the standard order of terms: variables, numbers, strings, atoms, compounds.
@<(A, B) :- A @< B.
@=<(A, B) :- A @=< B.
@>(A, B) :- A @> B.
@>=(A, B) :- A @>= B.

%! compare(Order, X, Y)
%  Order is `<`, `=` or `>`, by the standard order of terms.
