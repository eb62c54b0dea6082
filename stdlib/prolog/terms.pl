% Comparing, mapping and hashing terms.

:- module(terms, [
    variant/2, subsumes_chk/2, subsumes/2, term_subsumer/3, term_factorized/3, same_functor/2, same_functor/3,
    same_functor/4, mapargs/3, mapsubterms/3, mapsubterms_var/3, foldsubterms/4, foldsubterms/5
]).

%! term_hash(Term, Hash)
%! term_hash(Term, Depth, Range, Hash)
%  An integer that equal terms share, or no binding if the term has variables. Only Depth levels of the term count.

%! variant_hash(Term, Hash)
%! variant_sha1(Term, Hash)
%  An integer, or an atom of 40 hexadecimal digits, that is the same for terms that differ only in their variables.

%! term_size(Term, Cells)
%  How many cells of memory a term takes, counting shared parts once.

%! variant(Term, Other)
%  As `=@=`.
variant(Term, Other) :-
    Term =@= Other.

%! subsumes_chk(General, Specific)
%! subsumes(General, Specific)
%  As `subsumes_term`. The second also unifies the terms.
subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%! term_subsumer(Term, Other, General)
%  The most specific term of which both are instances.
term_subsumer(Term, Other, General) :-
    rb_empty(Empty),
    generalise(Term, Other, Own, Empty, _),
    General = Own.

% The same two parts always get the same result, which also ends the walk on cyclic terms.
generalise(A, B, General, Known, More) :-
    (   A == B
    ->  General = A,
        More = Known
    ;   rb_lookup(A-B, General, Known)
    ->  More = Known
    ;   rb_insert(Known, A-B, General, Noted),
        (   compound(A),
            compound(B),
            same_functor(A, B)
        ->  same_functor(A, General),
            maplist(arguments, [A, B, General], [As, Bs, Gs]),
            foldl(generalise, As, Bs, Gs, Noted, More)
        ;   More = Noted
        )
    ).

arguments(Term, Arguments) :-
    compound_name_arguments(Term, _, Arguments).

%! term_factorized(Term, Skeleton, Substitutions)
%  Puts a variable in place of each compound that occurs more than once, and lists these as `Variable = Part`.
term_factorized(Term, Skeleton, Substitutions) :-
    rb_empty(Empty),
    note_parts(Term, Empty, Parts),
    rb_visit(Parts, Pairs),
    convlist(substitution(Parts), Pairs, Own),
    factor(Parts, Term, Factored),
    Skeleton-Substitutions = Factored-Own.

% Maps each compound to `once` or to again(Variable).
note_parts(Term, Known, Parts) :-
    (   \+ compound(Term)
    ->  Parts = Known
    ;   rb_update(Known, Term, again(_), Parts)
    ->  true
    ;   rb_insert(Known, Term, once, Noted),
        arguments(Term, Arguments),
        foldl(note_parts, Arguments, Noted, Parts)
    ).

substitution(Parts, Term-again(Variable), Variable = Factored) :-
    mapargs(factor(Parts), Term, Factored).

factor(Parts, Term, Factored) :-
    (   \+ compound(Term)
    ->  Factored = Term
    ;   rb_lookup(Term, again(Variable), Parts)
    ->  Factored = Variable
    ;   mapargs(factor(Parts), Term, Factored)
    ).

%! same_functor(Term, Other)
%! same_functor(Term, Other, Arity)
%! same_functor(Term, Other, Name, Arity)
%  Two terms have the same name and arity. Either may be unbound.
same_functor(Term, Other) :-
    same_functor(Term, Other, _, _).

same_functor(Term, Other, Arity) :-
    same_functor(Term, Other, _, Arity).

same_functor(Term, Other, Name, Arity) :-
    (   var(Term),
        nonvar(Other)
    ->  same_functor(Other, Term, Name, Arity)
    ;   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        \+ atomic(Other),
        compound_name_arity(Other, Name, Arity)
    ;   functor(Term, Name, Arity),
        functor(Other, Name, Arity)
    ).

%! mapargs(Goal, Term, Mapped)
%  As `maplist`, on the arguments of two terms with the same name.
:- meta_predicate mapargs(2, ?, ?).
mapargs(Goal, Term, Mapped) :-
    same_functor(Term, Mapped),
    (   compound(Term)
    ->  arguments(Term, As),
        arguments(Mapped, Bs),
        maplist(Goal, As, Bs)
    ;   true
    ).

%! mapsubterms(Goal, Term, Mapped)
%! mapsubterms_var(Goal, Term, Mapped)
%  Replaces each outermost part of a term for which `Goal(Part, New)` succeeds. Only the second tries variables.
:- meta_predicate mapsubterms(2, ?, ?).
mapsubterms(Goal, Term, Mapped) :-
    foldsubterms(map_bound(Goal), Term, Mapped, none, _).

:- meta_predicate mapsubterms_var(2, ?, ?).
mapsubterms_var(Goal, Term, Mapped) :-
    foldsubterms(map_any(Goal), Term, Mapped, none, _).

map_bound(Goal, Part, New, State, State) :-
    nonvar(Part),
    call(Goal, Part, New).

map_any(Goal, Part, New, State, State) :-
    call(Goal, Part, New).

%! foldsubterms(Goal, Term, Start, End)
%! foldsubterms(Goal, Term, Mapped, Start, End)
%  As `mapsubterms_var`, with a state: calls `Goal(Part, Before, After)`, or `Goal(Part, New, Before, After)`.
:- meta_predicate foldsubterms(3, +, +, -).
foldsubterms(Goal, Term, Start, End) :-
    foldsubterms(fold_only(Goal), Term, _, Start, End).

:- meta_predicate foldsubterms(4, +, ?, +, -).
foldsubterms(Goal, Term, Mapped, Start, End) :-
    must_be(acyclic, Term),
    fold_part(Goal, Term, Mapped, Start, End).

fold_only(Goal, Part, _, Before, After) :-
    call(Goal, Part, Before, After).

fold_part(Goal, Term, Mapped, Start, End) :-
    (   call(Goal, Term, Mapped, Start, End)
    ->  true
    ;   is_list(Term)
    ->  foldl(fold_part(Goal), Term, Mapped, Start, End)
    ;   compound(Term)
    ->  same_functor(Term, Mapped),
        arguments(Term, As),
        arguments(Mapped, Bs),
        foldl(fold_part(Goal), As, Bs, Start, End)
    ;   Mapped = Term,
        End = Start
    ).
