% Turning numbered variables back into variables.

:- module(varnumbers, [varnumbers/2, varnumbers/3, varnumbers_names/3, max_var_number/3]).

%! varnumbers(Term, Copy)
%! varnumbers(Term, Start, Copy)
%  Undoes `numbervars`: a copy with a new variable for each `'$VAR'(N)` whose N is at least Start, or 0.
varnumbers(Term, Copy) :-
    varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :-
    must_be(integer, Start),
    rb_empty(Empty),
    foldsubterms(varnumbers:numbered(Start), Term, Own, Empty, _),
    Copy = Own.

numbered(Start, Part, Variable, Known, More) :-
    has_number(Part, N),
    N >= Start,
    named(Part, Variable, Known, More).

has_number(Part, N) :-
    nonvar(Part),
    Part = '$VAR'(N),
    integer(N).

%! varnumbers_names(Term, Copy, Names)
%  The same for every `'$VAR'(Name)`, with a list of `Name = Variable`.
varnumbers_names(Term, Copy, Names) :-
    rb_empty(Empty),
    foldsubterms(varnumbers:named, Term, Own, Empty, Known),
    rb_visit(Known, Pairs),
    maplist(varnumbers:equation, Pairs, Names),
    Copy = Own.

named(Part, Variable, Known, More) :-
    nonvar(Part),
    Part = '$VAR'(Name),
    (   rb_lookup(Name, Variable, Known)
    ->  More = Known
    ;   rb_insert(Known, Name, Variable, More)
    ).

equation(Name-Variable, Name = Variable).

%! max_var_number(Term, Start, Max)
%  The largest of Start and each N of a `'$VAR'(N)` in a term.
max_var_number(Term, Start, Max) :-
    foldsubterms(varnumbers:larger, Term, Start, Own),
    Max = Own.

larger(Part, Known, Max) :-
    has_number(Part, N),
    Max is max(Known, N).
