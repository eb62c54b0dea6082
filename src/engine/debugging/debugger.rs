//! What the debugger has been told to do, which all the workers of a program share.

use crate::term::Sym;
use crate::term::control::{Control, Stop, stop};
use parking_lot::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::time::Instant;

/// How the debugger moves through a run.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum Gait {
    #[default]
    Off,
    /// On to the next spy point.
    Leap,
    /// On to the next port.
    Creep,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Port {
    Call,
    Exit,
    Redo,
    Fail,
    Exception,
}

/// What the user says at a stop.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Creep,
    Skip,
    Leap,
    Retry,
    Fail,
    StopDebugging,
    Abort,
}

/// One line of a trace.
pub struct TraceLine<'a> {
    pub text: &'a str,
    /// Whether a person who is there should be asked what to do.
    pub is_leashed: bool,
    /// For a port, the calls that it is inside. A token or a message has none.
    pub ancestors: Option<&'a mut dyn FnMut() -> Vec<String>>,
}

pub type Dialogue = Box<dyn Fn(TraceLine) -> Order + Send>;

/// A name, and its arity unless every one is meant.
pub type SpyPoint = (Sym, Option<usize>);

#[derive(Default)]
pub struct Settings {
    pub gait: Gait,
    /// The gait that each query starts in.
    pub standing: Gait,
    pub spy_points: Vec<SpyPoint>,
    /// The ports that are shown without stopping.
    pub unleashed: Vec<Port>,
    /// The ports that are not shown.
    pub hidden: Vec<Port>,
    /// The predicates that a leap shows without stopping, each with the ports to show.
    pub trace_points: Vec<(SpyPoint, Vec<Port>)>,
}

impl Settings {
    /// Whether a leap has anything to look for.
    pub fn has_points(&self) -> bool {
        !self.spy_points.is_empty() || !self.trace_points.is_empty()
    }

    fn leap_unless_on(&mut self) {
        for gait in [&mut self.gait, &mut self.standing].into_iter().filter(|gait| **gait == Gait::Off) {
            *gait = Gait::Leap;
        }
    }
}

fn covers(point: SpyPoint, name: Sym, arity: usize) -> bool {
    point.0 == name && point.1.is_none_or(|own| own == arity)
}

pub struct Debugger {
    is_on: AtomicBool,
    /// Counts the changes of the settings, each of which ends a skip.
    changes: AtomicU32,
    /// Whether the machine keeps the sequential order. Only then is code compiled again for debugging.
    pub follows_order: AtomicBool,
    settings: Mutex<Settings>,
    /// Held for the whole of a stop, so that other workers wait at theirs.
    pub dialogue: Mutex<Dialogue>,
}

impl Default for Debugger {
    fn default() -> Debugger {
        let (is_on, changes, follows_order, settings) = Default::default();
        Debugger { is_on, changes, follows_order, settings, dialogue: Mutex::new(Box::new(|_| Order::Creep)) }
    }
}

impl Debugger {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.is_on.load(Relaxed)
    }

    pub(in crate::engine) fn changes(&self) -> u32 {
        self.changes.load(Relaxed)
    }

    pub fn look<T>(&self, look: impl FnOnce(&Settings) -> T) -> T {
        look(&self.settings.lock())
    }

    pub fn change(&self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings.lock();
        change(&mut settings);
        let has_goal = settings.gait == Gait::Leap && settings.has_points();
        self.is_on.store(settings.gait == Gait::Creep || has_goal, Relaxed);
        self.changes.fetch_add(1, Relaxed);
    }

    /// Sets the gait for this query and those after it.
    pub fn set_gait(&self, gait: Gait) {
        self.change(|settings| (settings.gait, settings.standing) = (gait, gait));
    }

    pub fn end_query(&self) {
        self.change(|settings| settings.gait = settings.standing);
    }

    pub fn spy(&self, point: SpyPoint) {
        self.change(|settings| {
            settings.spy_points.retain(|known| *known != point);
            settings.spy_points.push(point);
            settings.leap_unless_on();
        });
    }

    /// Has these ports of a predicate shown, in place of those that were.
    pub fn trace(&self, point: SpyPoint, ports: Vec<Port>) {
        self.change(|settings| {
            settings.trace_points.retain(|(own, _)| own.0 != point.0 || point.1.is_some() && own.1 != point.1);
            if !ports.is_empty() {
                settings.trace_points.push((point, ports));
                settings.leap_unless_on();
            }
        });
    }

    pub fn traced_ports(&self, name: Sym, arity: usize) -> Vec<Port> {
        self.look(|settings| {
            let found = settings.trace_points.iter().rfind(|own| covers(own.0, name, arity));
            found.map(|own| own.1.clone()).unwrap_or_default()
        })
    }

    pub fn unspy(&self, (name, arity): SpyPoint) {
        self.change(|settings| settings.spy_points.retain(|own| own.0 != name || arity.is_some() && own.1 != arity));
    }

    pub fn is_spied(&self, name: Sym, arity: usize) -> bool {
        self.look(|settings| settings.spy_points.iter().any(|own| covers(*own, name, arity)))
    }

    pub fn shows(&self, is_spied: bool) -> bool {
        self.is_on() && (is_spied || self.look(|settings| settings.gait == Gait::Creep))
    }

    /// Shows a line of the trace, and carries out the orders that mean the same on every machine.
    pub fn stop_at(&self, line: TraceLine, is_spied: bool, control: &Control) -> Order {
        let dialogue = self.dialogue.lock();
        control.check().unwrap_or_else(|reason| stop(reason));
        // Another worker's stop may have changed the gait meanwhile.
        if !self.shows(is_spied) {
            return Order::Leap;
        }
        let (start, is_leashed) = (Instant::now(), line.is_leashed);
        let order = dialogue(line);
        control.postpone_deadline(start.elapsed());
        match order {
            Order::Abort => {
                control.abort();
                stop(Stop::Aborted)
            }
            Order::StopDebugging => self.set_gait(Gait::Off),
            Order::Leap => self.change(|settings| settings.gait = Gait::Leap),
            _ if is_leashed && self.look(|settings| settings.gait == Gait::Leap) => {
                self.change(|settings| settings.gait = Gait::Creep);
            }
            _ => {}
        }
        order
    }

    /// Shows what a token or a message does, if the gait or a spy point asks for that.
    pub fn note(&self, is_spied: bool, control: &Control, text: impl FnOnce() -> String) {
        if self.shows(is_spied) {
            let is_leashed = is_spied || self.look(|settings| !settings.unleashed.contains(&Port::Call));
            self.stop_at(TraceLine { text: &text(), is_leashed, ancestors: None }, is_spied, control);
        }
    }
}
