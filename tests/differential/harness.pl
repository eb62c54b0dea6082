% Runs the same goals on SWI-Prolog and on bbl. The first records its outcomes in a file, and the second
% writes to the stream `report` the goals for which its own differ, unless differences.pl allows that.

:- dynamic(fact/1).

:- include(examples).
:- include(products).
:- include(differences).

% Every example, and the same with each argument replaced by each edge value, or with some left unbound.
case(Origin, Before, Goal, After) :-
    example(Before, Ordinary, After),
    (   Origin = example, Goal = Ordinary
    ;   Origin = edge(Value), edge(Value), varied(Value, Ordinary, Goal)
    ;   Origin = unbound, loosened(Ordinary, Goal)
    ).
case(product, true, Goal, true) :- product(Goal).

example(Before, Goal, After) :- examples(Examples), member(Example, Examples), parts(Example, Before, Goal, After).

parts(around(Before, Goal, After), Before, Goal, After) :- !.
parts(after(Before, Goal), Before, Goal, true) :- !.
parts(Goal, true, Goal, true).

varied(Value, Ordinary, Goal) :- Ordinary =.. [Name|Arguments], replaced(Arguments, Value, Varied), Goal =.. [Name|Varied].

loosened(Ordinary, Goal) :- Ordinary =.. [Name|Arguments], some_unbound(Arguments, Varied), Varied \== Arguments, Goal =.. [Name|Varied].

replaced([_|Rest], Edge, [Edge|Rest]).
replaced([First|Rest], Edge, [First|Varied]) :- replaced(Rest, Edge, Varied).

some_unbound([], []).
some_unbound([First|Rest], [Own|Varied]) :- ( Own = First ; nonvar(First) ), some_unbound(Rest, Varied).

edge(Edge) :-
    member(Edge, [a, '', [], 'é ß', 0, 1, 2, -1, 1.5, 1180591620717411303424, str(ab), str(''), f(x), a-1, [a], [b, a, b], [1, 2], [a|_], [a|b], [_],
                  [0'a, 0'b], m:a]).

cycle(cyclic(Kind)) :- member(Kind, [term, list, pairs, goal, module, sum, tree]).

% Makes the terms that have no text that both systems read.
made(Term, Term) :- var(Term), !.
made(tree, Tree) :- !, list_to_assoc([a-1, b-2, c-3], Tree).
made(pairs(Pairs), Tree) :- !, when(ground(Tree), assoc_to_list(Tree, Pairs)).
made(str(Atom), String) :- atom(Atom), !, atom_string(Atom, String).
made(cyclic(Kind), X) :- atom(Kind), !, memberchk(Kind-X, [term-f(X), list-[a|X], pairs-[1-1|X], goal-(true, X), module-(m:X), sum-(1+X), tree-[X|X]]).
made(Term, Made) :- compound(Term), !, Term =.. [Name|Parts], maplist(made, Parts, Own), Made =.. [Name|Own].
made(Term, Term).

% An outcome is a kind, such as `fails` or `type_error`, and the text of the first answers and of the output.
outcome(Before, Written, After, Kind-Text) :-
    made(Before-Written-After, Setup-Goal-Check),
    term_variables(Written-After, Variables),
    with_output_to(codes(Output), answers(Setup, Goal, Check, Variables, Kind, Answers)),
    atom_codes(Printed, Output),
    with_output_to(codes(Shown), show(Answers-Printed, 12)),
    without_addresses(Shown, Codes),
    atom_codes(Text, Codes),
    tidy.

answers(Setup, Goal, Check, Variables, Kind, Answers) :-
    current_output(Capture),
    catch(( findall(Answer, ( Setup, limit(4, Goal), once(Check), numbered(Variables, Answer) ), Answers),
            ( Answers == [] -> Kind = fails ; Kind = succeeds ) ),
          Ball,
          ( Answers = [], kind_of(Ball, Kind) )),
    set_output(Capture).

numbered(Term, Copy) :- copy_term_nat(Term, Copy), term_variables(Copy, Variables), foldl(number_variable, Variables, 0, _).

number_variable('$variable'(Number), Number, Next) :- Next is Number + 1.

kind_of(inference_limit_exceeded, _) :- !, throw(inference_limit_exceeded).
kind_of(Ball, Kind) :- ( Ball = error(Formal, _), callable(Formal) -> functor(Formal, Kind, _) ; Kind = throws ).

without_addresses([], []).
without_addresses([0'_|Codes], [0'_|Rest]) :- ( Codes = [0'G|Digits] ; Codes = Digits ), digits(Digits, After), !, without_addresses(After, Rest).
without_addresses([Code|Codes], [Code|Rest]) :- without_addresses(Codes, Rest).

digits([Code|Codes], Rest) :- between(0'0, 0'9, Code), ( digits(Codes, Rest) -> true ; Rest = Codes ).

% Writes a term without the help of write/1, which is under test.
show(Term, _) :- is_a_stream(Term), !, format(stream).
show(Term, _) :- integer(Term), !, format('~d', [Term]).
show(Term, _) :- float(Term), !, ( Term =\= Term -> format(nan) ; abs(Term) =:= inf -> Sign is sign(Term), format('~0finf', [Sign]) ; format('~13e', [Term]) ).
show(Term, _) :- string(Term), !, format('"~a"', [Term]).
show(Term, _) :- atomic(Term), !, format('''~a''', [Term]).
show(_, 0) :- !, format('...').
show(Term, Depth) :- is_list(Term), !, format('['), show_all(Term, Depth), format(']').
show(Term, Depth) :- Term =.. [Name|Parts], format('~a(', [Name]), show_all(Parts, Depth), format(')').

show_all(Terms, Depth) :- Less is Depth - 1, forall(member(Term, Terms), ( show(Term, Less), format(' ') )).

is_a_stream(Term) :- ( Term = '$stream'(_) -> true ; atomic(Term), \+ atom(Term), \+ number(Term), \+ string(Term) ).

tidy :-
    set_input(user_input), op(0, xfx, own), op(0, fy, own),
    forall(( stream_property(Stream, file_name(_)), \+ stream_property(Stream, alias(outcomes)), \+ stream_property(Stream, alias(report)) ), close(Stream)),
    forall(member(Head, [fact(_), a, '', [], 'é ß', f(_), _-_, m:a, portray(_)]), catch(retractall(Head), _, true)).

% What the examples start from.
text(Text, Stream) :- file(Text), open(scratch, read, Stream).
bytes(Stream) :- file(ab), open(scratch, read, Stream, [type(binary)]).
file(Text) :- open(scratch, write, Out), format(Out, '~a', [Text]), close(Out).
sink(Stream) :- open(scratch, write, Stream).
sunk(Stream, Bytes) :- close(Stream), open(scratch, read, In, [type(binary)]), all(get_byte(In), All), without_addresses(All, Bytes).
all(Get, Items) :- call(Get, Item), ( Item == -1 -> Items = [] ; Items = [Item|Rest], all(Get, Rest) ).
facts :- forall(member(X, [1, 2]), assertz(fact(X))).
facts(Facts) :- findall(X-Body, clause(fact(X), Body), Facts).

digit(1). digit(2). digit(3).
age(ann, 7). age(bob, 9). age(cat, 7).
add(X, Y, Z) :- Z is X + Y.
add(X, Y, Z, Sum) :- Sum is X + Y + Z.
greeting --> [a], ( [b] ; [] ).

% On SWI-Prolog. A goal that does not end is not tried on bbl.
record(File) :-
    open(File, write, _, [alias(outcomes), encoding(utf8)]),
    forall(case(_, Before, Goal, After), (
        (   catch(call_with_inference_limit(outcome(Before, Goal, After, Own), 300000, Ended), _, fail), Ended \== inference_limit_exceeded
        ->  Own = Kind-Text
        ;   tidy, Kind = endless, Text = ''
        ),
        atom_codes(Text, Codes),
        format(outcomes, '~q.~n', [Kind-Codes]), flush_output(outcomes))),
    close(outcomes).

% On bbl.
compare(File) :-
    open(File, read, _, [alias(outcomes)]),
    forall(( case(Origin, Before, Goal, After), read(outcomes, Recorded), assertion(Recorded = _-_), Recorded = Kind-Codes, \+ memberchk(Kind, [endless, resource_error, signal]) ), (
        atom_codes(Text, Codes),
        copy_term(Origin-Goal, From-Shown),
        outcome(Before, Goal, After, Own-OwnText),
        (   Own-OwnText == Kind-Text -> true
        ;   \+ \+ difference(_, From, Shown, Own, Kind) -> true
        ;   numbervars(Shown), format(report, '~q~n    bbl   ~w ~w~n    swipl ~w ~w~n', [Shown, Own, OwnText, Kind, Text])
        ))),
    read(outcomes, end_of_file).

% On bbl alone, since SWI-Prolog hangs on many of these. Each must end, and not by filling the memory.
cyclic_case(Before, Goal, After) :- example(Before, Ordinary, After), cycle(Cycle), \+ walks(Ordinary, Cycle), varied(Cycle, Ordinary, Goal).
cyclic_case(true, format(Format, [Cycle]), true) :- directive(Letter), atom_concat(~, Letter, Format), cycle(Cycle).
cyclic_case(true, write_term(Cycle, [Option]), true) :- write_option(Option), cycle(Cycle).
cyclic_case(true, must_be(Type, Cycle), true) :- type(Type), cycle(Cycle).

% A list that is its own tail has no end for these relations to reach.
walks(Goal, cyclic(Kind)) :-
    memberchk(Kind, [list, pairs, tree]), functor(Goal, Name, _),
    (   sub_atom(Name, 0, _, _, ord_)
    ;   memberchk(Name, [member, last, nextto, select, selectchk, permutation, delete, clumped, sum_list, sumlist, max_list, min_list, max_member,
                         min_member, subtract, intersection, union, subset, foldl, include, exclude, partition, convlist, pairs_keys, pairs_values,
                         transpose_pairs, map_list_to_pairs, group_pairs_by_key])
    ).
walks(resource_error(_), _).

try_cycles :-
    forall(cyclic_case(Before, Goal, After), ( outcome(Before, Goal, After, Kind-_), ( Kind == resource_error -> format(report, '~q~n', [Goal]) ; true ) )).

% What the test needs to check that all is covered, and that every difference is in the manual.
covered :- forall(( case(_, _, Whole, _), part_of(Whole, Goal), callable(Goal) ), ( functor(Goal, Name, Arity), format(report, '~w/~w~n', [Name, Arity]) )).
part_of(Goal, Goal).
part_of(Whole, Part) :- nonvar(Whole), ( Whole = (_ is Part) ; Whole = (A, B), ( part_of(A, Part) ; part_of(B, Part) ) ).
reasons :- forall(clause(difference(Reason, _, _, _, _), _), writeln(report, Reason)).
