% Priority queues.
%
% A heap is heap(Tree, Size), where the tree is `nil` or a pairing heap t(Key, Priority, Children). The smallest
% priority, in the standard order of terms, comes out first.

:- module(heaps, [
    empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, get_from_heap/4, delete_from_heap/4,
    min_of_heap/3, min_of_heap/5, merge_heaps/3, list_to_heap/2, heap_to_list/2
]).

%! empty_heap(Heap)
%! singleton_heap(Heap, Priority, Key)
%  A heap with no entry, or with one.
empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! is_heap(Term)
%  Whether a term is a heap, with its priorities in order.
is_heap(Term) :-
    acyclic_term(Term),
    subsumes_term(heap(_, _), Term),
    Term = heap(Tree, Size),
    (   Tree == nil
    ->  Size == 0
    ;   nonvar(Tree),
        Tree = t(_, Least, _),
        ordered_size(Least, Tree, 0, Own),
        Size == Own
    ).

ordered_size(Least, Tree, Known, Size) :-
    nonvar(Tree),
    Tree = t(_, Priority, Children),
    Least @=< Priority,
    is_list(Children),
    Next is Known + 1,
    foldl(heaps:ordered_size(Priority), Children, Next, Size).

%! heap_size(Heap, Count)
%  The number of entries.
heap_size(heap(_, Size), Size).

%! add_to_heap(Heap, Priority, Key, Larger)
%  Adds an entry, in constant time.
add_to_heap(heap(Tree, Size), Priority, Key, Larger) :-
    Next is Size + 1,
    (   Tree == nil
    ->  New = t(Key, Priority, [])
    ;   meld(Tree, t(Key, Priority, []), New)
    ),
    Larger = heap(New, Next).

% Joins two trees. If their priorities are equal the second goes on top, which decides the order of ties.
meld(First, Second, Tree) :-
    First = t(K1, P1, Children1),
    Second = t(K2, P2, Children2),
    (   P1 @< P2
    ->  Tree = t(K1, P1, [Second|Children1])
    ;   Tree = t(K2, P2, [First|Children2])
    ).

%! get_from_heap(Heap, Priority, Key, Rest)
%  Removes the entry with the smallest priority, in logarithmic time on average.
get_from_heap(heap(t(Key, Priority, Children), Size), Priority, Key, Rest) :-
    Less is Size - 1,
    (   Children = [First|Others]
    ->  meld_all(Others, First, Tree)
    ;   Tree = nil
    ),
    Rest = heap(Tree, Less).

% Joins trees in pairs from the left, and then joins the pairs from the right.
meld_all([], Tree, Tree).
meld_all([Second|Trees], First, Tree) :-
    meld(First, Second, Pair),
    (   Trees = [Third|Others]
    ->  meld_all(Others, Third, Later),
        meld(Pair, Later, Tree)
    ;   Tree = Pair
    ).

%! delete_from_heap(Heap, Priority, Key, Rest)
%  Removes the first entry that has this key. It is slow, since it takes out all the entries before that one.
delete_from_heap(Heap, Priority, Key, Rest) :-
    get_from_heap(Heap, P, K, Others),
    (   P-K = Priority-Key
    ->  Rest = Others
    ;   delete_from_heap(Others, Priority, Key, Kept),
        add_to_heap(Kept, P, K, Rest)
    ).

%! min_of_heap(Heap, Priority, Key)
%! min_of_heap(Heap, Priority, Key, NextPriority, NextKey)
%  The entry with the smallest priority, and the one after it.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

%! merge_heaps(Heap, Other, Both)
%  A heap of the entries of two, in constant time.
merge_heaps(heap(First, M), heap(Second, N), heap(Tree, Size)) :-
    Size is M + N,
    (   First == nil
    ->  Tree = Second
    ;   Second == nil
    ->  Tree = First
    ;   meld(First, Second, Tree)
    ).

%! list_to_heap(Pairs, Heap)
%  The heap of a list of `Priority-Key`.
list_to_heap(Pairs, Heap) :-
    add_all(Pairs, heap(nil, 0), Heap).

add_all([], Heap, Heap).
add_all([Priority-Key|Pairs], Heap, Full) :-
    add_to_heap(Heap, Priority, Key, Larger),
    add_all(Pairs, Larger, Full).

%! heap_to_list(Heap, Pairs)
%  The entries as `Priority-Key`, in the order in which they would come out.
heap_to_list(Heap, Pairs) :-
    (   empty_heap(Heap)
    ->  Pairs = []
    ;   get_from_heap(Heap, Priority, Key, Rest),
        Pairs = [Priority-Key|Later],
        heap_to_list(Rest, Later)
    ).
