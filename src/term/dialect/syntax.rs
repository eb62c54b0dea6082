table! {
    /// Whether an operator that a module declares, and does not export, holds only in that module.
    has_local_operators: bool = false, true, false;
    /// Whether hooks such as `portray/1` are dynamic and multifile without being declared so.
    predeclares_hooks: bool = false, true, false;
    /// Whether `current_predicate/1` finds a built-in that it is given the name of.
    lists_built_ins: bool = false, true, false;
    /// Whether `set_prolog_flag/2` creates a flag that does not exist.
    creates_flags: bool = false, true, false;
    /// The operators beyond those of the standard. Each line has a priority, a type and names.
    operators: &'static str = super::BBL_OPERATORS, super::SWI_OPERATORS, "";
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
}
