//! Setting up the debugger: tracing, spy points, and who is asked when it stops.

use super::{Dialogue, Error, Gait, Language, Runtime};
use crate::engine::debugger::SpyPoint;
use crate::ir::Linker;

impl Runtime {
    /// Has `dialogue` show each line of a trace and say what to do next. A worker calls it, and waits meanwhile.
    pub(crate) fn set_debugger_dialogue(&self, dialogue: Dialogue) {
        *self.program.debugger.dialogue.lock() = dialogue;
    }

    /// How the debugger starts each query.
    pub(crate) fn standing_gait(&self) -> Gait {
        self.program.debugger.look(|settings| settings.standing)
    }

    /// Traces the next query, and leaves later ones as they would have been.
    pub(crate) fn trace_next_query(&self) {
        self.program.debugger.change(|settings| settings.gait = Gait::Creep);
    }

    /// Turns the tracing of all queries on or off, and says whether it is now on. Spy points stay in force.
    pub(crate) fn toggle_tracing(&self) -> bool {
        let gait = self.program.debugger.look(|settings| match settings.standing {
            Gait::Creep if settings.spy_points.is_empty() => Gait::Off,
            Gait::Creep => Gait::Leap,
            Gait::Off | Gait::Leap => Gait::Creep,
        });
        self.program.debugger.set_gait(gait);
        gait == Gait::Creep
    }

    /// Sets a spy point on `name` or `name/arity`, or removes the one that is there.
    pub(crate) fn toggle_spy_point(&self, name: &str) -> Result<(), Error> {
        let (debugger, point) = (&self.program.debugger, self.spy_point_named(name)?);
        if debugger.look(|settings| settings.spy_points.contains(&point)) {
            debugger.unspy(point);
        } else {
            debugger.spy(point);
        }
        let has_nothing_to_stop_at =
            debugger.look(|settings| settings.spy_points.is_empty() && settings.standing == Gait::Leap);
        if has_nothing_to_stop_at {
            debugger.set_gait(Gait::Off);
        }
        Ok(())
    }

    /// The spy points, each as `name` or `name/arity`.
    pub(crate) fn spy_points(&self) -> Vec<String> {
        let symbols = self.program.symbols();
        let written = |&(name, arity): &SpyPoint| match arity {
            Some(arity) => format!("{}/{arity}", symbols.name(name)),
            None => symbols.name(name).to_owned(),
        };
        self.program.debugger.look(|settings| settings.spy_points.iter().map(written).collect())
    }

    /// It is an error if no function or predicate has the name.
    fn spy_point_named(&self, wanted: &str) -> Result<SpyPoint, Error> {
        let split = wanted.rsplit_once('/').and_then(|(name, arity)| Some((name, Some(arity.parse().ok()?))));
        let (name, arity) = split.unwrap_or((wanted, None));
        let is_known_in = |language| self.reference().signature(name, language).is_some();
        if !is_known_in(Language::Babel) && !is_known_in(Language::Prolog) {
            return Err(self.unknown("function or predicate", name));
        }
        Ok((self.program.symbols().intern(name), arity))
    }
}
