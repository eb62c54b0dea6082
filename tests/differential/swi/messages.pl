% Messages, debug topics, statistics and command lines.

:- use_module(library(main)).
:- use_module(library(debug)).
:- multifile prolog:message//1, prolog:error_message//1, user:message_hook/3.

prolog:message(fruit(Name)) --> ['an ~w'-[Name], nl, 'a day'].
prolog:error_message(sour(Name)) --> ['~w is sour'-[Name]].

user:message_hook(Message, Kind, Lines) :-
    memberchk(Message, [fruit(_), format(seen, _), seen(_), error(sour(_), _)]),
    print(Kind-Lines).

guided:opt_type(v, verbose, boolean).
guided:opt_type(verbose, verbose, boolean).
guided:opt_type(q, verbose, boolean(false)).
guided:opt_type(n, count, nonneg).
guided:opt_type(the_name, name, atom).
guided:opt_type(t, term, term).
guided:opt_type(f, share, between(0, 1.0)).
guided:opt_type(s, text, string).
guided:opt_type(o, order, oneof([up, down])).

main(_) :-
    write(called).

lines(Prefix, Lines) :-
    current_output(Stream),
    print_message_lines(Stream, Prefix, Lines).

case(print_message(informational, fruit(apple))).
case(print_message(silent, fruit(apple))).
case(print_message(warning, format(seen, []))).
case(print_message(error, seen(1))).
case(print_message(error, error(sour(lemon), _))).
case(print_message(_, a)).
case(message_to_string(fruit(apple), _)).
case(message_to_string(format('a~w', [b]), _)).
case(message_to_string(other(x, 'A'), _)).
case(message_to_string(error(sour(lemon), _), _)).
case((current_output(S), print_message_lines(S, '> ', [a]), fail)).
case(lines('P ', ['a~w'-[b], nl, 'c~~', ansi(bold, '~w', [d]), nl, nl, url(f:3), flush])).
case(lines(kind(error), [a, nl, b])).
case(lines(kind(warning), [a, nl])).
case(lines(kind(informational), [at_same_line, a, nl, b, nl])).
case(lines('~w '-[x], ["s", full_stop, '~w'-x])).
case(lines(>, [])).

case(assertion(member(_, [1]))).
case(assertion(fail)).
case(assertion(throw(x))).
case(debugging(t1)).
case((debug(t1), debugging(t1), debugging(t1, _On), nodebug(t1), debugging(t1, _Off))).
case((debug(t2(_)), debugging(t2(1)), nodebug(t2(_)), \+ debugging(t2(1)))).
case(\+ \+ (current_output(S), debug(t3 > S), debug(t3, 'a~w', [b]), nodebug(t3), debug(t3, c, []))).
case(debug(t4, '~w', [not, written])).
case((list_debug_topics, list_debug_topics(t1), list_debug_topics([active(true)]))).
case((debug_message_context(+time), debug_message_context(-time))).

case(tracing).
case((visible(-all), visible(+all))).
case((trace(lines/2), trace(lines/2, -all), debugging, nodebug)).
case(version).
case(at_halt(true)).

case(time(member(_, [1, 2]))).
case(\+ \+ call_time(true, _)).
case(\+ call_time(fail, _)).
case(\+ \+ call_time(fail, _, false)).
case(forall(member(K, [runtime, walltime, real_time, memory, global_stack]), (statistics(K, [A, B]), integer(A), integer(B)))).
case(forall(member(K, [cputime, process_cputime, epoch]), (statistics(K, V), float(V)))).
case(forall(member(K, [inferences, stack, stack_limit, globalused, atoms, predicates, collections]), (statistics(K, V), integer(V)))).

case(main).
case(argv_options([a, '-v', '--name=x', '--n=3', '--no-x', '--a-b', '--nofoo', -, '--e=', '--f=1.5', '--', '--z'], _, _)).
case(argv_options(guided:[a, '-v', '-n', '3', '-n4', '-vn5', '-q', -, '--', '-v'], _, _)).
case(argv_options(guided:['--the-name=x', '--the_name', y, '--no-verbose', '--noverbose', '--verbose=off'], _, _)).
case(argv_options(guided:['-t', 'f(X, X)', '-f', '1', '-s', a, '-oup'], _, _, [])).
case(argv_options(guided:['-v', a, '-v'], _, _, [options_after_arguments(false)])).
case(argv_options(guided:['-x'], _, _, [])).
case(argv_options(guided:['--xx=1'], _, _, [])).
case(argv_options(guided:['-n'], _, _, [])).
case(argv_options(guided:['-n', '-1'], _, _, [])).
case(argv_options(guided:['-o', left], _, _, [])).
case(argv_options(guided:['--verbose=x'], _, _, [])).
case(argv_usage(guided:silent)).
case((cli_parse_debug_options([debug(t5), other(1)], _), debugging(t5))).
