% What the cases for files and for streams have in common.

% Prints a term for each answer, so that the outcome holds no streams and no paths of this computer.
shows(Term, Goal) :-
    catch(forall(Goal, ( \+ \+ ( numbervars(Term, 0, _), print(Term) ), nl )), error(Formal, _), raised(Formal)).

raised(Formal) :-
    Formal =.. Parts,
    forall(( member(Part, Parts), \+ is_stream(Part) ), ( print(Part), nl )).

make_file(File, Text) :-
    setup_call_cleanup(open(File, write, Stream, [encoding(utf8)]), write(Stream, Text), close(Stream)).
