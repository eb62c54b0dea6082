table! {
    /// Whether a list of codes or characters serves wherever an atom is taken for its text, and a number wherever a text is.
    takes_lists_as_atoms: bool = true, false, false;
    /// Whether an error names the form of text that was wanted, and those of `format/2` are terms and not sentences.
    has_specific_text_errors: bool = false, true, false;
    /// Whether a result that is given may be text in any form, so that `atom_chars(ab, "ab")` holds.
    compares_results_as_text: bool = false, true, false;
    /// Whether the text of a number may start with a comment, and that of `number_string/2` have spaces around it.
    allows_layout_around_numbers: bool = true, false, true;
    /// Whether `term_to_atom/2` writes `'$VAR'(0)` as `A`.
    names_numbered_variables_in_text: bool = true, false, true;
    /// Whether a vertical tab and a form feed end a line, and a hexadecimal digit is found only in lower case.
    has_c_character_types: bool = false, true, false;
    /// Whether `format/2` counts columns on from the last stop, even if the text before has overflowed it.
    has_drifting_columns: bool = false, true, false;
    /// Whether the arguments of `format/2` may be given as `Module:Arguments`.
    takes_module_of_format_arguments: bool = false, true, false;
    /// Whether `format/2` fails if the goal of a `~@` does.
    format_fails_with_its_goal: bool = false, true, false;
    /// Whether `~e` shows an integer's own digits, and not those of the nearest float.
    formats_integers_exactly: bool = false, true, false;
}
