//! `letpar` for the graph machine. Every binding is a *pcall*, a parallel call, and the body waits for each only where
//! it first needs it.
//!
//! ```text
//! letpar A = f X, B = g Y in h B (k Z) A      PCall f, PCall g, Wait g, call k, Wait f, call h
//! ```
//!
//! The body is lowered first. Its goals are then copied one by one, each after a wait for the pcalls that it needs. A
//! goal needs a pcall if it mentions that pcall's result, or one of its free variables.
//!
//! So a goal may now run before a pcall that is written before it, as `k Z` runs before `f X` here. That is sound only
//! if the two share no unbound variable, which the text cannot show. The code tests it first, and runs the form as a
//! plain `let` if they do.

use super::{Lowering, Sink};
use crate::babel::tree::{Binding, Let, Role};
use crate::ir::{Condition, Goal, Orders, Term, Var};
use crate::term::Cell;

struct PCall<'a> {
    binding: &'a Binding,
    inputs: Vec<Var>,
    /// What it binds, as far as the text shows.
    outputs: Vec<Var>,
    /// Its ticket, once it has been forked.
    ticket: Option<Var>,
    /// Whether it has been waited for.
    is_done: bool,
    /// If any goal has moved ahead of it, the variables of all that is done before it.
    ahead: Option<Vec<Var>>,
}

/// The goals of a `letpar` in their new order, as far as that has been worked out.
struct Schedule<'a> {
    pcalls: Vec<PCall<'a>>,
    goals: Vec<Goal>,
    /// The variables of the goals and pcalls that have been done so far.
    mentioned: Vec<Var>,
}

impl Schedule<'_> {
    /// Which of the first `count` pcalls something with these variables must wait for.
    fn needed_by(&self, variables: &[Var], count: usize) -> Vec<usize> {
        let binds = |pcall: &PCall| !pcall.is_done && pcall.outputs.iter().any(|output| variables.contains(output));
        (0..count).filter(|&position| binds(&self.pcalls[position])).collect()
    }

    /// Notes that something with these variables is done now, and so ahead of any of the first `count` pcalls that are
    /// not done.
    fn note(&mut self, variables: &[Var], count: usize) {
        self.mentioned.extend(variables);
        for pcall in self.pcalls[..count].iter_mut().filter(|pcall| !pcall.is_done) {
            pcall.ahead = Some(self.mentioned.clone());
        }
    }
}

pub(super) fn list_of(variables: &[Var]) -> Term {
    let onto = |rest, &variable| Term::compound(Cell::PAIR, vec![Term::Var(variable), rest]);
    variables.iter().fold(Term::Const(Cell::NIL), onto)
}

/// Whether it is one of the goals `X = X` that `mark_needs` leaves.
fn is_mark(goal: &Goal) -> bool {
    matches!(goal, Goal::Unify(Term::Var(left), Term::Var(right)) if left == right)
}

impl Lowering<'_> {
    /// Leaves a goal `X = X` wherever a term reads a pcall's result. It does nothing, but shows where the wait must go.
    pub(super) fn mark_needs(&self, term: &Term, out: &mut Vec<Goal>) {
        if !self.results.is_empty() {
            let mark = |variable| Goal::Unify(Term::Var(variable), Term::Var(variable));
            term.each_variable(&mut |variable| {
                if self.results.contains(&variable) {
                    out.push(mark(variable));
                }
            });
        }
    }

    pub(super) fn with_pcalls(
        &mut self,
        form: &Let,
        allowed: Option<Term>,
        sink: Sink,
        expected: Option<Term>,
        out: &mut Vec<Goal>,
    ) {
        let outer = self.results.len();
        let pcalls = form.bindings.iter().map(|binding| self.pcall(binding)).collect();
        let mut body = self.block(&form.body, sink, expected.clone());
        self.results.truncate(outer);
        let mut schedule = Schedule { pcalls, goals: Vec::new(), mentioned: Vec::new() };
        self.start_ready_pcalls(&mut schedule);
        // The last goal may leave the procedure, so every pcall must be done before it.
        let last = body.pop();
        for goal in body {
            let mut variables = Vec::new();
            goal.each_variable(&mut |variable| variables.push(variable));
            for position in schedule.needed_by(&variables, form.bindings.len()) {
                self.wait(position, &mut schedule);
            }
            if !is_mark(&goal) {
                schedule.note(&variables, form.bindings.len());
                schedule.goals.push(goal);
            }
        }
        for position in 0..form.bindings.len() {
            self.wait(position, &mut schedule);
        }
        schedule.goals.extend(last);

        let verdicts: Vec<_> = allowed.into_iter().chain(self.test_independence(form, &schedule, out)).collect();
        if verdicts.is_empty() {
            return out.extend(schedule.goals);
        }
        // The fallback is a second copy of the form. A `letpar` inside it gets no pcalls, or the code would double at
        // each level.
        self.makes_pcalls = false;
        let mut in_order = Vec::new();
        self.bindings(form, Some(Term::Const(Cell::FALSE)), &mut in_order);
        self.deliver(&form.body, sink, expected, &mut in_order);
        self.makes_pcalls = true;
        let is_true = |verdict| Condition::Order(Orders::EQUAL, verdict, Term::Const(Cell::TRUE));
        out.push(Goal::If(Condition::All(verdicts.into_iter().map(is_true).collect()), schedule.goals, in_order));
    }

    fn pcall<'a>(&mut self, binding: &'a Binding) -> PCall<'a> {
        let inputs = self.lifted(&binding.value).1;
        let is_free = |variable: &Var| matches!(self.variables.all[*variable as usize].role, Role::Free | Role::Asked);
        let mut outputs: Vec<_> = inputs.iter().copied().filter(is_free).collect();
        self.data(&binding.pattern).each_variable(&mut |variable| outputs.push(variable));
        self.results.extend(&outputs);
        PCall { binding, inputs, outputs, ticket: None, is_done: false, ahead: None }
    }

    /// Forks each pcall that has not been forked, and whose inputs no longer depend on an earlier one.
    fn start_ready_pcalls(&mut self, schedule: &mut Schedule) {
        for position in 0..schedule.pcalls.len() {
            let pcall = &schedule.pcalls[position];
            let is_started = pcall.is_done || pcall.ticket.is_some() || pcall.binding.value.clause.body.is_data();
            if !is_started && schedule.needed_by(&pcall.inputs, position).is_empty() {
                let is_goal = self.is_goal(pcall.binding);
                let ticket = self.fork(&pcall.binding.value, is_goal, Vec::new(), None, &mut schedule.goals);
                if let Some(Goal::Fork(fork)) = schedule.goals.last_mut() {
                    fork.is_pcall = true;
                }
                schedule.pcalls[position].ticket = Some(ticket);
            }
        }
    }

    /// Waits for a pcall, after those that it needs.
    fn wait(&mut self, position: usize, schedule: &mut Schedule) {
        let inputs = schedule.pcalls[position].inputs.clone();
        for earlier in schedule.needed_by(&inputs, position) {
            self.wait(earlier, schedule);
        }
        if schedule.pcalls[position].is_done {
            return;
        }
        schedule.note(&inputs, position);
        let pcall = &mut schedule.pcalls[position];
        pcall.is_done = true;
        schedule.goals.extend(pcall.ticket.map(Goal::Wait));
        self.bind(pcall.binding, pcall.ticket, &mut schedule.goals);
        // The test of independence comes before the whole form, when this result does not exist yet. So nothing may
        // move ahead of a later pcall that reads it, and those are waited for now.
        let outputs = pcall.outputs.clone();
        self.start_ready_pcalls(schedule);
        for later in position + 1..schedule.pcalls.len() {
            if schedule.pcalls[later].inputs.iter().any(|input| outputs.contains(input)) {
                self.wait(later, schedule);
            }
        }
    }

    /// Emits a test of independence for each pcall that something has moved ahead of, and returns their Boolean
    /// results.
    fn test_independence(&mut self, form: &Let, schedule: &Schedule, out: &mut Vec<Goal>) -> Vec<Term> {
        let (variables, start) =
            (self.variables, form.bindings.first().map_or(0, |first| first.value.clause.stretch.start));
        let from_outside = |all: &[Var]| {
            let is_outer = |variable: &Var| {
                variables.all.get(*variable as usize).is_some_and(|own| own.first < start || own.role == Role::Asked)
            };
            let mut outer: Vec<_> = all.iter().copied().filter(is_outer).collect();
            outer.sort_unstable();
            outer.dedup();
            outer
        };
        let mut verdicts = Vec::new();
        for pcall in &schedule.pcalls {
            let Some(ahead) = &pcall.ahead else { continue };
            let (own, others) = (from_outside(&pcall.inputs), from_outside(ahead));
            if !own.is_empty() && !others.is_empty() {
                let verdict = Term::Var(self.temporary());
                out.push(self.builtin("$apart", vec![list_of(&own), list_of(&others), verdict.clone()]));
                verdicts.push(verdict);
            }
        }
        verdicts
    }
}
