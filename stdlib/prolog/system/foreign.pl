% C functions.

:- module(foreign, [foreign/2, foreign/3]).

%! foreign(Library, Signature)
%! foreign(Library, Signature, Options)
%  Declares a C function as a predicate, as in `foreign('libm.so.6', cos(double) -> double, [pure])`. `as(Name)` renames
%  it.
:- meta_predicate foreign(:, +).
foreign(Library, Signature) :-
    foreign(Library, Signature, []).

:- meta_predicate foreign(:, +, +).
foreign(Qualified, Signature, Options) :-
    strip_module(Qualified, Module, Written),
    must_be(list, Options),
    forall(member(Option, Options), foreign_option(Option)),
    '$find_foreign'(Written, Signature, Library),
    Signature = (Function -> Type),
    Function =.. [Symbol|Types],
    exclude(==(varargs), Types, Passed),
    (   memberchk(as(Name), Options)
    ->  true
    ;   Name = Symbol
    ),
    (   memberchk(pure, Options)
    ->  Caller = call_pure_foreign
    ;   Caller = call_foreign
    ),
    same_length(Arguments, Passed),
    (   Type == void
    ->  All = Arguments
    ;   append(Arguments, [Result], All)
    ),
    Head =.. [Name|All],
    Body =.. [Caller, Library, Signature, Arguments, Result],
    functor(Head, _, Count),
    dynamic(Module:Name/Count),
    retractall(Module:Head),
    assertz(Module:(Head :- Body)).

foreign_option(Option) :-
    must_be(nonvar, Option),
    (   Option == pure
    ->  true
    ;   Option = as(Name)
    ->  must_be(atom, Name)
    ;   domain_error(foreign_option, Option)
    ).

%! call_foreign(Library, Signature, Arguments, Result)
%! call_pure_foreign(Library, Signature, Arguments, Result)
%  Calls a C function that has side effects, or has none.
