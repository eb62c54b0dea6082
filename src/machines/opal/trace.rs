//! Messages as the debugger shows them, each when it is received.

use super::kernel::Element;
use super::messages::{Entry, ProcessId, Seed, Signal};
use super::terms::OpenEnvironment;
use crate::diagnostic::counted;
use crate::ir::Visibility;
use crate::term::write::Names;

impl Element {
    pub(super) fn note_start(&mut self, seed: &Seed) {
        let (program, number) = (&self.run.program, self.number + 1);
        let is_spied = seed.entry == Entry::Or(0) && program.is_spied(seed.procedure);
        program.debugger.note(is_spied, &program.control, || {
            let open = OpenEnvironment::open(&mut self.scratch, &seed.input);
            let goal = (seed.entry == Entry::Or(0)).then(|| {
                program.show_goal(seed.procedure, &mut open.engine.heap, &open.arguments, &mut Names::default())
            });
            let what = goal.flatten().unwrap_or_else(|| {
                let part = if let Entry::And(_) | Entry::Combinations(..) = seed.entry { "a body" } else { "a part" };
                match program.procedure(seed.procedure).heading.visibility {
                    Visibility::Hidden if seed.entry == Entry::Or(0) => "the query".to_owned(),
                    Visibility::Hidden => format!("{part} of the query"),
                    _ => format!("{part} of {}", program.written_name(seed.procedure)),
                }
            });
            format!("[{number}] start {} → {}: {what}", seed.failure.process, seed.id)
        });
    }

    pub(super) fn note_signal(&self, to: ProcessId, signal: &Signal) {
        let (program, number) = (&self.run.program, self.number + 1);
        program.debugger.note(false, &program.control, || match signal {
            Signal::Success { from, solutions, .. } => {
                format!("[{number}] success {} → {to}: {}", from.process, counted(solutions.len(), "answer"))
            }
            Signal::Fail(child, None) => format!("[{number}] fail {child} → {to}"),
            Signal::Fail(child, Some(_)) => format!("[{number}] fail {child} → {to}: an exception"),
            Signal::Redo => format!("[{number}] redo → {to}"),
            Signal::Cancel => format!("[{number}] cancel → {to}"),
        });
    }
}
