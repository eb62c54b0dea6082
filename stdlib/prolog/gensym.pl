% New atoms.

:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

% The stems that have been used, for reset_gensym/0.
:- dynamic stem/1.

%! gensym(Stem, Atom)
%  A new atom: the stem and the next number.
gensym(Base, Atom) :-
    atomic_list_concat([Base], Stem),
    flag(gensym(Stem), Last, Last + 1),
    (   Last =:= 0
    ->  assertz(gensym:stem(Stem))
    ;   true
    ),
    Next is Last + 1,
    atomic_list_concat([Stem, Next], Atom).

%! reset_gensym
%! reset_gensym(Stem)
%  Makes `gensym` count from 1 again, for all stems or for one.
reset_gensym :-
    forall(stem(Stem), reset_gensym(Stem)).

reset_gensym(Base) :-
    atomic_list_concat([Base], Stem),
    retractall(gensym:stem(Stem)),
    flag(gensym(Stem), _, 0).
