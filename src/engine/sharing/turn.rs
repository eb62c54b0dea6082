//! Effects, which happen in the order of a sequential run however the work is shared.

use crate::engine::{Engine, Event, Reach};
use crate::term::control::{Stop, stop};

impl Engine {
    /// Whether the engine is doing what a sequential run would be doing now.
    pub fn has_turn(&self) -> bool {
        self.sharing.has_turn
    }

    pub fn set_turn(&mut self, has_turn: bool) {
        self.sharing.has_turn = has_turn;
    }

    /// Whether an effect may go ahead. If not, the engine stops to wait for its turn.
    pub(in crate::engine) fn may_reach(&mut self, reach: Reach) -> bool {
        if !self.sharing.has_turn {
            self.dispatch.event = Some(Event::NeedsTurn);
            return false;
        }
        self.program.copying.note_effect();
        if reach == Reach::Program {
            self.program.note_change();
        }
        true
    }

    /// For a built-in that only sometimes has an effect. Without the turn it stops, and is run again from its start.
    pub fn claim(&mut self, reach: Reach) {
        if !self.may_reach(reach) {
            stop(Stop::NeedsTurn);
        }
    }

    /// An `immediate` predicate has been updated without waiting for the turn.
    pub fn note_immediate_update(&mut self) {
        self.sharing.branch.is_irrevocable = true;
        self.program.copying.note_effect();
    }
}
