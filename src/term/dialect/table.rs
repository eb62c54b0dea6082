//! Every way in which the dialects differ. A row gives its values for `bbl`, `swi` and `iso`, in that order.

table! {
    // In general
    /// What `--dialect` and the flag `dialect` call it.
    name: &'static str = "bbl", "swi", "iso";
    /// What text in double quotes stands for, until a program sets the flag `double_quotes`.
    double_quotes: &'static str = "codes", "string", "codes";
    /// Whether a built-in raises every error that the standard names, even for an argument whose meaning is plain.
    has_strict_errors: bool = false, false, true;
    /// Whether `/` and `**` give a float of any two integers, and `round(-0.5)` is 0.
    has_standard_arithmetic: bool = false, false, true;
    /// Whether `2 ^ -1` and `atan2(0, 0)` have values, and functions such as `max` pick their result's type by its value.
    has_lenient_arithmetic: bool = false, true, false;

    // Reading, writing and modules
    /// Whether an operator that a module declares, and does not export, holds only in that module.
    has_local_operators: bool = false, true, false;
    /// Whether hooks such as `portray/1` are dynamic and multifile without being declared so.
    predeclares_hooks: bool = false, true, false;
    /// Whether `current_predicate/1` finds a built-in that it is given the name of.
    lists_built_ins: bool = false, true, false;
    /// Whether `set_prolog_flag/2` creates a flag that does not exist.
    creates_flags: bool = false, true, false;
    /// The operators beyond those of the standard. Each line has a priority, a type and names.
    operators: &'static str = BBL_OPERATORS, SWI_OPERATORS, "";
    /// Whether `[]` is a constant of its own kind, and no atom.
    has_special_nil: bool = false, true, false;
    /// The name of a list pair, as `functor/3` and `=../2` have it.
    pair_name: &'static str = ".", "[|]", ".";
    /// Whether the tokens are SWI-Prolog's, as in `1r3`, `0xff_ff` and a quotation of several lines.
    has_wide_tokens: bool = false, true, false;
    /// Whether a sentence with a syntax error is read again with the tokens and operators of `swi`.
    reads_twice: bool = true, false, false;
    /// Whether only the standard's syntax is read. An operator is then no operand, and `- 1` is a number.
    has_strict_syntax: bool = false, false, true;
    /// Whether a prefix operator may stand where its priority is too high, as in `a = \+b`.
    lowers_prefix_priority: bool = true, false, false;
    /// Whether `Head => Body` is a rule even where `=>` is an operator already.
    has_single_sided_rules: bool = false, true, false;
    /// Whether loading warns that `write("text")` prints codes.
    warns_of_written_codes: bool = true, false, false;
    /// Whether terms are written just as the standard says: `- (1)`, and lists without brackets if operators are ignored.
    has_strict_writing: bool = false, false, true;
    /// Whether `'$VAR'('Name')` is written as `Name` where `'$VAR'(0)` is written as `A`.
    writes_named_variables: bool = false, true, false;
    /// What comes before the number in the name of a variable that is written.
    variable_prefix: &'static str = "_G", "_", "_";
    /// Whether `compound_name_arity(Term, f, 0)` builds `f()`, and not the atom.
    builds_empty_compounds: bool = false, true, false;
    /// Whether `write_term/2` and `print/1` write a control character as `\u0001`, and `write_term/2` always writes `{X}` so.
    has_wide_writing: bool = false, true, false;
    /// Whether a comma as an operand is put in brackets, and a space follows every prefix operator before `{`.
    spaces_operators_widely: bool = false, true, false;
    /// Whether `listing/1` gives long goals and the goals inside meta-calls lines of their own, and keeps the names of variables.
    has_deep_layout: bool = false, true, false;
    /// Whether the built-in in an error's context has `system:` in front.
    qualifies_culprits: bool = false, true, false;

    // Text
    /// Whether a list of codes or characters serves wherever an atom is taken for its text, and a number for any text.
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

    // Clauses and control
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

    // Collections
    /// Whether the libraries of lists, sets and solutions check their arguments just as SWI-Prolog's do.
    has_library_errors: bool = false, true, false;
    /// Whether a node of an assoc holds its balance, as `<`, `-` or `>`, and not its height.
    has_assoc_balances: bool = false, true, false;
    /// Whether `^` is a predicate, which calls its second argument.
    has_caret_predicate: bool = true, false, false;

    // Streams
    /// What a read past the end of a file does, unless `open/4` says otherwise.
    eof_action: &'static str = "eof_code", "eof_code", "error";
    /// Whether a carriage return and a line feed in a file are read as one line feed, unless `open/4` says otherwise.
    joins_line_ends: bool = true, false, true;
    /// Whether `read_line_to_string/2` and `read_line_to_codes/2` drop a carriage return at the end of a line.
    trims_carriage_returns: bool = false, true, false;
    /// Whether the stream predicates pass over options and properties that they do not know, read text from binary
    /// streams, and fail where an argument could never be their result. Their other errors are then SWI-Prolog's too.
    has_lenient_streams: bool = false, true, false;
    /// Whether `seeing/1` and `telling/1` call the standard streams `user`, and `seen` and `told` go back to the stream
    /// that was in use before.
    has_nested_see_and_tell: bool = false, true, false;

    // Messages
    /// Whether `print_message/2` starts a line with the name of its kind, and not with `ERROR:`, `Warning:` or `%`.
    names_message_kinds: bool = true, false, true;
    /// Whether an error that a program prints with `print_message/2` makes the exit status 2.
    counts_printed_errors: bool = true, false, true;
    /// The name of the error that `assertion/1` raises. An `assertion_error` also holds the reason.
    assertion_error: &'static str = "assertion_failed", "assertion_error", "assertion_failed";
    /// Whether the statistics key `real_time` gives seconds since 1970, and not milliseconds since the start.
    real_time_is_date: bool = false, true, false;
}

const BBL_OPERATORS: &str = "1150 fx dynamic discontiguous initialization meta_predicate multifile public
1105 xfy |
1050 xfy *->
700 xfx =@= \\=@= as
400 yfx xor";

const SWI_OPERATORS: &str = "1200 xfx =>
1150 fx dynamic discontiguous initialization meta_predicate multifile public
1150 fx module_transparent table thread_initialization thread_local volatile
1105 xfy |
1050 xfy *->
800 xfx :=
700 xfx =@= \\=@= as :< >:<
400 yfx xor rdiv
1 fx $";
