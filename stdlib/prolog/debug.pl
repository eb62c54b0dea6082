% Assertions, and messages for debugging.

:- module(debug, [
    assertion/1, debug/1, debug/3, nodebug/1, debugging/1, debugging/2, list_debug_topics/0, list_debug_topics/1,
    debug_message_context/1
]).

% topic(Topic, Outputs) is on if it has any outputs. context(Item) is something to write before each message.
:- dynamic topic/2, context/1.

%! assertion(Goal)
%  Raises an error unless the goal succeeds. In a unit test it fails the test instead, and lets it go on.
:- meta_predicate assertion(0).
assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, broken(Ball, Goal))
    ->  true
    ;   broken(fail, Goal)
    ).

% The reason is `fail`, or the ball that the goal threw.
broken(Reason, _) :-
    memberchk(Reason, [time_limit_exceeded, inference_limit_exceeded]),
    throw(Reason).
broken(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    (   '$has_hook'(prolog, assertion_failed, 2),
        prolog:assertion_failed(Reason, Module:Plain)
    ->  true
    ;   plunit:note_assertion(Reason, Plain)
    ->  true
    ;   '$dialect'(assertion_error, assertion_failed)
    ->  throw(error(assertion_failed(Goal), _))
    ;   print_message(error, assertion_failed(Reason, Module:Plain)),
        throw(error(assertion_error(Reason, Module:Plain), _))
    ).

%! debug(Topic, Format, Arguments)
%  Writes a message as `format/2` would, but only if `debug/1` has turned its topic on.
:- meta_predicate debug(+, +, :).
debug(Topic, Format, Arguments) :-
    (   topic(Topic, [First|Others])
    ->  write_message([First|Others], Topic, Format, Arguments)
    ;   true
    ).

write_message(Outputs, Topic, Format, Qualified) :-
    strip_module(Qualified, Module, Arguments),
    (   '$has_hook'(prolog, debug_print_hook, 3),
        prolog:debug_print_hook(Topic, Format, Module:Arguments)
    ->  true
    ;   findall(Text, ( context(Item), context_text(Item, Text) ), Texts),
        atomic_list_concat(Texts, Context),
        forall(member(Output, Outputs), print_message_lines(Output, '~N% ~w'-[Context], [Format-Arguments]))
    ).

context_text(time, Text) :-
    context_text(time('%T.%3f'), Text).
context_text(time(Format), Text) :-
    get_time(Now),
    format_time(atom(Time), Format, Now),
    atomic_list_concat(['[', Time, '] '], Text).

%! debug(Topic)
%! nodebug(Topic)
%  Turns the messages of a topic on or off. They go to standard error, or with `Topic > Output` to a stream or a file.
debug(Wanted) :-
    (   nonvar(Wanted),
        Wanted = (Topic > Target)
    ->  output(Target, Output)
    ;   Topic = Wanted,
        Output = user_error
    ),
    change(Topic, with(Output)).

nodebug(Unwanted) :-
    (   nonvar(Unwanted),
        Unwanted = (Topic > Output)
    ->  change(Topic, without(Output))
    ;   change(Unwanted, none)
    ).

output(Target, Output) :-
    (   atom(Target),
        \+ stream_property(_, alias(Target))
    ->  open(Target, append, Output),
        set_stream(Output, buffer(line))
    ;   stream_property(Target, output)
    ->  Output = Target
    ;   domain_error(output_stream, Target)
    ).

% Changes the outputs of each known topic that matches, and makes the topic known.
change(Topic, Change) :-
    (   topic(Known, _),
        subsumes_term(Known, Topic)
    ->  true
    ;   assertz(debug:topic(Topic, []))
    ),
    findall(Own-Outputs, ( topic(Own, Old), changed_if(Own, Topic, Change, Old, Outputs) ), All),
    retractall(debug:topic(_, _)),
    forall(member(Own-Outputs, All), assertz(debug:topic(Own, Outputs))).

changed_if(Own, Topic, Change, Old, New) :-
    (   Own \= Topic
    ->  New = Old
    ;   changed(Change, Old, New)
    ).

changed(with(Output), Old, New) :-
    union(Old, [Output], New).
changed(without(Output), Old, New) :-
    delete(Old, Output, New).
changed(none, _, []).

%! debugging(Topic)
%! debugging(Topic, Boolean)
%  Each topic that is on, or each known topic and whether it is on.
debugging(Topic) :-
    topic(Topic, [_|_]).

debugging(Topic, Boolean) :-
    topic(Topic, Outputs),
    (   Outputs == []
    ->  Boolean = false
    ;   Boolean = true
    ).

%! list_debug_topics
%! list_debug_topics(Options)
%  Writes the known topics to standard error. The options `search(Text)`, `active(Boolean)` and `output(Stream)` pick
%  some of them. Text alone stands for `[search(Text)]`.
list_debug_topics :-
    list_debug_topics([]).

list_debug_topics(Wanted) :-
    (   is_list(Wanted)
    ->  Options = Wanted
    ;   must_be(atomic, Wanted),
        Options = [search(Wanted)]
    ),
    forall(( topic(Topic, Outputs), maplist(fits(Topic, Outputs), Options) ), list_topic(Outputs, Topic)).

fits(Topic, _, search(Text)) :- !,
    format(atom(Written), '~q', [Topic]),
    downcase_atom(Written, Whole),
    downcase_atom(Text, Part),
    once(sub_atom(Whole, _, _, _, Part)).
fits(Topic, _, active(Boolean)) :- !,
    once(debugging(Topic, Boolean)).
fits(_, Outputs, output(Output)) :- !,
    memberchk(Output, Outputs).
fits(_, _, Option) :-
    domain_error(debug_topics_option, Option).

list_topic([], Topic) :-
    format(user_error, '~N% ~q is off~n', [Topic]).
list_topic([First|Others], Topic) :-
    format(user_error, '~N% ~q goes to ~q~n', [Topic, [First|Others]]).

%! debug_message_context(Change)
%  With `+time` or `+time(Format)`, each message of `debug/3` starts with the time of day. `-time` ends that.
debug_message_context(Change) :-
    must_be(ground, Change),
    (   Change = +Item
    ->  retractall(debug:context(Item)),
        assertz(debug:context(Item))
    ;   Change = -Item
    ->  retractall(debug:context(Item))
    ;   type_error(debug_message_context, Change)
    ).
