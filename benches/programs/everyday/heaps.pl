% A priority queue of events, each of which schedules a later one.
:- use_module(library(heaps)).
fill(0, _, Heap, Heap) :- !.
fill(N, Seed, Heap0, Heap) :-
    Next is Seed * 48271 mod 2147483647, Time is Next mod 100000, add_to_heap(Heap0, Time, Next, Heap1),
    M is N - 1, fill(M, Next, Heap1, Heap).
run(0, Heap, Heap) :- !.
run(N, Heap0, Heap) :-
    get_from_heap(Heap0, Time, Seed, Heap1), Next is Seed * 48271 mod 2147483647, Later is Time + Next mod 100000,
    add_to_heap(Heap1, Later, Next, Heap2), M is N - 1, run(M, Heap2, Heap).
main :-
    empty_heap(Empty), fill(10000, 1, Empty, Full), run(200000, Full, Heap), heap_to_list(Heap, Events),
    last(Events, Time-_), write(Time), nl.
