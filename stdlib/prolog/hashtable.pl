% Hash tables.
%
% A table is ht(Size, Buckets), where each argument of Buckets is a list of Key-Value. It is changed in place, and
% backtracking undoes the changes.

:- module(hashtable, [
    ht_new/1, ht_is_hashtable/1, ht_size/2, ht_get/3, ht_put/3, ht_put/5, ht_put_new/3, ht_update/4, ht_del/3, ht_gen/3,
    ht_keys/2, ht_pairs/2
]).

%! ht_new(Table)
%  An empty table.
ht_new(ht(0, Buckets)) :-
    empty_buckets(8, Buckets).

empty_buckets(Width, Buckets) :-
    length(Lists, Width),
    maplist(=([]), Lists),
    Buckets =.. [buckets|Lists].

%! ht_is_hashtable(Term)
%  Whether a term is a table.
ht_is_hashtable(Term) :-
    subsumes_term(ht(_, _), Term).

%! ht_size(Table, Count)
%  The number of keys.
ht_size(ht(Count, _), Count).

%! ht_get(Table, Key, Value)
%  Looks a key up, in constant time.
ht_get(ht(_, Buckets), Key, Value) :-
    bucket(Buckets, Key, _, Pairs),
    value(Pairs, Key, Own),
    Value = Own.

bucket(Buckets, Key, N, Pairs) :-
    must_be(nonvar, Key),
    variant_hash(Key, Hash),
    functor(Buckets, _, Width),
    N is Hash mod Width + 1,
    '$arg'(N, Buckets, Pairs).

value([K-V|Pairs], Key, Value) :-
    (   K == Key
    ->  Value = V
    ;   value(Pairs, Key, Value)
    ).

without([K-V|Pairs], Key, Value, Rest) :-
    (   K == Key
    ->  Value = V,
        Rest = Pairs
    ;   Rest = [K-V|Others],
        without(Pairs, Key, Value, Others)
    ).

%! ht_put(Table, Key, Value)
%! ht_put(Table, Key, Value, Default, Old)
%  Adds a key, or replaces its value. Old is the value that it had, or Default if it is new.
ht_put(Table, Key, Value) :-
    ht_put(Table, Key, Value, _, _).

ht_put(Table, Key, Value, Default, Old) :-
    Table = ht(Size, Buckets),
    bucket(Buckets, Key, N, Pairs),
    (   without(Pairs, Key, Own, Rest)
    ->  Old = Own,
        setarg(N, Buckets, [Key-Value|Rest])
    ;   Old = Default,
        setarg(N, Buckets, [Key-Value|Pairs]),
        Larger is Size + 1,
        setarg(1, Table, Larger),
        make_room(Table)
    ).

make_room(Table) :-
    Table = ht(Size, Buckets),
    functor(Buckets, _, Width),
    (   Size > Width,
        Width < 1 << 21
    ->  Wider is Width * 4,
        empty_buckets(Wider, New),
        entries(Table, Pairs),
        maplist(move_to(New), Pairs),
        setarg(2, Table, New)
    ;   true
    ).

move_to(Buckets, Pair) :-
    Pair = Key-_,
    bucket(Buckets, Key, N, Pairs),
    setarg(N, Buckets, [Pair|Pairs]).

entries(ht(_, Buckets), Pairs) :-
    Buckets =.. [_|Lists],
    append(Lists, Pairs).

%! ht_put_new(Table, Key, Value)
%! ht_update(Table, Key, Old, Value)
%  As `ht_put`, for a key that must be new, or that must be there.
ht_put_new(Table, Key, Value) :-
    \+ ht_get(Table, Key, _),
    ht_put(Table, Key, Value).

ht_update(Table, Key, Old, Value) :-
    ht_get(Table, Key, Old),
    ht_put(Table, Key, Value).

%! ht_del(Table, Key, Value)
%  Removes a key, which must be there.
ht_del(Table, Key, Value) :-
    Table = ht(Size, Buckets),
    bucket(Buckets, Key, N, Pairs),
    without(Pairs, Key, Value, Rest),
    setarg(N, Buckets, Rest),
    Smaller is Size - 1,
    setarg(1, Table, Smaller).

%! ht_gen(Table, Key, Value)
%  Each entry, in no particular order.
ht_gen(Table, Key, Value) :-
    entries(Table, Pairs),
    member(Key-Value, Pairs).

%! ht_keys(Table, Keys)
%! ht_pairs(Table, Pairs)
%  The keys, or the entries as `Key-Value`, in order. The second can also make a table of a list.
ht_keys(Table, Keys) :-
    ht_pairs(Table, Pairs),
    pairs_keys(Pairs, Keys).

ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list(pair), Pairs),
        pairs_keys_values(Pairs, Keys, Values),
        ht_new(Table),
        maplist(ht_put(Table), Keys, Values)
    ;   entries(Table, Unsorted),
        keysort(Unsorted, Pairs)
    ).
