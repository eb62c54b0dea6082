table! {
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
}
