//! One answer of a query: its terms for a Rust program, and its text and JSON for a person or a tool.

use super::Language;
use super::query::Query;
use crate::engine::{self, Program};
use crate::ir::Linker;
use crate::system::hosted::{Term, TermReader};
use crate::term::write::{BoundedText, Names, Printer, PrologStyle, ShortText};
use crate::term::{Cell, Closed, sym};
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

/// A value, the bindings of the query's variables, and the constraints left on them. It displays as
/// the top level shows it.
pub struct Answer {
    /// A pair of the query's value and the list of the values of its variables.
    term: Closed,
    is_last: bool,
    is_undefined: bool,
    query: Arc<Query>,
    program: Arc<Program>,
}

impl Answer {
    pub(super) fn new(answer: engine::Answer, query: Arc<Query>, program: Arc<Program>) -> Answer {
        program.symbols().keep_all(&answer.term);
        Answer { term: answer.term, is_last: !answer.may_have_more, is_undefined: answer.is_undefined, query, program }
    }

    /// Whether it is known, without looking further, that no other answer follows.
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    /// Whether it is neither true nor false, because it rests on a loop through `tnot/1` or on `undefined/0`.
    pub fn is_undefined(&self) -> bool {
        self.is_undefined
    }

    /// The value of a Babel query that is not Boolean. `None` for any other query, or as for [`get`](Answer::get).
    pub fn value(&self) -> Option<Term> {
        self.convert(|value, _| (!self.query.is_goal).then_some(value))
    }

    /// What a variable of the query is bound to. `None` if there is no such variable, or if the term is cyclic,
    /// is nested over 1,000 deep, or would outgrow the memory limit. The items of a list are one level down.
    pub fn get(&self, variable: &str) -> Option<Term> {
        self.convert(|_, bindings| bindings.iter().find(|binding| binding.0 == variable).map(|binding| binding.1))
    }

    fn convert(&self, choose: impl FnOnce(Cell, &[(&String, Cell)]) -> Option<Cell>) -> Option<Term> {
        let (value, report) = self.term.pair(self.term.root)?;
        let bindings: Vec<_> = self.query.variables.iter().zip(self.term.items(report).0).collect();
        let mut names = self.names(&bindings);
        // All variables are named first, so that each has the same name whichever term is asked for.
        for variable in self.term.variables(&[value, report]) {
            names.of_variable(variable);
        }
        TermReader::new(&self.term, &self.program, names).read(choose(value, &bindings)?, 0)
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

/// How an answer is written.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    Json,
}

/// The part that a term plays in an answer.
enum Part<'a> {
    Value,
    Binding(&'a str),
    Constraint,
}

/// Writes one term of an answer.
type Print<'a> = &'a mut dyn FnMut(&mut dyn fmt::Write) -> fmt::Result;

impl Answer {
    /// Calls `visit` for the value, for each binding that is worth showing, and for each constraint.
    fn each_part(&self, form: Form, visit: &mut dyn FnMut(Part, Print) -> fmt::Result) -> fmt::Result {
        let (store, symbols) = (&*self.term, self.program.symbols());
        let Some((value, report)) = store.pair(self.term.root) else { return Ok(()) };
        let mut bindings: Vec<_> = self.query.variables.iter().zip(store.items(report).0).collect();
        let mut names = self.names(&bindings);
        bindings.retain(|&(name, value)| !(name.starts_with('_') || value.is_var() && names.get(value) == Some(name)));
        let mut shown: Vec<_> = bindings.iter().map(|binding| binding.1).collect();
        shown.extend([value, report]);
        let operators = self.program.operators.read();
        let style = (self.query.language == Language::Prolog).then(|| PrologStyle::readable(&operators));
        // A value stands on the right of `=`, and a goal between commas.
        let (as_value, as_goal) = (699, 999);
        let mut print = |term: Cell, priority: u16, form: Form, out: &mut dyn fmt::Write| {
            let style = style.map(|style| PrologStyle { priority, ..style });
            let printer = Printer::new(store, symbols, &mut names, out);
            if form == Form::Json { printer.in_json() } else { printer.with_style(style) }.print(term)
        };

        if !self.query.is_goal {
            visit(Part::Value, &mut |out| print(value, as_value, form, out))?;
        }
        for (name, value) in bindings {
            visit(Part::Binding(name), &mut |out| print(value, as_value, form, out))?;
        }
        let mut seen = FxHashSet::default();
        for goal in store.residual_goals(&shown) {
            let goal = store.parts(goal, sym::FOR_ALL).map_or(goal, |[_, disequality]| disequality);
            let mut text = BoundedText::default();
            if let Some([left, right]) = store.parts(goal, sym::DIF).filter(|_| style.is_none()) {
                let is_reversed = right.is_var() && !left.is_var();
                print(if is_reversed { right } else { left }, as_value, Form::Text, &mut text)?;
                text.0 += " ~= ";
                print(if is_reversed { left } else { right }, as_value, Form::Text, &mut text)?;
            } else {
                print(goal, as_goal, Form::Text, &mut text)?;
            }
            if seen.insert(text.0.clone()) {
                visit(Part::Constraint, &mut |out| {
                    if form == Form::Json { print(goal, as_goal, form, out) } else { out.write_str(&text.0) }
                })?;
            }
        }
        if self.is_undefined {
            visit(Part::Constraint, &mut |out| print(Cell::atom(symbols.intern("undefined")), as_goal, form, out))?;
        }
        Ok(())
    }

    /// Calls `write` for each part of the text, with the separator before it, the `X = ` of a binding, and a function
    /// that prints its term. An answer with no parts is `true`.
    fn each_text_part(&self, write: &mut dyn FnMut(&str, &str, Print) -> fmt::Result) -> fmt::Result {
        let mut separator = "";
        self.each_part(Form::Text, &mut |part, print| {
            let start = if let Part::Binding(name) = part { format!("{name} = ") } else { String::new() };
            let before = separator;
            separator = if let Part::Value = part { " where " } else { ", " };
            write(before, &start, print)
        })?;
        if separator.is_empty() { write("", "", &mut |out| out.write_str("true")) } else { Ok(()) }
    }

    /// The text of each part with the separator before it, and whether all are whole. A term is cut short after `room`
    /// characters.
    pub(crate) fn shortened(&self, room: usize) -> (Vec<(String, String)>, bool) {
        let (mut parts, mut is_whole) = (Vec::new(), true);
        let _ = self.each_text_part(&mut |separator, start, print| {
            let mut text = ShortText::new(room);
            let end = if print(&mut text).is_ok() { "" } else { "…" };
            is_whole &= end.is_empty();
            parts.push((separator.to_owned(), format!("{start}{}{end}", text.text)));
            Ok(())
        });
        (parts, is_whole)
    }

    pub(crate) fn write_json(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let mut text = BoundedText::default();
        fmt::write(&mut text, format_args!("{self}"))?;
        write!(out, r#"{{"type":"answer","text":{}"#, serde_json::Value::from(text.0))?;
        let (mut bindings, mut constraints) = (BoundedText::default(), BoundedText::default());
        self.each_part(Form::Json, &mut |part, print| {
            let list = match part {
                Part::Value => return out.write_str(r#","value":"#).and_then(|()| print(out)),
                Part::Binding(_) => &mut bindings,
                Part::Constraint => &mut constraints,
            };
            list.0 += if list.0.is_empty() { "" } else { "," };
            if let Part::Binding(name) = part {
                list.0 += &format!("{}:", serde_json::Value::from(name));
            }
            print(list)
        })?;
        write!(out, r#","bindings":{{{}}},"constraints":[{}]}}"#, bindings.0, constraints.0)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.each_text_part(&mut |separator, start, print| {
            write!(out, "{separator}{start}")?;
            print(out)
        })
    }
}
