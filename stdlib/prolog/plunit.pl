% Unit tests.
%
% The clauses between begin_tests(Name) and end_tests(Name) go to the module plunit_Name. There, each test becomes a
% fact 'unit test'(Name, Place, Options, Body) and a clause of 'unit body'/2. So tests are reloaded and saved as any
% clause is.

:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, load_test_files/1, set_test_options/1,
    current_test/5, current_test_unit/2, running_tests/0, test_report/1, '$find_tests'/0
]).

% unit(Name, Module, Parent, Options), and running(Test) with the innermost first. A test is test(Name, Place).
% The last run's result(Kind, Test) has the kind `passed`, `failed`, `blocked` or fixme(Reason, Kind).
:- dynamic unit/4, setting/1, running/1, broken_assertion/2, result/2.

%! begin_tests(Unit)
%! begin_tests(Unit, Options)
%! end_tests(Unit)
%  These directives enclose a unit of [tests](testing.md), which are clauses of `test(Name)` or `test(Name, Options)`.
%  A unit's options are `setup(Goal)`, `cleanup(Goal)`, `condition(Goal)` and `blocked(Reason)`.
begin_tests(Unit) :-
    begin_tests(Unit, []).

begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list(nonvar), Options),
    forall(member(Option, Options), ( shared_option(Option) -> true ; domain_error(unit_option, Option) )),
    (   prolog_load_context(module, Parent)
    ->  true
    ;   permission_error(begin, unit_test, Unit)
    ),
    atom_concat(plunit_, Unit, Module),
    add_import_module(Module, Parent, start),
    retractall(plunit:unit(Unit, _, _, _)),
    assertz(plunit:unit(Unit, Module, Parent, Options)),
    '$set_source_module'(Module),
    Parts = ['unit test'/4, 'unit body'/2],
    discontiguous(Module:Parts),
    multifile(Module:Parts).

end_tests(Unit) :-
    must_be(atom, Unit),
    (   prolog_load_context(module, Module),
        unit(Open, Module, Parent, _)
    ->  '$set_source_module'(Parent),
        (   Open == Unit
        ->  true
        ;   domain_error(end_tests(Open), end_tests(Unit))
        )
    ;   existence_error(unit_test, Unit)
    ).

% The loader offers this each sentence of a unit. It fails for one that is loaded as usual.
expanded(Term, Module, Clauses) :-
    nonvar(Term),
    unit(_, Module, _, _),
    !,
    (   setting(load(never))
    ->  Term \= (:- end_tests(_)),
        Term \== end_of_file,
        Clauses = []
    ;   Term = (Head :- Body)
    ->  test_head(Head, Name, Options),
        test_clauses(Name, Options, Body, Clauses)
    ;   test_head(Term, _, _),
        existence_error(body, Term)
    ).

test_head(Head, Name, Options) :-
    nonvar(Head),
    (   Head = test(Name)
    ->  Options = []
    ;   Head = test(Name, Given),
        (   is_list(Given)
        ->  Options = Given
        ;   Options = [Given]
        )
    ).

test_clauses(Name, Given, Body, [Fact, (Head :- !, Body)]) :-
    must_be(nonvar, Name),
    maplist(test_option, Given, Checked),
    partition(is_expectation, Checked, Expectations, Others),
    (   Expectations == []
    ->  Options = [true(true)|Others]
    ;   ( Expectations = [_] ; forall(member(Each, Expectations), Each = true(_)) )
    ->  Options = Checked
    ;   domain_error(one_expected_outcome, Expectations)
    ),
    source_location(File, Line),
    flag('$unit_body', Number, Number + 1),
    term_variables(Options, Variables),
    Shared =.. [vars|Variables],
    Head = 'unit body'(Number, Shared),
    Fact = 'unit test'(Name, File:Line, Options, Head).

% Checks an option, and gives its usual spelling.
test_option(Given, Option) :-
    must_be(nonvar, Given),
    (   spelling(Given, Own)
    ->  Option = Own
    ;   ( shared_option(Given) ; own_option(Given) )
    ->  Option = Given
    ;   domain_error(test_option, Given)
    ).

spelling(true, true(true)).
spelling(false, fail).
spelling(error(Formal), throws(error(Formal, _))).
spelling(error(Formal, Context), throws(error(Formal, Context))).
spelling(exception(Ball), throws(Ball)).
spelling(Comparison, true(Comparison)) :-
    comparison(Comparison, Operator, _, _),
    memberchk(Operator, [=, ==, =:=, =@=, \=, \==, =\=, <, >, =<, >=]).

% The options that both units and tests may have.
shared_option(blocked(_)).
shared_option(condition(_)).
shared_option(setup(_)).
shared_option(cleanup(_)).
shared_option(sto(Trees)) :-
    must_be(oneof([rational_trees, finite_trees]), Trees).
shared_option(occurs_check(Mode)) :-
    must_be(oneof([false, true, error, all]), Mode).
shared_option(timeout(Seconds)) :-
    must_be(number, Seconds).

own_option(true(_)).
own_option(fail).
own_option(throws(_)).
own_option(all(Comparison)) :-
    comparison(Comparison, _, _, _).
own_option(set(Comparison)) :-
    comparison(Comparison, _, _, _).
own_option(nondet).
own_option(fixme(_)).
own_option(forall(_)).

is_expectation(Option) :-
    memberchk(Option, [true(_), fail, throws(_), all(_), set(_)]).

comparison(Comparison, Operator, Got, Wanted) :-
    compound(Comparison),
    Comparison =.. [Operator, Got, Wanted].

%! current_test_unit(Unit, Options)
%! current_test(Unit, Name, Line, Body, Options)
%  Each unit, or each test, that has been loaded.
current_test_unit(Unit, Options) :-
    unit(Unit, _, _, Options).

current_test(Unit, Name, Line, Module:Body, Options) :-
    unit(Unit, Module, _, _),
    test_of(Module, Name, _:Line, Options, Body).

test_of(Module, Name, Place, Options, Body) :-
    call(Module:'unit test', Name, Place, Options, Body).

%! load_test_files(Options)
%  For each loaded file such as `x.pl`, loads `x.plt` if there is one, with the options of `load_files/2`.
load_test_files(Options) :-
    must_be(list, Options),
    findall(Source-File, test_file(Source, File), Files),
    forall(member(Source-File, Files), load_test_file(Source, File, Options)).

test_file(Source, File) :-
    source_file(Source),
    file_name_extension(Base, Extension, Source),
    Extension \== plt,
    atom_concat(Base, '.plt', File),
    exists_file(File).

load_test_file(Source, File, Options) :-
    (   module_property(Own, file(Source))
    ->  Module = Own
    ;   Module = user
    ),
    append(Options, [if(changed)], All),
    load_files(Module:File, All).

% `bbl test` calls this first. It fails if there is nothing to run.
'$find_tests' :-
    load_test_files([]),
    once(current_test(_, _, _, _, _)).

%! set_test_options(Options)
%  With `load(never)` the tests in later files are skipped, and with `load(always)` they are loaded. With `silent(true)`
%  a run reports only what went wrong. `run(make)` has `make/0` run the tests of the files that it loads again,
%  `run(make(all))` all tests, and `run(manual)`, the default, none.
set_test_options(Options) :-
    must_be(list(ground), Options),
    maplist(set_option, Options).

set_option(Option) :-
    (   memberchk(Option, [
            load(never), load(always), load(normal), silent(true), silent(false), run(manual), run(make),
            run(make(all)), sto(false)
        ])
    ->  functor(Option, Name, 1),
        functor(Old, Name, 1),
        retractall(plunit:setting(Old)),
        assertz(plunit:setting(Option))
    ;   domain_error(global_test_option, Option)
    ).

% make/0 calls this with the files that it has loaded again.
after_make(Files) :-
    (   Files \== [],
        setting(run(When)),
        When \== manual
    ->  findall(Unit, ( unit(Unit, Module, _, _), once(is_affected(When, Module, Files)) ), Units),
        ignore(run_tests(Units))
    ;   true
    ).

is_affected(make(all), _, _).
is_affected(make, Module, Files) :-
    test_of(Module, _, File:_, _, _),
    memberchk(File, Files).

%! run_tests
%! run_tests(Tests)
%  Runs all tests, or those of a `Unit`, of `Unit:Name` or of a list of these. It reports to standard error, and fails
%  if any test did.
run_tests :-
    findall(Unit, unit(Unit, _, _, _), Units),
    run_tests(Units).

run_tests(Wanted) :-
    as_list(Wanted, Choices),
    maplist(choice, Choices, Pairs),
    retractall(plunit:result(_, _)),
    forall(member(Unit-Names, Pairs), run_unit(Unit, Names)),
    summarise,
    \+ result(failed, _).

as_list(Wanted, List) :-
    (   is_list(Wanted)
    ->  List = Wanted
    ;   List = [Wanted]
    ).

choice(Choice, Unit-Names) :-
    must_be(nonvar, Choice),
    (   Choice = Unit:Wanted
    ->  as_list(Wanted, Names)
    ;   Unit = Choice,
        Names = [_]
    ),
    must_be(atom, Unit),
    (   unit(Unit, _, _, _)
    ->  true
    ;   existence_error(unit_test, Unit)
    ).

run_unit(Unit, Names) :-
    unit(Unit, Module, _, Options),
    findall(test(Name, Place)-Own-Body, (
        test_of(Module, Name, Place, Own, Body),
        \+ \+ memberchk(Name, Names)
    ), Tests),
    Whole = test(Unit, none),
    (   Tests == []
    ->  true
    ;   memberchk(blocked(Reason), Options)
    ->  block(Whole, Reason)
    ;   prepared(Whole, Module, Options, run_all(Tests, Unit, Module, Options))
    ).

run_all(Tests, Unit, Module, UnitOptions) :-
    exclude(is_step, UnitOptions, Defaults),
    forall(member(test(Name, Place)-Own-Body, Tests), (
        append(Own, Defaults, Options),
        run_test(test(Unit:Name, Place), Module, Options, Body)
    )).

is_step(Option) :-
    memberchk(Option, [condition(_), setup(_), cleanup(_)]).

run_test(Test, _, Options, _) :-
    memberchk(blocked(Reason), Options),
    !,
    block(Test, Reason).
run_test(Test, _, Options, _) :-
    (   memberchk(sto(Trees), Options),
        Trees == finite_trees
    ;   memberchk(occurs_check(Mode), Options),
        memberchk(Mode, [true, error])
    ),
    !,
    block(Test, 'bbl unifies without the occurs check').
run_test(test(Name, Place), Module, Options, Body) :-
    memberchk(forall(Generator), Options),
    !,
    strip_module(Generator, _, Plain),
    term_variables(Plain, Values),
    Each = forall(Module:Generator, plunit:run_once(test(for(Name, Values), Place), Module, Options, Body)),
    ignore(step(test(Name, Place), generator, Each)).
run_test(Test, Module, Options, Body) :-
    run_once(Test, Module, Options, Body).

run_once(Test, Module, Options, Body) :-
    prepared(Test, Module, Options, judge(Test, Module, Options, Body)).

% Runs a goal between the setup and the cleanup of a test or a unit, if its condition holds.
:- meta_predicate prepared(+, +, +, 0).
prepared(Test, Module, Options, Goal) :-
    (   (   memberchk(condition(Condition), Options)
        ->  step(Test, condition, Module:Condition)
        ;   true
        ),
        (   memberchk(setup(Setup), Options)
        ->  step(Test, setup, Module:Setup)
        ;   true
        )
    ->  call(Goal),
        (   memberchk(cleanup(Cleanup), Options)
        ->  ignore(step(Test, cleanup, Module:Cleanup))
        ;   true
        )
    ;   true
    ).

% Runs one of the goals around a test, and says whether it succeeded.
step(Test, Step, Goal) :-
    (   catch(Goal, Ball, true)
    ->  (   var(Ball)
        ->  true
        ;   got(raised(Ball), Notes),
            conclude(failed, Test, 'failed in its ~w'-[Step], Notes),
            fail
        )
    ;   Step == setup
    ->  conclude(failed, Test, 'failed in its setup'-[], []),
        fail
    ;   Step == cleanup
    ->  report(warning, Test, 'has a cleanup that failed'-[], [])
    ).

judge(Test, Module, Options, Body) :-
    setup_call_cleanup(
        asserta(plunit:running(Test)),
        verdict(Module, Options, Body, Own),
        once(retract(plunit:running(_)))
    ),
    findall(Note, ( retract(plunit:broken_assertion(Reason, Goal)), assertion_note(Reason, Goal, Note) ), Notes),
    (   Notes == []
    ->  Verdict = Own
    ;   Own = failed(Others)
    ->  append(Notes, Others, All),
        Verdict = failed(All)
    ;   Verdict = failed(Notes)
    ),
    (   memberchk(fixme(Reason), Options)
    ->  functor(Verdict, Kind, _),
        record(fixme(Reason, Kind), Test)
    ;   announce(Verdict, Test)
    ).

announce(passed, Test) :-
    record(passed, Test).
announce(nondet, Test) :-
    record(passed, Test),
    Hint = hint('end it with a cut, or add the option `nondet`'),
    report(warning, Test, 'passed, but left a choice point'-[], [Hint]).
announce(failed(Notes), Test) :-
    conclude(failed, Test, failed-[], Notes).

% assertion/1 calls this when its goal does not hold. It fails if no test is running.
note_assertion(Reason, Goal) :-
    once(running(_)),
    copy_term_nat(Reason-Goal, OwnReason-OwnGoal),
    assertz(plunit:broken_assertion(OwnReason, OwnGoal)).

assertion_note(Reason, Goal, Note) :-
    (   Reason == fail
    ->  note('the assertion `~p` does not hold', [Goal], Note)
    ;   note('the assertion `~p` raised `~p`', [Goal, Reason], Note)
    ).

% The verdict is `passed`, `nondet` or failed(Notes).
verdict(Module, Options, Body, Verdict) :-
    include(is_expectation, Options, Expectations),
    Expectations = [First|_],
    (   gathers(First, Template)
    ->  Goal = findall(Template, Module:Body, Answers)
    ;   Goal = Module:Body
    ),
    outcome(Goal, Options, Outcome),
    (   catch(first_unmet(Expectations, Outcome, Answers, Module, Notes), Ball, uncomparable(Ball, Notes))
    ->  Verdict = failed(Notes)
    ;   Outcome == succeeded(nondet),
        \+ memberchk(nondet, Options)
    ->  Verdict = nondet
    ;   Verdict = passed
    ).

gathers(all(Comparison), Template) :-
    arg(1, Comparison, Template).
gathers(set(Comparison), Template) :-
    arg(1, Comparison, Template).

% The outcome is succeeded(det), succeeded(nondet), `failed` or raised(Ball).
outcome(Goal, Options, Outcome) :-
    (   memberchk(timeout(Seconds), Options)
    ->  Limited = call_with_time_limit(Seconds, plunit:first_answer(Goal, How))
    ;   Limited = plunit:first_answer(Goal, How)
    ),
    (   catch(Limited, Ball, true)
    ->  (   var(Ball)
        ->  Outcome = succeeded(How)
        ;   Outcome = raised(Ball)
        )
    ;   Outcome = failed
    ).

first_answer(Goal, How) :-
    call_cleanup(Goal, Finished = true),
    (   Finished == true
    ->  How = det
    ;   How = nondet
    ),
    !.

% Gives notes on what was wanted and got, or fails if the outcome meets all the expectations.
first_unmet([Expectation|Expectations], Outcome, Answers, Module, Notes) :-
    (   meets(Expectation, Outcome, Answers, Module)
    ->  first_unmet(Expectations, Outcome, Answers, Module, Notes)
    ;   mismatch(Expectation, Outcome, Answers, Notes)
    ).

meets(true(Check), succeeded(_), _, Module) :-
    call(Module:Check).
meets(fail, failed, _, _).
meets(throws(Wanted), raised(Ball), _, _) :-
    subsumes_term(Wanted, Ball).
meets(all(Comparison), succeeded(_), Answers, Module) :-
    comparison(Comparison, Operator, _, Wanted),
    maplist(Module:Operator, Answers, Wanted).
meets(set(Comparison), succeeded(_), Answers, Module) :-
    comparison(Comparison, Operator, _, Wanted),
    sort(Answers, AnswerSet),
    sort(Wanted, WantedSet),
    maplist(Module:Operator, AnswerSet, WantedSet).

mismatch(Expectation, Outcome, Answers, [Wanted|Got]) :-
    wanted(Expectation, Format, Arguments),
    atom_concat('wanted: ', Format, Whole),
    note(Whole, Arguments, Wanted),
    (   Outcome = succeeded(_),
        value_got(Expectation, Answers, Value)
    ->  got(value(Value), Got)
    ;   Outcome-Expectation = succeeded(_)-true(_)
    ->  Got = [note('got:    success, but that does not hold')]
    ;   got(Outcome, Got)
    ).

wanted(true(Check), Format, Arguments) :-
    (   Check == true
    ->  Format-Arguments = success-[]
    ;   compared(Check, _, Value)
    ->  Format-Arguments = '~p'-[Value]
    ;   Format-Arguments = 'success, and then `~p`'-[Check]
    ).
wanted(fail, failure, []).
wanted(throws(Ball), 'the exception ~p', [Ball]).
wanted(all(Comparison), '~p', [Values]) :-
    arg(2, Comparison, Values).
wanted(set(Comparison), '~p, in any order', [Values]) :-
    arg(2, Comparison, Values).

value_got(true(Check), _, Value) :-
    compared(Check, Value, _).
value_got(all(_), Answers, Answers).
value_got(set(_), Answers, Answers).

compared(Check, Got, Wanted) :-
    comparison(Check, Operator, Got, Wanted),
    memberchk(Operator, [=, ==, =:=, =@=]).

got(value(Value), [Note]) :-
    note('got:    ~p', [Value], Note).
got(succeeded(_), [note('got:    success')]).
got(failed, [note('got:    failure')]).
got(raised(Ball), [Note|Notes]) :-
    (   Ball = error(_, _),
        \+ messages:own_lines(Ball, _)
    ->  '$explanation'(Ball, Text, Notes),
        note('got:    ~w', [Text], Note)
    ;   Notes = [],
        note('got:    the exception ~p', [Ball], Note)
    ).

uncomparable(Ball, [note('its answer could not be checked')|Notes]) :-
    got(raised(Ball), Notes).

note(Format, Arguments, note(Text)) :-
    copy_term_nat(Arguments, Shown),
    numbervars(Shown, 0, _, [singletons(true)]),
    format(string(Text), Format, Shown).

conclude(Kind, Test, Message, Notes) :-
    record(Kind, Test),
    report(error, Test, Message, Notes).

record(Kind, test(Name, Place)) :-
    (   Name = for(Plain, _)
    ->  true
    ;   Plain = Name
    ),
    assertz(plunit:result(Kind, test(Plain, Place))).

block(Test, Reason) :-
    record(blocked, Test),
    title(Test, Title),
    inform('~w is blocked: ~@', [Title, plunit:write_reason(Reason)]).

% Text in double quotes may be a list of codes.
write_reason(Reason) :-
    (   is_of_type(codes, Reason)
    ->  format('~s', [Reason])
    ;   write(Reason)
    ).

report(Severity, Test, Format-Arguments, Notes) :-
    Test = test(_, Place),
    title(Test, Title),
    format(string(Text), '~w ~@', [Title, format(Format, Arguments)]),
    '$report'(Severity, Text, Notes, Place).

title(test(Name, _), Title) :-
    (   Name = for(Unit:Own, Values)
    ->  note('the test `~q:~p` for ~p', [Unit, Own, Values], note(Title))
    ;   Name = Unit:Own
    ->  note('the test `~q:~p`', [Unit, Own], note(Title))
    ;   note('the unit `~q`', [Name], note(Title))
    ).

inform(Format, Arguments) :-
    (   setting(silent(true))
    ->  true
    ;   remark(Format, Arguments)
    ).

remark(Format, Arguments) :-
    format(user_error, '~N% ~@~n', [format(Format, Arguments)]).

summarise :-
    findall(Text, (
        member(Kind-Words, [failed-failed, passed-passed, blocked-blocked, fixme(_, _)-'to be fixed']),
        aggregate_all(count, result(Kind, _), Count),
        Count > 0,
        (   Count =:= 1
        ->  format(atom(Text), '1 test ~w', [Words])
        ;   format(atom(Text), '~d tests ~w', [Count, Words])
        )
    ), Texts),
    (   Texts == []
    ->  inform('no tests ran', [])
    ;   atomic_list_concat(Texts, ', ', Summary),
        inform('~w', [Summary])
    ).

%! running_tests
%  Writes the name of the test that is running to standard error.
running_tests :-
    forall(( running(Test), title(Test, Title) ), remark('~w is running', [Title])).

%! test_report(What)
%  With `fixme`, writes to standard error how each test with that option did in the last run.
test_report(What) :-
    must_be(oneof([fixme]), What),
    forall(result(fixme(Reason, Kind), Test), (
        title(Test, Title),
        memberchk(Kind-Words, [passed-passed, failed-failed, nondet-'passed with a choice point']),
        remark('~w ~w: ~@', [Title, Words, plunit:write_reason(Reason)])
    )).
