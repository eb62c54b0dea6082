//! Standing aside for a query that changes terms in place, which a machine that copies them would get wrong.

use super::{Machine, Outcome, Pool, Run, Setup, Statistics};
use crate::engine::{Job, Presence, Program};
use crate::ir::ProcId;
use crate::term::Closed;
use crate::term::control::{Stop, Supervisor};
use clap::ValueEnum;
use std::sync::Arc;
use std::time::Duration;

/// A run that starts again, with no copying, if a change in place comes to light before it has had any effect.
pub struct Guarded {
    run: Box<dyn Run>,
    setup: Setup,
    program: Arc<Program>,
    pool: Arc<Pool>,
    procedure: ProcId,
    input: Closed,
    /// The random numbers as the query found them.
    random: fastrand::Rng,
    has_answered: bool,
    /// How long the run that was given up had taken.
    restarted_after: Option<Duration>,
    has_stood_aside: bool,
}

impl Guarded {
    pub fn start(setup: Setup, program: &Arc<Program>, pool: &Arc<Pool>, procedure: ProcId, input: Closed) -> Guarded {
        setup.prepare(program, pool);
        program.begin_query(procedure);
        let random = program.control.random.lock().clone();
        // The other machines copy nothing until they lend a part, and look then. An interrupt will stop the run too.
        let has_stood_aside = setup.machine.in_order() != setup.machine
            && Supervisor::new(&program.control).run(|| program.may_copy()) == Ok(false);
        let chosen = if has_stood_aside { setup.in_order() } else { setup };
        let run = launch(chosen, program, pool, procedure, &input);
        let (program, pool, has_answered, restarted_after) = (program.clone(), pool.clone(), false, None);
        Guarded { run, setup, program, pool, procedure, input, random, has_answered, restarted_after, has_stood_aside }
    }

    fn restart(&mut self) {
        self.restarted_after = Some(self.run.abort().elapsed);
        self.has_stood_aside = self.setup.machine.in_order() != self.setup.machine;
        *self.program.control.random.lock() = self.random.clone();
        self.run = launch(self.setup.in_order(), &self.program, &self.pool, self.procedure, &self.input);
    }

    /// When and why the machine did less in parallel than it might have.
    fn excuse(&self) -> Option<String> {
        let lends =
            self.setup.machine == Machine::Graph || self.pool.workers > 1 && self.setup.machine != Machine::Aurora;
        let who = match self.setup.machine.to_possible_value() {
            Some(name) if self.has_stood_aside => format!("{} stood aside for auto", name.get_name()),
            _ if lends && self.program.has_forks() => "parallel forms ran in sequence".to_owned(),
            _ => return None,
        };
        let Some(mutator) = self.program.mutator() else {
            return self.program.has_immediates().then(|| format!("{who}: the program has an immediate predicate"));
        };
        Some(match self.restarted_after.map(|time| time.as_secs_f64()) {
            Some(seconds) => format!(
                "{who} after {seconds:.3} s, and the query began again: it called {mutator}, which changes terms in place"
            ),
            None if self.has_stood_aside => {
                format!("{who} from the start: the query can reach {mutator}, which changes terms in place")
            }
            None => format!("{who}: the query can reach {mutator}, which changes terms in place"),
        })
    }
}

fn launch(setup: Setup, program: &Arc<Program>, pool: &Arc<Pool>, procedure: ProcId, input: &Closed) -> Box<dyn Run> {
    setup.prepare(program, pool);
    let job = Job { procedure, input: input.clone(), presence: Presence::new(program), nesting: 0, is_query: true };
    setup.start(program, pool, job)
}

impl Run for Guarded {
    fn next(&mut self) -> Outcome {
        let mut outcome = self.run.next();
        if matches!(outcome, Outcome::Stopped(Stop::Mutation))
            && !self.has_answered
            && !self.program.copying.has_had_effect()
        {
            self.restart();
            outcome = self.run.next();
        }
        self.has_answered = true;
        outcome
    }

    fn block(&self) {
        self.run.block();
    }

    fn wind_up(&self) {
        self.run.wind_up();
    }

    fn abort(&mut self) -> Statistics {
        Statistics { excuse: self.excuse(), ..self.run.abort() }
    }
}
