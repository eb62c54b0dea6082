table! {
    /// Whether the libraries of lists, sets and solutions check their arguments just as SWI-Prolog's do.
    has_library_errors: bool = false, true, false;
    /// Whether a node of an assoc holds its balance, as `<`, `-` or `>`, and not its height.
    has_assoc_balances: bool = false, true, false;
    /// Whether `^` is a predicate, which calls its second argument.
    has_caret_predicate: bool = true, false, false;
}
