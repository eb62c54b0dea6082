% A puzzle in which each letter is a different digit. Column by column, so that a wrong guess fails early.

money([S,E,N,D] + [M,O,R,E] = [M,O,N,E,Y]) :-
    numlist(0, 9, Digits),
    column(D, E, Y, 0, C1, Digits, Ds1),
    column(N, R, E, C1, C2, Ds1, Ds2),
    column(E, O, N, C2, C3, Ds2, Ds3),
    column(S, M, O, C3, M, Ds3, _),
    S > 0, M > 0.

%% column(A, B, Sum, CarryIn, CarryOut, Free, Left): one column of the sum, taking its new digits from Free.
column(A, B, Sum, In, Out, Free, Left) :-
    foldl(digit, [A, B, Sum], Free, Left),
    Sum =:= (A + B + In) mod 10,
    Out is (A + B + In) // 10.

digit(Letter, Free, Left) :- ( var(Letter) -> select(Letter, Free, Left) ; Left = Free ).
