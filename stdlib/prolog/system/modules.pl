% Modules.

:- module(modules, [
    use_module/1, use_module/2, autoload/1, autoload/2, reexport/1, reexport/2, export/1, import/1, require/1,
    context_module/1, current_module/1, module_property/2, (@)/2
]).

%! use_module(File)
%! use_module(File, Imports)
%  Loads a module once, and imports its exports. Imports is a list, in which `Name/Arity as Other` gives one another
%  name, or is `except(List)`.
:- meta_predicate use_module(:).
use_module(Files) :-
    loading:load_all(Files, once, all).

:- meta_predicate use_module(:, +).
use_module(File, Imports) :-
    check_imports(Imports),
    loading:load_all(File, once, Imports).

check_imports(Imports) :-
    (   Imports == all
    ->  true
    ;   nonvar(Imports),
        Imports = except(Unwanted)
    ->  must_be(list, Unwanted)
    ;   must_be(list, Imports)
    ).

%! autoload(File)
%! autoload(File, Imports)
%  As `use_module`.
:- meta_predicate autoload(:).
autoload(Files) :-
    use_module(Files).

:- meta_predicate autoload(:, +).
autoload(File, Imports) :-
    use_module(File, Imports).

%! reexport(File)
%! reexport(File, Imports)
%  As `use_module`, and exports again all that it imports.
:- meta_predicate reexport(:).
reexport(Files) :-
    reexport(Files, all).

:- meta_predicate reexport(:, +).
reexport(File, Imports) :-
    check_imports(Imports),
    loading:load_all(File, once, again(Imports)).

% From is module(Name) or library(Name). Imports is as for use_module/2, or is again(Imports) for reexport/2.
import_from(From, Into, Wanted) :-
    (   Wanted = again(Imports)
    ->  IsExported = true
    ;   Imports = Wanted,
        IsExported = false
    ),
    exports_of(From, Exports),
    selection(Imports, From, Exports, Selected),
    forall(member(Import, Selected), import_one(Import, From, Into, IsExported)),
    (   is_list(Imports)
    ->  true
    ;   From = module(Module)
    ->  '$import_operators'(Module, Into, IsExported)
    ;   import_one(op(_, _, _), From, Into, IsExported)
    ).

exports_of(module(Module), Exports) :-
    '$exports'(Module, Exports).
exports_of(library(Module), Exports) :-
    '$library_exports'(Module, Exports).

% Each item of Selected is `Name/Arity as NewName`, or an operator.
selection(all, From, Exports, Selected) :- !,
    maplist(named(From, Exports), Exports, Selected).
selection(except(Listed), From, Exports, Selected) :- !,
    maplist(named(From, Exports), Listed, Exceptions),
    findall(Own as Name, (
        member(Own, Exports),
        \+ memberchk(Own as _, Exceptions),
        Own = Name/_
    ;   member(Own as Name, Exceptions),
        Own \= Name/_
    ), Selected).
selection(Listed, From, Exports, Selected) :-
    maplist(named(From, Exports), Listed, Selected).

named(From, Exports, Item, Import) :-
    must_be(nonvar, Item),
    (   Item = op(_, _, _)
    ->  Import = Item
    ;   (   Item = (Indicator as Name)
        ->  plain_indicator(Indicator, Own)
        ;   plain_indicator(Item, Own),
            Own = Name/_
        ),
        Import = (Own as Name),
        (   From = module(_),
            \+ memberchk(Own, Exports)
        ->  permission_error(import, private_procedure, Own)
        ;   true
        )
    ).

plain_indicator(Indicator, Name/Arity) :-
    must_be(ground, Indicator),
    (   Indicator = Name//Visible,
        integer(Visible)
    ->  Arity is Visible + 2
    ;   Indicator = Name/Arity
    ->  true
    ;   type_error(predicate_indicator, Indicator)
    ).

import_one(op(Priority, Type, Name), From, Into, IsExported) :-
    (   From = module(Module)
    ->  forall(current_op(Priority, Type, Module:Name), op(Priority, Type, Into:Name))
    ;   From = library(Module),
        '$import_library_operators'(Module, op(Priority, Type, Name), Into, IsExported)
    ).
import_one(Own/Arity as Name, From, Into, IsExported) :-
    (   From = module(Module)
    ->  '$import'(Module, Own/Arity, Into, Name)
    ;   From = library(Module),
        '$library_exports'(Module, Hidden),
        ( Own \== Name ; memberchk(Own/Arity, Hidden) ),
        '$import_from_library'(Module, Own/Arity, Into, Name)
    ->  true
    ;   % Every module sees the other predicates of the library already.
        true
    ),
    (   IsExported == true
    ->  '$export'(Into, Name/Arity)
    ;   true
    ).

%! export(Indicator)
%  Adds a predicate to the exports of the module.
:- meta_predicate export(:).
export(Qualified) :-
    strip_module(Qualified, Module, Export),
    '$must_end'([','], Export),
    add_export(Module, Export).

add_export(Module, Export) :-
    must_be(nonvar, Export),
    (   Export = op(Priority, Type, Name)
    ->  '$export_op'(Priority, Type, Module:Name)
    ;   Export = (First, Second)
    ->  add_export(Module, First),
        add_export(Module, Second)
    ;   Export = Owner:Indicator
    ->  add_export(Owner, Indicator)
    ;   '$export'(Module, Export)
    ).

%! import(Indicator)
%  Lets the module call a predicate of another, given as `Module:Name/Arity`.
:- meta_predicate import(:).
import(Qualified) :-
    strip_module(Qualified, From, Term),
    (   '$load_context'(context(Into, _, _, _, _))
    ->  true
    ;   Into = user
    ),
    (   callable(Term),
        Term \= _/_,
        Term \= _//_
    ->  functor(Term, Name, Arity)
    ;   plain_indicator(Term, Name/Arity)
    ),
    '$import'(From, Name/Arity, Into, Name).

%! require(Indicators)
%  Raises an error unless all these predicates exist.
:- meta_predicate require(:).
require(Qualified) :-
    strip_module(Qualified, Module, Listed),
    '$must_end'([',', '.'], Listed),
    forall(listed(Listed, Indicator), (
        plain_indicator(Indicator, Name/Arity),
        functor(Head, Name, Arity),
        (   '$properties'(Module:Head, _)
        ->  true
        ;   existence_error(procedure, Name/Arity)
        )
    )).

listed(Term, Item) :-
    (   nonvar(Term),
        ( Term = (First, Rest) ; Term = [First|Rest] )
    ->  ( listed(First, Item) ; listed(Rest, Item) )
    ;   Term \== [],
        Item = Term
    ).

%! context_module(Module)
%  The module of the clause that calls this, or of its caller if its predicate is `module_transparent`.
:- meta_predicate context_module(:).
context_module(Qualified) :-
    strip_module(Qualified, Module, Module).

%! @(Goal, Module)
%  Solves a goal in a module.
:- meta_predicate @(0, +).
@(Qualified, Module) :-
    strip_module(Qualified, Own, Goal),
    (   callable(Goal),
        \+ '$properties'(Module:Goal, _)
    ->  call(Own:Goal)
    ;   call(Module:Goal)
    ).

%! add_import_module(Module, Parent, End)
%  Has a module look in another for the predicates that it lacks, at the `start` or the `end` of its search.

%! current_module(Module)
%  Each module of the program.
current_module(Module) :-
    ( Module == user ; Module == system ; '$is_declared_module'(Module) ),
    !.
current_module(Module) :-
    '$modules'(Modules),
    (   var(Module)
    ->  member(Module, Modules)
    ;   memberchk(Module, Modules)
    ).

%! module_property(Module, Property)
%  The `exports(List)` or the `file(Path)` of a module.
module_property(Module, Property) :-
    current_module(Module),
    (   Property = exports(Exports),
        '$exports'(Module, Exports)
    ;   Property = file(Path),
        '$loaded_files'(Files),
        memberchk(file(_, Path, _, _, [Module], _), Files)
    ).
