% Assertions.

:- module(debug, [assertion/1]).

%! assertion(Goal)
%  Raises an error unless the goal succeeds.
:- meta_predicate assertion(0).
assertion(Goal) :-
    (   \+ \+ catch(Goal, _, fail)
    ->  true
    ;   throw(error(assertion_failed(Goal), _))
    ).
