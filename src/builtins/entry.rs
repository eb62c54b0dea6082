//! How an entry in a family's table is written: a kind, any marks, and the code. The header of `builtins` tells how to
//! choose among them.

use crate::engine::{Builtin, BuiltinCode, Engine, PlainFn, Program, Reach};
use crate::system::System;
use crate::term::{Cell, Fallible};
use std::sync::Arc;

/// What a built-in can use beside its engine. These borrows do not come from the engine, so a built-in can hold a lock
/// or a predicate while it changes the heap.
#[derive(Clone, Copy)]
pub struct CallContext<'a> {
    pub system: &'a System,
    pub program: &'a Program,
}

type SystemFn = fn(CallContext, &mut Engine, &[Cell]) -> Fallible<bool>;

#[derive(Clone, Copy)]
pub enum Action {
    OnEngine(PlainFn),
    OnSystem(SystemFn),
}

/// A built-in as a constant, which belongs to no system yet.
pub type TableEntry = Builtin<Action>;

/// An entry that still lacks its code.
type Draft = Builtin<()>;

/// A built-in that only reads, builds and binds terms. Native code calls it directly. If it then raises an error or
/// wakes a goal, its bindings are undone and the interpreter runs it again.
pub const fn undoable(name: &'static str, arity: usize) -> Draft {
    Builtin { is_undoable: true, ..pure(name, arity) }
}

/// A built-in that neither reads nor changes anything outside its engine, and calls no goal. So it can run even in
/// another process, which has no copy of the database.
pub const fn pure(name: &'static str, arity: usize) -> Draft {
    Builtin { is_pure: true, ..speculative(name, arity) }
}

/// A built-in that any worker may start at any time, even in work that is later thrown away. It may read the system.
///
/// One that knows only from its arguments whether it must wait, as `assertz/1` does, has this kind too. It calls
/// `Engine::claim` before it changes anything.
pub const fn speculative(name: &'static str, arity: usize) -> Draft {
    Builtin {
        name,
        arity,
        reach: Reach::Engine,
        transfers: false,
        is_undoable: false,
        is_pure: false,
        mutates: false,
        qualified: 0,
        run: (),
    }
}

/// A built-in that uses streams, clocks or files. It waits until a sequential run would have come to it.
pub const fn effect(name: &'static str, arity: usize) -> Draft {
    Builtin { reach: Reach::Outside, ..speculative(name, arity) }
}

/// A built-in that changes what speculative ones read. It waits as an effect does, and the work that other workers have
/// done ahead of it is then thrown away.
pub const fn update(name: &'static str, arity: usize) -> Draft {
    Builtin { reach: Reach::Program, ..speculative(name, arity) }
}

impl Draft {
    /// Marks a speculative one that native code may call as it does an undoable one, since doing it twice is harmless.
    pub const fn repeatable(self) -> Draft {
        Builtin { is_undoable: true, ..self }
    }

    /// Marks one that changes a term in place. Its code must start with `Engine::before_mutation`.
    pub const fn mutating(self) -> Draft {
        Builtin { mutates: true, ..self }
    }

    /// Marks one that passes control on. Whenever it succeeds, it must have called `Engine::last_call` or
    /// `Engine::call_tabled`.
    pub const fn transferring(self) -> Draft {
        Builtin { transfers: true, ..self }
    }

    /// Marks one whose first argument is a goal or a clause. A caller in a module `m` passes that as `m:Argument`.
    pub const fn in_callers_module(self) -> Draft {
        Builtin { qualified: 1, ..self }
    }

    pub const fn on_engine(self, run: PlainFn) -> TableEntry {
        self.with_run(Action::OnEngine(run))
    }

    pub const fn on_system(self, run: SystemFn) -> TableEntry {
        assert!(!self.is_undoable, "native code calls an undoable built-in, and has no system to pass to it");
        self.with_run(Action::OnSystem(run))
    }
}

impl TableEntry {
    pub(super) fn bind(&self, system: &Arc<System>) -> Builtin {
        self.with_run(match self.run {
            Action::OnEngine(run) => BuiltinCode::Plain(run),
            Action::OnSystem(run) => {
                let system = system.clone();
                BuiltinCode::Bound(Box::new(move |program, engine, arguments| {
                    run(CallContext { system: &system, program }, engine, arguments)
                }))
            }
        })
    }
}

/// Makes a table in which each effect before the `@` comes twice: with the given arity, and with a stream as an extra
/// first argument. The entries after the `@` are taken as they are.
macro_rules! with_optional_stream {
    ($($name:literal $arity:literal $run:expr;)* @ $($entry:expr,)*) => {
        &[
            $(
                $crate::builtins::entry::effect($name, $arity).on_system($run),
                $crate::builtins::entry::effect($name, $arity + 1).on_system($run),
            )*
            $($entry),*
        ]
    };
}
pub(super) use with_optional_stream;
