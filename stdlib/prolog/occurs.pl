% The parts of a term.

:- module(occurs, [
    sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3,
    occurrences_of_var/3, sub_term_shared_variables/3
]).

%! sub_term(Part, Term)
%  Each part of a term, itself included.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    sub_term(Part, Argument).

%! sub_var(Part, Term)
%  Succeeds for each part of a term that is identical to Part.
sub_var(Part, Term) :-
    must_be(acyclic, Term),
    sub_term(Own, Term),
    Own == Part.

%! contains_term(Part, Term)
%! free_of_term(Part, Term)
%  Whether some part of a term unifies with Part, or none does.
contains_term(Part, Term) :-
    must_be(acyclic, Term),
    sub_term(Part, Term),
    !.

free_of_term(Part, Term) :-
    \+ contains_term(Part, Term).

%! contains_var(Part, Term)
%! free_of_var(Part, Term)
%  Whether some part of a term is identical to Part, or none is.
contains_var(Part, Term) :-
    sub_var(Part, Term),
    !.

free_of_var(Part, Term) :-
    \+ sub_var(Part, Term).

%! occurrences_of_term(Part, Term, Count)
%! occurrences_of_var(Part, Term, Count)
%  How many parts of a term unify with Part, or are identical to it.
occurrences_of_term(Part, Term, Count) :-
    must_be(acyclic, Term),
    aggregate_all(count, sub_term(Part, Term), Count).

occurrences_of_var(Part, Term, Count) :-
    aggregate_all(count, sub_var(Part, Term), Count).

%! sub_term_shared_variables(Part, Term, Variables)
%  The variables of a part of a term that also occur outside that part.
sub_term_shared_variables(Part, Term, Variables) :-
    term_variables(Part, Own),
    sort(Own, Sorted),
    include(occurs:is_also_outside(Part, Term), Sorted, Variables).

is_also_outside(Part, Term, Variable) :-
    occurrences_of_var(Variable, Part, Inside),
    occurrences_of_var(Variable, Term, All),
    All > Inside.
