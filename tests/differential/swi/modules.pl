% Modules, loading, expansion and single-sided rules. The files that they need are written first.

file(shapes, ":- module(shapes, [area/2, side//1, op(700, xfx, is_shape)]). :- op(200, xfy, by). area(A by B, C) :- C is A * B. side(N) --> [N]. secret(1).").
file(relay, ":- module(relay, []). :- reexport(shapes, [area/2 as size]). :- reexport(library(lists), [last/2]). :- export(own/1). own(here).").
file(picky, ":- module(picky, [try/1]). :- use_module(shapes, except([area/2 as surface])). try(X) :- surface(by(2, 3), X).").
file(clear, ":- module(clear, [where/1, run/1, here/1]). :- module_transparent where/1, run/1. where(M) :- context_module(M). run(G) :- call(G). here(M) :- context_module(M).").
file(caller, ":- module(caller, [ask/2]). :- use_module(clear). ask(M, X) :- where(M), run(local(X)). local(mine).").
file(context, ":- prolog_load_context(module, M), prolog_load_context(source, S), prolog_load_context(directory, D), source_location(S, L), directory_file_path(D, B, S), print(M-B-L).").
file(plain, "plain(1).").
file(terms, ":- module(terms_user, [twin/1]). term_expansion(pair(X), [twin(X), twin(X)]). pair(a).").

:- forall(file(Name, Text), ( file_name_extension(Name, pl, File), open(File, write, S), write(S, Text), nl(S), close(S) )).
:- working_directory(Here, Here), assertz(user:file_search_path(here, Here)), assertz(user:file_search_path(deep, here(.))).
:- public unused/0.
:- mode(larger(+, +, -)).
:- thread_local scratch/1.
:- require([append/3]).
:- use_module(library(apply_macros)), use_module(library(system)), use_module(library(lists), [reverse/2 as backwards]).

larger(X, Y, Z), X >= Y => Z = X.
larger(_, Y, Z) => Z = Y.
shape(f(X, X, [a|_])) => X = same.
shape(f(_, _, [])) => true.

goal_expansion(double(X, Y), Y is 2 * X).
goal_expansion(logged(G), ( write(log), G )).
doubled(Ys) :- findall(Y, ( member(X, [1, 2]), logged(double(X, Y)) ), Ys).

last(_, mine).

case(( use_module(here(shapes)), area(by(2, 3), _), phrase(side(_), [4]) )).
case(( current_op(_, _, is_shape) ; current_op(_, _, by) ; current_op(_, _, shapes:by) )).
case(( module_property(shapes, exports(Exports)), msort(Exports, Sorted), print(Sorted), fail )).
case(( current_module(shapes), \+ current_module(nowhere) )).
case(( import(shapes:secret/1), secret(_) )).
case(( use_module(relay, [size/2, own/1]), size(by(1, 2), _), own(_) )).
case(( load_files(picky, [if(not_loaded)]), try(_) )).
case(( load_files(caller), ask(_, _), use_module(clear), here(_), where(_) )).
case(context_module(_)).
case(@(context_module(_), shapes)).
case(( add_import_module(child, caller, start), child:local(_) )).
case(consult("context")).
case(( reconsult(deep(plain)), plain(_), make )).
case(( source_file(plain(_), File), source_file(File), file_base_name(File, Base), print(Base), fail )).
case(( use_module(terms), twin(_) )).
case(( last([1], _), lists:last([1], _), backwards([1, 2], _) )).
case(exists_source(Name)) :- member(Name, [plain, here(plain), missing, library(lists), library(missing), nowhere(plain)]).
case(( absolute_file_name(Name, Path, Options), file_base_name(Path, Base), print(Base), fail )) :-
    member(Name-Options, [
        plain-[extensions([pl]), access(read)], plain-[file_type(prolog), access(exist)], here(plain)-[], missing-[access(read)],
        missing-[access(read), file_errors(fail)], 'a/../b'-[], a/b-[], nowhere(x)-[], missing-[file_type(prolog)]
    ]).
case(absolute_file_name('/a/./b/../c', _)).
case(absolute_file_name(b, _, [relative_to('/usr')])).
case(\+ \+ file_search_path(here, _)).
case(larger(3, 7, _)).
case(larger(7, 3, 3)).
case(shape(Term)) :- member(Term, [f(same, same, [a]), f(_, _, [a]), f(1, 2, []), _]).
case(doubled(_)).
case(expand_goal((a, \+ double(1, _)), _)).
case(current_predicate(Indicator)) :- member(Indicator, [succ/2, atom_length/_, nothing/_, larger/_, scratch/1]).
case(predicate_property(Head, Property)) :-
    member(Head, [area(_, _), scratch(_), doubled(_)]),
    member(Property, [dynamic, imported_from(_), number_of_clauses(_), line_count(_), transparent]).
case(( module_transparent(late/0), thread_local(more/1), public(late/0), mode(late), det(late/0), require([append/3]) )).
case(( other:export(thing/1), other:reexport(shapes), other:reexport(relay, [own/1]), other:own(_) )).
case(\+ ( source_location(_, _) ; prolog_load_context(file, _) )).
case(predicate_property(shapes:Head, exported)) :- member(Head, [area(_, _), secret(_)]).
case(( assertz(somewhere:only_here(1)), predicate_property(_:only_here(_), number_of_clauses(_)) )).
case(( assertz(elsewhere:just_here(1)), current_predicate(just_here, _:_) )).
