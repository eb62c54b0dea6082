//! The well-founded model of a ground program.
//!
//! Two steps take turns until neither decides anything more:
//!
//! 1. An atom is true if all the premises of one of its rules hold, and false if each rule has one that does not.
//! 2. The atoms that could not be derived even if every open negation held are *unfounded*, and so false.
//!
//! In `a :- not b.  b :- c.  c :- b.  d :- not d.` the first step can do nothing. The second finds that `b` and `c`
//! only support each other. Then `a` is true, and `d` is left undefined.

use crate::term::control::check_interrupts;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Truth {
    True,
    False,
    Undefined,
}

#[derive(Clone, Copy)]
pub enum Premise {
    Is(usize),
    IsNot(usize),
    Undefined,
}

pub struct Rule {
    pub head: usize,
    pub body: Vec<Premise>,
}

/// The truth of each atom. They are numbered from zero.
pub fn model(atoms: usize, rules: &[Rule]) -> Vec<Truth> {
    let mut solver = Solver::new(atoms, rules);
    let mut open = Vec::from_iter(0..atoms);
    loop {
        check_interrupts();
        solver.propagate();
        open.retain(|&atom| solver.truths[atom] == Truth::Undefined);
        let unfounded = solver.unfounded(&open);
        if unfounded.is_empty() {
            return solver.truths;
        }
        for atom in unfounded {
            solver.decide(atom, Truth::False);
        }
    }
}

struct Solver<'a> {
    rules: &'a [Rule],
    truths: Vec<Truth>,
    /// For each atom, its rules, and how many of them can still hold.
    rules_of: Vec<Vec<usize>>,
    chances: Vec<usize>,
    /// For each atom, the rules that have it in a premise, each with the truth that this needs.
    uses: Vec<Vec<(usize, Truth)>>,
    /// For each rule, how many premises are not known to hold. `None` once one is known not to.
    missing: Vec<Option<usize>>,
    /// The atoms whose uses have yet to hear of their truth.
    decided: Vec<usize>,
    /// Scratch space of `unfounded`: whether an atom can be derived, and how many atoms a rule needs for that.
    is_derivable: Vec<bool>,
    needs: Vec<usize>,
}

impl<'a> Solver<'a> {
    fn new(atoms: usize, rules: &'a [Rule]) -> Solver<'a> {
        let (mut rules_of, mut uses) = (vec![Vec::new(); atoms], vec![Vec::new(); atoms]);
        for (number, rule) in rules.iter().enumerate() {
            rules_of[rule.head].push(number);
            for premise in &rule.body {
                match *premise {
                    Premise::Is(atom) => uses[atom].push((number, Truth::True)),
                    Premise::IsNot(atom) => uses[atom].push((number, Truth::False)),
                    Premise::Undefined => {}
                }
            }
        }
        let mut solver = Solver {
            rules,
            truths: vec![Truth::Undefined; atoms],
            chances: rules_of.iter().map(Vec::len).collect(),
            rules_of,
            uses,
            missing: rules.iter().map(|rule| Some(rule.body.len())).collect(),
            decided: Vec::new(),
            is_derivable: vec![false; atoms],
            needs: vec![0; rules.len()],
        };
        for fact in rules.iter().filter(|rule| rule.body.is_empty()) {
            solver.decide(fact.head, Truth::True);
        }
        solver
    }

    fn decide(&mut self, atom: usize, truth: Truth) {
        if self.truths[atom] == Truth::Undefined {
            self.truths[atom] = truth;
            self.decided.push(atom);
        }
    }

    fn propagate(&mut self) {
        while let Some(atom) = self.decided.pop() {
            for (rule, needed) in std::mem::take(&mut self.uses[atom]) {
                let (Some(missing), head) = (self.missing[rule], self.rules[rule].head) else { continue };
                let holds = needed == self.truths[atom];
                self.missing[rule] = holds.then(|| missing - 1);
                self.chances[head] -= usize::from(!holds);
                if holds && missing == 1 {
                    self.decide(head, Truth::True);
                } else if self.chances[head] == 0 {
                    self.decide(head, Truth::False);
                }
            }
        }
    }

    /// Those that are unfounded, of all the atoms that are still open.
    fn unfounded(&mut self, open: &[usize]) -> Vec<usize> {
        let mut ready = Vec::new();
        for &atom in open {
            self.is_derivable[atom] = false;
            for &rule in self.rules_of[atom].iter().filter(|&&rule| self.missing[rule].is_some()) {
                let is_open =
                    |premise: &&Premise| matches!(premise, Premise::Is(own) if self.truths[*own] != Truth::True);
                self.needs[rule] = self.rules[rule].body.iter().filter(is_open).count();
                ready.extend((self.needs[rule] == 0).then_some(atom));
            }
        }
        while let Some(atom) = ready.pop() {
            if std::mem::replace(&mut self.is_derivable[atom], true) {
                continue;
            }
            for &(rule, needed) in &self.uses[atom] {
                let head = self.rules[rule].head;
                if needed == Truth::True && self.missing[rule].is_some() && self.truths[head] == Truth::Undefined {
                    self.needs[rule] -= 1;
                    ready.extend((self.needs[rule] == 0).then_some(head));
                }
            }
        }
        open.iter().copied().filter(|&atom| !self.is_derivable[atom]).collect()
    }
}
