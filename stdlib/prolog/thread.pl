% Giving goals to the workers.
%
% Each of these is a search whose alternatives idle workers take. So output and other effects come in the order of a
% sequential run, and a goal that has one waits for those before it.

:- module(thread, [
    concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4, concurrent/3, concurrent_forall/2,
    concurrent_forall/3, concurrent_and/2, concurrent_and/3, first_solution/3, with_mutex/2, mutex_create/1,
    thread_self/1
]).

%! concurrent_maplist(Goal, List)
%! concurrent_maplist(Goal, List1, List2)
%! concurrent_maplist(Goal, List1, List2, List3)
%  As `maplist`, but the workers share the calls. The calls must be independent, and each gives only one solution.
:- meta_predicate concurrent_maplist(1, +).
concurrent_maplist(Goal, Xs) :-
    maplist(job(Goal), Xs, Jobs),
    !,
    share(Jobs).

:- meta_predicate concurrent_maplist(2, ?, ?).
concurrent_maplist(Goal, Xs, Ys) :-
    maplist(job(Goal), Xs, Ys, Jobs),
    !,
    share(Jobs).

:- meta_predicate concurrent_maplist(3, ?, ?, ?).
concurrent_maplist(Goal, Xs, Ys, Zs) :-
    maplist(job(Goal), Xs, Ys, Zs, Jobs),
    !,
    share(Jobs).

% A job is a goal, after the variables whose values are copied back from it.
job(Goal, X, Variables-call(Goal, X)) :-
    term_variables(X, Variables).

job(Goal, X, Y, Variables-call(Goal, X, Y)) :-
    term_variables(X-Y, Variables).

job(Goal, X, Y, Z, Variables-call(Goal, X, Y, Z)) :-
    term_variables(X-Y-Z, Variables).

%! concurrent(Workers, Goals, Options)
%  Solves each goal of a list once, with the workers sharing them. The number of workers is that of `-j`, whatever is
%  asked for here.
:- meta_predicate concurrent(+, :, +).
concurrent(Workers, Qualified, Options) :-
    must_be(positive_integer, Workers),
    must_be(list, Options),
    goals(Qualified, Goals),
    maplist(job(call), Goals, Jobs),
    share(Jobs).

goals(Qualified, Goals) :-
    strip_module(Qualified, Module, Plain),
    must_be(list, Plain),
    maplist(in_module(Module), Plain, Goals).

in_module(Module, Goal, Module:Goal).

% A job that fails ends the search, and so leaves too few results.
share(Jobs) :-
    length(Jobs, Count),
    findall(Values, ( item(Count, Jobs, Values-Goal), ( call(Goal) -> true ; !, fail ) ), Results),
    pairs_keys(Jobs, Results).

% Each of the first Count items. They are halved, so that another worker can take a good share.
item(Count, Items, Item) :-
    (   Count =< 1
    ->  Items = [Item|_]
    ;   Half is Count >> 1,
        (   item(Half, Items, Item)
        ;   Others is Count - Half,
            after(Half, Items, Rest),
            item(Others, Rest, Item)
        )
    ).

after(Count, Items, Rest) :-
    (   Count =:= 0
    ->  Rest = Items
    ;   Items = [_|Others],
        Fewer is Count - 1,
        after(Fewer, Others, Rest)
    ).

%! concurrent_forall(Generator, Test)
%! concurrent_forall(Generator, Test, Options)
%  As `forall`, whose tests the workers share anyway. The number of workers is that of `-j`.
:- meta_predicate concurrent_forall(0, 0).
concurrent_forall(Generator, Test) :-
    forall(Generator, Test).

:- meta_predicate concurrent_forall(0, 0, +).
concurrent_forall(Generator, Test, Options) :-
    must_be(list, Options),
    forall(Generator, Test).

%! concurrent_and(Generator, Test)
%! concurrent_and(Generator, Test, Options)
%  As `Generator, Test`, whose solutions the workers look for together anyway.
:- meta_predicate concurrent_and(0, 0).
concurrent_and(Generator, Test) :-
    call(Generator),
    call(Test).

:- meta_predicate concurrent_and(0, 0, +).
concurrent_and(Generator, Test, Options) :-
    must_be(list, Options),
    concurrent_and(Generator, Test).

%! first_solution(Template, Goals, Options)
%  The template as the goal that finishes first leaves it. If that goal fails or raises an error then so does this,
%  unless the options have `on_fail(continue)` or `on_error(continue)`. A goal that takes long is stopped, and started
%  again after the others have had a try, so the goals should have no effects.
:- meta_predicate first_solution(-, :, +).
first_solution(Template, Qualified, Options) :-
    goals(Qualified, Goals),
    option(on_fail(OnFail), Options, stop),
    option(on_error(OnError), Options, stop),
    findall(Outcome, oneof(race(Goals, Template, OnFail-OnError, Outcome)), [First]),
    (   First = raised(Ball)
    ->  throw(Ball)
    ;   First = solved(Template)
    ).

% The first clause always has an outcome if any goal does. Idle workers try to beat it with the second.
race(Goals, Template, Policy, Outcome) :-
    rounds(Goals, [], 100000, Template, Policy, Outcome).
race([_|Goals], Template, Policy, Outcome) :-
    member(Goal, Goals),
    outcome(Goal, Template, Outcome),
    decides(Outcome, Policy).

% Gives each goal a share of calls. Those that need more are put off to the next round, which has larger shares.
rounds([], Later, Calls, Template, Policy, Outcome) :-
    (   Later == []
    ->  Outcome = failed
    ;   reverse(Later, Goals),
        More is 4 * Calls,
        rounds(Goals, [], More, Template, Policy, Outcome)
    ).
rounds([Goal|Goals], Later, Calls, Template, Policy, Outcome) :-
    findall(Own, attempt(Goal, Calls, Template, Own), [Own]),
    (   Own == unfinished
    ->  rounds(Goals, [Goal|Later], Calls, Template, Policy, Outcome)
    ;   decides(Own, Policy)
    ->  Outcome = Own
    ;   rounds(Goals, Later, Calls, Template, Policy, Outcome)
    ).

attempt(Goal, Calls, Template, Outcome) :-
    Limit = limit(share, passed),
    '$allow_calls'(Limit, Calls),
    catch(limits:within(Limit, thread:outcome(Goal, Template, Outcome)), '$share_spent', Outcome = unfinished).

outcome(Goal, Template, Outcome) :-
    (   catch(Goal, Ball, true)
    ->  (   var(Ball)
        ->  Outcome = solved(Template)
        ;   memberchk(Ball, ['$share_spent', time_limit_exceeded, inference_limit_exceeded])
        ->  throw(Ball)
        ;   Outcome = raised(Ball)
        )
    ;   Outcome = failed
    ).

decides(solved(_), _).
decides(failed, OnFail-_) :-
    OnFail \== continue.
decides(raised(_), _-OnError) :-
    OnError \== continue.

%! with_mutex(Mutex, Goal)
%  The first solution of a goal. No lock is needed, since the workers take turns to have effects.
:- meta_predicate with_mutex(+, 0).
with_mutex(Mutex, Goal) :-
    must_be(nonvar, Mutex),
    once(Goal).

%! mutex_create(Mutex)
%  Gives a name for `with_mutex`, or takes one that is an atom.
mutex_create(Mutex) :-
    (   var(Mutex)
    ->  gensym('$mutex', Mutex)
    ;   must_be(atom, Mutex)
    ).

%! thread_self(Name)
%  Gives `main`. A program is one thread, however many workers run it.
thread_self(main).
