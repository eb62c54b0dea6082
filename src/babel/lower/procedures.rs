//! Declaring a function's procedures, and giving them up again.

use super::{Sink, fresh_arguments, give};
use crate::babel::tree::CheckedRule;
use crate::ir::{self, Call, Callee, Definition, Goal, Heading, Linker, Mode, Outcome, ProcId, Term, Var, Visibility};
use crate::term::Sym;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Weak};

/// What all of a program's Babel functions share while they are lowered.
pub struct Compiler {
    pub linker: Arc<dyn Linker>,
    /// The procedures that apply a closure one argument at a time, by the number of arguments.
    appliers: Mutex<FxHashMap<usize, ProcId>>,
}

/// A function's checked rules, from which each of its modes is lowered.
pub struct Body {
    pub rules: Vec<CheckedRule>,
    /// For a lambda or a part, the variables of the enclosing rule that it takes as its first arguments.
    pub captured: Vec<Var>,
    pub is_predicate: bool,
}

/// The functions that belong to one group of definitions, lambdas included.
pub struct Registry {
    pub compiler: Arc<Compiler>,
    functions: Mutex<Vec<ProcId>>,
    is_library: bool,
    this: Weak<Registry>,
}

/// Keeps a registry's functions defined for as long as it lives. It is apart from the registry because the definitions
/// themselves hold that, and so would keep it alive for ever.
pub struct Procedures(Arc<Registry>);

impl Procedures {
    pub fn new(compiler: &Arc<Compiler>, is_library: bool) -> Arc<Procedures> {
        let registry = Arc::new_cyclic(|this| Registry {
            compiler: compiler.clone(),
            functions: Mutex::default(),
            is_library,
            this: this.clone(),
        });
        Arc::new(Procedures(registry))
    }
}

impl std::ops::Deref for Procedures {
    type Target = Registry;

    fn deref(&self) -> &Registry {
        &self.0
    }
}

impl Drop for Procedures {
    fn drop(&mut self) {
        let functions = std::mem::take(&mut *self.functions.lock());
        for first in functions {
            self.compiler.undefine(first);
        }
    }
}

impl Registry {
    pub fn declare(&self, name: Sym, arity: usize, is_predicate: bool, visible: bool) -> ProcId {
        let visible = visible && !self.compiler.linker.symbols().name(name).starts_with('$');
        let first = self.compiler.declare(name, arity, |mode| visible && (!is_predicate || mode == Mode::Goal));
        self.functions.lock().push(first);
        first
    }

    pub fn define(&self, first: ProcId, body: Body) {
        let body = Arc::new(body);
        for mode in Mode::ALL {
            let registry = self.this.upgrade().expect("a registry lives in its `Arc`");
            self.compiler
                .linker
                .define(first.in_mode(mode), Some(Arc::new(InMode { body: body.clone(), first, mode, registry })));
        }
    }
}

/// The definition of one mode of a function.
struct InMode {
    body: Arc<Body>,
    first: ProcId,
    mode: Mode,
    registry: Arc<Registry>,
}

impl Definition for InMode {
    fn lower(&self, _: &dyn Linker) -> ir::Procedure {
        super::lower(&self.body, self.first, self.mode, &self.registry)
    }

    fn is_babel_library(&self) -> bool {
        self.registry.is_library
    }
}

impl Compiler {
    pub fn new(linker: Arc<dyn Linker>) -> Arc<Compiler> {
        Arc::new(Compiler { linker, appliers: Mutex::default() })
    }

    fn declare(&self, name: Sym, arity: usize, visible: impl Fn(Mode) -> bool) -> ProcId {
        let heading = |mode: Mode| Heading {
            name,
            arity: arity + mode.extra_arguments(),
            mode: Some(mode),
            visibility: if visible(mode) { Visibility::Own } else { Visibility::Hidden },
        };
        self.linker.declare(&Mode::ALL.map(heading))
    }

    fn undefine(&self, first: ProcId) {
        for mode in Mode::ALL {
            self.linker.define(first.in_mode(mode), None);
        }
    }

    /// How to call a closure with this many arguments.
    pub(super) fn closure_callee(self: &Arc<Self>, arguments: usize, mode: Mode) -> Callee {
        let first = *self.appliers.lock().entry(arguments).or_insert_with(|| {
            let first = self.declare(self.linker.symbols().intern("apply"), arguments + 1, |_| false);
            for mode in Mode::ALL {
                self.linker.define(
                    first.in_mode(mode),
                    Some(Arc::new(Applier { arguments, mode, compiler: Arc::downgrade(self) })),
                );
            }
            first
        });
        Callee::Closure { mode, otherwise: first.in_mode(mode) }
    }
}

/// Applies a closure to arguments that are too few or too many for it. Several are applied one at a time, and a single
/// one that does not complete the call makes a larger closure.
struct Applier {
    arguments: usize,
    mode: Mode,
    compiler: Weak<Compiler>,
}

impl Definition for Applier {
    fn lower(&self, linker: &dyn Linker) -> ir::Procedure {
        let head = fresh_arguments(1 + self.arguments + self.mode.extra_arguments());
        let partial = head.len() as Var;
        let body = match self.compiler.upgrade() {
            Some(compiler) if self.arguments > 1 => {
                let first = Call {
                    callee: compiler.closure_callee(1, Mode::Value),
                    arguments: head[..2].to_vec(),
                    result: Outcome::Into(partial),
                };
                let rest = Call {
                    callee: compiler.closure_callee(self.arguments - 1, self.mode),
                    arguments: [&[Term::Var(partial)], &head[2..]].concat(),
                    result: if self.mode.returns() { Outcome::Return } else { Outcome::None },
                };
                vec![Goal::Call(first), Goal::Call(rest)]
            }
            _ => {
                let extend = linker.builtin("$extend", 3).expect("it is built in");
                let sink = match self.mode {
                    Mode::Value | Mode::Steered => Sink::Return,
                    Mode::Hole => Sink::Hole(partial - 1),
                    Mode::Goal => Sink::Goal,
                };
                let extend = Goal::call(extend, [&head[..2], &[Term::Var(partial)]].concat(), Outcome::None);
                [extend].into_iter().chain(give(Term::Var(partial), sink)).collect()
            }
        };
        ir::Procedure::from(vec![ir::Rule { head, body, variables: partial + 1, ..ir::Rule::default() }])
    }
}
