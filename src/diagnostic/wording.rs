//! Phrases that many messages share: suggestions, lists and plurals.

use std::fmt;

/// The few known names that are most like `name`, nearest first.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let tolerance = (name.chars().count() / 3).clamp(1, 3);
    let similar =
        known.into_iter().filter(|other| other.len().abs_diff(name.len()) <= tolerance * 4 && !other.starts_with('$'));
    let mut scored: Vec<_> = similar.map(|other| (strsim::damerau_levenshtein(name, other), other)).collect();
    scored.retain(|(distance, _)| *distance <= tolerance);
    scored.sort_unstable();
    scored.dedup();
    scored.into_iter().take(3).map(|(_, other)| other).collect()
}

/// "did you mean `a` or `b`?", if there is anything to suggest.
pub fn did_you_mean(names: &[impl fmt::Display]) -> Option<String> {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    (!names.is_empty()).then(|| format!("did you mean {}?", one_of(&quoted)))
}

/// "a, b or c".
pub fn one_of(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
