:- arithmetic_function(double/1).
:- arithmetic_function(answer/0).
double(X, Y) :- Y is X * 2.
answer(42).

quadruple(X, Y) :- Y is double(double(X + 0)).
is_large(X) :- double(X) > answer.

case(quadruple(3, _)).
case(is_large(X)) :- member(X, [21, 22]).
case(( Expression = double(1 + 2) + answer, arithmetic_expression_value(Expression, _) )).
case(( Expression = double(1), _ is Expression )).
