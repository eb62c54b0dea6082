//! `let`, and the parallel forms.
//!
//! A parallel form is compiled as its sequential twin, with a fork before it for each later part.
//! Where that part would start, the code asks whether another worker has taken it.

use super::conditions::constant;
use super::{Lowering, Sink, give};
use crate::babel::tree::{Binding, Let, Lifted, Role};
use crate::ir::{Condition, Fork, Goal, Mode, Term, Var};
use std::sync::Arc;

impl Lowering<'_> {
    pub(super) fn is_goal(&self, binding: &Binding) -> bool {
        matches!(binding.pattern, Term::Var(variable) if self.variables.all[variable as usize].role == Role::Ignored)
    }

    pub(super) fn fork(
        &mut self,
        part: &Lifted,
        is_goal: bool,
        rivals: Vec<Var>,
        allowed: Option<Term>,
        out: &mut Vec<Goal>,
    ) -> Var {
        let ((first, inputs), ticket) = (self.lifted(part), self.temporary());
        rivals.iter().for_each(|&variable| self.mentioned[variable as usize] = true);
        let procedure = first.in_mode(if is_goal { Mode::Goal } else { Mode::Value });
        out.push(Goal::Fork(Fork { ticket, procedure, inputs, rivals, allowed, is_pcall: false }));
        ticket
    }

    /// Delivers a part's value: another worker's if there is a ticket and it was taken, else its own.
    fn join(&mut self, ticket: Option<Var>, part: &Lifted, sink: Sink, out: &mut Vec<Goal>) {
        let Some(ticket) = ticket else { return self.deliver(&part.clause.body, sink, None, out) };
        let result = self.temporary();
        let taken = give(Term::Var(result), sink).into_iter().collect();
        out.push(Goal::If(Condition::Joined { ticket, result }, taken, self.block(&part.clause.body, sink, None)));
    }

    pub(super) fn bindings(&mut self, form: &Let, allowed: Option<Term>, out: &mut Vec<Goal>) {
        let parts = if form.is_parallel { &form.bindings[..] } else { &[] };
        let inputs: Vec<_> = parts.iter().map(|binding| self.variables.shared(&binding.value.clause.stretch)).collect();
        // The first binding before which a variable has its value.
        let variables = self.variables;
        let ready = |variable: &Var| match &variables.all[*variable as usize] {
            known if known.role == Role::Bound => {
                parts.partition_point(|part| part.value.clause.stretch.end <= known.first)
            }
            _ => 0,
        };
        let starts: Vec<_> = inputs.iter().map(|inputs| inputs.iter().map(ready).max().unwrap_or(0)).collect();
        let mut tickets = vec![None; form.bindings.len()];
        for (position, binding) in form.bindings.iter().enumerate() {
            for later in (position + 1..parts.len())
                .filter(|&later| starts[later] == position && !parts[later].value.clause.body.is_data())
            {
                let mut rivals: Vec<_> =
                    inputs[position..later].concat().into_iter().filter(|rival| ready(rival) <= position).collect();
                rivals.sort_unstable();
                rivals.dedup();
                tickets[later] =
                    Some(self.fork(&parts[later].value, self.is_goal(&parts[later]), rivals, allowed.clone(), out));
            }
            self.bind(binding, tickets[position], out);
        }
    }

    pub(super) fn bind(&mut self, binding: &Binding, ticket: Option<Var>, out: &mut Vec<Goal>) {
        let sink = match binding.pattern {
            _ if self.is_goal(binding) => Sink::Goal,
            Term::Var(variable) => Sink::Bind(variable),
            _ => Sink::Bind(self.temporary()),
        };
        self.join(ticket, &binding.value, sink, out);
        let pattern = self.data(&binding.pattern);
        if let (Sink::Bind(value), false) = (sink, matches!(pattern, Term::Var(_))) {
            out.push(Goal::Unify(Term::Var(value), pattern));
        }
    }

    pub(super) fn parallel_connective(
        &mut self,
        is_and: bool,
        [left, right]: &[Arc<Lifted>; 2],
        sink: Sink,
        out: &mut Vec<Goal>,
    ) {
        let ticket = self.fork(right, sink == Sink::Goal, self.variables.shared(&left.clause.stretch), None, out);
        if is_and && sink == Sink::Goal {
            self.deliver(&left.clause.body, sink, None, out);
            return self.join(Some(ticket), right, sink, out);
        }
        let left = self.left_side(is_and, &left.clause.body);
        let decided = [Goal::Cancel(ticket)].into_iter().chain(constant(!is_and, sink)).collect();
        let mut undecided = Vec::new();
        self.join(Some(ticket), right, sink, &mut undecided);
        self.connect(is_and, left, [decided, undecided], out);
    }
}
