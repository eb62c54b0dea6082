//! Gives a flat row of operands and operators its shape, by *precedence climbing*.
//!
//! `climb` reads an operand, and then takes operators for as long as they bind at least as tightly as the level that it
//! was given. It reads each right operand by recursion, at the level that the operator names. That is the next tighter
//! level if the operator groups to the left, and its own if it groups to the right.
//!
//! ```text
//! 10 - 2 * 3 - 1     climb(Arrow)      reads 10, takes -
//!                      climb(Product)    reads 2, takes * and 3, stops at the second -
//!                                      has 10 - (2 * 3), takes - and 1
//!                                      has (10 - (2 * 3)) - 1
//! ```
//!
//! `if … then`, `let … in` and a lambda's head are prefixes that read the rest at the loosest level, so they reach as
//! far to the right as they can.

use super::{Builder, MAX_NESTING, Pair, Parsed, Rule, is_punctuation};
use crate::babel::syntax::{Expr, Kind, Let, Operator, Prefix};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Orders, deep};
use crate::term::sym;

type Row<'a> = std::iter::Peekable<pest::iterators::Pairs<'a, Rule>>;

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Arrow,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
}

/// An operator, its level, and the level of its right operand.
pub fn operator(rule: Rule) -> Option<(Operator, Level, Level)> {
    let or = |is_parallel| (Operator::Connective { is_and: false, is_parallel }, Level::Or, Level::Or);
    let and = |is_parallel| (Operator::Connective { is_and: true, is_parallel }, Level::And, Level::And);
    let comparison = |operator| (operator, Level::Comparison, Level::Sum);
    let sum = |name| (Operator::Arithmetic(name), Level::Sum, Level::Product);
    let product = |name| (Operator::Arithmetic(name), Level::Product, Level::Sign);
    Some(match rule {
        Rule::or | Rule::par_or => or(rule == Rule::par_or),
        Rule::comma | Rule::and | Rule::par_and => and(rule == Rule::par_and),
        Rule::equals => comparison(Operator::Equal),
        Rule::unequal => comparison(Operator::Unequal),
        Rule::less => comparison(Operator::Compare(Orders::LESS)),
        Rule::greater => comparison(Operator::Compare(Orders::GREATER)),
        Rule::at_most => comparison(Operator::Compare(Orders::AT_MOST)),
        Rule::at_least => comparison(Operator::Compare(Orders::AT_LEAST)),
        Rule::plus => sum(sym::PLUS),
        Rule::minus => sum(sym::MINUS),
        Rule::times => product(sym::STAR),
        Rule::divide => product(sym::QUOTIENT),
        Rule::mod_word => product(sym::MOD),
        _ => return None,
    })
}

fn is_atom(rule: Rule) -> bool {
    use Rule::*;
    matches!(rule, float | integer | word | list | section | expression | tuple | text)
}

impl Builder<'_> {
    pub(super) fn expression(&mut self, pair: Pair) -> Parsed<Expr> {
        let mut row = pair.into_inner().peekable();
        let expression = self.climb(&mut row, Level::Arrow)?;
        match row.next() {
            None => Ok(expression),
            Some(stray) if stray.as_rule() == Rule::else_word => {
                Err(self.error("this `else` has no `if`", self.span(&stray)))
            }
            Some(stray) => {
                let message = format!("this `{}` has no `->` before it", stray.as_str());
                Err(self.error(message, self.span(&stray)).hint("a conditional is `Test -> Yes # No`"))
            }
        }
    }

    fn climb(&mut self, row: &mut Row, loosest: Level) -> Parsed<Expr> {
        self.depth += 1;
        if let Some(next) = row.peek().filter(|_| self.depth > MAX_NESTING + 2) {
            return Err(self.too_deep(self.span(next)));
        }
        let expression = deep(|| self.operators(row, loosest));
        self.depth -= 1;
        expression
    }

    fn operators(&mut self, row: &mut Row, loosest: Level) -> Parsed<Expr> {
        let mut left = self.operand(row)?;
        let mut follows_comparison = false;
        while let Some(next) = row.peek() {
            let (rule, at) = (next.as_rule(), self.span(next));
            if rule == Rule::arrow && loosest == Level::Arrow {
                row.next();
                let start = left.span;
                return self.conditional(left, start, row, Rule::or_else);
            }
            let Some((operator, level, right)) = operator(rule).filter(|found| found.1 >= loosest) else { break };
            let is_comparison = level == Level::Comparison;
            if follows_comparison && is_comparison {
                return Err(self
                    .error("comparisons cannot be chained", at)
                    .hint("join two with a comma, which means `and`, or with `;`, which means `or`"));
            }
            follows_comparison = is_comparison;
            row.next();
            let right = self.climb(row, right)?;
            let span = left.span.to(right.span);
            left = self.node(Kind::Binary(operator, Box::new([left, right])), span)?;
        }
        Ok(left)
    }

    /// Reads the branches of a conditional. `otherwise` is the token between them: `else` or `#`.
    fn conditional(&mut self, test: Expr, start: Span, row: &mut Row, otherwise: Rule) -> Parsed<Expr> {
        let yes = self.climb(row, Level::Arrow)?;
        let no = row.next_if(|next| next.as_rule() == otherwise).map(|_| self.climb(row, Level::Arrow)).transpose()?;
        let span = start.to(no.as_ref().unwrap_or(&yes).span);
        let is_choice = matches!(yes.kind, Kind::Binary(Operator::Connective { is_and: false, .. }, _));
        if self.in_clause && is_choice && no.is_none() && otherwise == Rule::or_else {
            let warning = Diagnostic::warning("`C -> T ; E` means `C -> (T ; E)` in Babel, not if-then-else");
            self.warnings.push(warning.at(self.source, span).hint("for if-then-else, write `C -> T # E`"));
        }
        self.node(Kind::If(Box::new([test, yes]), no.map(Box::new)), span)
    }

    fn operand(&mut self, row: &mut Row) -> Parsed<Expr> {
        let first = row.next().expect("an operator has an operand");
        let start = self.span(&first);
        let (prefix, level) = match first.as_rule() {
            Rule::minus => (Prefix::Minus, Level::Sign),
            Rule::not => (Prefix::Not, Level::Comparison),
            Rule::no_answer => (Prefix::NoAnswer, Level::Comparison),
            Rule::condition => {
                let test = self.atoms(first)?.remove(0);
                return self.conditional(test, start, row, Rule::else_word);
            }
            Rule::lambda => {
                let (patterns, body) = (self.atoms(first)?, self.climb(row, Level::Arrow)?);
                let span = start.to(body.span);
                return self.node(Kind::Lambda(patterns, Box::new(body)), span);
            }
            Rule::bindings => return self.bindings(first, row),
            _ => return self.juxtaposition(first, row),
        };
        let operand = self.climb(row, level)?;
        let span = start.to(operand.span);
        match (prefix, operand.kind) {
            (Prefix::Minus, Kind::Number(number)) => self.node(Kind::Number(number.negated()), span),
            (_, kind) => self.node(Kind::Prefix(prefix, Box::new(Expr { kind, ..operand })), span),
        }
    }

    /// Reads an atom and the arguments that follow it. The span of an atom in parentheses is widened to take those in.
    fn juxtaposition(&mut self, first: Pair, row: &mut Row) -> Parsed<Expr> {
        let mut atom = |pair: Pair, row: &mut Row| -> Parsed<Expr> {
            let mut atom = self.atom(pair)?;
            if let Some(close) = row.next_if(|next| next.as_rule() == Rule::close_round) {
                let before = self.source.text[..atom.span.start as usize].trim_end();
                let start = before.strip_suffix('(').map_or(atom.span.start, |rest| rest.len() as u32);
                atom.span = Span { start, end: self.span(&close).end };
            }
            Ok(atom)
        };
        let function = atom(first, row)?;
        let mut arguments = Vec::new();
        while let Some(next) = row.next_if(|next| is_atom(next.as_rule())) {
            arguments.push(atom(next, row)?);
        }
        let span = function.span.to(arguments.last().unwrap_or(&function).span);
        self.application(function, arguments, span)
    }

    fn bindings(&mut self, pair: Pair, row: &mut Row) -> Parsed<Expr> {
        let start = self.span(&pair);
        let parts: Vec<_> = pair.into_inner().collect();
        let is_parallel = parts[0].as_rule() == Rule::letpar_word;
        let mut rows: Vec<Vec<Vec<Expr>>> = Vec::new();
        for part in parts.into_iter().filter(|part| part.as_rule() == Rule::row) {
            let bindings = part.into_inner().filter(|binding| binding.as_rule() == Rule::binding);
            let sides = |binding: Pair| {
                binding
                    .into_inner()
                    .filter(|side| !is_punctuation(side.as_rule()))
                    .map(|side| self.expression(side))
                    .collect()
            };
            rows.push(bindings.map(sides).collect::<Parsed<_>>()?);
        }
        let binding = |sides: Vec<Expr>| {
            <[Expr; 2]>::try_from(sides)
                .map_err(|sides| self.error("expected `=` and a value after this", sides[0].span))
        };
        let bindings = rows.pop().into_iter().flatten().map(binding).collect::<Parsed<_>>()?;
        let test = |mut sides: Vec<Expr>| match sides.len() {
            1 if is_parallel => Ok(sides.remove(0)),
            _ => Err(self.error("only `letpar` takes a test, made of `ground E` and `independent E E`", sides[0].span)),
        };
        let tests = rows.into_iter().flatten().map(test).collect::<Parsed<_>>()?;
        let body = self.climb(row, Level::Arrow)?;
        let span = start.to(body.span);
        self.node(Kind::Let(Box::new(Let { is_parallel, tests, bindings, body })), span)
    }
}
