//! Atoms and applications: the expressions that have no operator.

use super::{Builder, MAX_NESTING, Pair, Parsed, Rule, is_punctuation, precedence};
use crate::babel::syntax::{Expr, Kind};
use crate::diagnostic::Span;
use crate::term::Number;

impl Builder<'_> {
    /// Makes an expression, unless it would be nested too deeply.
    pub(super) fn node(&self, kind: Kind, span: Span) -> Parsed<Expr> {
        let height = 1 + kind.parts().iter().map(|part| part.height).max().unwrap_or(0);
        if height as usize > MAX_NESTING + 2 { Err(self.too_deep(span)) } else { Ok(Expr { kind, span, height }) }
    }

    /// `(f A) B` is `f A B`.
    pub(super) fn application(&self, function: Expr, mut arguments: Vec<Expr>, span: Span) -> Parsed<Expr> {
        match function.kind {
            _ if arguments.is_empty() => Ok(function),
            Kind::Apply(inner, mut earlier) => {
                earlier.append(&mut arguments);
                self.node(Kind::Apply(inner, earlier), span)
            }
            _ => self.node(Kind::Apply(Box::new(function), arguments), span),
        }
    }

    pub(super) fn atoms(&mut self, pair: Pair) -> Parsed<Vec<Expr>> {
        pair.into_inner().filter(|part| !is_punctuation(part.as_rule())).map(|part| self.atom(part)).collect()
    }

    pub(super) fn atom(&mut self, pair: Pair) -> Parsed<Expr> {
        let (span, text) = (self.span(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::integer => Kind::Number(Number::parse_integer(text, 10).expect("the grammar allows only digits")),
            Rule::float => match text.parse::<f64>() {
                Ok(value) if value.is_finite() => Kind::Number(Number::Float(value)),
                _ => return Err(self.error("this number is too large for a float", span)),
            },
            Rule::variable => Kind::Variable(self.symbols.intern(text)),
            Rule::name => Kind::Name(self.symbols.intern(text)),
            Rule::text => Kind::Text(self.unquote(&pair)?),
            Rule::quoted => {
                let text = self.unquote(&pair)?;
                text.parse().map_or_else(|_| Kind::Name(self.symbols.intern(&text)), Kind::Character)
            }
            Rule::word => {
                let mut parts = pair.into_inner();
                let function = self.atom(parts.next().expect("a word has a name"))?;
                let arguments = parts.next().map_or(Ok(Vec::new()), |row| self.atoms(row))?;
                return self.application(function, arguments, span);
            }
            Rule::list => {
                let has_tail = pair.clone().into_inner().any(|part| part.as_rule() == Rule::bar);
                let mut items = self.atoms(pair)?;
                let tail = items.pop_if(|_| has_tail).map(Box::new);
                Kind::List(items, tail)
            }
            Rule::tuple => Kind::Tuple(self.atoms(pair)?),
            Rule::section => {
                let operator = pair.into_inner().find_map(|part| precedence::operator(part.as_rule()));
                Kind::Section(operator.expect("a section has an operator").0)
            }
            _ => return self.expression(pair),
        };
        self.node(kind, span)
    }

    pub(super) fn unquote(&self, pair: &Pair) -> Parsed<String> {
        let quoted = pair.as_str();
        let mut rest = &quoted[1..quoted.len() - 1];
        let mut text = String::new();
        while let Some((plain, escape)) = rest.split_once('\\') {
            text.push_str(plain);
            let Some((character, length)) = crate::term::write::unescape(escape) else {
                let at = self.span(pair).end as usize - 2 - escape.len();
                let hint = "the escapes are \\n \\t \\r \\a \\b \\f \\v \\\\ \\' \\\" and a code such as \\x41\\";
                return Err(self.error("this is not an escape", Span::new(at, at + 1)).hint(hint));
            };
            text.push(character);
            rest = &escape[length..];
        }
        Ok(text + rest)
    }
}
