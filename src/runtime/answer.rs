//! One answer, as it is shown.

use super::Language;
use super::query::Query;
use crate::engine::{self, Program};
use crate::ir::Linker;
use crate::term::write::{BoundedText, Names, Printer, PrologStyle};
use crate::term::{Cell, Closed, sym};
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

/// A value, the bindings of the query's variables, and the constraints left on them. It displays as
/// the top level shows it.
pub struct Answer {
    term: Closed,
    is_last: bool,
    query: Arc<Query>,
    program: Arc<Program>,
}

impl Answer {
    pub(super) fn new(answer: engine::Answer, query: Arc<Query>, program: Arc<Program>) -> Answer {
        program.symbols().keep_all(&answer.term);
        Answer { term: answer.term, is_last: !answer.may_have_more, query, program }
    }

    /// Whether it is known, without looking further, that no other answer follows.
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    /// Unbound variables, and the entry points of cycles, go by the names of the query's variables.
    fn names(&self, bindings: &[(&String, Cell)]) -> Names {
        let mut names = Names::default();
        let (shown, hidden): (Vec<_>, Vec<_>) = bindings.iter().partition(|(name, _)| !name.starts_with('_'));
        for &&(name, value) in hidden.iter().chain(&shown) {
            if value.is_var() || value.is_compound() {
                names.give(value, name);
            }
        }
        names
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (store, symbols) = (&*self.term, self.program.symbols());
        let Some((value, report)) = store.pair(self.term.root) else { return Ok(()) };
        let mut bindings: Vec<_> = self.query.variables.iter().zip(store.items(report).0).collect();
        let mut names = self.names(&bindings);
        bindings.retain(|&(name, value)| !(name.starts_with('_') || value.is_var() && names.get(value) == Some(name)));
        let mut shown: Vec<_> = bindings.iter().map(|binding| binding.1).collect();
        shown.extend([value, report]);
        let operators = self.program.operators.read();
        let prolog = PrologStyle { priority: 699, ..PrologStyle::readable(&operators) };
        let style = (self.query.language == Language::Prolog).then_some(prolog);
        let mut print = |term: Cell, out: &mut dyn fmt::Write| {
            Printer::new(store, symbols, &mut names, out).with_style(style).print(term)
        };

        let mut separator = "";
        if !self.query.is_goal {
            print(value, out)?;
            separator = " where ";
        }
        for (name, value) in bindings {
            write!(out, "{}{name} = ", std::mem::replace(&mut separator, ", "))?;
            print(value, out)?;
        }
        let mut seen = FxHashSet::default();
        for goal in store.residual_goals(&shown) {
            let mut text = BoundedText::default();
            if let Some([left, right]) = store.parts(goal, sym::DIF).filter(|_| style.is_none()) {
                let is_reversed = right.is_var() && !left.is_var();
                print(if is_reversed { right } else { left }, &mut text)?;
                text.0 += " ~= ";
                print(if is_reversed { left } else { right }, &mut text)?;
            } else {
                print(goal, &mut text)?;
            }
            if !seen.contains(&text.0) {
                write!(out, "{}{}", std::mem::replace(&mut separator, ", "), text.0)?;
                seen.insert(text.0);
            }
        }
        out.write_str(if separator.is_empty() { "true" } else { "" })
    }
}
