% Help at the prompt.

:- module(help, [help/0, help/1, apropos/1]).

%! help
%! help(Name)
%  Lists the commands of the prompt, or shows the documentation of a name or of `Name/Arity`.
help :-
    '$overview'(Text),
    write(Text).

help(Name) :-
    words(Name, Words),
    '$documentation'(Words, Text),
    write(Text).

%! apropos(Words)
%  Shows the documentation of every predicate whose name or text has these words.
apropos(Wanted) :-
    words(Wanted, Words),
    '$search_documentation'(Words, Text),
    write(Text).

% The text that a command such as `:doc` would be given for a term.
words(Term, Words) :-
    must_be(nonvar, Term),
    (   Term = Name/Arity,
        integer(Arity)
    ->  atomic_list_concat([Name, Arity], /, Words)
    ;   Term = [_|_]
    ->  text_to_string(Term, Words)
    ;   format(atom(Words), '~w', [Term])
    ).
