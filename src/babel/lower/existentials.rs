//! Tests with local variables, which are true for each value of those that fits, and false only if none does.
//!
//! The locals are new at each try, so that binding them does not count against a *clean* solution: one that binds
//! and constrains no other variable. After a clean solution the test cannot be false. After unclean ones it is
//! false under constraints that rule them out.

use super::Lowering;
use super::pcalls::list_of;
use crate::babel::tree::{Exists, Lifted, Node, Role, Witness};
use crate::ir::{Condition, Goal, Mode, Orders, Outcome, Prune, Term, Var, deep};
use crate::term::{Cell, sym};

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
    pub(super) fn exists(&mut self, test: &Exists, out: &mut Vec<Goal>) -> Condition {
        let verdict = self.temporary();
        match &test.witness {
            Witness::Match(sides) => self.matching(test, sides, verdict, out),
            Witness::Search { outer, test: lifted } => self.searching(test, outer, lifted, verdict, out),
        }
        test.exported.iter().for_each(|&variable| self.mentioned[variable as usize] = true);
        Condition::Order(Orders::EQUAL, Term::Var(verdict), Term::Const(Cell::TRUE))
    }

    fn temporaries(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.temporary()).collect()
    }

    /// Makes the other free variables of some terms now, so that a search sees that they are not its own.
    fn make_others(&self, terms: &[Term], locals: &[Var], out: &mut Vec<Goal>) {
        let is_free =
            |variable: &Var| self.variables.all.get(*variable as usize).is_some_and(|own| own.role == Role::Free);
        let mut others = Vec::new();
        for term in terms {
            term.each_variable(&mut |variable| {
                others.extend(Some(variable).filter(|own| is_free(own) && !locals.contains(own)))
            });
        }
        out.extend((!others.is_empty()).then_some(Goal::Fresh(others)));
    }

    fn matching(&mut self, test: &Exists, sides: &[Node; 2], verdict: Var, out: &mut Vec<Goal>) {
        let sides = sides.each_ref().map(|side| self.value(side, None, out));
        self.make_others(&sides, &test.locals, out);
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

        // Having no solution at all counts as a clean one, so that the test need not run again to be ruled out.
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
