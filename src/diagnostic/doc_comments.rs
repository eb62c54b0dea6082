//! Finding the comment that documents a definition, for `:doc`.

use super::Source;

impl Source {
    /// The documentation of the definition that starts on this line, without its comment marks.
    ///
    /// It is the comment just above, from its first `%%` or `%!` line on. Directives may stand in between.
    pub fn comment_above(&self, line: usize) -> String {
        let above: Vec<_> = self.text.lines().take(line - 1).map(str::trim).collect();
        let length = above.iter().rev().take_while(|line| line.starts_with('%') || line.starts_with(":- ")).count();
        let block = &above[above.len() - length..];
        let comment = block.iter().skip_while(|line| !line.starts_with("%%") && !line.starts_with("%!"));
        let lines = comment.filter(|line| line.starts_with('%')).map(|line| line.trim_start_matches(['%', '!']).trim());
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }
}
