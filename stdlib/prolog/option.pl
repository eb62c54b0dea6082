% Lists of options.
%
% An option is written `name(Value)` or `name = Value`. If a list has both forms, the first form counts.

:- module(option, [option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3]).

%! option(Option, Options)
%! option(Option, Options, Default)
%  Looks up an option such as `depth(D)`. If the list lacks it, this fails, or gives its argument the default.
option(Option, Options) :-
    must_be(list, Options),
    find(Option, Options, Found),
    Option = Found.

option(Option, Options, Default) :-
    (   find(Option, Options, Found)
    ->  Option = Found
    ;   arg(1, Option, Default)
    ).

% Found is the first option with the name and arity of Wanted.
find(Wanted, Options, Found) :-
    functor(Wanted, Name, Arity),
    functor(Found, Name, Arity),
    (   memberchk(Found, Options)
    ->  true
    ;   Arity =:= 1,
        arg(1, Found, Value),
        memberchk(Name = Value, Options)
    ).

%! select_option(Option, Options, Rest)
%! select_option(Option, Options, Rest, Default)
%  As `option`, and takes the option out of the list.
select_option(Option, Options, Rest) :-
    take(Option, Options, Found, Others),
    Option = Found,
    Rest = Others.

select_option(Option, Options, Rest, Default) :-
    (   take(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   Rest = Options,
        arg(1, Option, Default)
    ).

take(Wanted, Options, Found, Others) :-
    functor(Wanted, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Others)
    ->  true
    ;   Arity =:= 1,
        arg(1, Found, Value),
        selectchk(Name = Value, Options, Others)
    ).

%! merge_options(New, Old, Merged)
%  The new options, and the old ones whose names they lack, all in the form `name(Value)`.
merge_options(New, Old, Merged) :-
    canonical_options(New, Preferred),
    canonical_options(Old, Others),
    (   Preferred == []
    ->  Merged = Others
    ;   Others == []
    ->  Merged = Preferred
    ;   exclude(is_among(Preferred), Others, Kept),
        append(Preferred, Kept, All),
        sort(All, Merged)
    ).

canonical_options(Options, Canonical) :-
    must_be(list, Options),
    maplist(canonical, Options, Canonical).

canonical(Option, Canonical) :-
    must_be(nonvar, Option),
    (   Option = (Name = Value)
    ->  Canonical =.. [Name, Value]
    ;   Canonical = Option
    ).

is_among(Options, Option) :-
    find(Option, Options, _).

%! meta_options(IsGoal, Options, Qualified)
%  Puts the caller's module in front of the value of each option whose name passes the test.
:- meta_predicate meta_options(1, :, -).
meta_options(IsGoal, Given, Qualified) :-
    strip_module(Given, Module, Options),
    must_be(list, Options),
    maplist(qualified(IsGoal, Module), Options, Qualified).

qualified(IsGoal, Module, Option, Qualified) :-
    (   with_value(Option, Name, Value, Qualified, Own:Goal),
        call(IsGoal, Name)
    ->  strip_module(Module:Value, Own, Goal)
    ;   Qualified = Option
    ).

% Changed is an option of the same form and name, with the value New.
with_value(Name = Value, Name, Value, Name = New, New) :- !.
with_value(Option, Name, Value, Changed, New) :-
    Option =.. [Name, Value],
    Changed =.. [Name, New].
