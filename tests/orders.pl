% Checks sorting and merging against plain definitions that use only compare/3, on random terms.

check(Seed) :-
    set_random(seed(Seed)),
    forall(between(1, 60, _), check_once).

check_once :-
    length(Variables, 3),
    random_member(Shape, [any, pair, list, numbers]),
    random_terms(Shape, Variables, Xs),
    random_terms(Shape, Variables, Ys),
    foldl(numbered, Xs, Pairs, 1, _),
    foldl(insert, Pairs, [], Inserted),
    same(keysort(Pairs), Inserted),
    reverse(Pairs, Backwards),
    foldl(insert, Backwards, [], Rising),
    reverse(Rising, Falling),
    same(sort(1, @>=, Pairs), Falling),
    plain_set(Xs, A),
    plain_set(Ys, B),
    same(sort(Xs), A),
    append(A, B, Both),
    plain_set(Both, Union),
    same(ord_union(A, B), Union),
    partition(is_in(B), A, Common, Rest),
    same(ord_intersection(A, B), Common),
    same(ord_subtract(A, B), Rest).

same(Goal, Expected) :-
    call(Goal, Found),
    (   Found == Expected
    ->  true
    ;   throw(wrong(Goal, Found, Expected))
    ).

numbered(Key, Key-Number, Number, Next) :-
    Next is Number + 1.

% A pair goes after those with the same key.
insert(Key-Value, [Other-Own|Pairs], [Other-Own|Longer]) :-
    \+ compare(<, Key, Other),
    !,
    insert(Key-Value, Pairs, Longer).
insert(Pair, Pairs, [Pair|Pairs]).

plain_set(Terms, Set) :-
    foldl(add_new, Terms, [], Pairs),
    pairs_keys(Pairs, Set).

add_new(Term, Pairs, Longer) :-
    pairs_keys(Pairs, Keys),
    (   is_in(Keys, Term)
    ->  Longer = Pairs
    ;   insert(Term-new, Pairs, Longer)
    ).

is_in(Terms, Term) :-
    member(Other, Terms),
    compare(=, Other, Term),
    !.

random_terms(Shape, Variables, Terms) :-
    random_between(0, 30, Length),
    length(Terms, Length),
    maplist(shaped(Shape, Variables), Terms).

shaped(any, Variables, Term) :-
    term(2, Variables, Term).
shaped(pair, Variables, Key-Value) :-
    term(1, Variables, Key),
    term(0, Variables, Value).
shaped(list, Variables, [f(First), Second]) :-
    term(0, Variables, First),
    term(1, Variables, Second).
shaped(numbers, _, Number) :-
    number_near_another(Number).

term(Depth, Variables, Term) :-
    random_member(Kind, [variable, number, atom, string, compound, compound]),
    term(Kind, Depth, Variables, Term).

term(variable, _, Variables, Variable) :-
    random_member(Variable, Variables).
term(number, _, _, Number) :-
    number_near_another(Number).
term(atom, _, _, Atom) :-
    name_near_another(Atom).
term(string, _, _, String) :-
    name_near_another(Atom),
    atom_string(Atom, String).
term(compound, Depth, Variables, Term) :-
    name_near_another(Name),
    random_between(0, Depth, Arity),
    length(Arguments, Arity),
    Less is Depth - 1,
    maplist(term(Less, Variables), Arguments),
    Term =.. [Name|Arguments].

name_near_another(Name) :-
    random_member(Name, ['', a, 'a\0\', abcdefg, abcdefgh, abcdefgi, abcdefghi, abcdefghj, z, '\xe9\']).

number_near_another(Number) :-
    Large = [1 << 59, (1 << 59) + 1, -(1 << 60), 1 << 70, 1.0e30],
    random_member(Expression, [0, 0.0, -0.0, 1, 1.0, -1, -1.5, 7, 8|Large]),
    Number is Expression.
