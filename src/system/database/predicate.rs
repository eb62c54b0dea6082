//! One predicate, and how it becomes a procedure.

use super::Database;
use super::tabling::Tabling;
use crate::engine::{Clause, Clauses, Program};
use crate::ir::{self, Commit, Condition, Definition, Goal, Kinds, Linker, Outcome, ProcId, Rule, Term, Var};
use crate::prolog::{compile_clause, is_single_sided};
use crate::term::{Cell, Fallible, Store, Sym, Tag, sym};
use crossbeam_utils::atomic::AtomicCell;
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

/// A table with more facts than this is searched through its indexes, not compiled.
const LARGE_TABLE: usize = 512;
/// Compiling takes time in proportion to a clause written out in full, which sharing can make vast.
const MAX_CLAUSE_BYTES: usize = 1 << 22;

/// A dynamic predicate with rules is compiled until its updates have cost this much. Calls play no
/// part in it, so what is compiled does not depend on how far other workers have run ahead.
const MAX_WEAR: usize = 1 << 14;
const LEAST_WEAR: usize = 64;

pub struct Predicate {
    pub number: usize,
    pub module: Sym,
    pub name: Sym,
    pub arity: usize,
    pub procedure: ProcId,
    pub clauses: Clauses,
    traits: AtomicCell<Traits>,
    has_had_rules: AtomicBool,
    /// What compiling it again after every update so far would have cost, in clauses.
    wear: AtomicUsize,
    /// If it is transparent, the procedure for each other module that calls it.
    versions: Mutex<Vec<(Sym, ProcId)>>,
    /// Its `table` declaration, if it has the trait.
    pub(super) tabling: Mutex<Option<Tabling>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Traits {
    pub is_defined: bool,
    pub is_dynamic: bool,
    pub is_discontiguous: bool,
    pub is_multifile: bool,
    /// Whether a call waits until its first argument is bound.
    pub waits: bool,
    pub is_sequential: bool,
    /// Whether a worker may update it at once, without waiting until a sequential run would.
    pub is_immediate: bool,
    /// Whether the goals that it calls through a meta-predicate belong to the module of its caller.
    pub is_transparent: bool,
    pub is_tabled: bool,
    /// Whether an update of it drops the incremental tables that have read it.
    pub is_incremental: bool,
    /// A bit for each argument that belongs to the caller's module.
    pub qualified: u32,
    /// A bit for each argument that is a whole goal, and not a closure that lacks arguments.
    pub called: u32,
    /// The file that defines it; zero for none.
    pub file: u32,
}

impl Traits {
    /// Takes in the head of a `meta_predicate` declaration.
    pub fn set_modes(&mut self, store: &Store, head: Cell) {
        let bits = |has: fn(Cell) -> bool| {
            (0..32)
                .zip(store.arguments(head))
                .map(|(position, &mode)| u32::from(has(store.resolve(mode))) << position)
                .sum()
        };
        self.qualified =
            bits(|mode| mode.is(Tag::Int) || [sym::COLON, sym::CARET, sym::INT_DIVIDE].map(Cell::atom).contains(&mode));
        self.called = bits(|mode| mode == Cell::int(0) || mode == Cell::atom(sym::CARET));
    }

    /// The Boolean traits, each with the name that saved states give it.
    pub fn properties(&mut self) -> [(&'static str, &mut bool); 9] {
        [
            ("defined", &mut self.is_defined),
            ("dynamic", &mut self.is_dynamic),
            ("discontiguous", &mut self.is_discontiguous),
            ("multifile", &mut self.is_multifile),
            ("transparent", &mut self.is_transparent),
            ("wait", &mut self.waits),
            ("sequential", &mut self.is_sequential),
            ("immediate", &mut self.is_immediate),
            ("incremental", &mut self.is_incremental),
        ]
    }
}

impl Predicate {
    pub(super) fn new(number: usize, module: Sym, name: Sym, arity: usize, procedure: ProcId) -> Predicate {
        let (clauses, traits, has_had_rules, wear, versions, tabling) = Default::default();
        Predicate { number, module, name, arity, procedure, clauses, traits, has_had_rules, wear, versions, tabling }
    }

    /// The procedure of a transparent predicate that calls its goals in the module `context`.
    pub(super) fn version_for(&self, context: Sym, database: &Weak<Database>, program: &dyn Linker) -> ProcId {
        let mut versions = self.versions.lock();
        if let Some((_, known)) = versions.iter().chain([&(self.module, self.procedure)]).find(|own| own.0 == context) {
            return *known;
        }
        let version = program.declare(&[super::heading(program.symbols(), (self.module, self.name, self.arity))]);
        program.define(version, Some(Arc::new(Numbered(database.clone(), self.number, context))));
        versions.push((program.symbols().keep(context), version));
        version
    }

    /// Has its next call compile it again.
    pub fn recompile(&self, program: &dyn Linker) {
        program.recompile(self.procedure);
        for (_, version) in self.versions.lock().iter() {
            program.recompile(*version);
        }
        if let Some(tabling) = &*self.tabling.lock() {
            program.recompile(tabling.clauses);
        }
    }

    pub fn traits(&self) -> Traits {
        self.traits.load()
    }

    pub fn change(&self, program: &dyn Linker, change: impl FnOnce(&mut Traits)) {
        let mut traits = self.traits();
        change(&mut traits);
        self.traits.store(traits);
        self.wear.store(0, Relaxed);
        self.recompile(program);
    }

    /// Whether, if it is dynamic, it has rules and changes seldom enough to be worth compiling.
    fn is_settled(&self) -> bool {
        let is_watched = |traits: Traits| traits.is_immediate || traits.is_incremental;
        self.has_had_rules.load(Relaxed) && self.wear.load(Relaxed) <= MAX_WEAR && !is_watched(self.traits())
    }

    /// Drops the incremental tables that a clause could have had a part in.
    fn outdate_tables(&self, program: &Program, clause: &Clause) {
        if self.traits().is_incremental {
            program.tables.note_update(self.number, clause.store(), clause.store().split_clause(clause.root()).0);
        }
    }

    fn note_update(&self, program: &Program, is_from_file: bool) {
        if self.is_settled() {
            self.wear.fetch_add(if is_from_file { 0 } else { self.clauses.len().max(LEAST_WEAR) }, Relaxed);
            self.recompile(program);
        }
    }

    pub fn add(&self, program: &Program, clause: Clause, at_front: bool) -> Fallible<()> {
        program.claim_memory(footprint(&clause))?;
        let is_from_file = clause.file() != 0;
        if clause.has_body() {
            self.has_had_rules.store(true, Relaxed);
        }
        if !self.traits().is_dynamic {
            program.note_amendment();
        }
        self.outdate_tables(program, &clause);
        self.clauses.add(clause, at_front);
        self.note_update(program, is_from_file);
        Ok(())
    }

    pub fn remove(&self, program: &Program, clause: &Clause) -> bool {
        let was_there = self.clauses.remove(clause);
        if was_there {
            program.release_memory(footprint(clause));
            self.outdate_tables(program, clause);
            self.note_update(program, false);
        }
        was_there
    }

    pub fn remove_all(&self, program: &Program, is_unwanted: impl Fn(&Clause) -> bool) {
        for clause in self.clauses.all() {
            if is_unwanted(&clause) {
                self.remove(program, &clause);
            }
        }
    }

    pub fn abolish(&self, program: &Program) {
        self.remove_all(program, |_| true);
        self.untable(program);
        self.change(program, |traits| *traits = Traits::default());
    }

    pub fn indicator(&self, program: &Program) -> String {
        let name = |name| program.brief(crate::term::Store::new(&[]), Cell::atom(name), true);
        let module =
            if matches!(self.module, sym::USER | sym::SYSTEM) { String::new() } else { name(self.module) + ":" };
        format!("{module}{}/{}", name(self.name), self.arity)
    }
}

fn footprint(clause: &Clause) -> usize {
    clause.bytes() + 64
}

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
        traits.is_defined
            && !(traits.is_dynamic || traits.is_tabled || traits.waits)
            && !predicate.has_had_rules.load(Relaxed)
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
        let is_fact = |clause: &Clause| clause.store().split_clause(clause.root()).1 == Cell::TRUE;
        let is_vast = |clause: &Clause| clause.bytes() > MAX_CLAUSE_BYTES || clause.store().is_vast(clause.root());
        if !traits.is_defined {
            rules.push(self.rule(vec![self.call("$undefined", vec![self.qualified_head()])]));
        } else if is_searched
            || clauses.len() > LARGE_TABLE && clauses.iter().all(is_fact)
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
            rules.extend(clauses.iter().map(rule));
        }
        if clauses.last().is_some_and(|last| is_single_sided(last.store(), last.root(), self.program.symbols())) {
            rules.push(self.rule(vec![self.call("$no_matching_rule", vec![self.qualified_head()])]));
        }
        ir::Procedure {
            rules,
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
        Rule { head: self.arguments(), body, variables: self.local(3), ..Rule::default() }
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

    /// Looks the clauses up when it is called, and interprets their bodies.
    fn searching_rule(&self) -> Rule {
        let [head, body, barrier] = [0, 1, 2].map(|number| Term::Var(self.local(number)));
        let is_fact = Condition::Order(ir::Orders::EQUAL, body.clone(), Term::Const(Cell::TRUE));
        let solve = self.call("$solve", vec![body.clone(), Term::Const(Cell::atom(self.predicate.module)), barrier]);
        let goals = vec![
            Goal::Unify(head.clone(), Term::named(self.predicate.name, self.arguments())),
            self.call("$open_clauses", vec![Term::Const(Cell::count(self.predicate.number)), head.clone()]),
            Goal::Repeat,
            self.call("$next_clause", vec![head, body]),
            Goal::If(is_fact, Vec::new(), vec![solve]),
        ];
        Rule { barrier: Some(self.local(2)), ..self.rule(goals) }
    }
}
