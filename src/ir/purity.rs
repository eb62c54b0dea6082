//! Which procedures are *pure*: they reach no effect and no database, and so can run on any worker at any time.
//!
//! All that a query can reach is first supposed pure. Impurity then spreads backwards along the calls, from impure
//! built-ins and from dynamic or missing procedures.

use super::{Callee, Condition, Goal, Mode, ProcId, Procedure, Term, deep};
use crate::term::{Store, Sym};
use rustc_hash::{FxHashMap, FxHashSet};

/// What some code refers to.
#[derive(Default)]
pub struct Uses {
    pub calls: Vec<ProcId>,
    /// The procedures of the closures that it makes.
    pub closures: Vec<ProcId>,
    /// Whether it applies a closure, and so may call any.
    pub applies: bool,
    /// The names in its terms.
    pub names: Vec<Sym>,
}

impl Uses {
    pub fn of(procedure: &Procedure) -> Uses {
        let mut uses = Uses::default();
        for rule in &procedure.rules {
            uses.terms(&rule.head);
            uses.goals(&rule.guard);
            uses.goals(&rule.body);
        }
        uses
    }

    pub fn callee(&mut self, callee: Callee) {
        let (Callee::Known(id) | Callee::Closure { otherwise: id, .. }) = callee;
        self.calls.push(id);
        self.applies |= matches!(callee, Callee::Closure { .. });
    }

    fn symbol(&mut self, name: Sym) {
        self.names.push(name);
        self.closures
            .extend(name.as_function().into_iter().flat_map(|first| Mode::ALL.map(|mode| ProcId(first).in_mode(mode))));
    }

    fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) {
        for term in terms {
            match term {
                Term::Var(_) => {}
                Term::Const(constant) => Store::new(&[*constant]).each_symbol(&mut |name| self.symbol(name)),
                Term::Literal(literal) => literal.each_symbol(&mut |name| self.symbol(name)),
                Term::Compound(compound) => {
                    self.symbol(compound.functor.name());
                    deep(|| self.terms(&compound.arguments));
                }
            }
        }
    }

    fn goals(&mut self, goals: &[Goal]) {
        for goal in goals {
            match goal {
                Goal::Call(call) => {
                    self.callee(call.callee);
                    self.terms(&call.arguments);
                }
                Goal::Unify(left, right) | Goal::Differ(left, right) => self.terms([left, right]),
                Goal::Return(value) => self.terms([value]),
                Goal::Test(condition) => self.condition(condition),
                Goal::If(condition, yes, no) => deep(|| {
                    self.condition(condition);
                    self.goals(yes);
                    self.goals(no);
                }),
                Goal::Catch(goals) => self.goals(goals),
                Goal::Fork(fork) => self.calls.push(fork.procedure),
                _ => {}
            }
        }
    }

    fn condition(&mut self, condition: &Condition) {
        deep(|| match condition {
            Condition::All(parts) | Condition::Any(parts) => {
                for part in parts {
                    self.condition(part);
                }
            }
            Condition::Not(inner) => self.condition(inner),
            Condition::Equal(left, right) => self.terms([left, right]),
            Condition::After(goals, then) => {
                self.goals(goals);
                self.condition(then);
            }
            Condition::Search(goals, _) => self.goals(goals),
            _ => {}
        });
    }
}

/// What is known of the procedures that a query can reach by name.
#[derive(Default, Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Purity {
    pure: FxHashSet<ProcId>,
    /// The procedures, pure or not, whose rules are known and do not change.
    fixed: FxHashSet<ProcId>,
    /// Whether every closure that the query can make is pure, and so applying one is.
    has_pure_closures: bool,
}

/// What the analysis is told of a procedure.
pub enum Source {
    Rules(Procedure),
    Builtin { is_pure: bool },
    Missing,
}

impl Purity {
    /// Analyses all that `root` can reach. `visit` is shown each procedure that is not built in, with its rules if it
    /// has any.
    pub fn of(
        root: ProcId,
        source: impl Fn(ProcId) -> Source,
        mut visit: impl FnMut(ProcId, Option<Procedure>),
    ) -> Purity {
        // Applying a closure counts as a call of one more procedure, which calls them all.
        const APPLY: ProcId = ProcId(u32::MAX);
        let (mut pure, mut pending) = (FxHashSet::from_iter([APPLY, root]), vec![root]);
        let (mut callers, mut impure) = (FxHashMap::<ProcId, Vec<ProcId>>::default(), Vec::new());
        let mut fixed = FxHashSet::default();
        while let Some(id) = pending.pop() {
            let procedure = match source(id) {
                Source::Rules(procedure) => procedure,
                Source::Builtin { is_pure } => {
                    if !is_pure {
                        impure.push(id);
                    }
                    continue;
                }
                Source::Missing => {
                    impure.push(id);
                    visit(id, None);
                    continue;
                }
            };
            let uses = Uses::of(&procedure);
            let calls = uses.calls.iter().chain(uses.applies.then_some(&APPLY)).map(|&callee| (id, callee));
            for (caller, callee) in calls.chain(uses.closures.iter().map(|&closure| (APPLY, closure))) {
                callers.entry(callee).or_default().push(caller);
                if pure.insert(callee) {
                    pending.push(callee);
                }
            }
            if procedure.is_dynamic {
                impure.push(id);
            } else {
                fixed.insert(id);
            }
            visit(id, Some(procedure));
        }
        while let Some(id) = impure.pop() {
            if pure.remove(&id) {
                impure.extend(callers.remove(&id).unwrap_or_default());
            }
        }
        Purity { has_pure_closures: pure.remove(&APPLY), pure, fixed }
    }

    pub fn has(&self, id: ProcId) -> bool {
        self.pure.contains(&id)
    }

    pub fn is_fixed(&self, id: ProcId) -> bool {
        self.fixed.contains(&id)
    }

    /// Whether code with these uses is pure.
    pub fn allows(&self, uses: &Uses) -> bool {
        uses.calls.iter().all(|&id| self.has(id)) && (self.has_pure_closures || !uses.applies)
    }
}
