//! The start port of an AND process: *forward execution* of the body of a clause.
//!
//! It does simple goals in place, and starts a child for each of the others, for as long as they are independent. When
//! it must wait for their answers, backward execution takes over (`combinations.rs`).

use super::code::{And, Code};
use super::combinations::Conjunction;
use super::kernel::Element;
use super::messages::{Entry, Seed, Solution};
use super::ports::ProcessKind;
use super::terms::{OpenEnvironment, close};
use crate::ir::horn::{Literal, Target};
use crate::ir::{Callee, ProcId};
use crate::term::{Cell, Closed};

/// A goal that forward execution wants started.
struct Started {
    target: (ProcId, Entry),
    arguments: Vec<Cell>,
    variables: Vec<Cell>,
    is_pure: bool,
}

/// How forward execution ends.
enum Forward {
    Fails,
    Succeeds(Closed),
    /// Only one goal is left, so its answers can go straight to this process's success continuation.
    LastCall((ProcId, Entry), Closed),
    /// It must wait at this instruction for the goals of these seeds.
    Waits {
        pc: usize,
        environment: Closed,
        seeds: Vec<((ProcId, Entry), Closed)>,
        is_pure: bool,
    },
}

impl Element {
    pub(super) fn start_and(&mut self, seed: &Seed, code: &Code, pc: usize) {
        let mut process = self.sprout(seed, ProcessKind::Or);
        match self.run_forward(seed, code, pc) {
            Forward::Fails => {}
            Forward::Succeeds(report) => self.succeed(&mut process, vec![Solution { report, path: seed.path.clone() }]),
            Forward::LastCall(target, input) => {
                self.start_child(&mut process, target, input, seed.path.clone(), seed.success);
            }
            Forward::Waits { pc, environment, seeds, is_pure } => {
                self.grain.pay_for_wait(seed.success.depth);
                let mut children = Vec::new();
                for (goal, (target, input)) in seeds.into_iter().enumerate() {
                    let path = seed.path.as_ref().map(|_| Vec::new());
                    let success = seed.success.through(process.address, goal);
                    children.push(self.start_child(&mut process, target, input, path, success));
                }
                let conjunction = Conjunction::new(pc, environment, children, is_pure, self.statistics.calls);
                process.kind = ProcessKind::And(Box::new(conjunction));
            }
        }
        self.settle(process);
    }

    fn run_forward(&mut self, seed: &Seed, code: &Code, start: usize) -> Forward {
        let (run, mut running) = (&self.run, Vec::<Started>::new());
        let mut open = OpenEnvironment::open(&mut self.scratch, &seed.input);
        open.name_arguments(&code.live[start]);
        for (pc, instruction) in code.bodies.iter().enumerate().skip(start) {
            let must_wait = match *instruction {
                And::Succeed => return Forward::Succeeds(open.engine.heap.export(open.report)),
                And::CheckSolved | And::CheckIndep if running.is_empty() => false,
                And::CheckSolved => true,
                And::CheckIndep => {
                    let literal = code.literal(code.bodies[pc + 1].literal().expect("a goal follows"));
                    let arguments = open.build_all(&literal.arguments);
                    let is_apart =
                        |goal: &Started| goal.is_pure && open.engine.heap.is_independent(&goal.variables, &arguments);
                    !(running.iter().all(is_apart) && run.is_literal_pure(code, literal))
                }
                And::Builtin(index) | And::StartOr(index) | And::LastOr(index) => {
                    let literal = code.literal(index);
                    let verdict = if let Target::Fragment(_, shortcut) = &literal.target {
                        open.run_quickly(shortcut)
                    } else {
                        None
                    };
                    match verdict {
                        Some(true) => continue,
                        Some(false) => return Forward::Fails,
                        None => {}
                    }
                    let (target, arguments) = resolve(&mut open, code, literal);
                    if running.is_empty() && matches!(instruction, And::LastOr(_)) {
                        return Forward::LastCall(target, close(&mut open.engine.heap, open.report, &arguments));
                    }
                    let variables = open.engine.heap.variables(&arguments);
                    running.push(Started { target, arguments, variables, is_pure: run.is_literal_pure(code, literal) });
                    false
                }
            };
            if must_wait {
                let (is_pure, live) = (running.iter().all(|goal| goal.is_pure), open.values_of(&code.live[pc]));
                let heap = &mut open.engine.heap;
                let reports: Vec<_> = running.iter().map(|goal| heap.list(&goal.variables)).collect();
                let seeds = running
                    .iter()
                    .zip(&reports)
                    .map(|(goal, &report)| (goal.target, close(heap, report, &goal.arguments)))
                    .collect();
                let environment = close(heap, open.report, &[reports, live].concat());
                return Forward::Waits { pc, environment, seeds, is_pure };
            }
        }
        unreachable!("a body ends in `Succeed`")
    }
}

/// Where a goal's seed starts, and its arguments. A closure that has all its arguments becomes a direct call.
fn resolve(open: &mut OpenEnvironment, code: &Code, literal: &Literal) -> ((ProcId, Entry), Vec<Cell>) {
    let (given, heap) = (open.build_all(&literal.arguments), &open.engine.heap);
    match literal.target {
        Target::Call(Callee::Known(id)) => ((id, Entry::Or(0)), given),
        Target::Call(Callee::Closure { mode, otherwise }) => {
            let own = [heap.arguments(given[0]), &given[1..]].concat();
            let function =
                given[0].is_callable().then(|| heap.key(given[0]).name()).and_then(|name| name.as_function());
            let is_complete =
                |id: &ProcId| code.unit.program.procedure(*id).heading.arity + usize::from(mode.returns()) == own.len();
            match function.map(|first| ProcId(first).in_mode(mode)).filter(is_complete) {
                Some(id) => ((id, Entry::Or(0)), own),
                None => ((otherwise, Entry::Or(0)), given),
            }
        }
        ref local => ((code.unit.id, local.entry().expect("only a call has none")), given),
    }
}
