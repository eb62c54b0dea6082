//! OM code, and its generation from Horn clauses.
//!
//! The data dependency graph of a body is in the order of its instructions. A goal that takes a variable
//! which a running goal was the first to mention has a *certain* arc from it, and waits. Any other pair
//! has a *conditional* arc, which is tested with the terms at hand:
//!
//! ```text
//! p(X, Y) :- q(X, Z), r(Y), s(Z).      start_or q, check_indep, start_or r, check_solved, last_or s
//! ```

use super::fallback::Fallbacks;
use crate::ir::horn::{Clause, Literal, Loops, Shortcut, Target};
use crate::ir::{Commit, Condition, Term, Var};
use crate::machines::catalogue::{Compiled, Unit};
use std::fmt::Write;

/// A relation, a clause of it, and a literal of that.
pub type Place = (usize, usize, usize);

#[derive(Clone, Copy)]
pub enum And {
    /// Do a unification, some arithmetic or a test in place; if it is not plain, as `StartOr`.
    Builtin(Place),
    /// Start a process for the goal, and go on without waiting for it.
    StartOr(Place),
    /// As `StartOr`; if no other goal is running, its answers go to this process's success continuation.
    LastOr(Place),
    /// As `CheckSolved`, unless the next goal is pure and shares no unbound variable with a running one.
    CheckIndep,
    /// If any goals are running, go on from here once for each combination of their answers.
    CheckSolved,
    /// Send the report to the success continuation.
    Succeed,
}

#[derive(Clone, Copy)]
pub enum Or {
    /// Unify a fresh copy of the goal with a clause's head, or go to the next alternative.
    Alternative(usize),
    /// Do a test of the guard, or go to the next alternative.
    Guard(Place),
    /// Skip the later alternatives, if the rule commits.
    Commit(Commit),
    /// Make a seed for the body.
    StartAnd(usize),
    /// Add the report to the answers.
    Proceed,
}

pub struct Code {
    pub unit: Unit,
    /// By relation and clause.
    pub heads: Vec<Vec<Vec<Or>>>,
    pub bodies: Vec<And>,
    /// For each instruction of a body, the variables that it and those after it take from those before.
    pub live: Vec<Vec<Var>>,
    pub fallbacks: Fallbacks,
}

pub fn literals(clause: &Clause) -> impl Iterator<Item = &Literal> {
    clause.guard.iter().chain(&clause.body)
}

fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Var> {
    let mut variables = Vec::new();
    terms.into_iter().for_each(|term| term.each_variable(&mut |variable| variables.push(variable)));
    variables.sort_unstable();
    variables.dedup();
    variables
}

impl And {
    pub fn place(self) -> Option<Place> {
        match self {
            And::Builtin(place) | And::StartOr(place) | And::LastOr(place) => Some(place),
            And::CheckIndep | And::CheckSolved | And::Succeed => None,
        }
    }
}

impl Code {
    pub fn literal(&self, (relation, clause, position): Place) -> &Literal {
        let clause = &self.unit.horn.relations[relation][clause];
        clause.guard.get(position).unwrap_or_else(|| &clause.body[position - clause.guard.len()])
    }

    /// The instructions from one to the end of its body.
    pub fn rest(&self, pc: usize) -> impl Iterator<Item = And> {
        self.bodies[pc..].iter().copied().take_while(|instruction| !matches!(instruction, And::Succeed))
    }
}

/// Appends a body's instructions, each with its live variables.
fn generate_body(clause: &Clause, (relation, number): (usize, usize), out: &mut Vec<(And, Vec<Var>)>) {
    let goals: Vec<_> = literals(clause).map(|literal| (literal, variables_of(&literal.arguments))).collect();
    let mut last_use = rustc_hash::FxHashMap::default();
    goals
        .iter()
        .enumerate()
        .for_each(|(position, goal)| last_use.extend(goal.1.iter().map(|&variable| (variable, position))));
    // The variables that the goals which may be running were the first to mention, if there are such goals.
    let (mut live, mut made) = (variables_of(&clause.head), None::<Vec<Var>>);
    for (position, (literal, variables)) in goals.iter().enumerate() {
        live.retain(|variable| last_use.get(variable).is_some_and(|&last| last >= position));
        // Who writes `fail` wants the goals before it run, and not cancelled.
        let is_fail =
            matches!(&literal.target, Target::Fragment(_, Shortcut::Test(Condition::Any(all))) if all.is_empty());
        let is_certain = |made: &mut Vec<Var>| variables.iter().any(|variable| made.contains(variable));
        if made.take_if(is_certain).is_some() || is_fail && position > 0 {
            out.push((And::CheckSolved, live.clone()));
        } else if position > 0 {
            out.push((And::CheckIndep, live.clone()));
        }
        let (place, new) =
            ((relation, number, position), Vec::from_iter(variables.iter().filter(|own| !live.contains(own))));
        let instruction = match &literal.target {
            Target::Fragment(_, shortcut) if !matches!(shortcut, Shortcut::None) => And::Builtin(place),
            _ if position + 1 == goals.len() => And::LastOr(place),
            _ => And::StartOr(place),
        };
        if let And::StartOr(_) = instruction {
            made.get_or_insert_default().extend(new.iter().copied());
        }
        out.push((instruction, live.clone()));
        live.extend(new);
    }
    out.extend([(And::CheckSolved, Vec::new()), (And::Succeed, Vec::new())]);
}

impl Compiled for Code {
    const TAKES_NECK_CUTS: bool = true;
    const LOOPS: Loops = Loops::AllButLast;

    fn new(unit: Unit) -> Code {
        let (mut heads, mut bodies) = (Vec::new(), Vec::new());
        for (relation, clauses) in unit.horn.relations.iter().enumerate() {
            let head = |(number, clause): (usize, &Clause)| {
                let mut code = vec![Or::Alternative(number)];
                if clause.commit != Commit::Never {
                    code.extend((0..clause.guard.len()).map(|position| Or::Guard((relation, number, position))));
                    code.push(Or::Commit(clause.commit));
                }
                code.push(if literals(clause).next().is_some() { Or::StartAnd(bodies.len()) } else { Or::Proceed });
                literals(clause).next().inspect(|_| generate_body(clause, (relation, number), &mut bodies));
                code
            };
            heads.push(clauses.iter().enumerate().map(head).collect());
        }
        let (bodies, live) = bodies.into_iter().unzip();
        Code { fallbacks: Fallbacks::new(&unit.program), unit, heads, bodies, live }
    }

    fn listing(&self) -> String {
        const PORTS: &str = "fail_port, redo_port, success_port, start_port";
        let mut text = String::new();
        let mut line =
            |name: &str, operand: String| _ = writeln!(text, "{}", format!("{name:<22}{operand}").trim_end());
        let goal = |place| self.unit.show_literal(self.literal(place));
        for (relation, clauses) in self.heads.iter().enumerate() {
            line(&if relation == 0 { "  OR:".to_owned() } else { format!("  OR R{relation}:") }, PORTS.to_owned());
            for instruction in clauses.iter().flatten() {
                match *instruction {
                    Or::Alternative(number) => {
                        let name =
                            if number + 1 == clauses.len() { "    last_alternative" } else { "    next_alternative" };
                        line(name, self.unit.show_terms(&self.unit.horn.relations[relation][number].head));
                    }
                    Or::Guard(place) => line("    guard", goal(place)),
                    Or::Commit(Commit::Always) => line("    commit", String::new()),
                    Or::Commit(_) => line("    commit_if_clean", String::new()),
                    Or::StartAnd(pc) => line("    start_and", format!("A{pc}")),
                    Or::Proceed => line("    proceed", String::new()),
                }
            }
        }
        for (pc, instruction) in self.bodies.iter().enumerate() {
            if pc == 0 || matches!(self.bodies[pc - 1], And::Succeed) {
                line(&format!("  AND A{pc}:"), PORTS.to_owned());
            }
            let name = match instruction {
                And::Builtin(_) => "    builtin",
                And::StartOr(_) => "    start_or",
                And::LastOr(_) => "    last_or",
                And::CheckIndep => "    check_indep",
                And::CheckSolved => "    check_solved",
                And::Succeed => "    succeed",
            };
            line(name, instruction.place().map(goal).unwrap_or_default());
        }
        text
    }
}
