//! Expressions as goals that deliver their values.
//!
//! An `expected` term *steers* the work. It is compared with the value as that is built, so `app Xs Ys = [9, 2]` fails
//! at the first item that is not 9, without building the rest. It is never unified early, since a binding made out of
//! turn could let a rule commit that otherwise would not, and so lose answers.

use super::{Lowering, Sink, give};
use crate::babel::tree::{CallTarget, Node};
use crate::ir::{Call, Callee, Condition, Goal, Kinds, Mode, Outcome, Prune, Term, deep};
use crate::term::Cell;

impl Lowering<'_> {
    /// Emits the goals that compute an expression, and returns the term that then holds its value.
    pub(super) fn value(&mut self, node: &Node, expected: Option<Term>, out: &mut Vec<Goal>) -> Term {
        if let Node::Data(term) = node {
            self.mark_needs(term, out);
            out.extend(expected.map(|expected| self.builtin("$may_unify", vec![expected, term.clone()])));
            return self.data(term);
        }
        let result = self.temporary();
        self.deliver(node, Sink::Bind(result), expected, out);
        Term::Var(result)
    }

    pub(super) fn values(&mut self, nodes: &[Node], out: &mut Vec<Goal>) -> Vec<Term> {
        nodes.iter().map(|node| self.value(node, None, out)).collect()
    }

    /// Emits the goals that compute an expression and give its value to a sink.
    pub(super) fn deliver(&mut self, node: &Node, sink: Sink, expected: Option<Term>, out: &mut Vec<Goal>) {
        deep(|| {
            let value = match node {
                Node::Data(_) => self.value(node, expected, out),
                Node::Construct(functor, parts) => return self.construct(*functor, parts, sink, expected, out),
                Node::List(items, tail) => return self.list(items, tail, sink, expected, out),
                Node::Call(target, arguments) => return self.call(*target, arguments, sink, expected, out),
                Node::Apply(function, arguments) => {
                    let terms = [vec![self.value(function, None, out)], self.values(arguments, out)].concat();
                    let compiler = &self.registry.compiler;
                    return self.call_in_mode(
                        |mode| compiler.closure_callee(arguments.len(), mode),
                        terms,
                        sink,
                        expected,
                        out,
                    );
                }
                Node::Closure(lambda, given) => {
                    let (procedure, captured) = self.lifted(lambda);
                    let symbols = self.registry.compiler.linker.symbols();
                    let name = symbols.function(procedure.0, lambda.name.expect("a lambda has a name"));
                    Term::named(name, captured.into_iter().map(Term::Var).chain(self.values(given, out)).collect())
                }
                Node::Arithmetic(..) => {
                    let expression = self.arithmetic(node, out);
                    let result = Term::Var(if let Sink::Bind(result) = sink { result } else { self.temporary() });
                    out.push(Goal::Evaluate(result.clone(), expression));
                    if matches!(sink, Sink::Bind(_)) {
                        return;
                    }
                    result
                }
                Node::If(parts, None) => {
                    self.deliver(&parts[0], Sink::Goal, None, out);
                    return self.deliver(&parts[1], sink, expected, out);
                }
                Node::If(parts, Some(otherwise)) => {
                    let condition = self.condition(&parts[0]);
                    let arms = [&parts[1], otherwise].map(|arm| self.block(arm, sink, expected.clone()));
                    return self.branch(condition, arms, out);
                }
                Node::Let(form) => {
                    let allowed = form.test.as_ref().map(|test| self.value(test, None, out));
                    if form.is_parallel && self.makes_pcalls {
                        return self.with_pcalls(form, allowed, sink, expected, out);
                    }
                    self.bindings(form, allowed, out);
                    return self.deliver(&form.body, sink, expected, out);
                }
                Node::AwaitsType(inner, _) => return self.deliver(inner, sink, expected, out),
                Node::Solutions(inner) => self.solutions(inner, out),
                Node::Once(inner, prune) => {
                    let mut goals = Vec::new();
                    let value = self.value(inner, None, &mut goals);
                    out.push(Goal::Test(Condition::Search(goals, *prune)));
                    value
                }
                _ => return self.boolean(node, sink, out),
            };
            out.extend(give(value, sink));
        });
    }

    fn solutions(&mut self, inner: &Node, out: &mut Vec<Goal>) -> Term {
        let mut goals = Vec::new();
        let value = self.value(inner, None, &mut goals);
        goals.extend([self.builtin("$bag_add", vec![value]), Goal::Fail]);
        let list = Term::Var(self.temporary());
        let close = self.builtin("$bag_close", vec![list.clone()]);
        // Any pcalls that the search needs are waited for first. A wait may leave a choice point, which must not come
        // between the opening of the bag and its use.
        for goal in &goals {
            goal.each_variable(&mut |variable| self.mark_needs(&Term::Var(variable), out));
        }
        out.push(self.builtin("$bag_open", Vec::new()));
        out.push(Goal::If(Condition::Search(Vec::new(), Prune::NothingInOrder), goals, vec![close]));
        list
    }

    /// An expression for the engine to evaluate, after the goals that it needs.
    pub(super) fn arithmetic(&mut self, node: &Node, out: &mut Vec<Goal>) -> Term {
        match node {
            Node::Arithmetic(name, operands) => Term::named(*name, deep(|| self.operands(operands, out))),
            _ => self.value(node, None, out),
        }
    }

    pub(super) fn operands(&mut self, operands: &[Node], out: &mut Vec<Goal>) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        for operand in operands {
            let position = out.len();
            let term = self.arithmetic(operand, out);
            // An operand to the left of a call is evaluated, and raises its errors, before that call.
            if let Some(left @ Term::Compound(_)) = terms.first_mut().filter(|_| out.len() > position) {
                let result = Term::Var(self.temporary());
                out.insert(position, Goal::Evaluate(result.clone(), std::mem::replace(left, result)));
            }
            terms.push(term);
        }
        terms
    }

    fn call(&mut self, target: CallTarget, nodes: &[Node], sink: Sink, expected: Option<Term>, out: &mut Vec<Goal>) {
        let mut arguments = self.values(nodes, out);
        match target {
            CallTarget::Function(first) | CallTarget::Predicate(first) => {
                self.call_in_mode(|mode| Callee::Known(first.in_mode(mode)), arguments, sink, expected, out);
            }
            CallTarget::Primitive(builtin) => {
                let result = Term::Var(self.temporary());
                arguments.push(result.clone());
                out.push(Goal::call(builtin, arguments, Outcome::None));
                out.extend(give(result, sink));
            }
            CallTarget::Relation(relation) => {
                let call = Goal::call(relation, arguments, Outcome::None);
                if sink == Sink::Goal {
                    out.push(call)
                } else {
                    self.truth(Condition::Search(vec![call], Prune::Exit), sink, out)
                }
            }
        }
    }

    /// Emits a call in the mode that suits where its value goes.
    fn call_in_mode(
        &mut self,
        callee: impl Fn(Mode) -> Callee,
        mut arguments: Vec<Term>,
        sink: Sink,
        expected: Option<Term>,
        out: &mut Vec<Goal>,
    ) {
        let (mode, result, extra) = match (sink, expected) {
            (Sink::Goal, _) => (Mode::Goal, Outcome::None, None),
            (Sink::Hole(hole), None) => (Mode::Hole, Outcome::None, Some(Term::Var(hole))),
            (Sink::Return, None) => (Mode::Value, Outcome::Return, None),
            (Sink::Bind(result), None) => (Mode::Value, Outcome::Into(result), None),
            (Sink::Return, expected) => (Mode::Steered, Outcome::Return, expected),
            (Sink::Bind(result) | Sink::Hole(result), expected) => (Mode::Steered, Outcome::Into(result), expected),
        };
        arguments.extend(extra);
        out.push(Goal::Call(Call { callee: callee(mode), arguments, result }));
    }

    /// What is expected of each argument of a constructor. An unbound variable expects nothing.
    fn expected_parts(&mut self, functor: Cell, expected: Option<Term>, out: &mut Vec<Goal>) -> Vec<Option<Term>> {
        let Some(expected) = expected else { return vec![None; functor.arity()] };
        let parts: Vec<_> = (0..functor.arity()).map(|_| Term::Var(self.temporary())).collect();
        let open = Goal::Unify(expected.clone(), Term::compound(functor, parts.clone()));
        out.push(Goal::If(Condition::Is(Kinds::VARIABLE, expected), Vec::new(), vec![open]));
        parts.into_iter().map(Some).collect()
    }

    /// For a term that is built from the outside in: the variable to build it in, and the goal that delivers it once
    /// its holes are filled.
    fn outermost(&mut self, sink: Sink) -> (Term, Option<Goal>) {
        match sink {
            Sink::Bind(variable) | Sink::Hole(variable) => (Term::Var(variable), None),
            Sink::Return | Sink::Goal => {
                let whole = Term::Var(self.temporary());
                (whole.clone(), give(whole, sink))
            }
        }
    }

    /// Builds a constructor's term before the last of its parts is computed, where that pays. A call for that part then
    /// fills a hole, and can be a last call.
    fn construct(&mut self, functor: Cell, parts: &[Node], sink: Sink, expected: Option<Term>, out: &mut Vec<Goal>) {
        let fills = expected.is_none() && !matches!(sink, Sink::Bind(_));
        let last =
            parts.iter().rposition(|part| !part.is_data()).filter(|&last| fills && may_end_in_call(&parts[last]));
        let expected = self.expected_parts(functor, expected, out);
        let hole = self.temporary();
        let mut terms = vec![Term::Var(hole); parts.len()];
        // The parts that are data go first, since they may clash with what is expected before any call is made.
        let (data, computed): (Vec<_>, Vec<_>) = (0..parts.len()).partition(|&position| parts[position].is_data());
        for position in data.into_iter().chain(computed).filter(|&position| Some(position) != last) {
            terms[position] = self.value(&parts[position], expected[position].clone(), out);
        }
        let (whole, finish) = self.outermost(sink);
        out.push(Goal::Unify(whole, Term::compound(functor, terms)));
        if let Some(last) = last {
            self.deliver(&parts[last], Sink::Hole(hole), None, out);
        }
        out.extend(finish);
    }

    /// Builds a list from left to right, so that only its end is live, however long it is.
    fn list(&mut self, items: &[Node], tail: &Node, sink: Sink, mut expected: Option<Term>, out: &mut Vec<Goal>) {
        let (mut end, finish) = self.outermost(sink);
        let is_filled = may_end_in_call(tail);
        for (position, item) in items.iter().enumerate() {
            let mut parts = self.expected_parts(Cell::PAIR, expected, out);
            expected = parts.pop().flatten();
            let head = self.value(item, parts.pop().flatten(), out);
            let is_complete = position + 1 == items.len() && !is_filled;
            let rest = if is_complete { self.value(tail, expected.take(), out) } else { Term::Var(self.temporary()) };
            out.push(Goal::Unify(
                std::mem::replace(&mut end, rest.clone()),
                Term::compound(Cell::PAIR, vec![head, rest]),
            ));
        }
        if let (true, Term::Var(hole)) = (is_filled, end) {
            self.deliver(tail, Sink::Hole(hole), expected, out);
        }
        out.extend(finish);
    }
}

fn may_end_in_call(node: &Node) -> bool {
    matches!(
        node,
        Node::Call(CallTarget::Function(_), _)
            | Node::Apply(..)
            | Node::Construct(..)
            | Node::List(..)
            | Node::If(..)
            | Node::Let(_)
    )
}
