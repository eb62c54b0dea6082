//! The instructions of OR and AND processes, which the paper calls OM code, and their generation from Horn clauses.
//!
//! The order of a body's instructions encodes its data dependency graph. If a goal uses a variable that a running goal
//! was the first to mention, it *certainly* depends on that goal, and waits. Any other dependency is *conditional*, and
//! is tested at run time. Here `s` needs the `Z` of `q`, but `r` depends on `q` only if `X` and `Y` share a variable:
//!
//! ```text
//! p(X, Y) :- q(X, Z), r(Y), s(Z).      start_or q, check_indep, start_or r, check_solved, last_or s
//! ```

use super::fallback::Fallbacks;
use crate::ir::horn::{Clause, Literal, Loops, Shortcut, Target};
use crate::ir::{Commit, Condition, Term, Var};
use crate::machines::catalogue::{Compiled, Unit};
use std::fmt::Write;

/// Finds a literal in a unit: the number of its relation, of its clause in that, and its position in the clause.
pub type LiteralIndex = (usize, usize, usize);

#[derive(Clone, Copy)]
pub enum And {
    /// Do a unification, some arithmetic or a test in place. If that needs an engine, act as `StartOr`.
    Builtin(LiteralIndex),
    /// Start a process for the goal, and go on without waiting for it.
    StartOr(LiteralIndex),
    /// Act as `StartOr`. But if no other goal is running, send the answers straight to this process's success
    /// continuation.
    LastOr(LiteralIndex),
    /// Act as `CheckSolved`, unless the next goal and the running ones are pure and share no unbound variable.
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
    Guard(LiteralIndex),
    /// Skip the later alternatives, if the rule commits.
    Commit(Commit),
    /// Make a seed for the body.
    StartAnd(usize),
    /// Add the report to the answers.
    Proceed,
}

pub struct Code {
    pub unit: Unit,
    /// The code of the OR processes, for each relation and each clause of it.
    pub heads: Vec<Vec<Vec<Or>>>,
    /// The code of all the bodies, one after another.
    pub bodies: Vec<And>,
    /// For each instruction of a body, the variables that are live there. A seed that starts there has them as its
    /// arguments.
    pub live: Vec<Vec<Var>>,
    pub fallbacks: Fallbacks,
}

pub fn literals(clause: &Clause) -> impl Iterator<Item = &Literal> {
    clause.guard.iter().chain(&clause.body)
}

fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Var> {
    let mut variables = Vec::new();
    for term in terms {
        term.each_variable(&mut |variable| variables.push(variable));
    }
    variables.sort_unstable();
    variables.dedup();
    variables
}

impl And {
    pub fn literal(self) -> Option<LiteralIndex> {
        match self {
            And::Builtin(index) | And::StartOr(index) | And::LastOr(index) => Some(index),
            And::CheckIndep | And::CheckSolved | And::Succeed => None,
        }
    }
}

impl Code {
    pub fn literal(&self, (relation, clause, position): LiteralIndex) -> &Literal {
        let clause = &self.unit.horn.relations[relation][clause];
        clause.guard.get(position).unwrap_or_else(|| &clause.body[position - clause.guard.len()])
    }

    /// The instructions from this one to the end of its body.
    pub fn rest(&self, pc: usize) -> impl Iterator<Item = And> {
        self.bodies[pc..].iter().copied().take_while(|instruction| !matches!(instruction, And::Succeed))
    }
}

/// Appends a body's instructions, each with its live variables.
fn generate_body(clause: &Clause, (relation, number): (usize, usize), out: &mut Vec<(And, Vec<Var>)>) {
    let goals: Vec<_> = literals(clause).map(|literal| (literal, variables_of(&literal.arguments))).collect();
    let mut last_use = rustc_hash::FxHashMap::default();
    for (position, (_, variables)) in goals.iter().enumerate() {
        last_use.extend(variables.iter().map(|&variable| (variable, position)));
    }
    // `made` has the variables that goals which may still be running were the first to mention. It is `None` if no goal
    // can be running.
    let (mut live, mut made) = (variables_of(&clause.head), None::<Vec<Var>>);
    for (position, (literal, variables)) in goals.iter().enumerate() {
        live.retain(|variable| last_use.get(variable).is_some_and(|&last| last >= position));
        // The goals before a `fail` are there for their effects. So it must wait for them, or it would cancel them.
        let is_fail =
            matches!(&literal.target, Target::Fragment(_, Shortcut::Test(Condition::Any(all))) if all.is_empty());
        let is_certain = |made: &mut Vec<Var>| variables.iter().any(|variable| made.contains(variable));
        if made.take_if(is_certain).is_some() || is_fail && position > 0 {
            out.push((And::CheckSolved, live.clone()));
        } else if position > 0 {
            out.push((And::CheckIndep, live.clone()));
        }
        let index = (relation, number, position);
        let new: Vec<_> = variables.iter().filter(|own| !live.contains(own)).collect();
        let instruction = match &literal.target {
            Target::Fragment(_, shortcut) if !matches!(shortcut, Shortcut::None) => And::Builtin(index),
            _ if position + 1 == goals.len() => And::LastOr(index),
            _ => And::StartOr(index),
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
                if literals(clause).next().is_some() {
                    code.push(Or::StartAnd(bodies.len()));
                    generate_body(clause, (relation, number), &mut bodies);
                } else {
                    code.push(Or::Proceed);
                }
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
        let goal = |index| self.unit.show_literal(self.literal(index));
        for (relation, clauses) in self.heads.iter().enumerate() {
            line(&if relation == 0 { "  OR:".to_owned() } else { format!("  OR R{relation}:") }, PORTS.to_owned());
            for instruction in clauses.iter().flatten() {
                match *instruction {
                    Or::Alternative(number) => {
                        let name =
                            if number + 1 == clauses.len() { "    last_alternative" } else { "    next_alternative" };
                        line(name, self.unit.show_terms(&self.unit.horn.relations[relation][number].head));
                    }
                    Or::Guard(index) => line("    guard", goal(index)),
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
            line(name, instruction.literal().map(goal).unwrap_or_default());
        }
        text
    }
}
