% New atoms.

:- module(gensym, [gensym/2]).

%! gensym(Stem, Atom)
%  A new atom: the stem and the next number.
gensym(Base, Atom) :-
    flag(gensym(Base), Last, Last + 1),
    Next is Last + 1,
    atom_concat(Base, Next, Atom).
