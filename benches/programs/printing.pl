% A failure-driven loop in which every branch has an effect at once, so no other worker can help.
main(done) :- open('/dev/null', write, Out), ( between(1, 3000000, I), write(Out, I), nl(Out), fail ; close(Out) ).
