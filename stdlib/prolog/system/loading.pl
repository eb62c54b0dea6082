% Loading files.
%
% Rust reads a file and adds its clauses and grammar rules as it goes. Any other sentence, such as a directive, comes to
% the loop in read_all/0.
%
% A predicate is compiled whole at its first call, and every program waits for those that load it. So what is seldom
% needed is kept in predicates of its own.

:- module(loading, [
    consult/1, '.'/2, ensure_loaded/1, (initialization)/1, (initialization)/2, style_check/1, '$consult'/1,
    load_files/1, load_files/2, reconsult/1, make/0, source_file/1, source_file/2, prolog_load_context/2,
    source_location/2
]).

%! consult(File)
%  Loads a file, replacing all that it defined before. `[File]` is short for it.
:- meta_predicate consult(:).
consult(Files) :-
    load_all(Files, always, all).

% `[File, …]` as a goal.
:- meta_predicate '.'(:, +).
'.'(Qualified, Files) :-
    strip_module(Qualified, Module, File),
    consult(Module:[File|Files]).

% The top level calls this to load a file.
'$consult'(File) :-
    load(user, File, always, all).

%! ensure_loaded(File)
%  Loads a file unless it has been loaded.
:- meta_predicate ensure_loaded(:).
ensure_loaded(Files) :-
    load_all(Files, once, all).

%! load_files(Files)
%! load_files(Files, Options)
%  Loads files. The options are `if(true)`, `if(changed)` or `if(not_loaded)`, `imports(List)` and `silent(true)`.
:- meta_predicate load_files(:).
load_files(Files) :-
    load_files(Files, []).

:- meta_predicate load_files(:, +).
load_files(Files, Options) :-
    must_be(list, Options),
    forall(member(Option, Options), load_option(Option)),
    option(if(Condition), Options, true),
    option(imports(Imports), Options, all),
    (   Condition == true
    ->  load_all(Files, always, Imports)
    ;   Condition == changed
    ->  load_all(Files, changed, Imports)
    ;   load_all(Files, once, Imports)
    ).

load_option(Option) :-
    must_be(ground, Option),
    (   memberchk(Option, [if(true), if(changed), if(not_loaded), imports(_), silent(true), silent(false)])
    ->  true
    ;   domain_error(load_option, Option)
    ).

%! reconsult(File)
%  An older name for `consult`.
:- meta_predicate reconsult(:).
reconsult(Files) :-
    consult(Files).

%! make
%  Loads again every Prolog file that has changed since it was read.
make :-
    '$loaded_files'(Files),
    findall(Path, ( member(file(_, Path, _, Module, _, true), Files), load(Module, Path, always, []) ), Paths),
    plunit:after_make(Paths).

%! source_file(File)
%! source_file(Head, File)
%  Each file that has been loaded, or the one that defines a predicate.
source_file(File) :-
    '$loaded_files'(Files),
    member(file(_, File, _, _, _, _), Files).

:- meta_predicate source_file(:, ?).
source_file(Head, File) :-
    predicate_property(Head, file(File)).

%! prolog_load_context(Key, Value)
%  While a file is being loaded, its `module`, `dialect`, `source`, `directory`, and the `file` that it is including.
prolog_load_context(Key, Value) :-
    '$load_context'(context(Module, Dialect, Source, File, _)),
    file_directory_name(File, Folder),
    Context = [module-Module, dialect-Dialect, source-Source, file-File, directory-Folder],
    (   var(Key)
    ->  member(Key-Value, Context)
    ;   memberchk(Key-Value, Context)
    ).

%! source_location(File, Line)
%  Where the sentence that is being loaded starts.
source_location(File, Line) :-
    '$load_context'(context(_, _, _, File, Line)).

%! initialization(Goal)
%! initialization(Goal, When)
%  Runs a goal after its file has loaded. With `main`, halts after that.
:- meta_predicate initialization(0).
initialization(Goal) :-
    (   '$on_load'(loading:expect_success(Goal))
    ->  true
    ;   expect_success(Goal)
    ).

:- meta_predicate initialization(0, +).
initialization(Goal, When) :-
    must_be(atom, When),
    (   When == main
    ->  (   '$on_load'(loading:main(Goal))
        ->  true
        ;   '$report_warning'('no file is being loaded, so there is no main goal')
        )
    ;   When == now
    ->  expect_success(Goal)
    ;   memberchk(When, [after_load, program])
    ->  initialization(Goal)
    ;   memberchk(When, [restore, restore_state, prepare_state])
    ->  '$report_warning'('a saved state runs no goals, so this one runs after loading'),
        initialization(Goal)
    ;   domain_error(initialization_type, When)
    ).

expect_success(Goal) :-
    (   call(Goal)
    ->  true
    ;   report_failure(Goal)
    ).

report_failure(Goal) :-
    strip_module(Goal, _, Plain),
    copy_term_nat(Plain, Shown),
    numbervars(Shown),
    format(atom(Message), 'the goal `~q` failed', [Shown]),
    '$report_warning'(Message).

main(Goal) :-
    strip_module(Goal, Module, main),
    \+ '$is_predicate'(Module:(main/0)),
    '$is_predicate'(Module:(main/1)),
    !,
    current_prolog_flag(argv, Arguments),
    main(Module:main(Arguments)).
main(Goal) :-
    (   catch(Goal, Ball, ( '$report_error'(Ball), halt(2) ))
    ->  (   main:wants_prompt
        ->  true
        ;   halt
        )
    ;   '$report_warning'('the main goal failed'),
        halt(1)
    ).

%! expects_dialect(Dialect)
%  Has the rest of the file read with the syntax, the operators and the quotes of `swi`, `iso` or `bbl`.

%! style_check(Option)
%  Turns a warning of loading on or off, as in `style_check(-singleton)` or `style_check(+discontiguous)`.
style_check(Changes) :-
    (   is_list(Changes)
    ->  maplist('$style_check', Changes)
    ;   '$style_check'(Changes)
    ).

% When is `always`, `changed` or `once`. Imports is as for modules:import_from/3.
load_all(Qualified, When, Imports) :-
    '$must_end'([:, '.'], Qualified),
    strip_module(Qualified, Module, Files),
    (   is_list(Files),
        \+ spells_name(Files)
    ->  forall(member(File, Files), load_all(Module:File, When, Imports))
    ;   load(Module, Files, When, Imports)
    ).

% Whether a list is the text of one name, as "queens" is, and not a list of names.
spells_name([First|Rest]) :-
    (   integer(First)
    ->  true
    ;   Rest \== [],
        is_of_type(chars, [First|Rest]),
        \+ '$find_source'(First, _)
    ).

load(Module, Specification, When, Imports) :-
    (   atom(Specification),
        When \== changed
    ->  load_source(Module, Specification, When, Imports)
    ;   find_and_load(Module, Specification, When, Imports)
    ).

find_and_load(_, library(Name), _, _) :-
    nonvar(Name),
    is_built_in(Name),
    !.
find_and_load(Module, Specification, When, Imports) :-
    file_search:source(Specification, File),
    how_often(When, File, Often),
    load_source(Module, File, Often, Imports).

load_source(Module, File, Often, Imports) :-
    '$open_source'(Module:File, Often, Number, Action),
    (   Action == read
    ->  call_cleanup(read_file(Number, Module, Imports), '$close_source')
    ;   use_unread(Action, Number, Module, Imports)
    ).

read_file(Number, Module, Imports) :-
    read_all,
    import_file(Number, Module, Imports),
    run_on_load.

use_unread(babel(Path, Needed), _, _, _) :-
    load_all(Needed, always, all),
    '$load_babel'(Path).
use_unread(library(Name), _, Module, Imports) :-
    modules:import_from(library(Name), Module, Imports).
use_unread(skip, Number, Module, Imports) :-
    import_file(Number, Module, Imports).

% The libraries of other Prologs that only give what bbl has without them.
is_built_in(Name) :-
    memberchk(Name, [
        system, apply_macros, listing, make, dialect, autoload, operators, prolog_stack, iso_ext, freeze
    ]).

how_often(changed, File, Often) :- !,
    (   '$find_source'(File, Path),
        '$loaded_files'(Files),
        memberchk(file(_, Path, _, _, _, true), Files)
    ->  Often = always
    ;   Often = once
    ).
how_often(Often, _, Often).

import_file(Number, Into, Imports) :-
    (   '$file_module'(Number, Module)
    ->  modules:import_from(module(Module), Into, Imports)
    ;   true
    ).

read_all :-
    (   '$next_sentence'(true, Module, Term)
    ->  reporting(sentence(Module, Term)),
        read_all
    ;   true
    ).

% Runs a goal, and reports its error so that loading can go on.
:- meta_predicate reporting(0).
reporting(Goal) :-
    \+ \+ catch('$call_in'(system, Goal), Ball, '$report_error'(Ball)).

sentence(Module, Term) :-
    (   \+ '$expands'(Module),
        Term = (:- Directive),
        callable(Directive)
    ->  directive(Directive, Module)
    ;   expand_and_store(Module, Term)
    ).

expand_and_store(Module, Term) :-
    (   '$only_checking'
    ->  expansion:translated(Term, Expanded)
    ;   expansion:expand(Module, Term, Expanded)
    ),
    (   is_list(Expanded)
    ->  forall(member(Each, Expanded), store_expanded(Each, Module))
    ;   store_expanded(Expanded, Module)
    ).

% Unit tests are picked out last, since a program's own expansion may make them.
store_expanded(Term, Module) :-
    (   sub_atom(Module, 0, _, _, plunit_),
        plunit:expanded(Term, Module, Clauses)
    ->  forall(member(Each, Clauses), store(Each, Module))
    ;   store(Term, Module)
    ).

store(Term, _) :-
    var(Term),
    !,
    instantiation_error(Term).
store((:- Directive), Module) :- !,
    must_be(callable, Directive),
    directive(Directive, Module).
store((?- Directive), Module) :- !,
    store((:- Directive), Module).
store(Clause, _) :-
    (   expansion:system_hook(Clause, Hook)
    ->  '$add_clause'(Hook)
    ;   '$add_clause'(Clause)
    ).

directive(Directive, Module) :-
    functor(Directive, Name, Arity),
    (   is_special(Name, Arity, Module)
    ->  special(Directive, Module)
    ;   '$only_checking',
        \+ declares(Directive)
    ->  true
    ;   expect_success(Module:Directive)
    ).

% Whether a directive is not just a goal.
is_special(module, 2, _).
is_special(table, 1, _).
is_special(include, 1, _).
is_special(encoding, 1, _).
is_special(public, 1, _).
is_special(mode, 1, _).
is_special(if, 1, _).
is_special(elif, 1, _).
is_special(else, 0, _).
is_special(endif, 0, _).
is_special(Property, 1, Module) :-
    ( Property == wait ; Property == sequential ; Property == parallel ; Property == immediate ),
    \+ '$is_predicate'(Module:(Property/1)).

special(module(Name, Exports), _) :- !,
    must_be(list, Exports),
    '$begin_module'(Name),
    forall(member(Export, Exports), modules:add_export(Name, Export)).
special(table(Predicates), Module) :- !,
    table(Module:Predicates).
special(include(File), _) :- !,
    '$include'(File).
special(encoding(Name), _) :- !,
    '$set_encoding'(Name).
special(public(_), _) :- !.
special(mode(_), _) :- !.
special(if(Test), Module) :- !,
    (   catch(Module:Test, Ball, ( '$report_error'(Ball), fail ))
    ->  true
    ;   skip_branch(0, choosing)
    ).
special(elif(_), _) :- !,
    skip_branch(0, done).
special(else, _) :- !,
    skip_branch(0, done).
special(endif, _) :- !.
special(Declaration, Module) :-
    Declaration =.. [Property, Predicates],
    declarations:declare_all(Predicates, Module, Property).

% Passes over a branch of `:- if`. Depth counts the conditionals nested in it. State is `choosing` until a branch has
% been taken, and then `done`.
skip_branch(Depth, State) :-
    (   '$next_sentence'(false, Module, Term)
    ->  (   nonvar(Term),
            Term = (:- Directive),
            nonvar(Directive)
        ->  true
        ;   Directive = none
        ),
        (   Directive = if(_)
        ->  Deeper is Depth + 1,
            skip_branch(Deeper, State)
        ;   Directive == endif
        ->  (   Depth =:= 0
            ->  true
            ;   Outer is Depth - 1,
                skip_branch(Outer, State)
            )
        ;   Depth =:= 0,
            State == choosing,
            Directive == else
        ->  true
        ;   Depth =:= 0,
            State == choosing,
            Directive = elif(Test)
        ->  directive(if(Test), Module)
        ;   skip_branch(Depth, State)
        )
    ;   syntax_error('this `:- if` has no `:- endif`')
    ).

% Whether a directive only declares something, so that `bbl check` runs it.
declares((A, B)) :- !,
    declares(A),
    declares(B).
declares(Directive) :-
    nonvar(Directive),
    functor(Directive, Name, _),
    memberchk(Name, [
        op, dynamic, discontiguous, multifile, meta_predicate, set_prolog_flag, style_check, use_module, ensure_loaded,
        consult, '.', expects_dialect, reexport, export, import, module_transparent, thread_local, autoload, load_files,
        create_prolog_flag, begin_tests, end_tests
    ]).

run_on_load :-
    (   '$next_on_load'(Goal)
    ->  reporting(Goal),
        run_on_load
    ;   true
    ).
