//! Turning the attributes and the domains in an answer into the goals that describe them.

use super::{Error, Language, Runtime};
use crate::engine::{Answer, Engine, Event, Job, Presence};
use crate::ir::Linker;
use crate::term::control::{Supervisor, check_interrupts};
use crate::term::{Cell, Closed, sym};

impl Runtime {
    /// That may call the program's `attribute_goals//1`, so it takes an engine, which works on a copy of the answer.
    pub(super) fn project(&self, mut answer: Answer, language: Language) -> Result<Answer, Error> {
        let is_attribute = |cell: Cell| cell == Cell::functor(sym::PUT_ATTR, 3) || cell == Cell::functor(sym::FD, 8);
        if !answer.term.has_cell(is_attribute) {
            return Ok(answer);
        }
        let name = self.program.symbols().intern("$project");
        let procedure = self.system.database.link(&*self.program, sym::SYSTEM, name, 2).procedure;
        let input = Closed::build(|heap| {
            let (term, copy) = (heap.import(&answer.term), heap.variable());
            let arguments = heap.list(&[term, copy]);
            heap.cons(copy, arguments)
        });
        let job = Job { procedure, input, presence: Presence::new(&self.program), nesting: 0, is_query: true };
        let run = || {
            let mut engine = Engine::new(job);
            engine.set_turn(true);
            loop {
                match engine.run() {
                    Event::Poll => check_interrupts(),
                    event => return event,
                }
            }
        };
        match Supervisor::new(&self.program.control).run(run) {
            Ok(Event::Answer(Answer { mut term, .. })) => {
                term.root = term.resolve(term.pair(term.root).expect("an answer is a pair").1);
                answer.term = term;
            }
            Ok(Event::Raised(exception)) => return Err(self.raised(&exception, language)),
            Ok(Event::Stopped(reason)) | Err(reason) => return Err(self.stopped(reason)),
            Ok(_) => {}
        }
        Ok(answer)
    }
}
