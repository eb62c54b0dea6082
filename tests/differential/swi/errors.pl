% Checking arguments.

:- multifile error:has_type/2.
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.

outcomes(Type, Outcomes) :-
    Terms = [_, a, utf8, user_input, 1, -1, 0.5, "s", f(_), a-b, [a], [1], [1|_], [_], [1|a]],
    maplist(outcome(Type), Terms, Outcomes).

outcome(Type, Term, Outcome) :-
    catch(( must_be(Type, Term), Outcome = y ), error(Error, _), short(Error, Term, Outcome)).

short(instantiation_error, _, i) :- !.
short(type_error(Type, Culprit), Term, Type) :- Culprit =@= Term, !.
short(domain_error(Type, Culprit), Term, d(Type)) :- Culprit =@= Term, !.
short(Error, _, Error).

case(outcomes(Type, _)) :-
    member(Type, [
        any, atom, atomic, between(1, 3), between(0.0, 1.0), between(1, inf), boolean, bool, callable, char, code,
        chars, codes, text, compound, constant, float, ground, acyclic, cyclic, integer, nonneg, positive_integer,
        negative_integer, nonvar, number, oneof([a, 1]), pair, proper_list, list, list_or_partial_list, symbol, var,
        rational, string, stream, encoding, list(integer), list(list), type, even, unknown
    ]).
case(must_be(_, a)).
case(is_of_type(unknown, a)).
case(is_of_type(even, 2)).
case(is_of_type(even, 3)).
case(is_of_type(list(even), [2, 4])).
case(existence_error(a, b, c)).
case(\+ \+ current_type(nonneg, _, _)).
case(current_type(unknown, _, _)).
case((current_type(even, 2, Body), Body)).
case((current_type(atom, 1, Body), Body)).
