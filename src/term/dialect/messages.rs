table! {
    /// Whether `print_message/2` starts a line with the name of its kind, and not with `ERROR:`, `Warning:` or `%`.
    names_message_kinds: bool = true, false, true;
    /// Whether an error that a program prints with `print_message/2` makes the exit status 2.
    counts_printed_errors: bool = true, false, true;
    /// The name of the error that `assertion/1` raises. An `assertion_error` also holds the reason.
    assertion_error: &'static str = "assertion_failed", "assertion_error", "assertion_failed";
    /// Whether the statistics key `real_time` gives seconds since 1970, and not milliseconds since the start.
    real_time_is_date: bool = false, true, false;
}
