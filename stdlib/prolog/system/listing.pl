% Printing clauses.

:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2, '$list_named'/3]).

%! listing
%! listing(Name)
%  Writes the clauses of the program, or of a name or an indicator.
listing :-
    forall(current_predicate(user:Name/Arity), list(user, Name, Arity)).

:- meta_predicate listing(:).
listing(Qualified) :-
    '$must_end'([:, '.'], Qualified),
    database:split_indicator(Qualified, user, Module, Which),
    must_be(nonvar, Which),
    (   is_list(Which)
    ->  forall(member(Each, Which), listing(Module:Each))
    ;   (   Which = Name/Arity
        ->  true
        ;   Which = Name//Visible
        ->  Arity is Visible + 2
        ;   compound(Which)
        ->  functor(Which, Name, Arity)
        ;   Name = Which
        ),
        forall(database:own_predicate(Module, Name, Arity), list(Module, Name, Arity))
    ).

list(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, dynamic)
    ->  format(':- dynamic ~q.~n~n', [Name/Arity])
    ;   true
    ),
    forall(clause(Module:Head, Body), portray_clause((Head :- Body))),
    nl.

% The top level's `:list` calls this, with the arity as an atom.
'$list_named'(Module, Name, Digits) :-
    atom_number(Digits, Arity),
    list(Module, Name, Arity).

%! portray_clause(Clause)
%! portray_clause(Stream, Clause)
%  Writes a clause laid out as source text.
portray_clause(Term) :-
    current_output(Stream),
    portray_clause(Stream, Term).

portray_clause(Stream, Term) :-
    copy_term_nat(Term, Clause),
    '$must_end'([:-, -->, ',', ;, ->, *->, \+], Clause),
    name_variables(Clause, Names),
    with_output_to(string(Text), portray(Clause, Names)),
    write_term(Stream, Text, [fullstop(true), nl(true)]).

% Names the variables A, B and so on. One that occurs only once is called _.
name_variables(Clause, Names) :-
    term_variables(Clause, Variables),
    (   acyclic_term(Clause)
    ->  occurring(Clause, All, [])
    ;   append(Variables, Variables, All)
    ),
    msort(All, Sorted),
    clumped(Sorted, Counts),
    list_to_assoc(Counts, Table),
    foldl(name_variable(Table), Variables, Names, 0, _).

% Every occurrence of a variable in Term, as a difference list.
occurring(Term, [Term|Rest], Rest) :-
    var(Term),
    !.
occurring(Term, All, Rest) :-
    Term =.. [_|Parts],
    foldl(occurring, Parts, All, Rest).

name_variable(Table, Variable, Name = Variable, Number, Next) :-
    (   get_assoc(Variable, Table, 1)
    ->  Name = '_',
        Next = Number
    ;   '$written'(atom, '$VAR'(Number), [numbervars(true)], Name),
        Next is Number + 1
    ).

portray(Clause, Names) :-
    (   var(Clause)
    ->  show_term(Clause, 1200, Names)
    ;   Clause = (Head :- Body),
        Body == true
    ->  show_term(Head, 1199, Names)
    ;   Clause =.. [Neck, Head, Body],
        memberchk(Neck, [:-, -->])
    ->  show_term(Head, 1199, Names),
        format(' ~w', [Neck]),
        indent(4),
        show_body(Body, 4, Names)
    ;   Clause = (:- Body)
    ->  write(':- '),
        show_body(Body, 3, Names)
    ;   show_term(Clause, 1199, Names)
    ).

show_term(Term, Priority, Names) :-
    write_term(Term, [
        quoted(true), numbervars(true), spacing(next_argument), cycles(true), priority(Priority), variable_names(Names)
    ]).

indent(Column) :-
    nl,
    tab(Column).

show_body(Goal, _, Names) :-
    var(Goal),
    !,
    show_term(Goal, 999, Names).
show_body((A, B), Column, Names) :- !,
    show_body(A, Column, Names),
    write(','),
    indent(Column),
    show_body(B, Column, Names).
show_body(\+ Goal, Column, Names) :- !,
    write('\\+ '),
    Inner is Column + 3,
    (   nonvar(Goal),
        Goal = (_, _)
    ->  write('( '),
        Deeper is Inner + 2,
        show_body(Goal, Deeper, Names),
        indent(Inner),
        write(')')
    ;   show_body(Goal, Inner, Names)
    ).
show_body(Goal, Column, Names) :-
    branches(Goal, _, _, _),
    !,
    write('(   '),
    show_branches(Goal, Column, Names),
    indent(Column),
    write(')').
show_body(Goal, _, Names) :-
    show_term(Goal, 999, Names).

branches(Goal, A, Separator, B) :-
    nonvar(Goal),
    memberchk(Goal-Separator, [(A ; B)-';   ', (A -> B)-'->  ', (A *-> B)-'*-> ']).

show_branches(Goal, Column, Names) :-
    Inner is Column + 4,
    (   branches(Goal, A, Separator, B)
    ->  (   Goal = (_ ; _),
            \+ subsumes_term((_ ; _), A)
        ->  show_branches(A, Column, Names)
        ;   show_body(A, Inner, Names)
        ),
        indent(Column),
        write(Separator),
        (   Goal = (_ ; _)
        ->  show_branches(B, Column, Names)
        ;   show_body(B, Inner, Names)
        )
    ;   show_body(Goal, Inner, Names)
    ).
