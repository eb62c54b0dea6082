% The parts of a term.

:- module(occurs, [sub_term/2]).

%! sub_term(Part, Term)
%  Each part of a term, itself included.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    sub_term(Part, Argument).
