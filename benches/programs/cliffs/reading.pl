% Reading a file of rows, which the benchmark has written and also gives as standard input.

lines(File, Count) :-
    open(File, read, Stream),
    count(read_line_to_string(Stream), 0, Count).

lines_of_input(_, Count) :-
    prompt(_, ''),
    count(read_line_to_string(user_input), 0, Count).

terms(File, Count) :-
    open(File, read, Stream),
    count(read(Stream), 0, Count).

count(Read, Before, Count) :-
    call(Read, Item),
    (   Item == end_of_file
    ->  Count = Before
    ;   Next is Before + 1,
        count(Read, Next, Count)
    ).
