% A grammar that builds a tree, and that can be run backwards to say one.

sentence(Tree) --> noun_phrase(Subject), [Verb], noun_phrase(Object), { verb(Verb), Tree =.. [Verb, Subject, Object] }.

noun_phrase(the(Noun)) --> [the, Noun], { noun(Noun) }.
noun_phrase(a(Noun)) --> [a, Noun], { noun(Noun) }.

noun(cat).
noun(dog).

verb(sees).
verb(chases).
