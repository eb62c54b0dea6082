//! Syntax colours, and the bracket that matches the one at the cursor.

use super::Assistant;
use crate::runtime::{Language, tokens};
use crate::toplevel::input::is_command;
use nu_ansi_term::{Color, Style};
use rustyline::highlight::{CmdKind, Highlighter};
use std::borrow::Cow;

const KEYWORDS: [&str; 11] = ["if", "then", "else", "let", "letpar", "in", "mod", "datatype", "fun", "import", "solve"];

/// The offsets of the bracket at or just before the cursor, and of its partner.
fn matching_brackets(line: &str, cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (at, token) in tokens(line, 0) {
        match token {
            "(" | "[" | "{" => open.push(at),
            ")" | "]" | "}" => pairs.extend(open.pop().map(|start| [start, at])),
            _ => {}
        }
    }
    let near = pairs.into_iter().filter(|pair| pair.iter().any(|&at| at == cursor || at + 1 == cursor));
    near.max_by_key(|pair| pair.contains(&cursor))
}

fn style_of(token: &str, language: Language) -> Style {
    match token.chars().next().unwrap_or_default() {
        _ if token.starts_with("/*") => Style::new().dimmed(),
        _ if matches!(token, ":=" | ":-" | "!") || language == Language::Babel && KEYWORDS.contains(&token) => {
            Color::Purple.bold()
        }
        '"' | '\'' if token.len() > 1 => Color::Green.normal(),
        '0'..='9' => Color::Yellow.normal(),
        first if first == '_' || first.is_uppercase() => Color::Cyan.normal(),
        _ => Style::new(),
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let command = if is_command(line) { line.find(' ').unwrap_or(line.len()) } else { 0 };
        let brackets = matching_brackets(line, cursor).filter(|_| !self.is_final.get());
        let (mut painted, mut end) = (String::new(), command);
        let mut add = |style: Style, text: &str| {
            painted += &if text.trim().is_empty() { text.to_owned() } else { style.paint(text).to_string() };
        };
        add(Color::Purple.bold(), &line[..command]);
        for (at, token) in tokens(line, command) {
            add(Style::new().dimmed(), &line[end..at]);
            let is_matched = brackets.is_some_and(|pair| pair.contains(&at));
            add(if is_matched { Color::Blue.bold().underline() } else { style_of(token, self.language) }, token);
            end = at + token.len();
        }
        add(Style::new().dimmed(), &line[end..]);
        painted.into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        Style::new().dimmed().paint(hint).to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        true
    }
}
