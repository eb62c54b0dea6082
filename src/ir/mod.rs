//! The core IR, which every language compiles to and every machine compiles from.
//!
//! A procedure is a list of rules. A rule unifies its head with the arguments, solves its guard,
//! perhaps commits, and solves its body. A variable is unbound at its first occurrence on a path.
//!
//! ```text
//! app [X|Xs] Ys := [X | app Xs Ys].
//!
//! value mode   head [X|Xs], Ys        body  R = [X|H], app/hole(Xs, Ys, H), return R
//! hole mode    head [X|Xs], Ys, R     body  R = [X|H], app/hole(Xs, Ys, H)
//! ```

pub mod horn;
mod link;
mod occurrences;
pub mod outputs;
pub mod purity;
mod relations;
pub mod select;

pub use link::{Definition, Heading, LIFTED, Link, Linker, Mode, ProcId, Relation, SourceLine, Visibility};
pub use relations::{Kinds, Orders};

use crate::term::{Cell, Closed, Heap, Number, Sym};
use std::sync::Arc;

pub type Var = u32;

/// Runs one step of a recursion over program text, on a new piece of stack if this one is nearly full. So deeply nested
/// source cannot overflow the stack.
#[inline]
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, step)
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Term {
    Var(Var),
    /// A small integer or an atom.
    Const(Cell),
    /// A boxed constant, or a ground term too large to be worth instructions.
    Literal(Arc<Closed>),
    Compound(Arc<Compound>),
}

#[derive(Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Compound {
    pub functor: Cell,
    pub arguments: Vec<Term>,
}

impl Drop for Compound {
    /// Dropping a deep term is a recursion too.
    fn drop(&mut self) {
        deep(|| self.arguments.clear());
    }
}

impl Term {
    pub fn compound(functor: Cell, arguments: Vec<Term>) -> Term {
        Term::Compound(Arc::new(Compound { functor, arguments }))
    }

    /// `name(arguments…)`, or an atom if there are none.
    pub fn named(name: Sym, arguments: Vec<Term>) -> Term {
        if arguments.is_empty() {
            Term::Const(Cell::atom(name))
        } else {
            Term::compound(Cell::functor(name, arguments.len()), arguments)
        }
    }

    /// A list as one literal, if it has no variable. The last of the terms is its tail, and the others are its items.
    pub fn ground_list(terms: &[&Term]) -> Option<Term> {
        let mut is_ground = true;
        let list = Closed::build(|heap| {
            let cells: Option<Vec<_>> = terms.iter().map(|term| term.build(heap, &mut |_, _| None)).collect();
            is_ground = cells.is_some();
            cells.and_then(|mut cells| cells.pop().map(|tail| heap.list_onto(cells, tail))).unwrap_or(Cell::NIL)
        });
        is_ground.then(|| Term::closed(list))
    }

    /// The same term as one literal, if it has no variable.
    pub fn into_literal(self) -> Term {
        Term::ground_list(&[&self]).unwrap_or(self)
    }

    /// Builds the term on a heap. `None` if `variable` has no cell for one of its variables.
    pub fn build(&self, heap: &mut Heap, variable: &mut dyn FnMut(Var, &mut Heap) -> Option<Cell>) -> Option<Cell> {
        match self {
            Term::Var(own) => variable(*own, heap),
            Term::Const(constant) => Some(*constant),
            Term::Literal(literal) => Some(heap.import(literal)),
            Term::Compound(compound) => {
                let arguments: Option<Vec<_>> =
                    deep(|| compound.arguments.iter().map(|argument| argument.build(heap, variable)).collect());
                Some(heap.compound(compound.functor.name(), &arguments?))
            }
        }
    }

    pub fn number(number: Number) -> Term {
        Term::closed(Closed::build(|heap| heap.add_number(number)))
    }

    pub fn closed(term: Closed) -> Term {
        if term.root.is_immediate() { Term::Const(term.root) } else { Term::Literal(Arc::new(term)) }
    }
}

#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Procedure {
    pub rules: Vec<Rule>,
    /// Another process has no clause store to ask.
    #[cfg_attr(feature = "mpi", serde(skip))]
    pub lookup: Option<Lookup>,
    /// Whether its alternatives must stay on one worker.
    pub is_sequential: bool,
    /// Whether it is part of Prolog's library, which relies on the order of clauses.
    pub is_library: bool,
    pub is_dynamic: bool,
}

/// How to ask the clause store which of a predicate's rules may match, where switches do not tell.
#[derive(Clone)]
pub struct Lookup {
    pub predicate: Cell,
    /// The built-in `first(Predicate, Head, Label)`. It leaves the label unbound if several rules may match.
    pub first: ProcId,
    /// Then come the built-in `keep`, a `Repeat`, and the built-in `next(Head, Label)`.
    pub keep: ProcId,
    pub next: ProcId,
    /// For each rule, the integer by which they name it.
    pub labels: Vec<Cell>,
}

impl Procedure {
    /// For the debugger: has each rule call a built-in with its source line, once its head has matched.
    pub fn note_places(&mut self, builtin: ProcId) {
        for rule in &mut self.rules {
            let note = rule.place.map(|place| Goal::call(builtin, vec![Term::Const(place.to_cell())], Outcome::None));
            let first_goals = if rule.guard.is_empty() { &mut rule.body } else { &mut rule.guard };
            first_goals.splice(..0, note);
        }
    }
}

impl From<Vec<Rule>> for Procedure {
    fn from(rules: Vec<Rule>) -> Procedure {
        Procedure { rules, lookup: None, is_sequential: false, is_library: false, is_dynamic: false }
    }
}

#[derive(Clone, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Rule {
    pub head: Vec<Term>,
    pub guard: Vec<Goal>,
    pub commit: Commit,
    pub body: Vec<Goal>,
    /// If the body has cuts, the variable that they name. It holds the height of the choice stack at the call.
    pub barrier: Option<Var>,
    /// Whether it has a `Goal::Prune`.
    pub prunes: bool,
    /// The number of its variables, which are numbered from zero.
    pub variables: u32,
    pub place: Option<SourceLine>,
}

/// When a rule drops the other rules, and the other solutions of its guard.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Commit {
    #[default]
    Never,
    Always,
    /// The dynamic cut: it commits if the head and the guard have bound or constrained no variable of the caller.
    IfClean,
    /// As `IfClean`, for a rule with no body whose guard ends in a call of a predicate. If that predicate would commit
    /// just when this rule would, the call can be a last call.
    IfCleanLastCall,
}

#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Goal {
    Fail,
    Unify(Term, Term),
    /// Constrains two terms never to be equal.
    Differ(Term, Term),
    /// Unifies the first term with the value of an arithmetic expression.
    Evaluate(Term, Term),
    Test(Condition),
    If(Condition, Vec<Goal>, Vec<Goal>),
    Call(Call),
    Return(Term),
    /// Makes unbound variables now, because their first occurrence is on only some paths, or after a choice point that
    /// they must be older than.
    Fresh(Vec<Var>),
    /// Notes the height of the choice stack, for a `Cut`.
    Mark(Var),
    Cut(Var),
    /// A commit: a cut of the whole procedure, which also prunes the work to its left that other workers are doing.
    /// Unless it is cavalier, it first waits until no smaller cut could prune it.
    Prune {
        is_cavalier: bool,
    },
    /// Succeeds again at each backtrack, until a built-in pops its choice point.
    Repeat,
    /// Solves goals as `catch/3` does. The procedure's second and third arguments are the catcher and the recovery.
    Catch(Vec<Goal>),
    /// Offers a part of a parallel form to other workers, until a `Joined` or a `Cancel` names its ticket.
    Fork(Fork),
    Cancel(Var),
    /// Comes before the `Joined` of a pcall. It starts the pcall if no worker has, and its result could be needed again
    /// after backtracking.
    Wait(Var),
}

#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Term>,
    pub result: Outcome,
}

#[derive(Clone, Copy)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Callee {
    Known(ProcId),
    /// The first argument is a closure. If the other arguments are too few or too many for it, `otherwise` is called.
    Closure {
        mode: Mode,
        otherwise: ProcId,
    },
}

/// What becomes of a call's value.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Outcome {
    /// It has none.
    None,
    Into(Var),
    Return,
}

#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Fork {
    /// The variable by which later goals name this fork.
    pub ticket: Var,
    /// Computes the part from its inputs.
    pub procedure: ProcId,
    pub inputs: Vec<Var>,
    /// The inputs of the parts to its left, with which it must share no unbound variable.
    pub rivals: Vec<Var>,
    /// A Boolean that must be true for the part to be offered.
    pub allowed: Option<Term>,
    /// Whether it is a *pcall*, a parallel call of the graph machine. If a pcall has only one result, that outlives
    /// backtracking.
    pub is_pcall: bool,
}

/// A goal with a true exit and a false exit. Backtracking into it may take either again.
#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    Compare(Orders, Term, Term),
    /// In the standard order of terms.
    Order(Orders, Term, Term),
    Is(Kinds, Term),
    /// Complete equality: true by unifying, then false under a disequality constraint.
    Equal(Term, Term),
    /// An unbound variable becomes `true`, then `false`.
    True(Term),
    /// The usual cases of `arg/3`, and of `functor/3` in each direction. They are false in any other case, for which
    /// the built-in is then called.
    Argument([Term; 3]),
    Functor([Term; 3]),
    Skeleton([Term; 3]),
    /// Solves the goals, and then tests the condition.
    After(Vec<Goal>, Box<Condition>),
    /// True for solutions of the goals, and false once they run out unless that exit was pruned.
    Search(Vec<Goal>, Prune),
    /// True, with the value, for each answer of a fork that another worker took.
    Joined {
        ticket: Var,
        result: Var,
    },
}

/// What a solution of a `Search` drops.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Prune {
    Nothing,
    /// Nothing. But no other worker may take the false exit, which must come after all the solutions, as in
    /// `findall/3`.
    NothingInOrder,
    /// The false exit.
    Exit,
    /// The false exit, if the solution bound nothing.
    ExitIfClean,
    /// The false exit and the other solutions.
    All,
    /// As `All`, for whichever solution any worker finds first.
    AllOthers {
        is_cavalier: bool,
    },
    /// As `All`, if the solution bound nothing.
    AllIfClean,
}

impl Goal {
    pub fn call(procedure: ProcId, arguments: Vec<Term>, result: Outcome) -> Goal {
        Goal::Call(Call { callee: Callee::Known(procedure), arguments, result })
    }

    /// Whether the goal can be compiled as a test, with no choice point: one that can tell when it would have to bind a
    /// variable, and leave that to other code.
    pub fn is_simple(&self) -> bool {
        match self {
            Goal::Fail | Goal::Differ(..) | Goal::Evaluate(..) => true,
            Goal::Unify(left, right) => !matches!(left, Term::Compound(_)) && !matches!(right, Term::Compound(_)),
            Goal::Test(condition) => condition.is_pure(),
            _ => false,
        }
    }
}

impl Condition {
    /// Whether it binds nothing, and takes just one exit, once.
    pub fn is_pure(&self) -> bool {
        deep(|| match self {
            Condition::All(parts) | Condition::Any(parts) => parts.iter().all(Condition::is_pure),
            Condition::Not(inner) => inner.is_pure(),
            Condition::Compare(..) | Condition::Order(..) | Condition::Is(..) => true,
            _ => false,
        })
    }
}
