% format/2, its older kin, and the sinks of output.

:- encoding(utf8).

private:greet :- write(hello).

case(format(Template, Arguments)) :-
    member(Template-Arguments, [
        '~w'-[],a-[x], '~z'-[x], '~*c'-[a,0'x], '~*c'-[-1,0'x], '~*c'-[], '~d'-[1.0], '~d'-[1r3], '~d'-[1+2],
        '~D'-[1.5], '~r'-[10], '~1r'-[10], '~37r'-[1], '~8r'-[1.0], '~I'-[1.0], '~e'-[1r3], '~g'-[1r3], '~3f'-[2r3],
        '~0f'-[1r2], '~0f'-[0.5], '~0f'-[2.5], '~1f'-[0.25], '~2f'-[-0.001], '~2f'-[-1r1000], '~0f'-[-0.4],
        '~e'-[10**30], '~2e'-[10**400], '~g'-[10**30], '~G'-[1.0e-10], '~E'-[1.5], '~20e'-[10**30+1], '~20e'-[1r3],
        '~30f'-[0.1], '~f'-[1.0e23], '~2f'-[inf], '~2f'-[nan], '~e'-[-inf], '~E'-[inf], '~g'-[nan], '~2d'-[-5],
        '~2D'-[123456789], '~5D'-[123456789], '~:d'-[1234567], '~2:f'-[1234567.891], '~a'-[1.5], '~3a'-[abcdef],
        '~2s'-[abc], '~h'-[1.0], '~0I'-[12345], '~w'-(m:[a]), '~w'-(m:a), '~w'-[a|b], 'a~@b'-[fail],
        'a~@b'-[(write(x),fail)], 'a~@b'-[throw(x)], '~0c'-[97], '~0n'-[], '~i'-[], '~p'-['A b'], '~p'-['$VAR'(1)],
        '~k'-[[a,'$VAR'(1)]], '~d'-["a"], '~d'-[[1]], '~0e'-[15], '~0g'-[15.0], '~3g'-[1234567], '~d'-[pi]
    ]).
case(format(Template, Arguments)) :-
    member(Template-Arguments, [
        'abcdef~3|x~6|y'-[], 'abcdef~3+x~6+y'-[], '~ta~t~tb~9|c'-[], '~ta~t~4|c'-[], 'a\tb~12|c'-[], 'a~+b~+c'-[],
        'a~|b~3+c'-[], 'abcde~`-t~3:|x'-[], 'abcde~3:|x'-[], 'abc~`-t~3:+x'-[], '~`-ta\nb~5|c'-[], '~`-ta~nb~5|c'-[],
        'ab~2|\ncd~4+e'-[], 'ab~2|~ncd~4+e'-[], 'ab~2|~w~4+e'-['x\ny'], '~`-t~w~6|e'-['x\ny'], '~`-tab'-[],
        'a~Nb~N~Nc'-[], '~t~@~6|.'-[write(ab)], '~t日本~6|.'-[], '~t~0|a'-[], 'a~0+b'-[]
    ]).
case(( write(>), format(Template, Arguments) )) :-
    member(Template-Arguments, [
        'ab~w'-[],ab-[x], 'ab~z'-[], 'ab~ncd~d'-[x], 'ab~tcd~d'-[x], 'ab~4|cd~d'-[x], 'ab~@'-[throw(error(x,_))],
        '~3+x'-[]
    ]).
case(format(Template, [Argument])) :-
    member(Template, ['~a', '~s', '~c', '~d', '~1f', '~16R', '~w', '~q']),
    member(Argument, [ab, "a", 97, -1, 1.5, 100000000000000000000, [97], f(1), 'A b']).
case(format(Template, [])) :-
    member(Template, [_, "ab", `ab`, [a, b], 12, f(x), []]).
case(format(Sink, '~w', [1])) :-
    member(Sink, [atom(_), string(_), codes(_), chars(_), codes(_, _), chars(_, _), atom(1), foo(_), _]).
case(with_output_to(Sink, write(a))) :-
    member(Sink, [atom(_), string(_), codes(_, _), chars(_, _), foo(_), foo, _]).
case(( current_output(Out), with_output_to(Out, write(a)), fail )).
case(with_output_to(atom(_), fail)).
case(private:format('~@~@', [greet, greet])).
case(private:format(atom(_), '~@', [greet])).
case(format('~@', private:[greet])).
case(format('~@~w', [_ = 1, a])).
case(( sformat(_, '~w', [a]), sformat(_, a) )).

case(writef('a\\nb\\lc\\t\\\\\\%\\65\\0661\\q%z%%')).
case(writef("%w%q%d%p%t%n%r%s%f|%w", ['A b', 'A b', [1+2, 'A'], 'A', 'B', 65, ab, 2, `xy`])).
case(writef('%5l|%5r|%6c|%5L|%2R|%5C|%5l', [a, b, c, d, efg, 1.5, f(x)])).
case(writef('%2l|%2r|%3c|%4c|%5c', [efg, efg, efg, efg, cd])).
case(swritef(_, `a%s`, ["x"])).
case(swritef(_, 'a%w', [a, b])).
case(swritef(_, '%w', a)).
case(swritef(_, 'a%w')).
case(ansi_format([bold, fg(red)], 'a~w', [b])).
case(ansi_format(comment, 'a~w', b)).
