//! Recognising heads, lists and predicate indicators in a row of tokens.
//!
//! Counting brackets is enough for these few shapes, so no table of operators is needed.

use super::tokens::{Rule, Token};
use std::fmt;

pub type Tokens<'a> = &'a [Token<'a>];

/// The positions of the tokens that are outside all brackets. Of an outermost pair, that is the closing one.
fn outermost(tokens: Tokens) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&position| {
        match tokens[position].text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

/// The parts between the separators that are outside all brackets.
pub fn split<'a>(tokens: Tokens<'a>, separator: &str) -> Vec<Tokens<'a>> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for position in outermost(tokens).filter(|&position| tokens[position].text == separator) {
        parts.push(&tokens[start..position]);
        start = position + 1;
    }
    if !tokens.is_empty() {
        parts.push(&tokens[start..]);
    }
    parts
}

/// What is inside a pair of brackets, if that pair is round all the tokens.
pub fn inside<'a>(tokens: Tokens<'a>, bracket: &str) -> Option<Tokens<'a>> {
    let is_one_pair = tokens.first()?.text == bracket && outermost(tokens).next()? == tokens.len() - 1;
    is_one_pair.then(|| &tokens[1..tokens.len() - 1])
}

pub fn without_parentheses(tokens: Tokens) -> Tokens {
    inside(tokens, "(").map_or(tokens, without_parentheses)
}

/// A lone atom, which may be in parentheses.
pub fn atom(tokens: Tokens) -> Option<String> {
    if let [token] = without_parentheses(tokens) { token.name() } else { None }
}

/// Divides tokens after their first operand: one token, a pair of brackets, or a name with its arguments.
fn first_operand(tokens: Tokens) -> Option<(Tokens, Tokens)> {
    let has_arguments =
        matches!(tokens, [name, open, ..] if name.name().is_some() && open.text == "(" && name.end() == open.start);
    Some(tokens.split_at(1 + outermost(tokens).nth(usize::from(has_arguments))?))
}

fn is_one_operand(tokens: Tokens) -> bool {
    first_operand(tokens).is_some_and(|(_, rest)| rest.is_empty())
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Indicator {
    pub name: String,
    pub arity: usize,
}

impl Indicator {
    /// `name/2`, or `name//0` for the predicate of a grammar rule.
    pub fn read(tokens: Tokens) -> Option<Indicator> {
        let [name @ .., slash, count] = tokens else { return None };
        let hidden_arguments = match slash.text {
            "/" => 0,
            "//" => 2,
            _ => return None,
        };
        Some(Indicator { name: atom(name)?, arity: count.text.parse::<usize>().ok()? + hidden_arguments })
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.name, self.arity)
    }
}

pub struct Head<'a> {
    pub name: String,
    pub arguments: Vec<Tokens<'a>>,
    pub is_operator: bool,
}

impl<'a> Head<'a> {
    /// `name`, `name(A, B)`, `A name B` or `name A`. An operand that has operators itself must be in parentheses.
    pub fn read(tokens: Tokens<'a>) -> Option<Head<'a>> {
        let (first, rest) = first_operand(without_parentheses(tokens))?;
        let infix_name = |token: &Token| token.name().or(matches!(token.text, "," | "|").then(|| token.text.into()));
        let (name, arguments) = match (first, rest) {
            ([name], []) => (name.name()?, Vec::new()),
            ([name, arguments @ ..], []) => (name.name()?, split(inside(arguments, "(")?, ",")),
            // Two heads in a row, as in `p(1) p(2)`, are a missing full stop and not the operator `p`.
            (_, [name, _, ..]) if name.kind == Rule::name && is_one_operand(rest) => return None,
            (_, [name, second @ ..]) if is_one_operand(second) => (infix_name(name)?, vec![first, second]),
            ([name], _) if is_one_operand(rest) => (name.name()?, vec![rest]),
            _ => return None,
        };
        Some(Head { name, arguments, is_operator: !rest.is_empty() })
    }

    /// The head of the clause that a grammar rule with this head becomes.
    pub fn of_grammar_rule(mut self) -> Head<'a> {
        self.arguments.extend([&[][..]; 2]);
        self
    }

    pub fn indicator(&self) -> Indicator {
        Indicator { name: self.name.clone(), arity: self.arguments.len() }
    }
}
