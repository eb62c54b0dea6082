//! Falling back to a safe machine when a query changes terms in place, as `setarg/3` does.
//!
//! Workers exchange copies of terms, so a change to one copy would not show in the others. Before `token` or `opal`
//! starts, the program is searched for such a built-in, and if the query can reach one then `auto` runs it. The search
//! can miss a goal that is built at run time. In that case the run stops when it comes to the change, and the query
//! begins again with no copying, provided that it has not yet had an effect or an answer.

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
    /// The state of the random numbers when the query began, so that a restart draws the same ones.
    random: fastrand::Rng,
    has_answered: bool,
    /// How long the run that was given up had taken.
    restarted_after: Option<Duration>,
    /// Whether `auto` is running in place of the machine that was asked for.
    has_fallen_back: bool,
}

impl Guarded {
    pub fn start(setup: Setup, program: &Arc<Program>, pool: &Arc<Pool>, procedure: ProcId, input: Closed) -> Guarded {
        setup.prepare(program, pool);
        program.begin_query(procedure);
        let random = program.control.random.lock().clone();
        // The machines that keep order copy nothing until work is stolen, so they leave the search until then. If an
        // interrupt ends the search here, the run will meet that interrupt too.
        let has_fallen_back =
            !setup.machine.keeps_order() && Supervisor::new(&program.control).run(|| program.may_copy()) == Ok(false);
        let chosen = if has_fallen_back { setup.in_order() } else { setup };
        let run = launch(chosen, program, pool, procedure, &input);
        Guarded {
            run,
            setup,
            program: program.clone(),
            pool: pool.clone(),
            procedure,
            input,
            random,
            has_answered: false,
            restarted_after: None,
            has_fallen_back,
        }
    }

    fn restart(&mut self) {
        self.restarted_after = Some(self.run.abort().elapsed);
        self.has_fallen_back = !self.setup.machine.keeps_order();
        *self.program.control.random.lock() = self.random.clone();
        self.run = launch(self.setup.in_order(), &self.program, &self.pool, self.procedure, &self.input);
    }

    /// When and why the machine did less in parallel than it might have.
    fn fallback_note(&self) -> Option<String> {
        let shares_parts =
            self.setup.machine == Machine::Graph || self.pool.workers > 1 && self.setup.machine != Machine::Aurora;
        let who = match self.setup.machine.to_possible_value() {
            Some(name) if self.has_fallen_back => format!("{} stood aside for auto", name.get_name()),
            _ if shares_parts && self.program.has_forks() => "parallel forms ran in sequence".to_owned(),
            _ => return None,
        };
        let Some((mutator, deed)) = self.program.mutator() else {
            return self.program.has_immediates().then(|| format!("{who}: the program has an immediate predicate"));
        };
        Some(match self.restarted_after.map(|time| time.as_secs_f64()) {
            Some(seconds) => {
                format!("{who} after {seconds:.3} s, and the query began again: it called {mutator}, which {deed}")
            }
            None if self.has_fallen_back => {
                format!("{who} from the start: the query can reach {mutator}, which {deed}")
            }
            None => format!("{who}: the query can reach {mutator}, which {deed}"),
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
        Statistics { fallback_note: self.fallback_note(), ..self.run.abort() }
    }
}
