% Directed graphs.

case(Goal) :-
    member(G, [[], [a-[b, c], b-[d], c-[d], d-[], e-[a]], [1-[2], 2-[1, 3], 3-[], 4-[]]]),
    member(Goal, [
        vertices(G, _), edges(G, _), neighbours(a, G, _), neighbors(2, G, _), add_vertices(G, [z, a], _),
        del_vertices(G, [b, 2], _), add_edges(G, [a-z, 3-1], _), del_edges(G, [a-b, 2-3], _),
        ugraph_union(G, [a-[e], e-[]], _), transpose_ugraph(G, _), complement(G, _), compose(G, G, _),
        transitive_closure(G, _), reachable(a, G, _), top_sort(G, _), top_sort(G, _, _), connect_ugraph(G, _, _)
    ]).
case(vertices_edges_to_ugraph([z], [b-a, a-c, b-c, b-a], _)).
