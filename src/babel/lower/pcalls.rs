//! `letpar` for the graph machine: every binding is a *pcall*, a parallel call, which the body waits for where it
//! first needs it.
//!
//! ```text
//! letpar A = f X, B = g Y in h B (k Z) A      PCall f, PCall g, Wait g, call k, Wait f, call h
//! ```
//!
//! A goal needs a pcall if it mentions its result, or a free variable of it. Other variables may share
//! with a pcall's too, so what has moved ahead of a pcall is tested first, and else the form is a `let`.

use super::{Lowering, Sink};
use crate::babel::tree::{Binding, Let, Role};
use crate::ir::{Condition, Goal, Orders, Term, Var};
use crate::term::Cell;

struct PCall<'a> {
    binding: &'a Binding,
    inputs: Vec<Var>,
    /// What it binds, as far as the text shows.
    outputs: Vec<Var>,
    ticket: Option<Var>,
    is_done: bool,
    /// The variables of all that is done before it, if anything has moved ahead of it.
    ahead: Option<Vec<Var>>,
}

struct Schedule<'a> {
    pcalls: Vec<PCall<'a>>,
    goals: Vec<Goal>,
    mentioned: Vec<Var>,
}

impl Schedule<'_> {
    /// The pcalls, among the first few, that something with these variables must wait for.
    fn needed_by(&self, variables: &[Var], count: usize) -> Vec<usize> {
        let binds = |pcall: &PCall| !pcall.is_done && pcall.outputs.iter().any(|output| variables.contains(output));
        (0..count).filter(|&position| binds(&self.pcalls[position])).collect()
    }

    /// Something with these variables is done now, ahead of the first few pcalls.
    fn note(&mut self, variables: &[Var], count: usize) {
        self.mentioned.extend(variables);
        self.pcalls[..count]
            .iter_mut()
            .filter(|pcall| !pcall.is_done)
            .for_each(|pcall| pcall.ahead = Some(self.mentioned.clone()));
    }
}

pub(super) fn list_of(variables: &[Var]) -> Term {
    let onto = |rest, &variable| Term::compound(Cell::PAIR, vec![Term::Var(variable), rest]);
    variables.iter().fold(Term::Const(Cell::NIL), onto)
}

fn is_mark(goal: &Goal) -> bool {
    matches!(goal, Goal::Unify(Term::Var(left), Term::Var(right)) if left == right)
}

impl Lowering<'_> {
    /// Leaves a goal that does nothing where a pcall's result is read, so that its wait can go there.
    pub(super) fn mark_needs(&self, term: &Term, out: &mut Vec<Goal>) {
        if !self.results.is_empty() {
            let mark = |variable| Goal::Unify(Term::Var(variable), Term::Var(variable));
            term.each_variable(&mut |variable| out.extend(self.results.contains(&variable).then(|| mark(variable))));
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
        (0..form.bindings.len()).for_each(|position| self.wait(position, &mut schedule));
        schedule.goals.extend(last);

        let verdicts: Vec<_> = allowed.into_iter().chain(self.test_independence(form, &schedule, out)).collect();
        if verdicts.is_empty() {
            return out.extend(schedule.goals);
        }
        // Forms inside this copy are not copied again, or the code would double at each level.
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

    fn wait(&mut self, position: usize, schedule: &mut Schedule) {
        let inputs = schedule.pcalls[position].inputs.clone();
        schedule.needed_by(&inputs, position).into_iter().for_each(|earlier| self.wait(earlier, schedule));
        if schedule.pcalls[position].is_done {
            return;
        }
        schedule.note(&inputs, position);
        let pcall = &mut schedule.pcalls[position];
        pcall.is_done = true;
        schedule.goals.extend(pcall.ticket.map(Goal::Wait));
        self.bind(pcall.binding, pcall.ticket, &mut schedule.goals);
        // A result cannot be tested beforehand, so nothing may move ahead of a pcall that takes one.
        let outputs = pcall.outputs.clone();
        self.start_ready_pcalls(schedule);
        for later in position + 1..schedule.pcalls.len() {
            if schedule.pcalls[later].inputs.iter().any(|input| outputs.contains(input)) {
                self.wait(later, schedule);
            }
        }
    }

    /// A Boolean for each pcall that something has moved ahead of.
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
