//! The warning for two rules that can give different values for the same call.
//!
//! Their heads are unified. Under that unifier their bodies are compared as text, and their guards are searched for a
//! test that is false, or for two that contradict each other.
//!
//! ```text
//! sign X := X >= 0 -> 1.
//! sign X := X <= 0 -> -1.      both guards hold for 0, so this is warned of; with `X < 0` it is not
//! ```

use crate::babel::syntax::{self, Item};
use crate::babel::tree::{CheckedRule, Node};
use crate::diagnostic::Diagnostic;
use crate::ir::{Orders, Term, Var, deep};
use crate::term::{Sym, Symbols, Tag};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::sync::Arc;

/// Each rule is compared with this many before it, and with the first that has the same head. Comparing all pairs would
/// take quadratic time on a large table.
const WINDOW: usize = 48;
/// The most parts of terms that are looked at for one pair of rules. A larger pair gets no warning.
const BUDGET: usize = 2000;

pub fn warnings(written: &[(&Arc<Item>, &syntax::Rule)], rules: &[CheckedRule], symbols: &Symbols) -> Vec<Diagnostic> {
    let mut first_with_head = FxHashMap::default();
    let mut warnings = Vec::new();
    for (later, rule) in rules.iter().enumerate() {
        let head: Vec<_> = rule.clause.head.iter().map(|pattern| Unifier::new().term((pattern, 0))).collect();
        let twin = *first_with_head.entry(head).or_insert(later);
        let mut candidates = [twin].into_iter().chain(later.saturating_sub(WINDOW)..later);
        let Some(earlier) = candidates.find(|&earlier| earlier < later && overlap([&rules[earlier], rule])) else {
            continue;
        };
        let ((item, syntax), (other, _)) = (written[later], written[earlier]);
        let which = match Arc::ptr_eq(&item.source, &other.source) {
            true => format!("the one on line {}", other.source.line(other.span).0),
            false => format!("`{}`", other.text()),
        };
        let warning = Diagnostic::warning(format!("this rule of `{}` overlaps {which}", symbols.name(syntax.name.sym)));
        let head = syntax.name.span.to(syntax.patterns.last().map_or(syntax.name.span, |last| last.span));
        let note = "the earlier rule wins when the arguments are known, but a search finds both values";
        warnings
            .push(warning.at(&item.source, head).note(note).hint("add a guard, or patterns that exclude each other"));
    }
    warnings
}

fn overlap(rules: [&CheckedRule; 2]) -> bool {
    let mut unifier = Unifier::new();
    let [first, second] = rules.map(|rule| &*rule.clause);
    if !first.head.iter().zip(&second.head).all(|(left, right)| unifier.unify((left, 0), (right, 1))) {
        return false;
    }
    let mut tests = Vec::new();
    for (side, clause) in [first, second].into_iter().enumerate() {
        if let Some(guard) = &clause.guard {
            unifier.tests(guard, side, true, &mut tests);
        }
    }
    let excluded = tests.iter().any(|one| one.is_false() || tests.iter().any(|other| one.contradicts(other)));
    let agree = unifier.node(&first.body, 0) == unifier.node(&second.body, 1);
    !excluded && !agree && unifier.budget > 0 && !rules.iter().any(|rule| rule.is_generator())
}

/// A comparison of two expressions, each as text.
struct Test {
    sides: [String; 2],
    orders: Orders,
}

impl Test {
    fn is_false(&self) -> bool {
        let [left, right] = &self.sides;
        match (left.parse::<i64>(), right.parse::<i64>()) {
            (Ok(left), Ok(right)) => !self.orders.contains(left.cmp(&right)),
            _ if left == right => !self.orders.contains(Ordering::Equal),
            _ => self.orders == Orders::EQUAL && is_constant(left) && is_constant(right),
        }
    }

    fn contradicts(&self, other: &Test) -> bool {
        let ([left, right], [other_left, other_right]) = (&self.sides, &other.sides);
        if left == other_right && right == other_left {
            return self.orders.0 & other.orders.mirrored().0 == 0;
        }
        match (right.parse::<i64>(), other_right.parse::<i64>()) {
            _ if left != other_left => false,
            (Ok(ours), Ok(theirs)) => {
                // If any integer passes both tests, then one at or next to one of the two bounds does.
                let mut around = [ours, theirs].into_iter().flat_map(|bound| bound - 1..=bound + 1);
                !around.any(|value| self.orders.contains(value.cmp(&ours)) && other.orders.contains(value.cmp(&theirs)))
            }
            _ if right == other_right => self.orders.0 & other.orders.0 == 0,
            _ => {
                self.orders == Orders::EQUAL
                    && other.orders == Orders::EQUAL
                    && is_constant(right)
                    && is_constant(other_right)
            }
        }
    }
}

/// Whether a text made by `Unifier::term` stands for a constant.
fn is_constant(text: &str) -> bool {
    text.starts_with('#') || text.parse::<i64>().is_ok()
}

/// A term, with 0 if it is of the first rule and 1 if of the second. That keeps their variables apart.
type Sided<'a> = (&'a Term, usize);

struct Unifier<'a> {
    bindings: FxHashMap<(Var, usize), Sided<'a>>,
    budget: usize,
}

impl<'a> Unifier<'a> {
    fn new() -> Self {
        Unifier { bindings: FxHashMap::default(), budget: BUDGET }
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    fn resolve(&self, mut term: Sided<'a>) -> Sided<'a> {
        while let Term::Var(variable) = term.0
            && let Some(value) = self.bindings.get(&(*variable, term.1))
        {
            term = *value;
        }
        term
    }

    fn unify(&mut self, left: Sided<'a>, right: Sided<'a>) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (left.0, right.0) {
            _ if !self.spend() => false,
            (Term::Var(ours), Term::Var(theirs)) if (ours, left.1) == (theirs, right.1) => true,
            (Term::Var(variable), _) => self.bindings.insert((*variable, left.1), right).is_none(),
            (_, Term::Var(_)) => self.unify(right, left),
            (Term::Const(ours), Term::Const(theirs)) => ours == theirs,
            (Term::Literal(ours), Term::Literal(theirs)) => ours == theirs,
            (Term::Compound(ours), Term::Compound(theirs)) => {
                let mut parts = ours.arguments.iter().zip(&theirs.arguments);
                ours.functor == theirs.functor
                    && deep(|| parts.all(|(ours, theirs)| self.unify((ours, left.1), (theirs, right.1))))
            }
            _ => false,
        }
    }

    /// A term as text, which is the same for two terms if they are equal under the unifier.
    fn term(&mut self, term: Sided<'a>) -> String {
        let (term, side) = self.resolve(term);
        match term {
            _ if !self.spend() => String::new(),
            Term::Var(variable) => format!("v{variable}.{side}"),
            Term::Const(constant) if constant.is(Tag::Int) => constant.as_int().to_string(),
            Term::Const(constant) => format!("#{}", constant.bits()),
            Term::Literal(literal) => format!("#{literal:?}"),
            Term::Compound(compound) => {
                let parts: Vec<_> = deep(|| compound.arguments.iter().map(|part| self.term((part, side))).collect());
                format!("{:?}({})", compound.functor, parts.join(","))
            }
        }
    }

    /// As `term`, for an expression. A form that is not understood is given its address, and so equals nothing else.
    fn node(&mut self, node: &'a Node, side: usize) -> String {
        let (label, parts): (String, Vec<&Node>) = match node {
            Node::Data(term) => return self.term((term, side)),
            Node::Construct(functor, parts) => (format!("{functor:?}"), parts.iter().collect()),
            Node::List(items, tail) => ("list".into(), items.iter().chain([&**tail]).collect()),
            Node::Call(target, arguments) => (format!("{target:?}"), arguments.iter().collect()),
            Node::Apply(function, arguments) => ("apply".into(), arguments.iter().chain([&**function]).collect()),
            Node::Arithmetic(Sym(name), operands) => (format!("op{name}"), operands.iter().collect()),
            Node::Compare(orders, sides) => (format!("{orders:?}"), sides.iter().collect()),
            Node::Equal(sides) => ("=".into(), sides.iter().collect()),
            Node::Not(operand) => ("not".into(), vec![operand]),
            Node::Connective { is_and, sides } => (is_and.to_string(), sides.iter().collect()),
            _ => return format!("{node:p}"),
        };
        let parts: Vec<_> =
            deep(|| parts.into_iter().map_while(|part| self.spend().then(|| self.node(part, side))).collect());
        format!("{label}({})", parts.join(","))
    }

    /// Adds the tests that must hold for a condition to come out as `wanted`.
    fn tests(&mut self, condition: &'a Node, side: usize, wanted: bool, tests: &mut Vec<Test>) {
        let (mut sides, mut orders) = match condition {
            _ if !self.spend() => return,
            Node::Not(inner) | Node::NoAnswer(inner) => return deep(|| self.tests(inner, side, !wanted, tests)),
            Node::Connective { is_and, sides } if *is_and == wanted => {
                return deep(|| {
                    for part in sides.iter() {
                        self.tests(part, side, wanted, tests);
                    }
                });
            }
            Node::Compare(orders, sides) => (sides.each_ref().map(|part| self.node(part, side)), *orders),
            Node::Equal(sides) => (sides.each_ref().map(|part| self.node(part, side)), Orders::EQUAL),
            _ => ([self.node(condition, side), format!("#{}", crate::term::Cell::TRUE.bits())], Orders::EQUAL),
        };
        if is_constant(&sides[0]) {
            sides.reverse();
            orders = orders.mirrored();
        }
        tests.push(Test { sides, orders: if wanted { orders } else { Orders(orders.0 ^ 0b111) } });
    }
}
