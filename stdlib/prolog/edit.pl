% Opening an editor.

:- module(edit, [edit/0, edit/1]).

%! edit
%! edit(Name)
%  Opens your editor at a predicate, a file or the last file that was loaded, and then loads again what has changed.
%  `edit(file(Name))` starts a new file.
edit :-
    '$edit',
    make.

edit(Wanted) :-
    (   nonvar(Wanted),
        Wanted = file(Name)
    ->  true
    ;   Name = Wanted
    ),
    help:words(Name, Words),
    '$edit'(Words),
    make.
