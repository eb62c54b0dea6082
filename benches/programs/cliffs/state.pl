% Global variables, flags, operators and questions about the program.

global_array(_, Count) :-
    functor(Array, array, 100000),
    nb_setval(array, Array),
    aggregate_all(count, ( between(1, 100000, I), nb_getval(array, Own), arg(I, Own, Item), var(Item) ), Count).

global_table(_, Sum) :-
    numlist(1, 100000, Numbers),
    Table =.. [table|Numbers],
    nb_setval(table, Table),
    foldl(add_entry, Numbers, 0, Sum).

add_entry(I, Before, After) :-
    nb_getval(table, Table),
    arg(I, Table, Entry),
    After is Before + Entry.

known_predicate(_, Count) :-
    aggregate_all(count, (
        between(1, 60000, I), atom_concat(p, I, Name), Head =.. [Name, 1], assertz(Head), current_predicate(Name/1)
    ), Count).

known_flag(_, Count) :-
    aggregate_all(count, ( between(1, 500000, _), current_prolog_flag(bounded, false) ), Count).

known_operator(_, Sum) :-
    aggregate_all(sum(Priority), ( between(1, 200000, _), current_op(Priority, yfx, +) ), Sum).
