table! {
    /// Whether `abolish/1` removes a static predicate of the program.
    abolishes_static_predicates: bool = false, true, false;
    /// Whether `clause/2` refuses a static predicate of the program.
    hides_static_clauses: bool = false, false, true;
    /// Whether `clause/2` just fails for a body that cannot be a goal.
    takes_any_clause_body: bool = false, true, false;
    /// Whether a compound key of `flag/3` stands for its name and arity, as a key of `recorda/2` does.
    keys_flags_as_records: bool = false, true, false;
    /// Whether `nb_getval/2` gives the value itself, so that `nb_setarg/3` on it changes the global variable.
    lends_global_values: bool = false, true, false;
    /// Whether the goals that `frozen/2` and `copy_term/3` show name their module even if that is `user`.
    qualifies_waiting_goals: bool = false, true, false;
}
