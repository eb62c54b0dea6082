table! {
    /// Whether a list of codes or characters serves wherever an atom is taken for its text.
    takes_lists_as_atoms: bool = true, false, false;
}
