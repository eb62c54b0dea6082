//! The operating system's errors, in words that fit into a message.

/// What went wrong, in lower case and without the system's error number: "no such file or directory".
pub fn plain_cause(error: &std::io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
