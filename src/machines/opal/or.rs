//! The start port of an OR process.
//!
//! It unifies the goal with each head of a relation. A fact gives an answer at once, and a clause with a body gets a
//! seed for an AND process. After that the OR process only waits for its children to end.

use super::code::{Code, Or};
use super::kernel::Element;
use super::messages::{Entry, Seed, Solution, extended};
use super::ports::ProcessKind;
use super::terms::{OpenEnvironment, close};
use crate::engine::Engine;
use crate::ir::Commit;
use crate::ir::horn::Target;
use crate::term::Closed;

/// What a clause gives if its head unifies.
enum Match {
    Answer(Closed),
    Body(usize, Closed),
}

/// What each matching clause gives. Returns `None` if a rule may commit, but only an engine can run its guard.
fn matches(engine: &mut Engine, code: &Code, relation: usize, input: &Closed) -> Option<Vec<Match>> {
    let (mut found, mut is_cut) = (Vec::new(), false);
    for instructions in &code.heads[relation] {
        let mut open = OpenEnvironment::open(engine, input);
        // A rule commits if it binds no variable of the caller. The argument for a returned value does not count.
        let inputs = open.arguments.len().min(code.unit.heading.arity);
        let callers = open.engine.heap.variables(&open.arguments[..inputs]);
        let is_clean =
            |open: &OpenEnvironment| callers.iter().all(|&variable| open.engine.heap.resolve(variable) == variable);
        let mut is_known = true;
        for instruction in instructions {
            let goes_on = match *instruction {
                Or::Alternative(clause) => open.unify_head(&code.unit.horn.relations[relation][clause].head),
                Or::Guard(index) => {
                    let shortcut = if let Target::Fragment(_, shortcut) = &code.literal(index).target {
                        Some(shortcut)
                    } else {
                        None
                    };
                    let verdict = shortcut.filter(|_| is_known).and_then(|shortcut| open.run_quickly(shortcut));
                    is_known = verdict.is_some();
                    verdict != Some(false)
                }
                Or::Commit(commit) => {
                    is_cut = commit == Commit::Always || is_clean(&open);
                    if is_cut && !is_known {
                        return None;
                    }
                    true
                }
                Or::StartAnd(pc) => {
                    let live = open.values_of(&code.live[pc]);
                    found.push(Match::Body(pc, close(&mut open.engine.heap, open.report, &live)));
                    true
                }
                Or::Proceed => {
                    found.push(Match::Answer(open.engine.heap.export(open.report)));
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
        let (mut process, is_choice) = (self.sprout(&seed, ProcessKind::Or), found.len() > 1);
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
