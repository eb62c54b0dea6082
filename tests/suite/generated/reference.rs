//! A naive evaluator for generated programs: plain innermost narrowing, straight from the language's
//! definition. It has no goals, no steering, no switches and no parallelism.

use super::babel::{Expr, Program, constant};
use std::collections::BTreeMap;

#[derive(Clone, PartialEq)]
enum Term {
    Variable(usize),
    Node(&'static str, Vec<Term>),
}

#[derive(Clone, Default)]
struct State {
    bindings: Vec<Option<Term>>,
    disequalities: Vec<(Term, Term)>,
    /// The variables that were bound or constrained, in order.
    touched: Vec<usize>,
}

/// The program loops, is too slow, or makes a cyclic term.
struct GiveUp;

type Scope = BTreeMap<String, Term>;
type Outcomes<T = Term> = Result<Vec<(T, State)>, GiveUp>;

fn truth(value: bool) -> Term {
    Term::Node(if value { "true" } else { "false" }, Vec::new())
}

impl State {
    fn fresh(&mut self) -> Term {
        self.bindings.push(None);
        Term::Variable(self.bindings.len() - 1)
    }

    fn substitute(&self, term: &Term) -> Term {
        match term {
            Term::Variable(index) => {
                self.bindings[*index].as_ref().map_or(term.clone(), |value| self.substitute(value))
            }
            Term::Node(name, parts) => Term::Node(name, parts.iter().map(|part| self.substitute(part)).collect()),
        }
    }

    fn bind_all(&mut self, left: &Term, right: &Term) -> Result<bool, GiveUp> {
        fn occurs(variable: usize, term: &Term) -> bool {
            match term {
                Term::Variable(other) => *other == variable,
                Term::Node(_, parts) => parts.iter().any(|part| occurs(variable, part)),
            }
        }
        match (self.substitute(left), self.substitute(right)) {
            (left, right) if left == right => {}
            (Term::Variable(older), Term::Variable(younger)) if older < younger => return self.bind_all(right, left),
            (Term::Variable(variable), value) | (value, Term::Variable(variable)) => {
                if occurs(variable, &value) {
                    return Err(GiveUp);
                }
                self.bindings[variable] = Some(value);
                self.touched.push(variable);
            }
            (Term::Node(ours, left), Term::Node(theirs, right)) => {
                for (left, right) in left.iter().zip(&right).filter(|_| ours == theirs) {
                    if !self.bind_all(left, right)? {
                        return Ok(false);
                    }
                }
                return Ok(ours == theirs);
            }
        }
        Ok(true)
    }

    fn trial(&self, left: &Term, right: &Term) -> Result<Option<State>, GiveUp> {
        let mut next = self.clone();
        let unified = next.bind_all(left, right)?;
        let holds = next.disequalities.iter().all(|(left, right)| next.substitute(left) != next.substitute(right));
        Ok((unified && holds).then_some(next))
    }

    fn unify(&self, left: &Term, right: &Term) -> Result<Option<State>, GiveUp> {
        let Some(mut next) = self.trial(left, right)? else { return Ok(None) };
        // A disequality that a binding has changed now constrains other variables.
        for (left, right) in std::mem::take(&mut next.disequalities) {
            if self.involved(&left, &right)?.iter().any(|&variable| next.bindings[variable].is_some()) {
                next.differ(left, right)?;
            } else {
                next.disequalities.push((left, right));
            }
        }
        Ok(Some(next))
    }

    /// The variables that stand between two terms and their being equal.
    fn involved(&self, left: &Term, right: &Term) -> Result<Vec<usize>, GiveUp> {
        let mut equal = State { touched: Vec::new(), ..self.clone() };
        let bound = if equal.bind_all(left, right)? { equal.touched.clone() } else { Vec::new() };
        let values = bound.iter().filter_map(|&variable| match equal.substitute(&Term::Variable(variable)) {
            Term::Variable(value) => Some(value),
            Term::Node(..) => None,
        });
        Ok(bound.iter().copied().chain(values).collect())
    }

    fn differ(&mut self, left: Term, right: Term) -> Result<(), GiveUp> {
        if self.trial(&left, &right)?.is_some() {
            self.touched.extend(self.involved(&left, &right)?);
            self.disequalities.push((left, right));
        }
        Ok(())
    }

    fn is_clean_since(&self, before: &State) -> bool {
        self.touched[before.touched.len()..].iter().all(|&variable| variable >= before.bindings.len())
    }
}

struct Evaluator<'a> {
    program: &'a Program,
    steps: usize,
    depth: usize,
}

impl Evaluator<'_> {
    fn each<T, U>(
        &mut self,
        outcomes: Vec<(T, State)>,
        mut then: impl FnMut(&mut Self, T, State) -> Outcomes<U>,
    ) -> Outcomes<U> {
        let mut all = Vec::new();
        for (value, state) in outcomes {
            all.extend(then(self, value, state)?);
        }
        Ok(all)
    }

    fn row(&mut self, parts: &[Expr], scope: &Scope, state: State) -> Outcomes<Vec<Term>> {
        let Some((last, earlier)) = parts.split_last() else { return Ok(vec![(Vec::new(), state)]) };
        let earlier = self.row(earlier, scope, state)?;
        self.each(earlier, |own, values, state| {
            Ok(own
                .evaluate(last, scope, state)?
                .into_iter()
                .map(|(value, state)| ([&values[..], &[value]].concat(), state))
                .collect())
        })
    }

    fn test(&mut self, condition: &Expr, scope: &Scope, state: State) -> Outcomes<bool> {
        Ok(self
            .evaluate(condition, scope, state)?
            .into_iter()
            .map(|(value, state)| (value == truth(true), state))
            .collect())
    }

    fn is_predicate(&self, function: usize) -> bool {
        self.program.functions[function].rules.iter().all(|rule| matches!(rule.body, Expr::Construct("true", _)))
    }

    fn evaluate(&mut self, expression: &Expr, scope: &Scope, state: State) -> Outcomes {
        self.steps = self.steps.checked_sub(1).ok_or(GiveUp)?;
        match expression {
            Expr::Variable(name) => Ok(vec![(scope[name].clone(), state)]),
            Expr::Construct(name, parts) => Ok(self
                .row(parts, scope, state)?
                .into_iter()
                .map(|(parts, state)| (Term::Node(name, parts), state))
                .collect()),
            Expr::Call(function, arguments) | Expr::Apply(function, arguments) => {
                let rows = self.row(arguments, scope, state)?;
                self.each(rows, |own, arguments, state| {
                    let answers = own.call(*function, &arguments, &state)?;
                    Ok(if answers.is_empty() && own.is_predicate(*function) {
                        vec![(truth(false), state)]
                    } else {
                        answers
                    })
                })
            }
            Expr::Infix(operator @ ("=" | "~="), sides) => {
                let rows = self.row(sides, scope, state)?;
                self.each(rows, |_, sides, mut state| {
                    let equal = state.unify(&sides[0], &sides[1])?.map(|state| (truth(*operator == "="), state));
                    let may_differ = state.substitute(&sides[0]) != state.substitute(&sides[1]);
                    state.differ(sides[0].clone(), sides[1].clone())?;
                    Ok(equal.into_iter().chain(may_differ.then(|| (truth(*operator != "="), state))).collect())
                })
            }
            Expr::Infix(";" | "||", sides)
                if let Expr::Call(function, arguments) = &sides[0]
                    && self.is_predicate(*function) =>
            {
                let rows = self.row(arguments, scope, state)?;
                self.each(rows, |own, arguments, state| {
                    let mut answers = own.call(*function, &arguments, &state)?;
                    match answers.iter().position(|(_, after)| after.is_clean_since(&state)) {
                        Some(clean) => answers.truncate(clean + 1),
                        None => answers.extend(own.evaluate(&sides[1], scope, state)?),
                    }
                    Ok(answers)
                })
            }
            Expr::Infix(";" | "||", sides) => {
                self.evaluate(&Expr::If(vec![sides[0].clone(), constant("true"), sides[1].clone()]), scope, state)
            }
            Expr::Infix(_, sides) => {
                self.evaluate(&Expr::If(vec![sides[0].clone(), sides[1].clone(), constant("false")]), scope, state)
            }
            Expr::If(parts) => {
                let tested = self.test(&parts[0], scope, state)?;
                self.each(tested, |own, holds, state| {
                    parts.get(if holds { 1 } else { 2 }).map_or(Ok(Vec::new()), |arm| own.evaluate(arm, scope, state))
                })
            }
            Expr::Prefix("once", inner) => Ok(self.evaluate(inner, scope, state)?.into_iter().take(1).collect()),
            Expr::Prefix("~", inner) => {
                Ok(self.test(inner, scope, state)?.into_iter().map(|(holds, state)| (truth(!holds), state)).collect())
            }
            Expr::Prefix(_, inner) => {
                Ok(vec![(truth(!self.test(inner, scope, state.clone())?.iter().any(|outcome| outcome.0)), state)])
            }
            Expr::Count(inner) => {
                let solutions = self.evaluate(inner, scope, state.clone())?;
                Ok(vec![(
                    solutions.iter().fold(Term::Node("a", Vec::new()), |count, _| Term::Node("s", vec![count])),
                    state,
                )])
            }
            Expr::Letpar(bindings, body) => {
                let Some(((name, value), rest)) = bindings.split_first() else {
                    return self.evaluate(body, scope, state);
                };
                let (values, rest) = (self.evaluate(value, scope, state)?, Expr::Letpar(rest.to_vec(), body.clone()));
                self.each(values, |own, value, state| {
                    own.evaluate(&rest, &scope.clone().into_iter().chain([(name.clone(), value)]).collect(), state)
                })
            }
            Expr::Effect(..) => Ok(vec![(truth(true), state)]),
        }
    }

    fn call(&mut self, function: usize, arguments: &[Term], before: &State) -> Outcomes {
        self.depth = self.depth.checked_sub(1).ok_or(GiveUp)?;
        let mut answers = Vec::new();
        'rules: for rule in &self.program.functions[function].rules {
            let mut state = before.clone();
            let scope = (0..10)
                .map(|index| format!("V{index}"))
                .chain(["_F".into()])
                .map(|name| (name, state.fresh()))
                .collect();
            let (head, state) = self.row(&rule.head, &scope, state)?.remove(0);
            let Some(state) = state.unify(&Term::Node("", head), &Term::Node("", arguments.to_vec()))? else {
                continue;
            };
            let is_generator =
                rule.guard.as_ref().is_some_and(|guard| guard.mentions("_F")) && rule.body.mentions("_F");
            for (_, state) in self
                .test(rule.guard.as_ref().unwrap_or(&constant("true")), &scope, state)?
                .into_iter()
                .filter(|outcome| outcome.0)
            {
                let commits = !is_generator && state.is_clean_since(before);
                answers.extend(self.evaluate(&rule.body, &scope, state)?);
                if commits {
                    break 'rules;
                }
            }
        }
        self.depth += 1;
        Ok(answers)
    }
}

fn show(term: &Term, variables: &mut Vec<usize>) -> String {
    match term {
        Term::Variable(variable) => {
            variables.extend((!variables.contains(variable)).then_some(variable));
            format!("_{}", variables.iter().position(|known| known == variable).unwrap())
        }
        Term::Node(name, parts) if parts.is_empty() => name.to_string(),
        Term::Node(name, parts) => {
            let parts = parts.iter().map(|part| show(part, variables)).collect::<Vec<_>>().join(",");
            if *name == "{}" { format!("{{{parts}}}") } else { format!("{name}({parts})") }
        }
    }
}

/// Every value of a query, or `None` if there is no finding them all.
pub fn answers(program: &Program, query: &Expr) -> Option<Vec<String>> {
    let mut state = State::default();
    let scope = ["X", "Y", "Z"].map(|name| (name.to_owned(), state.fresh())).into();
    let outcomes = Evaluator { program, steps: 4000, depth: 10 }.evaluate(query, &scope, state).ok()?;
    Some(outcomes.iter().map(|(value, state)| show(&state.substitute(value), &mut Vec::new())).collect())
}
