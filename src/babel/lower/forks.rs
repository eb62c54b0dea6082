//! `let`, and the parallel forms.
//!
//! A parallel form is compiled as the sequential one, with a *fork* before it for each part but the first. A fork only
//! says that the part may be stolen. Where the part would start, a *join* asks whether it has been:
//!
//! ```text
//! letpar A = f X, B = g Y in A + B      fork g Y;  A = f X;  B = the thief's answer if stolen, else g Y;  A + B
//! ```

use super::conditions::constant;
use super::{Lowering, Sink, give};
use crate::babel::tree::{Binding, Let, Lifted, Role};
use crate::ir::{Condition, Fork, Goal, Mode, Term, Var};
use std::sync::Arc;

impl Lowering<'_> {
    /// Whether a binding is there only to be solved: its value is a Boolean that nothing uses.
    pub(super) fn is_goal(&self, binding: &Binding) -> bool {
        matches!(binding.pattern, Term::Var(variable) if self.variables.all[variable as usize].role == Role::Ignored)
    }

    /// Emits a fork for a part, and returns its ticket. `rivals` are the inputs of the parts to its left.
    pub(super) fn fork(
        &mut self,
        part: &Lifted,
        is_goal: bool,
        rivals: Vec<Var>,
        allowed: Option<Term>,
        out: &mut Vec<Goal>,
    ) -> Var {
        let ((first, inputs), ticket) = (self.lifted(part), self.temporary());
        for &variable in &rivals {
            self.mentioned[variable as usize] = true;
        }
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

    /// Lowers the bindings of a `let` or a `letpar` in order. Each part of a `letpar` is forked as soon as the bindings
    /// that it reads have been done.
    pub(super) fn bindings(&mut self, form: &Let, allowed: Option<Term>, out: &mut Vec<Goal>) {
        let parts = if form.is_parallel { &form.bindings[..] } else { &[] };
        let inputs: Vec<_> = parts.iter().map(|binding| self.variables.shared(&binding.value.clause.stretch)).collect();
        // The number of bindings that must be done before a variable has its value.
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
            for later in position + 1..parts.len() {
                if starts[later] != position || parts[later].value.clause.body.is_data() {
                    continue;
                }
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
        // If the left side decides the connective, the right side is not needed, even if a worker has started it.
        let decided = [Goal::Cancel(ticket)].into_iter().chain(constant(!is_and, sink)).collect();
        let mut undecided = Vec::new();
        self.join(Some(ticket), right, sink, &mut undecided);
        self.connect(is_and, left, [decided, undecided], out);
    }
}
