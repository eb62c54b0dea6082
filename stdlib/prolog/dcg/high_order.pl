% Grammars that take other grammars as arguments.

:- module(high_order, [sequence/4, sequence/5, sequence/7, optional/4, foreach/4, foreach/5]).

%! sequence(Element, List)//
%  An element for each item of the list. When it reads, it tries the longest list first.
:- meta_predicate sequence(3, ?, ?, ?).
sequence(Element, List) -->
    elements(List, Element).

elements([Item|Items], Element) --> call(Element, Item), elements(Items, Element).
elements([], _) --> [].

%! sequence(Element, Separator, List)//
%! sequence(Start, Element, Separator, End, List)//
%  The same with a separator between the elements, after which there is no going back. The second form has brackets
%  around them, and at most one answer.
:- meta_predicate sequence(3, //, ?, ?, ?).
sequence(Element, Separator, List) -->
    { prepared(Separator, Prepared) },
    (   { List = [Item|Items] }, call(Element, Item)
    *-> ( { Items = [_|_] }, run(Prepared) -> !, separated(Items, Element, Prepared) ; { Items = [] } )
    ;   { List = [] }
    ).

:- meta_predicate sequence(//, 3, //, //, ?, ?, ?).
sequence(Start, Element, Separator, End, List) -->
    body(Start),
    sequence(Element, Separator, List),
    body(End),
    !.

separated([Item|Items], Element, Separator) -->
    call(Element, Item),
    (   { Items = [_|_] }, run(Separator)
    ->  !,
        separated(Items, Element, Separator)
    ;   { Items = [] }
    ).

%! optional(Grammar, Default)//
%  The first answer of a grammar, or if it has none, of the default.
:- meta_predicate optional(//, //, ?, ?).
optional(Grammar, Default) -->
    ( body(Grammar) -> [] ; body(Default) -> [] ).

%! foreach(Generator, Element)//
%! foreach(Generator, Element, Separator)//
%  An element for each answer of the generator, with any separator between them.
:- meta_predicate foreach(0, //, ?, ?).
foreach(Generator, Element) -->
    foreach(Generator, Element, []).

:- meta_predicate foreach(0, //, //, ?, ?).
foreach(Generator, Element, Separator) -->
    {   term_variables(Generator, Generated),
        % The element's other variables are shared by all its copies.
        term_variables(Generated-Element, Variables),
        append(Generated, Shared, Variables),
        findall(Shared-Element, Generator, Copies),
        prepared(Separator, Prepared)
    },
    each(Copies, Shared, Prepared).

each([], _, _) --> [].
each([Shared-Element|Copies], Shared, Separator) -->
    body(Element),
    ( { Copies == [] } -> [] ; run(Separator) ),
    each(Copies, Shared, Separator).

body(Body) -->
    { prepared(Body, Prepared) },
    run(Prepared).

% Most bodies are a piece of text or one nonterminal, and those need not be translated each time that they are used.
prepared(Qualified, Prepared) :-
    strip_module(Qualified, _, Body),
    (   string(Body)
    ->  string_codes(Body, Codes),
        Prepared = terminals(Codes)
    ;   is_list(Body)
    ->  Prepared = terminals(Body)
    ;   callable(Body),
        \+ memberchk(Body, [(_, _), (_ ; _), '|'(_, _), (_ -> _), (_ *-> _), \+ _, {_}, {}, !, [_|_]])
    ->  Prepared = nonterminal(Qualified)
    ;   Prepared = other(Qualified)
    ).

run(terminals(Terminals), List, Rest) :- append(Terminals, Rest, List).
run(nonterminal(Nonterminal), List, Rest) :- call(Nonterminal, List, Rest).
run(other(Body), List, Rest) :- phrase(Body, List, Rest).
