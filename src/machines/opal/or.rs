//! The start port of an OR process.

use super::code::{Code, Or};
use super::kernel::Element;
use super::messages::{Entry, Seed, Solution, extended};
use super::ports::Kind;
use super::terms::{Frame, close};
use crate::engine::Engine;
use crate::ir::Commit;
use crate::ir::horn::Target;
use crate::term::Closed;

/// What a clause gives if its head unifies.
enum Match {
    Answer(Closed),
    Body(usize, Closed),
}

/// `None` if whether a rule commits depends on more than a glance at its guard.
fn matches(engine: &mut Engine, code: &Code, relation: usize, input: &Closed) -> Option<Vec<Match>> {
    let (mut found, mut is_cut) = (Vec::new(), false);
    for instructions in &code.heads[relation] {
        let mut frame = Frame::open(engine, input);
        // A value that is returned is not the caller's to have bound.
        let inputs = frame.arguments.len().min(code.unit.heading.arity);
        let callers = frame.engine.heap.variables(&frame.arguments[..inputs]);
        let is_clean = |frame: &Frame| callers.iter().all(|&variable| frame.engine.heap.resolve(variable) == variable);
        let mut is_known = true;
        for instruction in instructions {
            let goes_on = match *instruction {
                Or::Alternative(clause) => frame.unify_head(&code.unit.horn.relations[relation][clause].head),
                Or::Guard(place) => {
                    let shortcut = if let Target::Fragment(_, shortcut) = &code.literal(place).target {
                        Some(shortcut)
                    } else {
                        None
                    };
                    let verdict = shortcut.filter(|_| is_known).and_then(|shortcut| frame.run_quickly(shortcut));
                    is_known = verdict.is_some();
                    verdict != Some(false)
                }
                Or::Commit(commit) => {
                    is_cut = commit == Commit::Always || is_clean(&frame);
                    (is_known || !is_cut).then_some(true)?
                }
                Or::StartAnd(pc) => {
                    let live = frame.values_of(&code.live[pc]);
                    found.push(Match::Body(pc, close(&mut frame.engine.heap, frame.report, &live)));
                    true
                }
                Or::Proceed => {
                    found.push(Match::Answer(frame.engine.heap.export(frame.report)));
                    true
                }
            };
            if !goes_on {
                break;
            }
        }
        if is_cut {
            break;
        }
    }
    Some(found)
}

impl Element {
    /// Gives the seed back if only an engine can solve it.
    pub(super) fn start_or(&mut self, seed: Box<Seed>, code: &Code, relation: usize) -> Option<Box<Seed>> {
        let Some(found) = matches(&mut self.scratch, code, relation, &seed.input) else { return Some(seed) };
        let (mut process, is_choice) = (self.sprout(&seed, Kind::Or), found.len() > 1);
        let mut solutions = Vec::new();
        for (number, found) in (0..).zip(found) {
            let path = extended(&seed.path, is_choice.then_some(number));
            match found {
                Match::Answer(report) => solutions.push(Solution { report, path }),
                Match::Body(pc, input) => {
                    self.start_child(&mut process, (seed.procedure, Entry::And(pc)), input, path, seed.success);
                }
            }
        }
        self.succeed(&mut process, solutions);
        self.settle(process);
        None
    }
}
