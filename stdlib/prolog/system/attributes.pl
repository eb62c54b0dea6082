% Attributed variables.

:- module(attributes, [
    get_attrs/2, put_attrs/2, del_attrs/1, term_attvars/2, call_residue_vars/2,
    '$project'/2
]).

%! put_attr(Variable, Module, Value)
%! get_attr(Variable, Module, Value)
%! del_attr(Variable, Module)
%  Sets, gets or removes a value that a module attaches to a variable. Backtracking undoes the change. When the variable
%  is bound, `Module:attr_unify_hook(Value, Term)` is called, and the unification fails if that does.

%! attvar(Term)
%  Whether a term is a variable that has an attribute, or that a goal waits for.

%! get_attrs(Variable, Attributes)
%! put_attrs(Variable, Attributes)
%! del_attrs(Variable)
%  The same for all the attributes of `put_attr`, as a term `att(Module, Value, Others)` that ends in `[]`.
get_attrs(Variable, Attributes) :-
    attvar(Variable),
    '$waiting_goals'(Variable, Goals),
    chain(Goals, Attributes).

chain([], []).
chain([Goal|Goals], Attributes) :-
    (   Goal = put_attr(_, Module, Value)
    ->  Attributes = att(Module, Value, Others)
    ;   Attributes = Others
    ),
    chain(Goals, Others).

put_attrs(Variable, Attributes) :-
    '$must_end'([att], Attributes),
    del_attrs(Variable),
    put_each(Attributes, Variable).

put_each(Attributes, Variable) :-
    (   Attributes == []
    ->  true
    ;   Attributes = att(Module, Value, Others),
        put_attr(Variable, Module, Value),
        put_each(Others, Variable)
    ).

del_attrs(Variable) :-
    '$waiting_goals'(Variable, Goals),
    maplist(delete_attribute, Goals).

delete_attribute(Goal) :-
    (   Goal = put_attr(Variable, Module, _)
    ->  del_attr(Variable, Module)
    ;   true
    ).

%! term_attvars(Term, Variables)
%  The variables for which `attvar` holds, in a term and in their own attributes and goals.
term_attvars(Term, Variables) :-
    '$residual_goals'(Term, Goals),
    term_variables(Term-Goals, All),
    include(attvar, All, Variables).

%! call_residue_vars(Goal, Variables)
%  Solves a goal, and gives the variables that it has left with a new attribute or waiting goal.
:- meta_predicate call_residue_vars(0, -).
call_residue_vars(Goal, Variables) :-
    '$swap_residue'(Outer, [[]]),
    call(Goal),
    '$swap_residue'([Noted], []),
    (   Outer = [Earlier]
    ->  append(Noted, Earlier, Both),
        '$swap_residue'(_, [Both])
    ;   true
    ),
    reverse(Noted, InOrder),
    include(attvar, InOrder, Left),
    term_variables(Left, Variables).

%! unifiable(X, Y, Bindings)
%  The bindings, each as `Variable = Value`, that would make two terms equal. It makes none of them.

% The goals that would put back the attributes and the waiting goals of a term's variables.
residual_goals(Term, Goals) :-
    '$residual_goals'(Term, Waiting),
    (   Waiting == []
    ->  Goals = []
    ;   foldl(shown, Waiting, Goals, [])
    ).

% The top level calls this for an answer that has attributes or domains. In the copy, the goals that describe them wait
% for a variable in their place, and so are shown as waiting goals are.
'$project'(Answer, Copy) :-
    '$residual_goals'(Answer, Waiting),
    foldl(projected, Waiting, Goals, []),
    copy_term_nat(Answer-Goals, Copy-Copies),
    (   term_variables(Copy, [First|_])
    ->  maplist(wait_for(First), Copies)
    ;   true
    ).

projected(Waiting, Goals, Tail) :-
    (   ( Waiting = put_attr(_, _, _) ; is_domain(Waiting) )
    ->  shown(Waiting, Goals, Tail)
    ;   Goals = [Waiting|Tail]
    ).

wait_for(Variable, Goal) :-
    (   Goal = Module:Plain,
        is_seen_from_user(Module, Plain)
    ->  '$suspend'([Variable], Plain)
    ;   '$suspend'([Variable], Goal)
    ).

is_seen_from_user(user, _).
is_seen_from_user(clpfd, Goal) :-
    predicate_property(user:Goal, built_in).
is_seen_from_user(Module, Goal) :-
    predicate_property(user:Goal, imported_from(Module)).

is_domain(Waiting) :-
    functor(Waiting, '$fd', 8).

in_clpfd(Goal, [clpfd:Goal|Tail], Tail).

shown(Waiting, Goals, Tail) :-
    is_domain(Waiting),
    !,
    '$fd_goals'(Waiting, Own),
    foldl(in_clpfd, Own, Goals, Tail).
shown(put_attr(Variable, Module, Value), Goals, Tail) :- !,
    (   \+ get_attr(Variable, Module, _)
    ->  Goals = Tail
    ;   current_predicate(Module:attribute_goals/3),
        call(Module:attribute_goals(Variable, Goals, Tail))
    ->  true
    ;   Goals = [put_attr(Variable, Module, Value)|Tail]
    ).
shown(Waiting, [Shown|Tail], Tail) :-
    (   '$dialect'(qualifies_waiting_goals, true),
        Waiting =.. [Name, Condition, Goal],
        ( Name == freeze ; Name == when ),
        \+ subsumes_term(_:_, Goal)
    ->  Shown =.. [Name, Condition, user:Goal]
    ;   Shown = Waiting
    ).
