//! The Horn-clause part of a procedure, for the machines that have no choice points.
//!
//! A function's value becomes one more argument. A disjunction, and the arms of a conditional, become
//! relations of their own. Whatever else is not a call becomes a *fragment*: a little procedure that an
//! engine can run, and that a machine may skip where it sees the outcome for itself.
//!
//! ```text
//! p(X, Y) :- ( X > 0 -> q(Y) ; r(Y) ).      p(X, Y) :- fragment(X, F), local(F, Y).
//!                                           local(true, Y) :- q(Y).    local(false, Y) :- r(Y).
//! ```

use super::{Call, Callee, Commit, Condition, Goal, Outcome, Procedure, Prune, Rule, Term, Var, deep};
use crate::term::Cell;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Horn {
    /// Each relation is a list of clauses. The first is the procedure itself.
    pub relations: Vec<Vec<Clause>>,
    pub fragments: Vec<Procedure>,
}

#[derive(Default)]
pub struct Clause {
    pub head: Vec<Term>,
    pub guard: Vec<Literal>,
    pub commit: Commit,
    pub body: Vec<Literal>,
}

pub struct Literal {
    pub target: Target,
    pub arguments: Vec<Term>,
}

/// What a literal calls. A number is a position in `Horn::relations`, or for a fragment in `Horn::fragments`.
pub enum Target {
    /// If the callee returns a value, the last argument takes it.
    Call(Callee),
    Relation(usize),
    /// Any one solution of the relation.
    OneOf(usize),
    /// The last argument is the list of what the relation gives for the argument before it.
    All(usize),
    Fragment(usize, Shortcut),
}

/// What a fragment does, in terms of the clause's variables, for a machine that can do that without an engine.
#[derive(Clone)]
pub enum Shortcut {
    None,
    Unify(Term, Term),
    Evaluate(Term, Term),
    Test(Condition),
    /// The variable becomes `true` or `false`.
    Decide(Condition, Var),
}

/// Which bodies that end in `fail` are taken to be failure-driven loops. Such a loop relies on the order of clauses,
/// and so is not a Horn clause.
#[derive(Clone, Copy, PartialEq)]
pub enum Loops {
    None,
    /// All but that of the last clause, since no later clause is waiting for that one to end.
    AllButLast,
    All,
}

/// `None` if the procedure needs the order of its alternatives: it cuts, or loops by failing.
pub fn horn_clauses(procedure: &Procedure, returns: bool, loops: Loops) -> Option<Horn> {
    if procedure.is_sequential || procedure.is_library {
        return None;
    }
    let mut horn = Horn { relations: vec![Vec::new()], fragments: Vec::new() };
    for (number, rule) in (1..).zip(&procedure.rules) {
        if rule.barrier.is_some() || rule.prunes {
            return None;
        }
        let result = rule.variables;
        let mut occurrences = rule.occurrences();
        occurrences.push(u32::MAX);
        let mut translator = Translator { horn: &mut horn, occurrences, result, loops };
        let may_fail = loops == Loops::AllButLast && number == procedure.rules.len();
        let head = rule.head.iter().cloned().chain(returns.then_some(Term::Var(result))).collect();
        let clause = Clause {
            head,
            guard: translator.block(&rule.guard)?,
            commit: rule.commit,
            body: if may_fail { translator.literals(&rule.body)? } else { translator.block(&rule.body)? },
        };
        horn.relations[0].push(clause);
    }
    Some(horn)
}

struct Translator<'a> {
    horn: &'a mut Horn,
    /// How often each variable occurs in the rule. One that the translation adds has `u32::MAX`, so it is always
    /// shared.
    occurrences: Vec<u32>,
    /// The variable that takes the function's value.
    result: Var,
    loops: Loops,
}

fn terms(variables: &[Var]) -> Vec<Term> {
    variables.iter().copied().map(Term::Var).collect()
}

fn returns(goal: &Goal) -> bool {
    match goal {
        Goal::Return(_) | Goal::Call(Call { result: Outcome::Return, .. }) => true,
        Goal::If(_, yes, no) => deep(|| yes.iter().chain(no).any(returns)),
        _ => false,
    }
}

impl Translator<'_> {
    fn temporary(&mut self) -> Var {
        self.occurrences.push(u32::MAX);
        self.occurrences.len() as Var - 1
    }

    /// The variables of some goals that also occur elsewhere.
    fn shared<'a>(&self, goals: impl IntoIterator<Item = &'a Goal>) -> Vec<Var> {
        let mut inside: FxHashMap<Var, u32> = FxHashMap::default();
        for goal in goals {
            goal.each_variable(&mut |variable| *inside.entry(variable).or_default() += 1);
            if returns(goal) {
                inside.insert(self.result, 0);
            }
        }
        inside.retain(|&variable, count| *count < self.occurrences[variable as usize]);
        let mut shared: Vec<_> = inside.into_keys().collect();
        shared.sort_unstable();
        shared
    }

    fn fragment(&mut self, body: Vec<Goal>, shortcut: Shortcut) -> Literal {
        let arguments = terms(&self.shared(&body));
        let rule = Rule { head: arguments.clone(), body, variables: self.occurrences.len() as Var, ..Rule::default() };
        self.horn.fragments.push(Procedure::from(vec![rule]));
        Literal { target: Target::Fragment(self.horn.fragments.len() - 1, shortcut), arguments }
    }

    fn relation(&mut self, clauses: impl IntoIterator<Item = (Vec<Term>, Vec<Literal>)>) -> usize {
        self.horn
            .relations
            .push(clauses.into_iter().map(|(head, body)| Clause { head, body, ..Clause::default() }).collect());
        self.horn.relations.len() - 1
    }

    /// As `literals`, but `None` for a failure-driven loop too.
    fn block(&mut self, goals: &[Goal]) -> Option<Vec<Literal>> {
        let is_loop = self.loops != Loops::None && matches!(goals, [_, .., Goal::Fail]);
        if is_loop { None } else { self.literals(goals) }
    }

    /// `None` if one of the goals cannot be part of a Horn clause.
    fn literals(&mut self, goals: &[Goal]) -> Option<Vec<Literal>> {
        let mut literals = Vec::new();
        for (position, goal) in goals.iter().enumerate() {
            // A `findall` is a goal that opens a bag and then a conditional. `Target::All` stands for both.
            let opens_bag =
                matches!(goals.get(position + 1), Some(Goal::If(Condition::Search(_, Prune::NothingInOrder), ..)));
            if !opens_bag {
                deep(|| self.goal(goal, &mut literals))?;
            }
        }
        Some(literals)
    }

    /// For goals whose cuts do not reach outside them. If they are not Horn, they can be one fragment.
    fn opaque(&mut self, goals: &[Goal]) -> Vec<Literal> {
        self.block(goals).unwrap_or_else(|| vec![self.fragment(goals.to_vec(), Shortcut::None)])
    }

    fn goal(&mut self, goal: &Goal, out: &mut Vec<Literal>) -> Option<()> {
        let shortcut = match goal {
            Goal::Mark(_) | Goal::Cut(_) | Goal::Prune { .. } | Goal::Repeat | Goal::Catch(_) => return None,
            Goal::Fresh(_) | Goal::Fork(_) | Goal::Cancel(_) | Goal::Wait(_) => return Some(()),
            Goal::Return(value) => return self.goal(&Goal::Unify(Term::Var(self.result), value.clone()), out),
            Goal::If(condition, yes, no) => return self.conditional(goal, condition, [yes, no], out),
            Goal::Call(Call { callee, arguments, result }) => {
                let result = match *result {
                    Outcome::None => None,
                    Outcome::Into(variable) => Some(Term::Var(variable)),
                    Outcome::Return => Some(Term::Var(self.result)),
                };
                let target = Target::Call(*callee);
                out.push(Literal { target, arguments: arguments.iter().cloned().chain(result).collect() });
                return Some(());
            }
            Goal::Test(Condition::Search(goals, Prune::AllOthers { .. })) => {
                let (arguments, body) = (terms(&self.shared(goals)), self.opaque(goals));
                out.push(Literal { target: Target::OneOf(self.relation([(arguments.clone(), body)])), arguments });
                return Some(());
            }
            Goal::Unify(left, right) => Shortcut::Unify(left.clone(), right.clone()),
            Goal::Evaluate(result, expression) => Shortcut::Evaluate(result.clone(), expression.clone()),
            Goal::Differ(left, right) => {
                Shortcut::Test(Condition::Not(Box::new(Condition::Equal(left.clone(), right.clone()))))
            }
            Goal::Test(condition) => Shortcut::Test(condition.clone()),
            Goal::Fail => Shortcut::Test(Condition::Any(Vec::new())),
        };
        out.push(self.fragment(vec![goal.clone()], shortcut));
        Some(())
    }

    fn conditional(
        &mut self,
        whole: &Goal,
        condition: &Condition,
        [yes, no]: [&[Goal]; 2],
        out: &mut Vec<Literal>,
    ) -> Option<()> {
        let literal = match (condition, yes, no) {
            // Forks are dropped, so a part of a parallel form is always computed here.
            (Condition::Joined { .. }, ..) => {
                out.extend(self.block(no)?);
                return Some(());
            }
            // `findall/3` or `solutions`.
            (
                Condition::Search(_, Prune::NothingInOrder),
                [goals @ .., Goal::Call(add), Goal::Fail],
                [Goal::Call(close)],
            ) => {
                let (shared, body) = (terms(&self.shared(goals)), self.opaque(goals));
                let head = [&shared[..], &add.arguments].concat();
                let arguments = [&head[..], &close.arguments].concat();
                Literal { target: Target::All(self.relation([(head, body)])), arguments }
            }
            // A disjunction.
            (Condition::Search(goals, Prune::Nothing), ..) => {
                let (arguments, first, second) =
                    (terms(&self.shared([whole])), self.block(&[goals, yes].concat())?, self.block(no)?);
                let relation = self.relation([first, second].map(|body| (arguments.clone(), body)));
                Literal { target: Target::Relation(relation), arguments }
            }
            _ => {
                let (verdict, shared) = (self.temporary(), terms(&self.shared(yes.iter().chain(no))));
                let with = |first: Term| [&[first], &shared[..]].concat();
                let [true_, false_] = [true, false].map(|value| Term::Const(Cell::bool(value)));
                let say = |value: &Term| vec![Goal::Unify(Term::Var(verdict), value.clone())];
                let decide = Goal::If(condition.clone(), say(&true_), say(&false_));
                out.push(self.fragment(vec![decide], Shortcut::Decide(condition.clone(), verdict)));
                let clauses = [(with(true_), self.block(yes)?), (with(false_), self.block(no)?)];
                Literal { target: Target::Relation(self.relation(clauses)), arguments: with(Term::Var(verdict)) }
            }
        };
        out.push(literal);
        Some(())
    }
}
