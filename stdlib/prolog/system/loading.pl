% Loading files.
%
% Rust reads a file and adds its plain clauses as it goes. Any other sentence, such as a directive or a grammar rule,
% comes to the loop in read_all/0.

:- module(loading, [
    consult/1, '.'/2, ensure_loaded/1, use_module/1, use_module/2, (initialization)/1, (initialization)/2,
    style_check/1, '$consult'/1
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

%! use_module(File)
%! use_module(File, Imports)
%  Loads a module once, and imports all or some of its exports.
:- meta_predicate use_module(:).
use_module(Files) :-
    load_all(Files, once, all).

:- meta_predicate use_module(:, +).
use_module(File, Imports) :-
    (   Imports == all
    ->  true
    ;   nonvar(Imports),
        Imports = except(Unwanted)
    ->  must_be(list, Unwanted)
    ;   must_be(list, Imports)
    ),
    load_all(File, once, Imports).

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
    ;   strip_module(Goal, _, Plain),
        copy_term_nat(Plain, Shown),
        numbervars(Shown),
        format(atom(Message), 'the goal `~q` failed', [Shown]),
        '$report_warning'(Message)
    ).

main(Goal) :-
    strip_module(Goal, Module, main),
    \+ current_predicate(Module:main/0),
    current_predicate(Module:main/1),
    !,
    current_prolog_flag(argv, Arguments),
    main(Module:main(Arguments)).
main(Goal) :-
    (   catch(Goal, Ball, ( '$report_error'(Ball), halt(2) ))
    ->  halt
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

% When is `always` or `once`. Imports is `all`, a list, or except(List).
load_all(Qualified, When, Imports) :-
    '$must_end'([:, '.'], Qualified),
    strip_module(Qualified, Module, Files),
    (   is_list(Files),
        \+ ( Files = [Code|_], integer(Code) )
    ->  forall(member(File, Files), load_all(Module:File, When, Imports))
    ;   load(Module, Files, When, Imports)
    ).

load(Module, File, When, Imports) :-
    '$open_source'(Module:File, When, Number, Action),
    (   Action == read
    ->  call_cleanup(( read_all, '$import'(Number, Module, Imports), run_on_load ), '$close_source')
    ;   Action = babel(Path, Needed)
    ->  load_all(Needed, always, all),
        '$load_babel'(Path)
    ;   '$import'(Number, Module, Imports)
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
    (   '$only_checking'
    ->  expansion:translated(Term, Expanded)
    ;   expansion:expand(Module, Term, Expanded)
    ),
    (   is_list(Expanded)
    ->  forall(member(Each, Expanded), store(Each, Module))
    ;   store(Expanded, Module)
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
    '$add_clause'(Clause).

directive(module(Name, Exports), _) :- !,
    must_be(list, Exports),
    partition(is_operator, Exports, Operators, Predicates),
    maplist(call, Operators),
    '$begin_module'(Name, Predicates).
directive(table(_), _) :- !,
    existence_error(source_sink, library(tabling)).
directive(include(File), _) :- !,
    '$include'(File).
directive(Directive, Module) :-
    Directive =.. [Property, Predicates],
    memberchk(Property, [wait, sequential, parallel, immediate]),
    \+ current_predicate(Module:Property/1),
    !,
    declarations:declare_all(Predicates, Module, Property).
directive(encoding(Name), _) :- !,
    '$set_encoding'(Name).
directive(Directive, _) :-
    memberchk(Directive, [public(_), mode(_), endif]),
    !.
directive(if(Test), Module) :- !,
    (   catch(Module:Test, Ball, ( '$report_error'(Ball), fail ))
    ->  true
    ;   skip_branch(0, choosing)
    ).
directive(Directive, _) :-
    memberchk(Directive, [else, elif(_)]),
    !,
    skip_branch(0, done).
directive(Directive, _) :-
    '$only_checking',
    \+ declares(Directive),
    !.
directive(Goal, Module) :-
    expect_success(Module:Goal).

is_operator(Export) :-
    nonvar(Export),
    Export = op(_, _, _).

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
        consult, '.', expects_dialect
    ]).

run_on_load :-
    (   '$next_on_load'(Goal)
    ->  reporting(Goal),
        run_on_load
    ;   true
    ).
