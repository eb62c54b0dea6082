% A compiler for a small imperative language, and a simulator for the machine that it compiles to.
%
% The passes are: tokens, syntax, types, simplification, three-address code, value numbering, liveness, register
% allocation by colouring, machine code, a peephole pass, and assembly. Each program is compiled for several numbers of
% registers, and the simulator's output is checked against an interpreter of the source.

:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).

:- dynamic signature/3, inlinable/3, counter/2, instruction_at/2.

main :-
    rounds(20).

rounds(Count) :-
    numlist(1, Count, Rounds),
    foldl(round, Rounds, 0, Sum),
    format('compiler ~d~n', [Sum]).

round(_, Sum0, Sum) :-
    findall(Name, source(Name, _), Names),
    foldl(try_program, Names, Sum0, Sum).

try_program(Name, Sum0, Sum) :-
    catch(results(Name, Results), compile_error(Error), Results = Error),
    checksum(Results, Sum0, Sum).

results(Name, Output-Costs) :-
    front_end(Name, Functions),
    interpret(Functions, Output),
    findall(Size-Steps,
            ( member(Registers, [3, 5, 12]),
              front_end(Name, Checked),
              back_end(Checked, Registers, Code),
              assemble(Code, Size),
              simulate(Printed, Steps),
              ( Printed == Output -> true ; throw(miscompiled(Name, Printed, Output)) )
            ),
            Costs).

front_end(Name, Functions) :-
    retractall(counter(_, _)),
    source(Name, Lines),
    foldl(line_tokens, Lines, Tokens, []),
    ( phrase(functions(Parsed), Tokens) -> true ; throw(compile_error(syntax)) ),
    check_program(Parsed, Functions).

back_end(Functions, Registers, [call(main), halt|Code]) :-
    simplify_program(Functions, Simplified),
    maplist(compile_function(Registers), Simplified, Pieces),
    append(Pieces, Code).

compile_function(Registers, function(Name, Parameters, Body), Code) :-
    phrase(lower_function(Parameters, Body), Lowered),
    tidy_jumps(Lowered, Tidied),
    basic_blocks(Tidied, Blocks0),
    maplist(number_values, Blocks0, Blocks1),
    remove_dead_code(Blocks1, Blocks, Liveness),
    allocate(Blocks, Liveness, Registers, Homes),
    phrase(emit_function(Name, Blocks, Homes), Raw),
    peephole(Raw, Code).

checksum(Term, Sum0, Sum) :-
    (   integer(Term) -> Sum is (Sum0 * 31 + Term) mod 1000003
    ;   Term == [] -> Sum = Sum0
    ;   atom(Term) -> atom_codes(Term, Codes), foldl(checksum, Codes, Sum0, Sum)
    ;   Term =.. [_|Arguments], foldl(checksum, Arguments, Sum0, Sum)
    ).

fresh(Kind, Name) :-
    ( retract(counter(Kind, Last)) -> true ; Last = 0 ),
    Next is Last + 1,
    assertz(counter(Kind, Next)),
    Name =.. [Kind, Next].

% ---------------------------------------------------------------------------------------------------------------------
% Tokens

line_tokens(Line, Tokens, Rest) :-
    atom_codes(Line, Codes),
    phrase(tokens(Tokens, Rest), Codes).

tokens(Tokens, Rest) --> [C], { C =< 32 }, !, tokens(Tokens, Rest).
tokens(Rest, Rest) --> [0'#], !, rest_of_line.
tokens([Token|Tokens], Rest) --> token(Token), !, tokens(Tokens, Rest).
tokens(_, _) --> [C], !, { throw(compile_error(character(C))) }.
tokens(Rest, Rest) --> [].

rest_of_line --> [_], !, rest_of_line.
rest_of_line --> [].

token(number(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(Token) -->
    letter(C), word(Cs), { atom_codes(Name, [C|Cs]), ( keyword(Name) -> Token = Name ; Token = id(Name) ) }.
token(Symbol) --> [A, B], { double_symbol(A, B, Symbol) }.
token(Symbol) --> [C], { char_code(Symbol, C), single_symbol(Symbol) }.

digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> [].

word([C|Cs]) --> ( letter(C) ; digit(C) ), !, word(Cs).
word([]) --> [].

digit(C) --> [C], { C >= 0'0, C =< 0'9 }.
letter(C) --> [C], { C >= 0'a, C =< 0'z -> true ; C =:= 0'_ }.

keyword(fun). keyword(var). keyword(if). keyword(else). keyword(while). keyword(for). keyword(to). keyword(return).
keyword(print). keyword(true). keyword(false). keyword(int). keyword(bool). keyword(array). keyword(new).

double_symbol(0'=, 0'=, '=='). double_symbol(0'!, 0'=, '!='). double_symbol(0'<, 0'=, '<=').
double_symbol(0'>, 0'=, '>='). double_symbol(0'&, 0'&, '&&'). double_symbol(0'|, 0'|, '||').

single_symbol('('). single_symbol(')'). single_symbol('{'). single_symbol('}'). single_symbol('['). single_symbol(']').
single_symbol(','). single_symbol(';'). single_symbol(':'). single_symbol('='). single_symbol('<'). single_symbol('>').
single_symbol('+'). single_symbol('-'). single_symbol('*'). single_symbol('/'). single_symbol('%'). single_symbol('!').

% ---------------------------------------------------------------------------------------------------------------------
% Syntax

functions([Function|Functions]) --> function(Function), !, functions(Functions).
functions([]) --> [].

function(function(Name, Parameters, Type, Body)) -->
    [fun, id(Name), '('], separated(parameter, Parameters), [')', ':'], type(Type), block(Body).

separated(Item, [First|Rest]) --> call(Item, First), !, ( [','] -> separated(Item, Rest) ; { Rest = [] } ).
separated(_, []) --> [].

parameter(Name-Type) --> [id(Name), ':'], type(Type).

type(int) --> [int].
type(bool) --> [bool].
type(array) --> [array].

block(Statements) --> ['{'], !, statements(Statements), ['}'].
block([Statement]) --> statement(Statement).

statements([Statement|Statements]) --> statement(Statement), !, statements(Statements).
statements([]) --> [].

statement(declare(Name, Value)) --> [var, id(Name), '='], expression(Value), [';'].
statement(if(Test, Then, Else)) -->
    [if, '('], expression(Test), [')'], block(Then), ( [else] -> block(Else) ; { Else = [] } ).
statement(while(Test, Body)) --> [while, '('], expression(Test), [')'], block(Body).
statement(for(Name, From, To, Body)) -->
    [for, '(', id(Name), '='], expression(From), [to], expression(To), [')'], block(Body).
statement(return(Value)) --> [return], expression(Value), [';'].
statement(print(Value)) --> [print], expression(Value), [';'].
statement(assign(Name, Value)) --> [id(Name), '='], expression(Value), [';'].
statement(store(var(Name), Index, Value)) --> [id(Name), '['], expression(Index), [']', '='], expression(Value), [';'].
statement(ignore(Value)) --> expression(Value), [';'].

% Expressions are parsed by precedence climbing.
expression(Tree) --> expression(1, Tree).

expression(Least, Tree) --> unary(Left), operators(Least, Left, Tree).

operators(Least, Left, Tree) -->
    [Symbol], { operator(Symbol, Level, Name), Level >= Least }, !,
    { Higher is Level + 1 },
    expression(Higher, Right),
    operators(Least, binary(Name, Left, Right), Tree).
operators(_, Tree, Tree) --> [].

unary(binary(sub, int(0), Operand)) --> ['-'], !, unary(Operand).
unary(not(Operand)) --> ['!'], !, unary(Operand).
unary(Tree) --> primary(Tree).

primary(int(N)) --> [number(N)].
primary(bool(1)) --> [true].
primary(bool(0)) --> [false].
primary(new(Size)) --> [new, '['], expression(Size), [']'].
primary(call(Name, Arguments)) --> [id(Name), '('], !, separated(expression, Arguments), [')'].
primary(load(var(Name), Index)) --> [id(Name), '['], !, expression(Index), [']'].
primary(var(Name)) --> [id(Name)].
primary(Tree) --> ['('], expression(Tree), [')'].

operator('||', 1, or). operator('&&', 2, and). operator('==', 3, eq). operator('!=', 3, ne). operator('<', 4, lt).
operator('<=', 4, le). operator('>', 4, gt). operator('>=', 4, ge). operator('+', 5, add). operator('-', 5, sub).
operator('*', 6, mul). operator('/', 6, quot). operator('%', 6, rest).

% ---------------------------------------------------------------------------------------------------------------------
% Types. The checker also gives each variable a name of its own, and turns `for` into `while`.

check_program(Parsed, Functions) :-
    retractall(signature(_, _, _)),
    maplist(declare_function, Parsed),
    maplist(check_function, Parsed, Functions).

declare_function(function(Name, Parameters, Type, _)) :-
    (   signature(Name, _, _) -> throw(compile_error(defined_twice(Name)))
    ;   pairs_values(Parameters, Types), assertz(signature(Name, Types, Type))
    ).

check_function(function(Name, Parameters, Type, Body0), function(Name, Variables, Body)) :-
    empty_assoc(Empty),
    foldl(bind, Parameters, Variables, Empty, Scope),
    check_block(Body0, Type, Scope, Body),
    ( always_returns(Body) -> true ; throw(compile_error(no_return(Name))) ).

bind(Name-Type, Variable, Scope0, Scope) :-
    fresh(t, Variable),
    put_assoc(Name, Scope0, Variable-Type, Scope).

check_block(Statements, Result, Scope, Checked) :-
    foldl(check_statement(Result), Statements, Checked, Scope, _).

check_statement(_, declare(Name, Value0), assign(Variable, Value), Scope0, Scope) :- !,
    infer(Value0, Scope0, Type, Value),
    bind(Name-Type, Variable, Scope0, Scope).
check_statement(Result, Statement, Checked, Scope, Scope) :-
    checked(Statement, Result, Scope, Checked).

checked(assign(Name, Value0), _, Scope, assign(Variable, Value)) :-
    infer(var(Name), Scope, Type, var(Variable)),
    expect(Scope, Type, Value0, Value).
checked(store(A0, I0, V0), _, Scope, store(A, I, V)) :-
    maplist(expect(Scope), [array, int, int], [A0, I0, V0], [A, I, V]).
checked(if(Test0, Then0, Else0), Result, Scope, if(Test, Then, Else)) :-
    expect(Scope, bool, Test0, Test),
    check_block(Then0, Result, Scope, Then),
    check_block(Else0, Result, Scope, Else).
checked(while(Test0, Body0), Result, Scope, while(Test, Body)) :-
    expect(Scope, bool, Test0, Test),
    check_block(Body0, Result, Scope, Body).
checked(for(Name, From, To, Body), Result, Scope, if(int(1), Loop, [])) :-
    append(Body, [assign(Name, binary(add, var(Name), int(1)))], Stepped),
    check_block([declare(Name, From), while(binary(le, var(Name), To), Stepped)], Result, Scope, Loop).
checked(return(Value0), Result, Scope, return(Value)) :- expect(Scope, Result, Value0, Value).
checked(print(Value0), _, Scope, print(Value)) :- expect(Scope, int, Value0, Value).
checked(ignore(Value0), _, Scope, ignore(Value)) :- infer(Value0, Scope, _, Value).

expect(Scope, Wanted, Tree0, Tree) :-
    infer(Tree0, Scope, Type, Tree),
    ( Type = Wanted -> true ; throw(compile_error(mismatch(Wanted, Type))) ).

infer(int(N), _, int, int(N)).
infer(bool(N), _, bool, int(N)).
infer(var(Name), Scope, Type, var(Variable)) :-
    ( get_assoc(Name, Scope, Variable-Type) -> true ; throw(compile_error(unknown_variable(Name))) ).
infer(not(A0), Scope, bool, not(A)) :- expect(Scope, bool, A0, A).
infer(new(A0), Scope, array, new(A)) :- expect(Scope, int, A0, A).
infer(load(A0, I0), Scope, int, load(A, I)) :- expect(Scope, array, A0, A), expect(Scope, int, I0, I).
infer(binary(Op, A0, B0), Scope, Type, binary(Op, A, B)) :-
    operator_type(Op, Operand, Type),
    expect(Scope, Operand, A0, A),
    expect(Scope, Operand, B0, B).
infer(call(Name, Arguments0), Scope, Type, call(Name, Arguments)) :-
    (   signature(Name, Types, Type), same_length(Types, Arguments0)
    ->  maplist(expect(Scope), Types, Arguments0, Arguments)
    ;   throw(compile_error(bad_call(Name)))
    ).

operator_type(add, int, int). operator_type(sub, int, int). operator_type(mul, int, int).
operator_type(quot, int, int). operator_type(rest, int, int). operator_type(and, bool, bool).
operator_type(or, bool, bool). operator_type(eq, _, bool). operator_type(ne, _, bool). operator_type(lt, int, bool).
operator_type(le, int, bool). operator_type(gt, int, bool). operator_type(ge, int, bool).

always_returns(Statements) :-
    member(Statement, Statements),
    ( Statement = return(_) ; Statement = if(_, Then, Else), always_returns(Then), always_returns(Else) ),
    !.

% ---------------------------------------------------------------------------------------------------------------------
% What the operators mean

operate(add, A, B, C) :- C is A + B.
operate(sub, A, B, C) :- C is A - B.
operate(mul, A, B, C) :- C is A * B.
operate(quot, A, B, C) :- C is A // B.
operate(rest, A, B, C) :- C is A rem B.
operate(eq, A, B, C) :- truth(A =:= B, C).
operate(ne, A, B, C) :- truth(A =\= B, C).
operate(lt, A, B, C) :- truth(A < B, C).
operate(le, A, B, C) :- truth(A =< B, C).
operate(gt, A, B, C) :- truth(A > B, C).
operate(ge, A, B, C) :- truth(A >= B, C).

truth(Goal, Value) :- ( call(Goal) -> Value = 1 ; Value = 0 ).

opposite(eq, ne). opposite(ne, eq). opposite(lt, ge). opposite(ge, lt). opposite(gt, le). opposite(le, gt).

commutes(add). commutes(mul). commutes(eq). commutes(ne).

% ---------------------------------------------------------------------------------------------------------------------
% The reference interpreter. Its state is s(Variables, Memory, FreeAddress, Output).

interpret(Functions, Output) :-
    empty_assoc(Empty),
    value(call(main, []), Functions, _, s(Empty, Empty, 1, []), s(_, _, _, Reversed)),
    reverse(Reversed, Output).

value(int(N), _, N, S, S).
value(var(X), _, N, S, S) :- arg(1, S, Variables), get_assoc(X, Variables, N).
value(not(A), Fs, N, S0, S) :- value(A, Fs, M, S0, S), N is 1 - M.
value(new(A), Fs, Free0, S0, s(V, M, Free, O)) :- value(A, Fs, Size, S0, s(V, M, Free0, O)), Free is Free0 + Size.
value(load(A, I), Fs, N, S0, S) :-
    value(binary(add, A, I), Fs, Address, S0, S),
    arg(2, S, Memory),
    fetch(Address, Memory, N).
value(binary(Op, A, B), Fs, N, S0, S) :-
    value(A, Fs, X, S0, S1),
    (   short_circuit(Op, Decisive)
    ->  ( X =:= Decisive -> N = X, S = S1 ; value(B, Fs, N, S1, S) )
    ;   value(B, Fs, Y, S1, S), operate(Op, X, Y, N)
    ).
value(call(Name, Arguments), Fs, N, S0, s(Caller, M, F, O)) :-
    values(Arguments, Fs, Values, S0, s(Caller, M1, F1, O1)),
    memberchk(function(Name, Parameters, Body), Fs),
    pairs_keys_values(Pairs, Parameters, Values),
    list_to_assoc(Pairs, Variables),
    perform_all(Body, Fs, returned(N), s(Variables, M1, F1, O1), s(_, M, F, O)).

values([], _, [], S, S).
values([A|As], Fs, [N|Ns], S0, S) :- value(A, Fs, N, S0, S1), values(As, Fs, Ns, S1, S).

short_circuit(and, 0).
short_circuit(or, 1).

fetch(Key, Assoc, Value) :- ( get_assoc(Key, Assoc, Found) -> Value = Found ; Value = 0 ).

perform_all([], _, normal, S, S).
perform_all([Statement|Rest], Fs, Outcome, S0, S) :-
    perform(Statement, Fs, First, S0, S1),
    ( First == normal -> perform_all(Rest, Fs, Outcome, S1, S) ; Outcome = First, S = S1 ).

perform(assign(X, A), Fs, normal, S0, s(V, M, F, O)) :- value(A, Fs, N, S0, s(V0, M, F, O)), put_assoc(X, V0, N, V).
perform(store(A, I, B), Fs, normal, S0, s(V, M, F, O)) :-
    values([binary(add, A, I), B], Fs, [Address, N], S0, s(V, M0, F, O)),
    put_assoc(Address, M0, N, M).
perform(if(Test, Then, Else), Fs, Outcome, S0, S) :-
    value(Test, Fs, N, S0, S1),
    ( N =:= 1 -> perform_all(Then, Fs, Outcome, S1, S) ; perform_all(Else, Fs, Outcome, S1, S) ).
perform(while(Test, Body), Fs, Outcome, S0, S) :-
    perform(if(Test, [if(int(1), Body, []), while(Test, Body)], []), Fs, Outcome, S0, S).
perform(return(A), Fs, returned(N), S0, S) :- value(A, Fs, N, S0, S).
perform(print(A), Fs, normal, S0, s(V, M, F, [N|O])) :- value(A, Fs, N, S0, s(V, M, F, O)).
perform(ignore(A), Fs, normal, S0, S) :- value(A, Fs, _, S0, S).

% ---------------------------------------------------------------------------------------------------------------------
% Simplification of the tree: inlining, constant folding and algebra

simplify_program(Functions, Simplified) :-
    retractall(inlinable(_, _, _)),
    forall(( member(function(Name, Parameters, [return(Body)]), Functions), pure(Body) ),
           assertz(inlinable(Name, Parameters, Body))),
    bottom_up(simplify, Functions, Simplified).

bottom_up(Rule, Tree0, Tree) :-
    (   compound(Tree0)
    ->  Tree0 =.. [Name|Children0],
        maplist(bottom_up(Rule), Children0, Children),
        Tree1 =.. [Name|Children],
        ( call(Rule, Tree1, Tree2) -> Tree = Tree2 ; Tree = Tree1 )
    ;   Tree = Tree0
    ).

simplify(Tree0, Tree) :-
    rewrite(Tree0, Tree1),
    !,
    ( simplify(Tree1, Tree) -> true ; Tree = Tree1 ).

rewrite(binary(Op, int(A), int(B)), int(C)) :- B =\= 0, operate(Op, A, B, C).
rewrite(binary(Op, int(A), B), binary(Op, B, int(A))) :- commutes(Op), B \= int(_).
rewrite(binary(add, A, int(0)), A).
rewrite(binary(mul, A, int(1)), A).
rewrite(binary(mul, A, int(0)), int(0)) :- pure(A).
rewrite(binary(mul, var(X), int(2)), binary(add, var(X), var(X))).
rewrite(binary(quot, A, int(1)), A).
rewrite(binary(sub, A, A), int(0)) :- pure(A).
rewrite(binary(sub, A, int(N)), binary(add, A, int(M))) :- M is -N.
rewrite(binary(Op, binary(Op, A, int(M)), int(N)), binary(Op, A, int(K))) :-
    memberchk(Op, [add, mul]),
    operate(Op, M, N, K).
rewrite(binary(Op, int(N), B), Tree) :- short_circuit(Op, Decisive), ( N =:= Decisive -> Tree = int(N) ; Tree = B ).
rewrite(not(not(A)), A).
rewrite(not(int(N)), int(M)) :- M is 1 - N.
rewrite(not(binary(Op, A, B)), binary(Opposite, A, B)) :- opposite(Op, Opposite).
rewrite(call(Name, Arguments), Tree) :-
    inlinable(Name, Parameters, Body),
    maplist(pure, Arguments),
    pairs_keys_values(Bindings, Parameters, Arguments),
    bottom_up(substitute(Bindings), Body, Inlined),
    bottom_up(simplify, Inlined, Tree).
rewrite([if(int(N), Then, Else)|Rest], Statements) :-
    ( N =:= 1 -> append(Then, Rest, Statements) ; append(Else, Rest, Statements) ).
rewrite([while(int(0), _)|Rest], Rest).
rewrite([ignore(A)|Rest], Rest) :- pure(A).
rewrite([return(A), _|_], [return(A)]).

substitute(Bindings, var(X), Tree) :- memberchk(X-Tree, Bindings).

pure(Tree) :- \+ ( part(Tree, Part), ( Part = call(_, _) ; Part = new(_) ) ).

part(Tree, Tree).
part(Tree, Part) :- compound(Tree), Tree =.. [_|Children], member(Child, Children), part(Child, Part).

% ---------------------------------------------------------------------------------------------------------------------
% Three-address code. An operand is an integer or a temporary t(N).

lower_function(Parameters, Body) --> { fresh(l, Entry) }, [label(Entry), enter(Parameters)], lower_all(Body).

lower_all([]) --> [].
lower_all([Statement|Rest]) --> lower(Statement), lower_all(Rest).

lower(assign(X, A)) --> operand(A, V), [set(X, copy(V))].
lower(store(A, I, B)) --> operands([binary(add, A, I), B], [Address, V]), [store(Address, V)].
lower(return(A)) --> operand(A, V), [return(V)].
lower(print(A)) --> operand(A, V), [print(V)].
lower(ignore(A)) --> operand(A, _).
lower(if(Test, Then, Else)) -->
    { maplist(fresh(l), [Yes, No, End]) },
    condition(Test, Yes, No),
    [label(Yes)], lower_all(Then), [jump(End), label(No)], lower_all(Else), [jump(End), label(End)].
lower(while(Test, Body)) -->
    { maplist(fresh(l), [Top, Yes, End]) },
    [jump(Top), label(Top)], condition(Test, Yes, End), [label(Yes)], lower_all(Body), [jump(Top), label(End)].

condition(not(A), Yes, No) --> !, condition(A, No, Yes).
condition(binary(and, A, B), Yes, No) --> !, { fresh(l, L) }, condition(A, L, No), [label(L)], condition(B, Yes, No).
condition(binary(or, A, B), Yes, No) --> !, { fresh(l, L) }, condition(A, Yes, L), [label(L)], condition(B, Yes, No).
condition(binary(Op, A, B), Yes, No) --> { opposite(Op, _) }, !, operands([A, B], [X, Y]), [branch(Op, X, Y, Yes, No)].
condition(A, Yes, No) --> operand(A, X), [branch(ne, X, 0, Yes, No)].

operands([], []) --> [].
operands([A|As], [V|Vs]) --> operand(A, V), operands(As, Vs).

operand(int(N), N) --> !.
operand(var(X), X) --> !.
operand(binary(Op, A, B), T) -->
    { short_circuit(Op, _) }, !,
    { fresh(t, T) },
    lower(if(binary(Op, A, B), [assign(T, int(1))], [assign(T, int(0))])).
operand(Tree, T) --> computation(Tree, Value), { fresh(t, T) }, [set(T, Value)].

computation(binary(Op, A, B), op(Op, X, Y)) --> operands([A, B], [X, Y]).
computation(not(A), op(sub, 1, X)) --> operand(A, X).
computation(new(A), new(X)) --> operand(A, X).
computation(load(A, I), load(X)) --> operand(binary(add, A, I), X).
computation(call(Name, Arguments), call(Name, Xs)) --> operands(Arguments, Xs).

% A jump to a jump goes straight to the end of the chain.
tidy_jumps(Code0, Code) :-
    findall(From-To, append(_, [label(From), jump(To)|_], Code0), Pairs),
    list_to_assoc(Pairs, Forward),
    maplist(retarget(Forward), Code0, Code).

retarget(Forward, jump(L0), jump(L)) :- !, destination(Forward, L0, L).
retarget(Forward, branch(Op, X, Y, A0, B0), branch(Op, X, Y, A, B)) :- !,
    maplist(destination(Forward), [A0, B0], [A, B]).
retarget(_, Instruction, Instruction).

destination(Forward, L0, L) :- ( get_assoc(L0, Forward, L1) -> destination(Forward, L1, L) ; L = L0 ).

% ---------------------------------------------------------------------------------------------------------------------
% Basic blocks, as Label-Instructions. Those that cannot be reached are dropped.

basic_blocks(Code, Blocks) :-
    split_blocks(Code, All),
    All = [Entry-_|_],
    reachable([Entry], All, [], Labels),
    include(labelled(Labels), All, Blocks).

split_blocks([], []).
split_blocks([Instruction|Code], Blocks) :-
    (   Instruction = label(L), block_body(Code, Body, Rest)
    ->  Blocks = [L-Body|More], split_blocks(Rest, More)
    ;   split_blocks(Code, Blocks)
    ).

block_body([Instruction|Code], [Instruction|Body], Rest) :-
    ( targets(Instruction, _) -> Body = [], Rest = Code ; block_body(Code, Body, Rest) ).

targets(jump(L), [L]).
targets(branch(_, _, _, Yes, No), [Yes, No]).
targets(return(_), []).

successors(Body, Labels) :- last(Body, Last), targets(Last, Labels).

reachable([], _, Seen, Seen).
reachable([L|Ls], Blocks, Seen0, Seen) :-
    (   ord_memberchk(L, Seen0) -> reachable(Ls, Blocks, Seen0, Seen)
    ;   memberchk(L-Body, Blocks),
        successors(Body, Next),
        append(Next, Ls, Pending),
        ord_add_element(Seen0, L, Seen1),
        reachable(Pending, Blocks, Seen1, Seen)
    ).

labelled(Labels, L-_) :- ord_memberchk(L, Labels).

% Within a block, Known lists the computations whose values are still in some temporary.
number_values(L-Body0, L-Body) :- foldl(number_value, Body0, Body, [], _).

number_value(Instruction0, Instruction, Known0, Known) :-
    reads(Instruction0, Operands0, Instruction1, Operands),
    maplist(original(Known0), Operands0, Operands),
    (   Instruction1 = set(T, Value0)
    ->  cheapest(Value0, Known0, Value),
        Instruction = set(T, Value),
        exclude(mentions(T), Known0, Known1),
        ( repeatable(Value), \+ mentions(T, Value) -> Known = [T-Value|Known1] ; Known = Known1 )
    ;   Instruction = Instruction1, Known = Known0
    ).

original(Known, X, Y) :- ( memberchk(X-copy(Z), Known) -> Y = Z ; Y = X ).

cheapest(op(Op, A, B), _, copy(C)) :- integer(A), integer(B), B =\= 0, !, operate(Op, A, B, C).
cheapest(op(Op, A, B), Known, copy(T)) :-
    ( memberchk(T-op(Op, A, B), Known) ; commutes(Op), memberchk(T-op(Op, B, A), Known) ),
    !.
cheapest(Value, _, Value).

repeatable(copy(_)).
repeatable(op(_, _, _)).

mentions(T, Term) :- Term == T, !.
mentions(T, Term) :- compound(Term), Term =.. [_|Arguments], member(Argument, Arguments), mentions(T, Argument), !.

% reads(Instruction, Operands, SameWithOthers, Others)
reads(set(T, Value0), Xs, set(T, Value), Ys) :- value_reads(Value0, Xs, Value, Ys).
reads(enter(Ps), [], enter(Ps), []).
reads(store(A, B), [A, B], store(C, D), [C, D]).
reads(print(A), [A], print(B), [B]).
reads(return(A), [A], return(B), [B]).
reads(jump(L), [], jump(L), []).
reads(branch(Op, A, B, Yes, No), [A, B], branch(Op, C, D, Yes, No), [C, D]).

value_reads(copy(A), [A], copy(B), [B]).
value_reads(op(Op, A, B), [A, B], op(Op, C, D), [C, D]).
value_reads(new(A), [A], new(B), [B]).
value_reads(load(A), [A], load(B), [B]).
value_reads(call(F, As), As, call(F, Bs), Bs) :- same_length(As, Bs).

used(Instruction, Temporaries) :- reads(Instruction, Xs, _, _), exclude(integer, Xs, Ts), sort(Ts, Temporaries).

defined(set(T, _), [T]) :- !.
defined(enter(Parameters), Temporaries) :- !, sort(Parameters, Temporaries).
defined(_, []).

% ---------------------------------------------------------------------------------------------------------------------
% Liveness, as a map from each label to the temporaries that are live there

liveness(Blocks, Liveness) :-
    findall(L-[], member(L-_, Blocks), Pairs),
    list_to_assoc(Pairs, Nothing),
    reverse(Blocks, Backwards),
    maplist(summary, Backwards, Summaries),
    iterate_liveness(Summaries, Nothing, Liveness).

summary(L-Body, summary(L, Next, Used, Killed)) :-
    successors(Body, Next),
    reverse(Body, Backwards),
    foldl(live_before, Backwards, [], Used),
    maplist(defined, Body, Sets),
    ord_union(Sets, Killed).

iterate_liveness(Summaries, Liveness0, Liveness) :-
    foldl(update_liveness, Summaries, Liveness0-stable, Liveness1-Status),
    ( Status == stable -> Liveness = Liveness1 ; iterate_liveness(Summaries, Liveness1, Liveness) ).

update_liveness(summary(L, Next, Used, Killed), Liveness0-Status0, Liveness-Status) :-
    foldl(add_live(Liveness0), Next, [], Out),
    ord_subtract(Out, Killed, Through),
    ord_union(Used, Through, In),
    (   get_assoc(L, Liveness0, In) -> Liveness = Liveness0, Status = Status0
    ;   put_assoc(L, Liveness0, In, Liveness), Status = changed
    ).

add_live(Liveness, L, Live0, Live) :- get_assoc(L, Liveness, In), ord_union(Live0, In, Live).

live_before(Instruction, After, Before) :-
    defined(Instruction, Defined),
    used(Instruction, Used),
    ord_subtract(After, Defined, Through),
    ord_union(Through, Used, Before).

% Pairs each instruction that is needed with what is live after it.
annotated(Liveness, _-Body, Annotated) :-
    successors(Body, Next),
    foldl(add_live(Liveness), Next, [], Out),
    reverse(Body, Backwards),
    foldl(annotate, Backwards, Out-[], _-Annotated).

annotate(set(T, Value), Live-Later, Live-Later) :- repeatable(Value), \+ ord_memberchk(T, Live), !.
annotate(Instruction, After-Later, Before-[Instruction-After|Later]) :- live_before(Instruction, After, Before).

remove_dead_code(Blocks0, Blocks, Liveness) :-
    liveness(Blocks0, Liveness0),
    maplist(needed(Liveness0), Blocks0, Blocks1),
    ( Blocks1 == Blocks0 -> Blocks = Blocks0, Liveness = Liveness0 ; remove_dead_code(Blocks1, Blocks, Liveness) ).

needed(Liveness, L-Body0, L-Body) :- annotated(Liveness, L-Body0, Annotated), pairs_keys(Annotated, Body).

% ---------------------------------------------------------------------------------------------------------------------
% Register allocation. Colours beyond the machine's registers are slots of the frame.

allocate(Blocks, Liveness, Registers, Homes) :-
    maplist(annotated(Liveness), Blocks, Lists),
    append(Lists, Annotated),
    findall(T-Neighbours, setof(U, interferes(Annotated, T, U), Neighbours), Graph),
    findall(A-B, ( member(set(X, copy(Y))-_, Annotated), ( A-B = X-Y ; A-B = Y-X ) ), Moves),
    elimination_order(Graph, [], Order),
    empty_assoc(Empty),
    foldl(colour(Moves, Registers), Order, Empty, Homes).

% Each temporary is its own neighbour, so that the graph has them all.
interferes(Annotated, T, U) :-
    member(Instruction-Live, Annotated),
    defined(Instruction, Defined),
    member(X, Defined),
    ( member(Y, Defined) ; member(Y, Live), Instruction \= set(_, copy(Y)) ),
    ( T = X, U = Y ; T = Y, U = X ).

elimination_order([], Order, Order).
elimination_order([Node|Nodes], Order0, Order) :-
    map_list_to_pairs(degree, [Node|Nodes], Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, [T-Neighbours|Others]),
    maplist(disconnect(T), Others, Graph),
    elimination_order(Graph, [T-Neighbours|Order0], Order).

degree(_-Neighbours, Degree) :- length(Neighbours, Degree).

disconnect(T, U-Neighbours0, U-Neighbours) :- ord_del_element(Neighbours0, T, Neighbours).

colour(Moves, Registers, T-Neighbours, Homes0, Homes) :-
    findall(Home, ( member(U, Neighbours), get_assoc(U, Homes0, Home) ), Taken),
    (   member(T-Partner, Moves), get_assoc(Partner, Homes0, Home)
    ;   between(1, Registers, N), Home = r(N)
    ;   between(1, 1000, N), Home = slot(N)
    ),
    \+ memberchk(Home, Taken),
    !,
    put_assoc(T, Homes0, Home, Homes).

% ---------------------------------------------------------------------------------------------------------------------
% Machine code. Only `move` can reach a slot; r(13) and r(14) are kept for that, and r(13) also carries results.

emit_function(Name, Blocks, Homes) --> [label(Name)], emit_blocks(Blocks, Homes).

emit_blocks([], _) --> [].
emit_blocks([L-Body0|Blocks], Homes) -->
    { bottom_up(home(Homes), Body0, Body) },
    [label(L)], each(emit, Body), emit_blocks(Blocks, Homes).

home(Homes, t(N), Home) :- get_assoc(t(N), Homes, Home).

each(_, []) --> [].
each(Rule, [X|Xs]) --> call(Rule, X), each(Rule, Xs).

emit(enter(Parameters)) --> { reverse(Parameters, Reversed) }, each(pop, Reversed).
emit(set(Home, Value)) --> emit_value(Value), [move(Home, r(13))].
emit(store(A, B)) --> in_registers(A, B, X, Y), [store(X, Y)].
emit(print(A)) --> in_register(A, 13, X), [print(X)].
emit(return(A)) --> [move(r(13), A), return].
emit(jump(L)) --> [jump(L)].
emit(branch(Op, A, B, Yes, No)) --> in_registers(A, B, X, Y), [branch(Op, X, Y, Yes), jump(No)].

emit_value(copy(A)) --> [move(r(13), A)].
emit_value(op(Op, A, B)) --> in_registers(A, B, X, Y), [compute(Op, r(13), X, Y)].
emit_value(new(A)) --> in_register(A, 13, X), [new(r(13), X)].
emit_value(load(A)) --> in_register(A, 13, X), [load(r(13), X)].
emit_value(call(Name, Arguments)) --> each(push, Arguments), [call(Name)].

push(A) --> in_register(A, 13, X), [push(X)].
pop(Home) --> [pop(r(13)), move(Home, r(13))].

in_registers(A, B, X, Y) --> in_register(A, 13, X), in_register(B, 14, Y).

in_register(slot(N), Spare, r(Spare)) --> !, [move(r(Spare), slot(N))].
in_register(Operand, _, Operand) --> [].

peephole([], []).
peephole([Instruction|Code0], Code) :-
    (   improvement([Instruction|Code0], Code1) -> peephole(Code1, Code)
    ;   Code = [Instruction|Rest], peephole(Code0, Rest)
    ).

improvement([move(X, X)|Code], Code).
improvement([jump(L), label(L)|Code], [label(L)|Code]).
improvement([branch(Op, X, Y, Yes), jump(No), label(Yes)|Code], [branch(Opposite, X, Y, No), label(Yes)|Code]) :-
    opposite(Op, Opposite).
improvement([move(r(13), A), move(r(N), r(13))|Code], [move(r(N), A)|Code]).
improvement([compute(Op, r(13), X, Y), move(r(N), r(13))|Code], [compute(Op, r(N), X, Y)|Code]).
improvement([load(r(13), X), move(r(N), r(13))|Code], [load(r(N), X)|Code]).
improvement([pop(r(13)), move(r(N), r(13))|Code], [pop(r(N))|Code]).

% The assembler makes one pass. A label's address is a variable until the label is reached.
assemble(Code, Size) :-
    findall(L-_, member(label(L), Code), Pairs),
    list_to_assoc(Pairs, Addresses),
    place(Code, Addresses, 0, Size, Placed),
    retractall(instruction_at(_, _)),
    maplist(assertz, Placed).

place([], _, Size, Size, []).
place([label(L)|Code], Addresses, Here, Size, Placed) :- !,
    get_assoc(L, Addresses, Here),
    place(Code, Addresses, Here, Size, Placed).
place([Instruction0|Code], Addresses, Here, Size, [instruction_at(Here, Instruction)|Placed]) :-
    ( refers(Instruction0, L, Instruction, Address) -> get_assoc(L, Addresses, Address) ; Instruction = Instruction0 ),
    Next is Here + 1,
    place(Code, Addresses, Next, Size, Placed).

refers(jump(L), L, jump(A), A).
refers(call(L), L, call(A), A).
refers(branch(Op, X, Y, L), L, branch(Op, X, Y, A), A).

% ---------------------------------------------------------------------------------------------------------------------
% The simulator. The machine is m(Frame, Stack, Memory, FreeAddress, Output), and each call has its own registers.

simulate(Output, Steps) :-
    empty_assoc(Empty),
    run(0, m(Empty, [], Empty, 1, []), [], 0, Steps, Reversed),
    reverse(Reversed, Output).

run(Here, Machine0, Callers0, Steps0, Steps, Output) :-
    instruction_at(Here, Instruction),
    (   Instruction == halt -> Steps = Steps0, arg(5, Machine0, Output)
    ;   Following is Here + 1,
        Steps1 is Steps0 + 1,
        control(Instruction, Following, Next, Machine0, Machine, Callers0, Callers),
        run(Next, Machine, Callers, Steps1, Steps, Output)
    ).

control(jump(To), _, To, M, M, Cs, Cs) :- !.
control(branch(Op, A, B, To), Following, Next, M, M, Cs, Cs) :- !,
    contents(A, M, X), contents(B, M, Y),
    ( operate(Op, X, Y, 1) -> Next = To ; Next = Following ).
control(call(To), Following, To, m(R, S, H, F, O), m(Empty, S, H, F, O), Cs, [Following-R|Cs]) :- !, empty_assoc(Empty).
control(return, _, To, m(Callee, S, H, F, O), M, [To-R|Cs], Cs) :- !,
    get_assoc(r(13), Callee, X),
    update(r(13), X, m(R, S, H, F, O), M).
control(Instruction, Next, Next, M0, M, Cs, Cs) :- execute(Instruction, M0, M).

execute(move(To, A), M0, M) :- contents(A, M0, X), update(To, X, M0, M).
execute(compute(Op, To, A, B), M0, M) :-
    contents(A, M0, X), contents(B, M0, Y), operate(Op, X, Y, Z), update(To, Z, M0, M).
execute(load(To, A), M0, M) :- contents(A, M0, Address), arg(3, M0, H), fetch(Address, H, X), update(To, X, M0, M).
execute(store(A, B), M0, m(R, S, H, F, O)) :-
    M0 = m(R, S, H0, F, O), contents(A, M0, Address), contents(B, M0, X), put_assoc(Address, H0, X, H).
execute(new(To, A), M0, M) :-
    M0 = m(R, S, H, F0, O), contents(A, M0, Size), F is F0 + Size, update(To, F0, m(R, S, H, F, O), M).
execute(push(A), M0, m(R, [X|S], H, F, O)) :- M0 = m(R, S, H, F, O), contents(A, M0, X).
execute(pop(To), m(R, [X|S], H, F, O), M) :- update(To, X, m(R, S, H, F, O), M).
execute(print(A), M0, m(R, S, H, F, [X|O])) :- M0 = m(R, S, H, F, O), contents(A, M0, X).

contents(N, _, N) :- integer(N), !.
contents(Place, m(Frame, _, _, _, _), X) :- get_assoc(Place, Frame, X).

update(Place, X, m(Frame0, S, H, F, O), m(Frame, S, H, F, O)) :- put_assoc(Place, Frame0, X, Frame).

% ---------------------------------------------------------------------------------------------------------------------
% The programs

source(numbers, [
    'fun gcd(a: int, b: int): int { while (b != 0) { var t = b; b = a % b; a = t; } return a; }',
    'fun lcm(a: int, b: int): int { return a / gcd(a, b) * b; }',
    'fun even(n: int): bool { return n % 2 == 0; }',
    'fun square(n: int): int { return n * n; }',
    'fun power(b: int, e: int, m: int): int {  # by repeated squaring',
    '  if (e == 0) return 1; if (!even(e)) return b * power(b, e - 1, m) % m;',
    '  var half = power(b, e / 2, m); return square(half) % m; }',
    'fun collatz(n: int): int { var steps = 0;',
    '  while (!(n == 1)) { if (even(n)) n = n / 2; else n = 3 * n + 1; steps = steps + 1; } return steps; }',
    'fun main(): int { print lcm(84, 2 * 3 * 15); print power(7, 45, 1000 + 9); print collatz(6); return 0; }']).
source(sieve, [
    'fun mark(flags: array, p: int, n: int): int {',
    '  var k = p * p; while (k <= n) { flags[k] = 1; k = k + p; } return 0; }',
    'fun main(): int { var n = 5 * 4 + 0; var flags = new [n + 1]; var count = 0; var last = 0; var twins = 0;',
    '  for (p = 2 to n) if (flags[p] == 0) {',
    '    mark(flags, p, n); count = count + 1; if (last > 0 && p - last == 2) twins = twins + 1; last = p; }',
    '  if (false && count > 3) print -1; print count; print twins; return 0; }']).
source(sorting, [
    'fun next(seed: int): int { return (seed * 75 + 74) % 65537; }',
    'fun swap(a: array, i: int, j: int): int { var t = a[i]; a[i] = a[j]; a[j] = t; return 0; }',
    'fun quick(a: array, low: int, high: int): int {',
    '  if (low >= high) return 0; var pivot = a[high]; var i = low;',
    '  for (j = low to high - 1) if (a[j] < pivot) { swap(a, i, j); i = i + 1; }',
    '  swap(a, i, high); quick(a, low, i - 1); return quick(a, i + 1, high); }',
    'fun search(a: array, n: int, x: int): int { var low = 0; var high = n - 1;',
    '  while (low <= high) { var middle = (low + high) / 2;',
    '    if (a[middle] == x) return middle; else if (a[middle] < x) low = middle + 1; else high = middle - 1; }',
    '  return -1; }',
    'fun main(): int { var n = 6; var a = new [n]; var seed = 11;',
    '  for (i = 0 to n - 1) { seed = next(seed); a[i] = seed % 100; }',
    '  quick(a, 0, n - 1); print a[0]; print a[n - 1]; print search(a, n, seed % 100); return 0; }']).
source(matrices, [
    'fun at(n: int, i: int, j: int): int { return i * n + j * 1; }',
    'fun product(a: array, b: array, n: int): array { var c = new [n * n];',
    '  for (i = 0 to n - 1) for (j = 0 to n - 1) { var sum = 0;',
    '    for (k = 0 to n - 1) sum = sum + a[at(n, i, k)] * b[at(n, k, j)];',
    '    c[at(n, i, j)] = sum; }',
    '  return c; }',
    'fun determinant(m: array): int { return m[0] * m[3] - m[1] * m[2]; }',
    'fun main(): int { var m = new [4]; m[0] = 1; m[1] = 1; m[2] = 1; var unused = m[0] * 0 + 7;',
    '  var p = product(m, m, 2); p = product(p, p, 2); print p[at(2, 0, 1)]; print determinant(p); return 0; }']).
source(calendar, [
    'fun leap(y: int): bool { return y % 4 == 0 && (y % 100 != 0 || y % 400 == 0); }',
    'fun days(y: int, m: int): int { if (m == 2) { if (leap(y)) return 29; else return 28; }',
    '  var short = m == 4 || m == 6 || m == 9 || m == 11; if (short) return 30; return 31; }',
    'fun weekday(y: int, m: int, d: int): int { if (m < 3) { m = m + 12; y = y - 1; }',
    '  var k = y % 100; var j = y / 100; return (d + 13 * (m + 1) / 5 + k + k / 4 + j / 4 + 5 * j) % 7; }',
    'fun distance(x: int, y: int, u: int, v: int): int { var a = (x - u) * (x - u); var b = (y - v) * (y - v);',
    '  var c = (x - u) * (y - v); var d = a + b; return d + 2 * c - (a + b) + d - 2 * c; }',
    'fun main(): int { var total = 0; for (m = 1 to 5) total = total + days(2000, m);',
    '  print total; print weekday(1972, 2, 29); print distance(1, 2, 4, 6); return 0; }']).
source(wrong_type, ['fun main(): int { var a = new [3]; var ok = a[0] < 2; while (ok) { a[1] = ok; } return 0; }']).
source(wrong_scope, ['fun main(): int { for (i = 1 to 3) { var j = i * i; print j; } return j; }']).
source(wrong_end, ['fun sign(n: int): int { if (n < 0) return -1; else if (n > 0) return 1; }']).
