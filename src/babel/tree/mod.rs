//! Babel once it has been checked: names are resolved, and variables are numbered within their rule.

mod parts;

use super::types::Type;
use crate::ir::{Orders, ProcId, Prune, SourceLine, Term, Var};
use crate::term::{Cell, Sym};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub enum Node {
    /// Made of variables and constructors only.
    Data(Term),
    Construct(Cell, Vec<Node>),
    List(Vec<Node>, Box<Node>),
    Call(CallTarget, Vec<Node>),
    Apply(Box<Node>, Vec<Node>),
    /// A lambda, given fewer arguments than it takes.
    Closure(Arc<Lifted>, Vec<Node>),
    Arithmetic(Sym, Vec<Node>),
    Compare(Orders, Box<[Node; 2]>),
    Equal(Box<[Node; 2]>),
    Not(Box<Node>),
    NoAnswer(Box<Node>),
    Connective {
        is_and: bool,
        sides: Box<[Node; 2]>,
    },
    ParallelConnective {
        is_and: bool,
        sides: [Arc<Lifted>; 2],
    },
    If(Box<[Node; 2]>, Option<Box<Node>>),
    Let(Box<Let>),
    Solutions(Box<Node>),
    Once(Box<Node>, Prune),
    Exists(Box<Exists>),
    /// A call whose meaning depends on a type that is not known yet. None is left once its rule has been checked.
    AwaitsType(Box<Node>, Awaited),
}

#[derive(Clone, Copy)]
pub enum Awaited {
    /// The type of the call's value. If it is Boolean the call is a test.
    Result(Type),
    /// The type at which `print` is used.
    Printer(Type),
}

/// A test with free variables of its own.
pub struct Exists {
    pub locals: Vec<Var>,
    /// The locals that the `then` branch uses.
    pub exported: Vec<Var>,
    pub witness: Witness,
}

/// How values are found for the locals of a test.
pub enum Witness {
    /// By one unification.
    Match(Box<[Node; 2]>),
    /// By solving the test, which takes the `outer` variables and then the exported ones.
    Search { outer: Vec<Var>, test: Arc<Lifted> },
}

#[derive(Clone, Copy, Debug)]
pub enum CallTarget {
    Function(ProcId),
    /// A function whose every body is `true`.
    Predicate(ProcId),
    /// A built-in, or a Prolog predicate, that succeeds or fails.
    Relation(ProcId),
    /// A built-in that gives its value in one more argument.
    Primitive(ProcId),
}

pub struct Let {
    pub is_parallel: bool,
    pub test: Option<Node>,
    pub bindings: Vec<Binding>,
    pub body: Node,
}

pub struct Binding {
    pub pattern: Term,
    pub value: Arc<Lifted>,
}

/// A lambda, or an expression that another worker may be given. It is *lambda-lifted*: it becomes a function of its
/// own, which takes the variables that it captures as its first arguments.
pub struct Lifted {
    /// `None` unless it is a lambda.
    pub name: Option<Sym>,
    pub clause: Arc<Clause>,
    pub procedure: OnceLock<ProcId>,
}

pub struct Clause {
    pub head: Vec<Term>,
    pub guard: Option<Node>,
    pub body: Node,
    /// Its *stretch*: the range of the rule's `Variables::occurrences` that lie inside it.
    pub stretch: Range<usize>,
    pub guard_stretch: Range<usize>,
}

/// The variables of one rule, those of its lambdas included.
#[derive(Default)]
pub struct Variables {
    pub all: Vec<Variable>,
    /// Every occurrence of a variable, in the order in which they were checked.
    pub occurrences: Vec<Var>,
}

pub struct Variable {
    /// The positions of its first and last occurrence.
    pub first: usize,
    pub last: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A pattern gives it its value.
    Bound,
    /// Bound to a Boolean and never used, which makes its binding a goal.
    Ignored,
    /// No pattern gives it a value, so it starts unbound.
    Free,
    /// A free variable of a query, whose value is part of the answer.
    Asked,
}

/// A rule of a function, ready to be lowered.
#[derive(Clone)]
pub struct CheckedRule {
    pub clause: Arc<Clause>,
    pub variables: Arc<Variables>,
    pub place: Option<SourceLine>,
}

impl Clause {
    pub fn unguarded(head: Vec<Term>, body: Node, stretch: Range<usize>) -> Clause {
        Clause { head, guard: None, body, guard_stretch: stretch.start..stretch.start, stretch }
    }
}

impl Variables {
    /// The variables that occur both in a stretch and outside it.
    pub fn shared(&self, stretch: &Range<usize>) -> Vec<Var> {
        let is_shared = |variable: &Var| {
            let variable = &self.all[*variable as usize];
            variable.role == Role::Asked || variable.first < stretch.start || variable.last >= stretch.end
        };
        let mut shared: Vec<_> = self.occurrences[stretch.clone()].iter().copied().filter(is_shared).collect();
        shared.sort_unstable();
        shared.dedup();
        shared
    }
}

impl CheckedRule {
    /// Whether the guard binds a variable of its own that the body uses. Each solution of such a guard may give another
    /// value, so the rule must not commit to the first.
    pub fn is_generator(&self) -> bool {
        let Clause { stretch, guard_stretch, .. } = &*self.clause;
        self.variables.occurrences[guard_stretch.clone()].iter().any(|&variable| {
            let variable = &self.variables.all[variable as usize];
            variable.role == Role::Free
                && variable.first >= stretch.start
                && (guard_stretch.end..stretch.end).contains(&variable.last)
        })
    }
}

impl Node {
    pub const TRUE: Node = Node::Data(Term::Const(Cell::TRUE));

    pub fn is_true(&self) -> bool {
        matches!(self, Node::Data(Term::Const(Cell::TRUE)))
    }

    pub fn is_data(&self) -> bool {
        matches!(self, Node::Data(_))
    }
}
