% Prolog code as data.

:- module(prolog_code, [
    comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, pi_head/2, head_name_arity/3, most_general_goal/2,
    extend_goal/3, is_control_goal/1, is_predicate_indicator/1
]).

%! comma_list(Conjunction, Goals)
%! semicolon_list(Disjunction, Goals)
%  The list of the goals of `(A, B, …)`, or of `(A ; B ; …)`. Either side may be unbound.
comma_list(Term, Goals) :-
    joined(',', Term, Goals).

semicolon_list(Term, Goals) :-
    joined(;, Term, Goals).

joined(Name, Term, Goals) :-
    (   var(Term),
        is_list(Goals)
    ->  Goals = [First|Others],
        join(Others, First, Name, Term)
    ;   '$must_end'([Name], Term),
        operands(Term, Name, Own, []),
        Goals = Own
    ).

join([], Goal, _, Goal).
join([Next|Goals], Goal, Name, Term) :-
    Term =.. [Name, Goal, Rest],
    join(Goals, Next, Name, Rest).

operands(Term, Name, Goals, Tail) :-
    (   compound(Term),
        Term =.. [Name, Left, Right]
    ->  operands(Left, Name, Goals, Rest),
        operands(Right, Name, Rest, Tail)
    ;   Goals = [Term|Tail]
    ).

%! mkconj(First, Second, Conjunction)
%! mkdisj(First, Second, Disjunction)
%  Joins two goals, leaving out a needless `true`, or a needless `false`.
mkconj(A, B, Goal) :-
    (   A == true
    ->  Goal = B
    ;   B == true
    ->  Goal = A
    ;   followed(',', A, B, Goal)
    ).

mkdisj(A, B, Goal) :-
    (   ( A == false ; A == fail )
    ->  Goal = B
    ;   ( B == false ; B == fail )
    ->  Goal = A
    ;   followed(;, A, B, Goal)
    ).

followed(Name, A, B, Goal) :-
    '$must_end'([Name], A),
    operands(A, Name, [First|Others], [B]),
    join(Others, First, Name, Goal).

%! pi_head(Indicator, Head)
%! head_name_arity(Head, Name, Arity)
%  The `Name/Arity` of a head, or a head that has them.
pi_head(Indicator, Head) :-
    '$must_end'([:], Indicator),
    '$must_end'([:], Head),
    (   ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator = Module:Plain,
        Head = Module:Own,
        pi_head(Plain, Own)
    ;   subsumes_term(_//_, Indicator)
    ->  Indicator = Name//Shown,
        Arity is Shown + 2,
        functor(Head, Name, Arity)
    ;   Indicator = Name/Arity,
        functor(Head, Name, Arity)
    ).

head_name_arity(Head, Name, Arity) :-
    functor(Head, Name, Arity).

%! most_general_goal(Goal, General)
%  The same goal with new variables as its arguments.
most_general_goal(Goal, General) :-
    pi_head(Indicator, Goal),
    pi_head(Indicator, General).

%! extend_goal(Goal, Arguments, Extended)
%  The goal that `call` makes of a goal and more arguments.
extend_goal(Goal, Arguments, Extended) :-
    '$must_end'([:], Goal),
    (   var(Goal)
    ->  Extended =.. [call, Goal|Arguments]
    ;   Goal = Module:Plain
    ->  extend_goal(Plain, Arguments, Own),
        Extended = Module:Own
    ;   must_be(list, Arguments),
        control:extended(Goal, Arguments, Extended)
    ).

%! is_control_goal(Goal)
%  Whether a goal is made with `,`, `;`, `->`, `*->` or `\+`.
is_control_goal(Goal) :-
    nonvar(Goal),
    memberchk(Goal, [(_, _), (_ ; _), '|'(_, _), (_ -> _), (_ *-> _), \+ _]).

%! is_predicate_indicator(Term)
%  Whether a term is `Name/Arity` or `Name//Arity`, perhaps with a module.
is_predicate_indicator(Term) :-
    ground(Term),
    (   Term = Module:Plain
    ->  atom(Module)
    ;   Plain = Term
    ),
    memberchk(Plain, [Name/Arity, Name//Arity]),
    atom(Name),
    is_of_type(nonneg, Arity).
