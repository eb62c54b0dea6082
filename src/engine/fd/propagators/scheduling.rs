//! Tasks that share a resource.
//!
//! Both propagators reason from *compulsory parts*. A task that starts at 3 at the latest, and ends at 5 at the
//! earliest, is running from 3 to 5 wherever it is put.

use super::{Kind, Propagator, Status};
use crate::engine::fd::domain::Range;
use crate::engine::fd::integers::{Int, ONE, ZERO};
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Posted, Solver, Wipeout};
use crate::term::Cell;

impl Solver {
    /// The durations must be integers.
    pub fn post_serialized(&mut self, starts: &[Cell], durations: &[Cell]) -> Posted {
        let starts = self.vars(starts)?;
        for later in 0..starts.len().min(durations.len()) {
            for earlier in 0..later {
                let arguments = [starts[earlier].0, starts[later].0, durations[earlier], durations[later]];
                self.post(Kind::Apart, Event::Bounds, arguments);
            }
        }
        Ok(())
    }

    pub(in crate::engine::fd) fn post_distant(&mut self, x: Var, y: Var, distance: &Int) {
        let distance = distance.to_cell(&mut self.0.heap);
        self.post(Kind::Distant, Event::Bounds, [x.0, y.0, distance, distance]);
    }

    pub(super) fn apart(&mut self, propagator: Propagator, makes_holes: bool) -> Outcome<Status> {
        let [x, y] = [0, 1].map(|position| Var(self.argument(propagator, position)));
        let [first, second] = [2, 3].map(|position| self.integer(self.argument(propagator, position)));
        for (own, length, other, others_length) in [(x, &first, y, &second), (y, &second, x, &first)] {
            if &self.max(other) + others_length <= self.min(own) {
                return Ok(Status::Entailed);
            }
            // From these starts it would end after the other's latest start, and start before its earliest end.
            let (low, high) = (&(&self.max(other) - length) + &ONE, &(&self.min(other) + others_length) - &ONE);
            if makes_holes || low <= self.min(own) || high >= self.max(own) {
                self.avoid(own, Range { low, high })?;
            }
        }
        Ok(Status::Unsettled)
    }

    /// Each task is a start, a duration, an end and a use of the resource. The limit must be an integer.
    pub fn post_cumulative(&mut self, tasks: &[Cell], limit: Cell) -> Posted {
        let variables = self.vars(tasks)?;
        self.post(Kind::Cumulative, Event::Bounds, std::iter::once(limit).chain(variables.iter().map(|x| x.0)));
        Ok(())
    }

    /// The stretches between the ends of the compulsory parts, each with its start, its end and how much is in use.
    fn profile(parts: &[(Int, Int, Int)]) -> Vec<(Int, Int, Int)> {
        let parts = parts.iter().filter(|(start, end, _)| start < end);
        let mut steps: Vec<_> = parts.flat_map(|(start, end, used)| [(start, used.clone()), (end, -used)]).collect();
        steps.sort_unstable();
        let (mut stretches, mut used) = (Vec::new(), ZERO);
        for [(start, step), (end, _)] in steps.array_windows() {
            used = &used + step;
            if start < end && used > ZERO {
                stretches.push(((*start).clone(), (*end).clone(), used.clone()));
            }
        }
        stretches
    }

    pub(super) fn cumulative(&mut self, propagator: Propagator) -> Outcome<Status> {
        let limit = self.integer(self.argument(propagator, 0));
        let variables: Vec<_> = self.variables(propagator).collect();
        let (tasks, _) = variables.as_chunks();
        let part = |&[start, _, end, used]: &[Var; 4]| (self.max(start), self.min(end), self.min(used));
        let parts: Vec<_> = tasks.iter().map(part).collect();
        let profile = Self::profile(&parts);
        if profile.iter().any(|(_, _, used)| *used > limit) {
            return Err(Wipeout);
        }
        for (&[start, duration, end, used], (latest_start, earliest_end, least_used)) in tasks.iter().zip(&parts) {
            self.at_most(used, &limit)?;
            for (from, to, total) in &profile {
                let (is_inside, room) = (latest_start <= from && to <= earliest_end, &limit - total);
                if is_inside {
                    self.at_most(used, &(&room + least_used))?;
                } else if *least_used > room {
                    // The task does not fit here, so it ends by `from` or starts at `to` or later.
                    if &self.min(start) + &self.min(duration) > *from || self.min(end) > *from {
                        self.at_least(start, to)?;
                    } else if self.max(start) < *to {
                        self.at_most(end, from)?;
                    }
                }
            }
        }
        Ok(Status::Unsettled)
    }
}
