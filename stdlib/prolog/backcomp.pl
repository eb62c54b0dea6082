% Old names.
%
% Textbooks and older programs use these. Each entry says what to write today.

:- module(backcomp, [
    concat/3, merge/3, merge_set/3, checklist/2, sublist/3, proper_list/1, 'C'/3, free_variables/2, hash_term/2,
    feature/2, set_feature/2, flush/0, write_ln/1, displayq/1, displayq/2, read_clause/1, read_clause/2,
    read_variables/2, read_variables/3, at_initialization/1, setup_and_call_cleanup/3, index/1, hash/1,
    string_to_list/2, substring/4, atom_prefix/2, atomic_concat/3, set_prolog_stack/2
]).

%! concat(Front, Back, Whole)
%  As `atom_concat`.
concat(Front, Back, Whole) :-
    atom_concat(Front, Back, Whole).

%! merge(Sorted, Other, Merged)
%  Joins two sorted lists into one, keeping duplicates.
merge([], Ys, Ys).
merge([X|Xs], Ys, Merged) :-
    merge_onto(Ys, X, Xs, Merged).

merge_onto([], X, Xs, [X|Xs]).
merge_onto([Y|Ys], X, Xs, Merged) :-
    (   X @=< Y
    ->  Merged = [X|Rest],
        merge(Xs, [Y|Ys], Rest)
    ;   Merged = [Y|Rest],
        merge_onto(Ys, X, Xs, Rest)
    ).

%! merge_set(Set, Other, Union)
%  As `ord_union`.
merge_set(Set, Other, Union) :-
    ord_union(Set, Other, Union).

%! checklist(Goal, List)
%  As `maplist`.
:- meta_predicate checklist(1, +).
checklist(Goal, List) :-
    maplist(Goal, List).

%! sublist(Test, List, Kept)
%  As `include`.
:- meta_predicate sublist(1, +, ?).
sublist(Test, List, Kept) :-
    include(Test, List, Kept).

%! proper_list(Term)
%  As `is_list`.
proper_list(Term) :-
    is_list(Term).

%! 'C'(List, First, Rest)
%  As `List = [First|Rest]`. Grammar rules used to be translated to this.
'C'([First|Rest], First, Rest).

%! free_variables(Term, Variables)
%  As `term_variables`.
free_variables(Term, Variables) :-
    term_variables(Term, Variables).

%! hash_term(Term, Hash)
%  As `term_hash`.
hash_term(Term, Hash) :-
    term_hash(Term, Hash).

%! feature(Flag, Value)
%! set_feature(Flag, Value)
%  As `current_prolog_flag` and `set_prolog_flag`.
feature(Flag, Value) :-
    current_prolog_flag(Flag, Value).

set_feature(Flag, Value) :-
    set_prolog_flag(Flag, Value).

%! flush
%  As `flush_output`.
flush :-
    flush_output.

%! write_ln(Term)
%  As `writeln`.
write_ln(Term) :-
    writeln(Term).

%! displayq(Term)
%! displayq(Stream, Term)
%  As `write_term` with the options `quoted(true)` and `ignore_ops(true)`.
displayq(Term) :-
    write_term(Term, [quoted(true), ignore_ops(true)]).

displayq(Stream, Term) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%! read_clause(Term)
%! read_clause(Stream, Term)
%  As `read`.
read_clause(Term) :-
    read(Term).

read_clause(Stream, Term) :-
    read(Stream, Term).

%! read_variables(Term, Names)
%! read_variables(Stream, Term, Names)
%  As `read_term` with the option `variable_names(Names)`.
read_variables(Term, Names) :-
    read_term(Term, [variable_names(Names)]).

read_variables(Stream, Term, Names) :-
    read_term(Stream, Term, [variable_names(Names)]).

%! at_initialization(Goal)
%  As `initialization`.
:- meta_predicate at_initialization(0).
at_initialization(Goal) :-
    initialization(Goal).

%! setup_and_call_cleanup(Setup, Goal, Cleanup)
%  As `setup_call_cleanup`.
:- meta_predicate setup_and_call_cleanup(0, 0, 0).
setup_and_call_cleanup(Setup, Goal, Cleanup) :-
    setup_call_cleanup(Setup, Goal, Cleanup).

%! index(Head)
%! hash(Head)
%  Succeeds. These asked for an index, and bbl makes its indexes when calls need them.
index(_).

hash(_).

%! string_to_list(String, Codes)
%  As `string_codes`.
string_to_list(String, Codes) :-
    string_codes(String, Codes).

%! substring(String, Start, Length, Part)
%  As `sub_string`, but the first character is number 1.
substring(String, Start, Length, Part) :-
    Before is Start - 1,
    sub_string(String, Before, Length, _, Part).

%! atom_prefix(Atom, Prefix)
%  As `sub_atom(Atom, 0, _, _, Prefix)`.
atom_prefix(Atom, Prefix) :-
    must_be(atomic, Prefix),
    sub_atom(Atom, 0, _, _, Prefix).

%! atomic_concat(Front, Back, Whole)
%  As `atomic_list_concat([Front, Back], Whole)`.
atomic_concat(Front, Back, Whole) :-
    atomic_list_concat([Front, Back], Whole).

%! set_prolog_stack(Stack, Setting)
%  Warns that it has no effect, since bbl's stacks grow as needed up to the limit that `--memory` sets.
set_prolog_stack(Stack, Setting) :-
    must_be(atom, Stack),
    must_be(compound, Setting),
    '$report_warning'('`set_prolog_stack/2` has no effect in bbl, where `--memory` sets the limit').
