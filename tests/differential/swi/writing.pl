% Writing terms, and the layout of clauses.

term(Term) :-
    member(Term, [
        - 1, -(1), -(-(1)), -(-1), -a, -(-a), 1-2, 1-(-2), 1-(2-3), \+a, \+ (a,b), -(3)*2, -(a)^2, -(1)^2, -(2^2),
        (-1)^2, 1*(2+3), -(-),  [-], f(-), -(a+b), 1=:=2, a:b:c, f(:-), f((:-)/2), (:-):(:-), f((a:-b)), [a|b],
         '{}'(a,b), -({a}), -[1], a-(-(1)), a is b, 1 mod 2, f(a) mod g, a rem (b+c), (a+b) rem c, [a] is [b],
        "a" is 'B', (a,b), f((a,b)), [(a,b)], (dynamic a), dynamic((dynamic)), (dynamic)/1, dynamic(a/1), dynamic([a]),
        dynamic((a,b)), dynamic({a}), 2** -1, a=(\+), [a=b|c], @(a),  f('|'), f(','), ','/2, (a->b), (a*->b),
        $a, 1.0e10, 1.0e100, 1.0e-7, 0.0001, 1.0e15, 1.0e16, "a\nb", 'a\x1\\e\0\\x7f\', [], {}, '[|]', '.', +a, +(1),
        1+(+1), \a, \ (a+b), 1 rdiv 2, (a=>b), -(1.0), 1-1r2, -(1r2), *(*), (*)=(*), [*,*], '$VAR'(1), '$VAR'('Foo'),
         '$VAR'(x), '$VAR'("Foo"), a-(b:-c), f(a=(:-)), (a:-b,c), (:-a), (a-->b), 1-(-),
        -(-(-)), a:{b}, a={b}, {a}=b,  [(:-)|(:-)], f(a- -1), - - 1, 'don''t', "say ""x""",  'a\\b', é, 'É',
        [a,'B'|"c"], a@<b, a^b^c, (a^b)^c, 2-(3+4), \+ \+a, -(2)+3, f(:-,a), 1.5e300, a:(b:-c), f(;), (a;b),
        (a:-b;c->d), (;)/2
    ]).

:- dynamic counter/1, empty/2.
counter(0).
counter(s(X)) :- counter(X), \+ X = "a", !.

case(( writeq(Term), write(' '), write(Term), write(' '), write_canonical(Term), write(' '), portray_clause(Term) )) :- term(Term).
case(write_term([a, {b}, 1+2], [Option])) :- member(Option, [dotlists(true), no_lists(true), ignore_ops(true), max_depth(2)]).
case(write_term({a}+b, [ignore_ops(true), brace_terms(true)])).
case(write_term(Term, [max_depth(Depth)])) :- member(Term, [[1, 2, 3, 4, 5], f(g(h(i(j)))), [[[a]]], 1+2+3+4]), between(1, 4, Depth).
case(write_term(f(a=b, (a, b), [1, 2], a:b, (a:-b), -a, 1*2), [spacing(next_argument)])).
case(portray_clause(Clause)) :-
    member(Clause, [
        f(X, _, X), (p(X) :- q(X, Y), ( Y > 1 -> r ; Y = 2 -> s, t ; \+ u, \+ (v, w) )), (p :- (a ; b)), (p :- (a -> b)),
        (p :- \+ (a ; b)), (p :- findall(X, (a(X), b), _)), (p :- forall(a(X), b(X))), (p :- catch(a, _, (b, c))),
        (:- dynamic a/1), (:- a, b), (a --> b, [c], {d}), (p :- m:q), (m:p :- q), (p :- X), (p :- X is 1+2*X), (p, q => r),
        (p :- ((a, b), c)), (p :- ((a ; b) ; c)), (p :- (a *-> b ; c)), p("text", 'A', [1, 2|X]), (p :- !)
    ]).
case(listing(counter/1)).
case(listing(empty)).
case(portray_clause(( p :- q(Long, b) ))) :- between(68, 71, Length), format(atom(Long), '~*c', [Length, 0'a]).
case(( print('\1\'), format('~q', ['\1\']) )).
case(( writeq(Term), write(' '), write(Term), write(' '), write_canonical(Term) )) :- member(Term, [f(), 'a b'()]).
