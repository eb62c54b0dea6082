//! Rule selection, or clause indexing: which rules are worth trying, given what the arguments look like.
//!
//! A *place* is an argument, or a part of one that a switch has laid open. Starting with all the rules as candidates:
//!
//! 1. Choose a place whose patterns tell the candidates apart. If there is none, the first candidate is simply tried,
//!    and the choice is made again for the rest.
//! 2. Switch on that place. There is a branch for each constructor that a rule wants there, one for other values, and
//!    one for an unbound variable.
//! 3. In each branch keep the rules that could still match, in their order, and go on from step 1.
//!
//! ```text
//! 0: zip [] _            switch place 0:  []      → rule 0
//! 1: zip [_|_] []                         [_|_]   → switch place 1: [] → rule 1, [_|_] → rule 2, …
//! 2: zip [_|_] [_|_]                      unbound → switch place 1: [] → rules 0 1, …
//! ```
//!
//! A rule is compiled again for each leaf that it is in, and the tree can grow exponentially. So switching stops when a
//! budget is spent, and the remaining rules are tried one by one. If they are many, and are the clauses of a predicate,
//! the clause store is asked for those that may match. Its indexes serve any call, and need only one more copy of each
//! rule, but they take longer than a switch.

use super::{Commit, Goal, Procedure, Rule, Term, deep};
use crate::term::Cell;
use rustc_hash::FxHashMap;

/// More rules than this take longer to try one by one than to look up.
const MANY: usize = 12;
/// The most that a procedure which can look its rules up spends on switches.
const MAX_BUDGET: usize = 1 << 14;

/// Try these rules in order, then go on with the switch.
#[derive(Default)]
pub struct Selection {
    pub rules: Vec<usize>,
    pub then: Option<Box<Switch>>,
    /// Whether, in place of all that, the procedure's `Lookup` picks the rules.
    pub looks_up: bool,
}

pub struct Switch {
    pub place: usize,
    /// By constant or functor. A functor's arguments become the next unused places.
    pub cases: Vec<(Cell, Selection)>,
    pub unbound: Selection,
    pub other: Selection,
}

impl Selection {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.then.is_none() && !self.looks_up
    }
}

/// How many places a case of a switch lays open.
pub fn parts_of(key: Cell) -> usize {
    if key.is_immediate() { 0 } else { key.arity() }
}

/// A rule, with its patterns that no switch has looked at yet.
#[derive(Clone)]
struct Candidate<'a> {
    rule: usize,
    /// The unifications that it does before anything else. They say what its variables will have to be.
    leading: &'a [Goal],
    /// For each such pattern: its place, its constant or functor, and its arguments.
    wants: Vec<(usize, Cell, &'a [Term])>,
}

impl<'a> Candidate<'a> {
    fn new(index: usize, rule: &'a Rule) -> Candidate<'a> {
        let first_goals = match rule.commit {
            Commit::Never if rule.guard.is_empty() => &rule.body[..],
            Commit::Never | Commit::Always => &rule.guard[..],
            Commit::IfClean | Commit::IfCleanLastCall => &[],
        };
        let count = first_goals.iter().take_while(|goal| matches!(goal, Goal::Unify(..))).count();
        let mut candidate = Candidate { rule: index, leading: &first_goals[..count], wants: Vec::new() };
        candidate.want(&rule.head, 0);
        candidate
    }

    fn want(&mut self, patterns: &'a [Term], first_place: usize) {
        for (place, pattern) in (first_place..).zip(patterns) {
            match self.value_of(pattern).unwrap_or(pattern) {
                Term::Const(constant) => self.wants.push((place, *constant, &[])),
                Term::Compound(compound) => self.wants.push((place, compound.functor, &compound.arguments)),
                Term::Var(_) | Term::Literal(_) => {}
            }
        }
    }

    /// What a leading unification makes of a variable, as in `size(Tree, N) :- Tree = node(_, _), …`.
    fn value_of(&self, pattern: &Term) -> Option<&'a Term> {
        let Term::Var(wanted) = pattern else { return None };
        self.leading.iter().find_map(|goal| match goal {
            Goal::Unify(Term::Var(_), Term::Var(_)) => None,
            Goal::Unify(Term::Var(own), value) | Goal::Unify(value, Term::Var(own)) if own == wanted => Some(value),
            _ => None,
        })
    }

    fn at(&self, place: usize) -> Option<(Cell, &'a [Term])> {
        self.wants.iter().find(|want| want.0 == place).map(|want| (want.1, want.2))
    }

    fn without(&self, place: usize) -> Candidate<'a> {
        Candidate { wants: self.wants.iter().filter(|want| want.0 != place).copied().collect(), ..*self }
    }
}

/// Whether a rule has something that an index can use and a switch cannot: a literal in its head, or a unification that
/// its body starts with.
fn has_hidden_key(rule: &Rule) -> bool {
    fn has_literal(term: &Term) -> bool {
        match term {
            Term::Compound(compound) => deep(|| compound.arguments.iter().any(has_literal)),
            _ => matches!(term, Term::Literal(_)),
        }
    }
    let first = rule.guard.iter().chain(&rule.body).next();
    rule.head.iter().any(has_literal)
        || matches!(first, Some(Goal::Unify(left, right)) if !matches!((left, right), (Term::Var(_), Term::Var(_))))
}

struct Selector<'a> {
    rules: &'a [Rule],
    /// For each rule, a rough measure of the size of its code.
    weights: Vec<usize>,
    budget: usize,
    can_look_up: bool,
}

pub fn select(procedure: &Procedure) -> Selection {
    let rules = &procedure.rules[..];
    let weights: Vec<_> = rules.iter().map(|rule| 2 + rule.head.len() + rule.variables as usize).collect();
    let can_look_up = procedure.lookup.is_some();
    let budget = (600 + 4 * weights.iter().sum::<usize>()).min(if can_look_up { MAX_BUDGET } else { usize::MAX });
    let candidates: Vec<_> = rules.iter().enumerate().map(|(index, rule)| Candidate::new(index, rule)).collect();
    Selector { rules, weights, budget, can_look_up }
        .select(&candidates, rules.first().map_or(0, |rule| rule.head.len()))
}

impl Selector<'_> {
    /// `places` is the number of places so far, and so the number of the next one.
    fn select(&mut self, candidates: &[Candidate], places: usize) -> Selection {
        let mut selection = Selection::default();
        let mut affordable = true;
        for (position, candidate) in candidates.iter().enumerate() {
            let rest = &candidates[position..];
            if affordable && let Some(place) = self.best_place(rest, position == 0) {
                selection.then = deep(|| self.switch(rest, place, places));
                if selection.then.is_some() {
                    break;
                }
                affordable = false;
            }
            if position == 0 && self.is_worth_looking_up(candidates) {
                return Selection { looks_up: true, ..selection };
            }
            selection.rules.push(candidate.rule);
        }
        selection
    }

    /// Whether there are many rules, and something in them that no switch has looked at could rule some out.
    fn is_worth_looking_up(&self, candidates: &[Candidate]) -> bool {
        let has_more =
            |candidate: &&Candidate| !candidate.wants.is_empty() || has_hidden_key(&self.rules[candidate.rule]);
        self.can_look_up && candidates.iter().filter(has_more).count() > MANY
    }

    fn weight(&self, candidates: &[Candidate]) -> usize {
        candidates.iter().map(|candidate| self.weights[candidate.rule]).sum()
    }

    /// The place to switch on next, if any is worth it. Unless `search_all`, only the first rule's own needs are
    /// considered.
    fn best_place(&self, candidates: &[Candidate], search_all: bool) -> Option<usize> {
        /// Enough to find a useful place, while a table of many rules stays quick to compile.
        const SAMPLE: usize = 32;
        let [first, _, ..] = candidates else { return None };
        let rule = &self.rules[first.rule];
        // A rule with a dynamic cut needs no choice point once all its patterns are seen to match.
        if matches!(rule.commit, Commit::IfClean | Commit::IfCleanLastCall) {
            let needed = first.wants.first().map(|want| want.0);
            if needed.is_some() || rule.guard.is_empty() {
                return needed;
            }
        }
        let sample = &candidates[..if search_all { candidates.len().min(SAMPLE) } else { 0 }];
        let mut places: Vec<_> = sample.iter().flat_map(|candidate| &candidate.wants).map(|want| want.0).collect();
        places.sort_unstable();
        places.dedup();
        places.into_iter().take(SAMPLE).find(|&place| Self::discriminates(candidates, place))
    }

    /// Whether a switch on a place would tell rules apart. If the rules that have a pattern there all have the same
    /// constructor, it is most often an output, and a switch would be wasted.
    fn discriminates(candidates: &[Candidate], place: usize) -> bool {
        let mut wants = candidates.iter().filter_map(|candidate| candidate.at(place)).peekable();
        let Some(&(first, _)) = wants.peek() else { return false };
        let has_detail = |parts: &[Term]| parts.iter().any(|part| matches!(part, Term::Const(_) | Term::Compound(_)));
        if candidates.iter().all(|candidate| candidate.at(place).is_some()) {
            wants.any(|(key, parts)| key != first || has_detail(parts))
        } else {
            place == 0 || wants.any(|(key, _)| key != first || key.is_immediate())
        }
    }

    /// `None` if the budget does not cover the copies of rules that the switch would make.
    fn switch(&mut self, candidates: &[Candidate], place: usize, places: usize) -> Option<Box<Switch>> {
        let mut positions: FxHashMap<Cell, usize> = FxHashMap::default();
        let mut cases: Vec<(Cell, Vec<Candidate>)> = Vec::new();
        for (key, _) in candidates.iter().filter_map(|candidate| candidate.at(place)) {
            positions.entry(key).or_insert_with(|| {
                cases.push((key, Vec::new()));
                cases.len() - 1
            });
        }
        let copies = |candidate: &Candidate| if candidate.at(place).is_some() { 1 } else { cases.len() + 1 };
        let cost: usize = candidates.iter().map(|candidate| self.weights[candidate.rule] * copies(candidate)).sum();
        self.budget = self.budget.checked_sub(cost)?;

        let mut other = Vec::new();
        for candidate in candidates {
            if let Some((key, parts)) = candidate.at(place) {
                let mut opened = candidate.without(place);
                opened.want(parts, places);
                cases[positions[&key]].1.push(opened);
            } else {
                for (_, case) in &mut cases {
                    case.push(candidate.clone());
                }
                other.push(candidate.clone());
            }
        }
        // Calls that leave this place unbound deserve switches too, so the cases may not spend all that is left.
        let kept = if candidates.len() > MANY { self.budget.min(2 * self.weight(candidates)) } else { 0 };
        self.budget -= kept;
        let cases = cases.iter().map(|(key, case)| (*key, self.select(case, places + parts_of(*key)))).collect();
        let other = self.select(&other, places);
        self.budget += kept;
        let unbound: Vec<_> = candidates.iter().map(|candidate| candidate.without(place)).collect();
        Some(Box::new(Switch { place, cases, other, unbound: self.select(&unbound, places) }))
    }
}
