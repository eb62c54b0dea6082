% Messages.

:- module(messages, [print_message/2]).

%! print_message(Kind, Message)
%  Writes a message of kind `error`, `warning` or `informational` to standard error.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    (   Kind == error,
        nonvar(Message),
        Message = error(_, _)
    ->  '$report_error'(Message)
    ;   Kind == silent
    ->  true
    ;   nonvar(Message),
        Message = format(Format, Arguments)
    ->  format(user_error, '~w: ', [Kind]),
        format(user_error, Format, Arguments),
        nl(user_error)
    ;   format(user_error, '~w: ~q~n', [Kind, Message])
    ).
