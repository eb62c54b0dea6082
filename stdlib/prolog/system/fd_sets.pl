% The FD sets of library(clpfd).
%
% A set has the shape that SWI-Prolog gives it: `empty`, `from_to(Low, High)`, or `split(Hole, Below, Above)`. An end is
% `inf`, `sup` or `n(Integer)`.

:- module(fd_sets, []).

:- op(450, xfx, ..).

% The ranges of a set, each as Low-High.
ranges(Set, Ranges) :-
    must_be(ground, Set),
    must_be(acyclic, Set),
    ranges(Set, Ranges, []).

ranges(empty) -->
    [].
ranges(from_to(From, To)) -->
    { end(Low, From), end(High, To) },
    [Low-High].
ranges(split(_, Below, Above)) -->
    ranges(Below),
    ranges(Above).

end(Plain, End) :-
    (   End = n(Plain),
        integer(Plain)
    ->  true
    ;   End = Plain,
        memberchk(End, [inf, sup])
    ).

% The balanced set of some ranges, which are in order and have gaps between them.
tree([], empty).
tree([Low-High|Others], Set) :-
    (   Others == []
    ->  end(Low, From),
        end(High, To),
        Set = from_to(From, To)
    ;   length([_|Others], Count),
        Half is Count // 2,
        length(Lower, Half),
        append(Lower, Upper, [Low-High|Others]),
        Upper = [Next-_|_],
        Hole is Next - 1,
        tree(Lower, Below),
        tree(Upper, Above),
        Set = split(Hole, Below, Above)
    ).

domain(Set, Domain) :-
    (   ranges(Set, Ranges)
    ->  true
    ;   type_error(fdset, Set)
    ),
    (   maplist(part, Ranges, [First|Parts])
    ->  foldl(with, Parts, First, Domain)
    ;   Domain = 1..0
    ).

part(Low-High, Part) :-
    (   Low == High
    ->  Part = Low
    ;   Part = Low..High
    ).

with(Part, Domain, Domain \/ Part).

parts(Set, Low, High, Rest) :-
    (   nonvar(Set)
    ->  ranges(Set, [Low-High|Others]),
        tree(Others, Rest)
    ;   Low \== sup,
        High \== inf,
        domain(Rest, Domain),
        ranges(Rest, Others),
        '$fd_ranges'(Low..High \/ Domain, Ranges, _),
        Ranges == [Low-High|Others],
        tree(Ranges, Set)
    ).
