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

list_declaration(Kind, Head, Indicator) :-
    (   Kind == (dynamic),
        predicate_property(Head, incremental)
    ->  list_declaration(Kind, as(Indicator, incremental))
    ;   list_declaration(Kind, Indicator)
    ).

list_declaration(Kind, Declared) :-
    (   Declared = as(Predicate, Option)
    ->  atom_concat(' as ', Option, Suffix)
    ;   Predicate = Declared,
        Suffix = ''
    ),
    term_variables(Predicate, Variables),
    maplist(anonymous, Variables, Names),
    format(':- ~w ~W~w.~n', [Kind, Predicate, [quoted(true), variable_names(Names)], Suffix]).

anonymous(Variable, '_' = Variable).

list(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    (   is_deep
    ->  findall(Kind, ( member(Kind, [dynamic, multifile]), predicate_property(Module:Head, Kind) ), Kinds)
    ;   findall(dynamic, predicate_property(Module:Head, dynamic), Kinds)
    ),
    forall(member(Kind, Kinds), list_declaration(Kind, Module:Head, Name/Arity)),
    (   tabling:declared(Module:Head, Tabled)
    ->  list_declaration(table, Tabled),
        nl
    ;   Kinds == []
    ->  true
    ;   nl
    ),
    (   is_deep
    ->  forall(clause(Module:Head, Body, Reference), (
            as_written(Head, Body, Clause),
            take_source_names(Reference, Clause),
            portray_clause(Clause)
        ))
    ;   forall(clause(Module:Head, Body), ( as_written(Head, Body, Clause), portray_clause(Clause) ))
    ),
    nl.

is_deep :-
    '$dialect'(has_deep_layout, true).

% A rule that was written with `=>` is shown so, with the tests for its head's patterns in its guard.
as_written(Head, Body, Clause) :-
    (   subsumes_term((system:'$matching', _), Body)
    ->  Body = (_, Goals),
        guard(Goals, Head, Left, Rest),
        Clause = =>(Left, Rest)
    ;   Clause = (Head :- Body)
    ).

guard((Goal, Goals), Last, Left, Body) :-
    (   Goal == !
    ->  Left = Last,
        Body = Goals
    ;   Left = (Last, More),
        guard(Goals, Goal, More, Body)
    ).

% Clauses do not keep the names of their variables, so this reads them from the file, if the clause is still as it is
% there.
take_source_names(Reference, Clause) :-
    (   \+ ground(Clause),
        clause_property(Reference, file(File)),
        clause_property(Reference, line_count(Line)),
        catch(setup_call_cleanup(open(File, read, Stream), term_on(Line, Stream, Source, Names), close(Stream)),
              error(_, _), fail),
        ( Clause = (Own :- true) ; Own = Clause ),
        Own =@= Source
    ->  Own = Source,
        maplist(take_name, Names),
        term_variables(Own, Anonymous),
        maplist(=('$VAR'('_')), Anonymous)
    ;   true
    ).

term_on(Line, Stream, Term, Names) :-
    forall(between(2, Line, _), skip(Stream, 10)),
    read_term(Stream, Term, [variable_names(Names)]).

take_name(Name = '$VAR'(Name)).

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
    with_output_to(string(Text), ( is_deep -> portray_deeply(Clause, Names) ; portray(Clause, Names) )),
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
    compound(Term),
    !,
    compound_name_arguments(Term, _, Parts),
    foldl(occurring, Parts, All, Rest).
occurring(_, Rest, Rest).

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
    ;   compound(Clause),
        compound_name_arguments(Clause, Neck, [Head, Body]),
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

portray_deeply(Clause, Names) :-
    (   var(Clause)
    ->  show_term(Clause, 999, Names)
    ;   Clause = (Head :- Body),
        Body == true
    ->  show_term(Head, 999, Names)
    ;   Clause = =>(Head, Body)
    ->  show_term(Head, 1199, Names),
        write(' =>'),
        indent(4),
        show_body(Body, 4, Names)
    ;   memberchk(Clause, [(_ :- _), (_ --> _), (:- _)])
    ->  portray(Clause, Names)
    ;   is_control(Clause)
    ->  show_body(Clause, 0, Names)
    ;   show_term(Clause, 999, Names)
    ).

is_control(Goal) :-
    nonvar(Goal),
    memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _]).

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
    show_enclosed(Goal, Inner, Names).
show_body(Goal, Column, Names) :-
    branches(Goal, _, _, _),
    !,
    write('(   '),
    show_branches(Goal, Column, Names),
    indent(Column),
    write(')').
show_body({Goal}, Column, Names) :-
    is_deep,
    !,
    show_between('{ ', Goal, '}', Column, Names).
show_body(Goal, Column, Names) :-
    is_deep,
    needs_lines(Goal, Column, Names, Modes),
    !,
    compound_name_arguments(Goal, Name, Arguments),
    format(atom(Opening), '~q(', [Name]),
    write(Opening),
    atom_length(Opening, Width),
    Inner is Column + Width,
    foldl(show_argument(Inner, Names), Modes, Arguments, first, _),
    write(')').
show_body(Goal, _, Names) :-
    show_term(Goal, 999, Names).

show_enclosed(Goal, Column, Names) :-
    (   subsumes_term((_, _), Goal)
    ->  show_between('( ', Goal, ')', Column, Names)
    ;   show_body(Goal, Column, Names)
    ).

show_between(Opening, Goal, Closing, Column, Names) :-
    write(Opening),
    Inner is Column + 2,
    show_body(Goal, Inner, Names),
    indent(Column),
    write(Closing).

% Whether each argument of a goal gets a line of its own. That is so if it is too long, or calls a control construct.
needs_lines(Goal, Column, Names, Modes) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, Arguments),
    Arguments = [_|_],
    Goal \= [_|_],
    \+ current_op(_, _, Name),
    (   '$goal_arguments'(user:Goal, Modes)
    ->  true
    ;   same_length(Arguments, Modes)
    ),
    (   pairs_keys_values(Pairs, Modes, Arguments),
        member(Mode-Argument, Pairs),
        Mode == 0,
        is_control(Argument)
    ->  true
    ;   with_output_to(string(Text), write_term(Goal, [quoted(true), numbervars(true), variable_names(Names)])),
        string_length(Text, Length),
        Column + Length > 78
    ).

show_argument(Column, Names, Mode, Argument, Position, later) :-
    (   Position == first
    ->  true
    ;   write(','),
        indent(Column)
    ),
    (   Mode == 0
    ->  show_enclosed(Argument, Column, Names)
    ;   show_term(Argument, 999, Names)
    ).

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
