//! Tests with local variables, which are true for each value of those that fits, and false only if none does.
//!
//! A solution of such a test is *clean* if it binds and constrains no variable but the locals. After a clean solution
//! the test cannot be false. After one that is not clean, it can still be false for other values of the outer
//! variables. So its false exit is taken under constraints that rule those solutions out, which is *constructive
//! negation*.
//!
//! With `is_pair Xs := Xs = [_|_]`, where the two `_` are local, and `L` unbound:
//!
//! ```text
//! is_pair [1]     true                          clean, so there is no other answer
//! is_pair []      false                         no solution
//! is_pair L       true where L = [_A|_B]        binds L, so it is not clean, and on backtracking:
//!                 false where L ~= [_A|_B]      for all values of _A and _B
//! ```
//!
//! A test that is one equation is ruled out by a disequality (`matching`). Any other becomes a procedure, and the
//! library's `$refute` rules out its solutions (`searching`). Either way the locals are renamed to variables made after
//! the choice point, so that binding them leaves a solution clean.

use super::Lowering;
use super::pcalls::list_of;
use crate::babel::tree::{Exists, Lifted, Node, Role, Witness};
use crate::ir::{Condition, Goal, Mode, Orders, Outcome, Prune, Term, Var, deep};
use crate::term::{Cell, sym};

/// A copy of a term with each of the `old` variables replaced by the `new` one at the same position.
fn renamed(term: &Term, old: &[Var], new: &[Var]) -> Term {
    match term {
        Term::Var(variable) => Term::Var(old.iter().position(|own| own == variable).map_or(*variable, |at| new[at])),
        Term::Compound(compound) => {
            let parts = deep(|| compound.arguments.iter().map(|part| renamed(part, old, new)).collect());
            Term::compound(compound.functor, parts)
        }
        _ => term.clone(),
    }
}

fn verdict_is(verdict: Var, value: bool) -> Goal {
    Goal::Unify(Term::Var(verdict), Term::Const(Cell::bool(value)))
}

/// A search whose solutions then give the exported variables their values.
fn exporting(search: Condition, exported: &[Var], values: impl IntoIterator<Item = Term>) -> Condition {
    let exports = exported.iter().zip(values).map(|(&variable, value)| Goal::Unify(Term::Var(variable), value));
    Condition::All(vec![search, Condition::After(exports.collect(), Box::new(Condition::All(Vec::new())))])
}

impl Lowering<'_> {
    /// Emits goals that set a variable to the test's verdict, and returns the condition that this is `true`.
    pub(super) fn existential_test(&mut self, test: &Exists, out: &mut Vec<Goal>) -> Condition {
        let verdict = self.temporary();
        match &test.witness {
            Witness::Match(sides) => self.matching(test, sides, verdict, out),
            Witness::Search { outer, test: lifted } => self.searching(test, outer, lifted, verdict, out),
        }
        for &variable in &test.exported {
            self.mentioned[variable as usize] = true;
        }
        Condition::Order(Orders::EQUAL, Term::Var(verdict), Term::Const(Cell::TRUE))
    }

    fn temporaries(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.temporary()).collect()
    }

    /// Makes the free variables of some terms, other than `locals`, before the search starts. They are then older than
    /// its choice point, so binding one is seen not to be clean.
    fn make_others(&self, terms: &[Term], locals: &[Var], out: &mut Vec<Goal>) {
        let is_free =
            |variable: &Var| self.variables.all.get(*variable as usize).is_some_and(|own| own.role == Role::Free);
        let mut others = Vec::new();
        for term in terms {
            term.each_variable(&mut |variable| {
                if is_free(&variable) && !locals.contains(&variable) {
                    others.push(variable);
                }
            });
        }
        if !others.is_empty() {
            out.push(Goal::Fresh(others));
        }
    }

    fn matching(&mut self, test: &Exists, sides: &[Node; 2], verdict: Var, out: &mut Vec<Goal>) {
        let sides = sides.each_ref().map(|side| self.value(side, None, out));
        self.make_others(&sides, &test.locals, out);
        // One copy of the locals is for the true exit, and one for the disequality of the false exit.
        let [found, any] = [(); 2].map(|()| self.temporaries(test.locals.len()));
        let [left, right] = sides.each_ref().map(|side| renamed(side, &test.locals, &found));
        let fits = Condition::Search(vec![Goal::Unify(left, right)], Prune::AllIfClean);
        let values = test.exported.iter().map(|&variable| renamed(&Term::Var(variable), &test.locals, &found));
        let unequal = Term::named(sym::DIF, sides.iter().map(|side| renamed(side, &test.locals, &any)).collect());
        let never_fits = self.builtin("$for_all", vec![list_of(&any), unequal]);
        let arms = (vec![verdict_is(verdict, true)], vec![never_fits, verdict_is(verdict, false)]);
        out.push(Goal::If(exporting(fits, &test.exported, values), arms.0, arms.1));
    }

    fn searching(&mut self, test: &Exists, outer: &[Var], lifted: &Lifted, verdict: Var, out: &mut Vec<Goal>) {
        let procedure = self.lifted(lifted).0;
        let inputs: Vec<_> =
            outer.iter().map(|&variable| self.value(&Node::Data(Term::Var(variable)), None, out)).collect();
        self.make_others(&inputs, &[], out);
        let [found, any] = [(); 2].map(|()| self.temporaries(test.exported.len()));
        let with = |locals: &[Var]| inputs.iter().cloned().chain(locals.iter().copied().map(Term::Var)).collect();

        // Having no solution at all is treated as a clean solution whose verdict is `false`. That prunes the false
        // exit, which would run the test again only to find nothing to rule out.
        let is_solved = self.temporary();
        let call = Goal::call(procedure.in_mode(Mode::Goal), with(&found), Outcome::None);
        let says = |value| vec![verdict_is(is_solved, value)];
        let attempt = Goal::If(Condition::Search(vec![call], Prune::Exit), says(true), says(false));
        let exported = [&test.exported[..], &[verdict]].concat();
        let values = found.into_iter().chain([is_solved]).map(Term::Var);
        let settled = exporting(Condition::Search(vec![attempt], Prune::ExitIfClean), &exported, values);

        let symbols = self.registry.compiler.linker.symbols();
        let goal = Term::named(symbols.function(procedure.0, sym::CURLY), with(&any));
        let refutation = Term::named(symbols.intern("$refute"), vec![goal, list_of(outer)]);
        let refute = self.builtin("$call_in", vec![Term::Const(Cell::atom(sym::SYSTEM)), refutation]);
        out.push(Goal::If(settled, Vec::new(), vec![refute, verdict_is(verdict, false)]));
    }
}
