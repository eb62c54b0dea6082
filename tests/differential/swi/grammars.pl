% Grammar rules.

greeting --> "hi", name.
name --> [0' ], ( "you" | "me" ).
peek(X), [X] --> [X].

case(phrase(greeting, `hi you`)).
case(phrase(greeting, _)).
case(phrase(peek(_), [a, b], _)).
case(phrase(( \+ [b], [_], !, { true } ), [a])).
case(phrase(1, _)).
case(phrase(_, [])).
case(call_dcg(([a], [b]), [a, b, c], _)).
case(call_dcg(call(succ), 1, _)).

singular --> [one].
noun, singular --> [turtle].
case(phrase(noun, [turtle, sleeps], _)).
