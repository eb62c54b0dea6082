% Left recursion: one table with every pair of a commit and its ancestor, in a history where each has two parents.
main :- ancestors(1400).
ancestors(Commits) :- aggregate_all(count, ancestor(Commits, _, _), Count), write(Count), nl.

:- table ancestor/3.
ancestor(Commits, Child, Parent) :- between(1, Commits, Child), parent(Child, Parent).
ancestor(Commits, Child, Older) :- ancestor(Commits, Child, Middle), parent(Middle, Older).

parent(Child, Parent) :- Child > 1, ( Parent is Child - 1 ; Parent is Child * 2 // 3 ).
