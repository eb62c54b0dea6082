% Directed graphs.
%
% A graph is a sorted list of Vertex-Neighbours, with the neighbours as an ordered set: [a-[b,c], b-[c], c-[]].

:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3, add_vertices/3, del_vertices/3,
    add_edges/3, del_edges/3, ugraph_union/3, transpose_ugraph/2, complement/2, compose/3, transitive_closure/2,
    reachable/3, top_sort/2, top_sort/3, connect_ugraph/3
]).

%! vertices_edges_to_ugraph(Vertices, Edges, Graph)
%  The graph with these vertices, and with these edges of the form `From-To` and their ends.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    must_be(list, Vertices),
    group_pairs_by_key(Sorted, Sources),
    pairs_values(Sorted, Targets),
    append(Vertices, Targets, Others),
    add_vertices(Sources, Others, Graph).

%! vertices(Graph, Vertices)
%! edges(Graph, Edges)
%  The vertices of a graph, or its edges as `From-To`.
vertices(Graph, Vertices) :-
    pairs_keys(Graph, Vertices).

edges([], []).
edges([From-Targets|Graph], Edges) :-
    edges_from(Targets, From, Edges, Rest),
    edges(Graph, Rest).

edges_from([], _, Rest, Rest).
edges_from([To|Targets], From, [From-To|Edges], Rest) :-
    edges_from(Targets, From, Edges, Rest).

%! neighbours(Vertex, Graph, Neighbours)
%! neighbors(Vertex, Graph, Neighbours)
%  The vertices that one has edges to.
neighbours(Vertex, Graph, Neighbours) :-
    nonvar(Graph),
    Graph = [V-Own|Rest],
    (   V == Vertex
    ->  Neighbours = Own
    ;   neighbours(Vertex, Rest, Neighbours)
    ).

neighbors(Vertex, Graph, Neighbours) :-
    neighbours(Vertex, Graph, Neighbours).

%! add_vertices(Graph, Vertices, Larger)
%! del_vertices(Graph, Vertices, Smaller)
%  Adds vertices, or removes them with their edges.
add_vertices(Graph, Vertices, Larger) :-
    sort(Vertices, Sorted),
    unconnected(Sorted, Added),
    ugraph_union(Graph, Added, Larger).

del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, Sorted),
    unconnected(Sorted, Pairs),
    ord_list_to_rbtree(Pairs, Unwanted),
    without_vertices(Graph, Unwanted, Smaller).

unconnected([], []).
unconnected([V|Vs], [V-[]|Graph]) :-
    unconnected(Vs, Graph).

without_vertices([], _, []).
without_vertices([V-Targets|Graph], Unwanted, Smaller) :-
    (   is_in(Unwanted, V)
    ->  Smaller = Rest
    ;   exclude(ugraphs:is_in(Unwanted), Targets, Kept),
        Smaller = [V-Kept|Rest]
    ),
    without_vertices(Graph, Unwanted, Rest).

is_in(Tree, Key) :-
    rb_lookup(Key, _, Tree).

%! add_edges(Graph, Edges, Larger)
%! del_edges(Graph, Edges, Smaller)
%  Adds edges and their ends, or removes edges.
add_edges(Graph, Edges, Larger) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, Larger).

del_edges(Graph, Edges, Smaller) :-
    sort(Edges, Sorted),
    group_pairs_by_key(Sorted, Unwanted),
    without_edges(Graph, Unwanted, Smaller).

without_edges([], _, []).
without_edges([V-Targets|Graph], Unwanted, Smaller) :-
    (   Unwanted = [W-Lost|Others],
        W @=< V
    ->  (   W == V
        ->  ord_subtract(Targets, Lost, Kept)
        ;   Kept = Targets
        ),
        without_edges([V-Kept|Graph], Others, Smaller)
    ;   Smaller = [V-Targets|Rest],
        without_edges(Graph, Unwanted, Rest)
    ).

%! ugraph_union(Graph, Other, Union)
%  The graph with the vertices and the edges of two.
ugraph_union([], Graph, Graph).
ugraph_union([V-Targets|Graph], Other, Union) :-
    (   Other = []
    ->  Union = [V-Targets|Graph]
    ;   Other = [W-More|Others],
        compare(Order, V, W),
        (   Order == (<)
        ->  Union = [V-Targets|Rest],
            ugraph_union(Graph, Other, Rest)
        ;   Order == (>)
        ->  Union = [W-More|Rest],
            ugraph_union(Others, [V-Targets|Graph], Rest)
        ;   ord_union(Targets, More, All),
            Union = [V-All|Rest],
            ugraph_union(Graph, Others, Rest)
        )
    ).

%! transpose_ugraph(Graph, Transposed)
%  A graph with all its edges turned round.
transpose_ugraph(Graph, Transposed) :-
    must_be(list, Graph),
    edges(Graph, Edges),
    transpose_pairs(Edges, Turned),
    vertices(Graph, Vertices),
    vertices_edges_to_ugraph(Vertices, Turned, Transposed).

%! complement(Graph, Complement)
%  The graph of the edges between different vertices that a graph lacks.
complement(Graph, Complement) :-
    must_be(list, Graph),
    vertices(Graph, Vertices),
    maplist(ugraphs:lacking(Vertices), Graph, Complement).

lacking(Vertices, V-Targets, V-Others) :-
    ord_add_element(Targets, V, Known),
    ord_subtract(Vertices, Known, Others).

%! compose(First, Second, Graph)
%  The graph of the paths that take one edge of the first graph and then one of the second.
compose(First, Second, Graph) :-
    list_to_rbtree(Second, Tree),
    must_be(list, First),
    maplist(ugraphs:one_step_on(Tree), First, Rows),
    vertices(Second, Vertices),
    add_vertices(Rows, Vertices, Graph).

one_step_on(Tree, V-Targets, V-Further) :-
    convlist(ugraphs:value_in(Tree), Targets, Sets),
    ord_union(Sets, Further).

value_in(Tree, Key, Value) :-
    rb_lookup(Key, Value, Tree).

%! transitive_closure(Graph, Closure)
%  The graph with an edge wherever a graph has a path.
transitive_closure(Graph, Closure) :-
    must_be(list, Graph),
    vertices(Graph, Vertices),
    foldl(ugraphs:bypass, Vertices, Graph, Closure).

% Warshall's step: whatever has an edge to the vertex gets the vertex's own edges too.
bypass(Vertex, Graph, Larger) :-
    neighbours(Vertex, Graph, Further),
    bypass_rows(Graph, Vertex, Further, Larger).

bypass_rows([], _, _, []).
bypass_rows([V-Targets|Graph], Vertex, Further, [V-All|Rest]) :-
    (   ord_memberchk(Vertex, Targets)
    ->  ord_union(Targets, Further, All)
    ;   All = Targets
    ),
    bypass_rows(Graph, Vertex, Further, Rest).

%! reachable(Vertex, Graph, Vertices)
%  The ordered set of the vertices that one has paths to, with itself.
reachable(Vertex, Graph, Vertices) :-
    must_be(list, Graph),
    maplist(ugraphs:with_mark, Graph, Marked),
    list_to_rbtree(Marked, Tree),
    visit([Vertex], Tree, Found),
    sort(Found, Vertices).

% The variable is bound when the vertex is visited.
with_mark(V-Targets, V-(_-Targets)).

visit([], _, []).
visit([V|Pending], Tree, Found) :-
    rb_lookup(V, Mark-Targets, Tree),
    (   var(Mark)
    ->  Mark = visited,
        Found = [V|Later],
        append(Targets, Pending, All),
        visit(All, Tree, Later)
    ;   visit(Pending, Tree, Found)
    ).

%! top_sort(Graph, Sorted)
%! top_sort(Graph, Tail, Sorted)
%  The vertices in an order in which every edge leads forward. It fails if the graph has a cycle.
top_sort(Graph, Sorted) :-
    top_sort(Graph, [], Sorted).

top_sort(Graph, Tail, Sorted) :-
    must_be(list, Graph),
    edges(Graph, Edges),
    pairs_values(Edges, Targets),
    msort(Targets, InOrder),
    clumped(InOrder, Counts),
    ord_list_to_rbtree(Counts, Waiting),
    list_to_rbtree(Graph, Tree),
    vertices(Graph, Vertices),
    exclude(ugraphs:is_in(Waiting), Vertices, Ready),
    take_ready(Ready, Tree, Waiting, Own),
    same_length(Own, Graph),
    append(Own, Tail, Sorted).

% Kahn's method. Waiting counts the edges to each vertex from those not yet taken. The newest ready vertex goes first.
take_ready([], _, _, []).
take_ready([V|Ready], Tree, Waiting, [V|Sorted]) :-
    rb_lookup(V, Targets, Tree),
    release(Targets, Ready, MoreReady, Waiting, StillWaiting),
    take_ready(MoreReady, Tree, StillWaiting, Sorted).

release([], Ready, Ready, Waiting, Waiting).
release([V|Vs], Ready, AllReady, Waiting, StillWaiting) :-
    rb_lookup(V, Count, Waiting),
    (   Count =:= 1
    ->  release(Vs, [V|Ready], AllReady, Waiting, StillWaiting)
    ;   Less is Count - 1,
        rb_update(Waiting, V, Less, Next),
        release(Vs, Ready, AllReady, Next, StillWaiting)
    ).

%! connect_ugraph(Graph, Start, Connected)
%  Adds a new first vertex, a number, with an edge to every other.
connect_ugraph([], 0, []).
connect_ugraph([First-Targets|Rows], Start, [Start-Vertices, First-Targets|Rows]) :-
    must_be(nonvar, First),
    (   number(First)
    ->  Start is First - 1
    ;   Start = 0
    ),
    vertices([First-Targets|Rows], Vertices).
