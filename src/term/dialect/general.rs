table! {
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
}
