% Answers that improve: the cheapest fare from one airport to each of the others.
main :- fares(100003).
fares(Airports) :- aggregate_all(sum(Fare), fare(Airports, _, Fare), Total), write(Total), nl.

:- table fare(_, _, min).
fare(_, 0, 0).
fare(Airports, To, Fare) :- fare(Airports, From, Before), flight(Airports, From, To, Price), Fare is Before + Price.

flight(Airports, From, To, Price) :-
    between(1, 4, Line), To is (From * (2 * Line + 1) + Line) mod Airports, Price is (From + 13 * To) mod 97 + 20.
