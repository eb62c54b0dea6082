% Classifying terms.
%
% The compiler puts the type tests in line. So the body of var/1 is no recursion: the clause is what call/N and the
% debugger run.

:- module(classifying, [
    var/1, nonvar/1, atom/1, number/1, integer/1, float/1, string/1, atomic/1, compound/1, callable/1, cyclic_term/1,
    rational/1, blob/2
]).

%! var(Term)
%  Whether a term is an unbound variable.
var(X) :- var(X).

%! nonvar(Term)
%  Whether a term is not an unbound variable.
nonvar(X) :- nonvar(X).

%! atom(Term)
%  Whether a term is an atom.
atom(X) :-
    atom(X),
    is_ordinary(X).

%! number(Term)
%  Whether a term is an integer, a fraction or a float.
number(X) :- number(X).

%! integer(Term)
%  Whether a term is an integer.
integer(X) :- integer(X).

%! rational(Term)
%  Whether a term is an integer or a fraction.
rational(X) :- rational(X).

%! float(Term)
%  Whether a term is a float.
float(X) :- float(X).

%! string(Term)
%  Whether a term is a string.
string(X) :- string(X).

%! atomic(Term)
%  Whether a term is an atom, a number or a string.
atomic(X) :- atomic(X).

%! compound(Term)
%  Whether a term has arguments.
compound(X) :- compound(X).

%! callable(Term)
%  Whether a term is an atom or a compound.
callable(X) :-
    callable(X),
    is_ordinary(X).

is_ordinary(X) :-
    (   X == []
    ->  '$dialect'(has_special_nil, false)
    ;   true
    ).

%! is_list(Term)
%  Whether a term is a list that ends in `[]`.

%! ground(Term)
%  Whether a term holds no unbound variable.

%! cyclic_term(Term)
%! acyclic_term(Term)
%  Whether a term holds itself, or does not.
cyclic_term(X) :- \+ acyclic_term(X).

%! blob(Term, Kind)
%  What SWI-Prolog calls a constant that is no number or string: `text`, `reserved_symbol` for `[]`, or `stream`.
blob(Term, Kind) :-
    (   Term == []
    ->  Kind = reserved_symbol
    ;   atom(Term)
    ->  Kind = text
    ;   compound(Term),
        is_stream(Term),
        Kind = stream
    ).
