//! How a predicate becomes a procedure: by compiling its clauses, or by looking them up when it is called.

use super::{Database, Predicate};
use crate::engine::Clause;
use crate::ir::{
    self, Call, Callee, Commit, Condition, Definition, Goal, Kinds, Linker, Lookup, Mode, Outcome, ProcId, Rule, Term,
    Var,
};
use crate::prolog::{compile_clause, is_single_sided};
use crate::term::{Cell, Sym, sym};
use std::sync::Weak;

/// A predicate with more clauses than this is not compiled whole, unless it is static and has rules that call goals.
const LARGE_TABLE: usize = 512;
/// Compiling takes time in proportion to a clause written out in full, which sharing can make vast.
const MAX_CLAUSE_BYTES: usize = 1 << 22;

/// The definition that the program holds for a predicate: its database, its number there, and the module that its
/// goals belong to.
pub(super) struct Numbered(pub Weak<Database>, pub usize, pub Sym);

impl Definition for Numbered {
    fn lower(&self, program: &dyn Linker) -> ir::Procedure {
        let database = self.0.upgrade().expect("the program keeps its database");
        Lowering { database: &database, program, predicate: &database.predicates[self.1], context: self.2 }.procedure()
    }

    fn is_static_facts(&self) -> bool {
        let database = self.0.upgrade().expect("the program keeps its database");
        let (predicate, traits) = (&database.predicates[self.1], database.predicates[self.1].traits());
        traits.is_defined && !(traits.is_dynamic || traits.is_tabled || traits.waits) && !predicate.has_had_rules()
    }

    fn each_stored_name(&self, visit: &mut dyn FnMut(Sym)) {
        let database = self.0.upgrade().expect("the program keeps its database");
        for clause in database.predicates[self.1].clauses.all() {
            clause.store().each_symbol(visit);
        }
    }
}

pub(super) struct Lowering<'a> {
    pub database: &'a Database,
    pub program: &'a dyn Linker,
    pub predicate: &'a Predicate,
    pub context: Sym,
}

impl Lowering<'_> {
    fn procedure(&self) -> ir::Procedure {
        let (predicate, traits) = (self.predicate, self.predicate.traits());
        let mut rules = Vec::from_iter((traits.waits && predicate.arity > 0).then(|| self.waiting_rule()));
        let Some(id) = predicate.tabled() else { return self.with_clauses(rules) };
        let arguments = vec![Term::Const(Cell::int(id.0.into())), Term::named(predicate.name, self.arguments())];
        rules.push(self.rule(vec![self.call("$tabled", arguments)]));
        rules.into()
    }

    /// The procedure that has some rules of its own, and then the clauses.
    pub fn with_clauses(&self, mut rules: Vec<Rule>) -> ir::Procedure {
        let (predicate, traits) = (self.predicate, self.predicate.traits());
        let is_searched = traits.is_dynamic && !(predicate.is_settled() && predicate.clauses.len() <= LARGE_TABLE);
        let clauses = if is_searched { Vec::new() } else { predicate.clauses.all() };
        let is_vast = |clause: &Clause| clause.bytes() > MAX_CLAUSE_BYTES || clause.store().is_vast(clause.root());
        let mut lookup = None;
        if !traits.is_defined {
            rules.push(self.rule(vec![self.call("$undefined", vec![self.qualified_head()])]));
        } else if is_searched
            || clauses.len() > LARGE_TABLE && clauses.iter().all(Clause::only_unifies)
            || clauses.iter().any(is_vast)
        {
            rules.push(self.searching_rule());
        } else {
            let resolver = self.database.resolver(self.program);
            let rule = |clause: &Clause| {
                let term = clause.to_closed();
                self.program.symbols().keep_all(&term);
                Rule { place: clause.place(), ..compile_clause(&term, predicate.module, self.context, &resolver) }
            };
            lookup = rules.is_empty().then(|| self.lookup(&clauses));
            rules.extend(clauses.iter().map(rule));
        }
        if clauses.last().is_some_and(|last| is_single_sided(last.store(), last.root(), self.program.symbols())) {
            lookup = None;
            rules.push(self.rule(vec![self.call("$no_matching_rule", vec![self.qualified_head()])]));
        }
        ir::Procedure {
            rules,
            lookup,
            is_sequential: traits.is_sequential,
            is_library: predicate.module == sym::SYSTEM,
            is_dynamic: traits.is_dynamic,
        }
    }

    fn arguments(&self) -> Vec<Term> {
        (0..self.predicate.arity as Var).map(Term::Var).collect()
    }

    /// One of a few variables that are not arguments.
    fn local(&self, number: Var) -> Var {
        self.predicate.arity as Var + number
    }

    fn rule(&self, body: Vec<Goal>) -> Rule {
        Rule { head: self.arguments(), body, variables: self.local(5), ..Rule::default() }
    }

    fn qualified_head(&self) -> Term {
        Term::named(
            sym::COLON,
            vec![Term::Const(Cell::atom(self.predicate.module)), Term::named(self.predicate.name, self.arguments())],
        )
    }

    fn call(&self, name: &str, arguments: Vec<Term>) -> Goal {
        let link = self.database.link(self.program, sym::SYSTEM, self.program.symbols().intern(name), arguments.len());
        Goal::call(link.procedure, arguments, Outcome::None)
    }

    fn builtin(&self, name: &str, arity: usize) -> ProcId {
        self.program.builtin(name, arity).expect("it is built in")
    }

    fn lookup(&self, clauses: &[Clause]) -> Lookup {
        Lookup {
            predicate: Cell::count(self.predicate.number),
            first: self.builtin("$first_label", 3),
            keep: self.builtin("$keep_cursor", 0),
            next: self.builtin("$next_label", 2),
            labels: clauses.iter().map(Clause::label).collect(),
        }
    }

    /// For a `wait` declaration: puts the call off while its first argument is unbound.
    fn waiting_rule(&self) -> Rule {
        let guard = vec![Goal::Test(Condition::Is(Kinds::VARIABLE, Term::Var(0)))];
        let goal = if self.predicate.module == sym::USER {
            Term::named(self.predicate.name, self.arguments())
        } else {
            self.qualified_head()
        };
        Rule { guard, commit: Commit::Always, ..self.rule(vec![self.call("freeze", vec![Term::Var(0), goal])]) }
    }

    /// Looks the clauses up when it is called. `builtins/lookups.rs` says what its built-ins give.
    fn searching_rule(&self) -> Rule {
        let [head, first, later] = [0, 1, 2].map(|number| Term::Var(self.local(number)));
        let search = |name, result: &[&Term]| {
            let number = Term::Const(Cell::count(self.predicate.number));
            self.call(name, [&number, &head].iter().chain(result).map(|&term| term.clone()).collect())
        };
        let unless_done =
            |rest: &Term, goal| Goal::If(Condition::Is(Kinds::VARIABLE, rest.clone()), Vec::new(), vec![goal]);
        let several = vec![
            self.call("$keep_cursor", Vec::new()),
            Goal::Repeat,
            search("$next_call", &[&later]),
            unless_done(&later, self.running(&later)),
        ];
        let has_several = Condition::Is(Kinds::INTEGER, first.clone());
        let mut goals = vec![Goal::Unify(head.clone(), Term::named(self.predicate.name, self.arguments()))];
        goals.extend(self.predicate.traits().is_incremental.then(|| search("$note_read", &[])));
        goals.push(search("$first_call", &[&first]));
        goals.push(unless_done(&first, Goal::If(has_several, several, vec![self.running(&first)])));
        Rule { barrier: Some(self.local(3)), ..self.rule(goals) }
    }

    /// Runs what is left of a stored rule: a list has a body to interpret, and anything else is a closure.
    fn running(&self, rest: &Term) -> Goal {
        let [barrier, body] = [3, 4].map(|number| Term::Var(self.local(number)));
        let interpret = vec![
            Goal::Unify(rest.clone(), Term::compound(Cell::PAIR, vec![body.clone(), Term::Const(Cell::NIL)])),
            self.call("$solve", vec![body, Term::Const(Cell::atom(self.predicate.module)), barrier.clone()]),
        ];
        let callee = Callee::Closure { mode: Mode::Value, otherwise: self.builtin("call", 2) };
        let arguments = [vec![rest.clone()], self.arguments(), vec![barrier]].concat();
        let apply = Goal::Call(Call { callee, arguments, result: Outcome::None });
        Goal::If(Condition::Is(Kinds::PAIR, rest.clone()), interpret, vec![apply])
    }
}
