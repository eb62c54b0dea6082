//! From a clause to a rule of the core IR. Control constructs, unification, arithmetic and type
//! tests become goals of their own; all else is a call.

use super::hoisting::hoist_unifications;
use super::lifting::Lifting;
use super::plain_types::is_plain_type;
use crate::ir::{Commit, Condition, Goal, Kinds, Link, Orders, Outcome, Prune, Rule, Term, Var, deep};
use crate::term::{Cell, Closed, Dialect, Sym, Symbols, Tag, arithmetic, sym};
use rustc_hash::FxHashMap;

pub trait Resolver {
    fn symbols(&self) -> &Symbols;
    fn is_debugging(&self) -> bool;
    fn dialect(&self) -> Dialect;
    /// What a name means in `module`, for a call whose goal arguments belong to `context`.
    fn link(&self, context: Sym, module: Sym, name: Sym, arity: usize) -> Link;
    /// A name by which the procedure with just this clause can be called, unless no more can be made.
    fn lifted(&self, module: Sym, clause: Closed) -> Option<Sym>;
}

/// A ground term with more parts than this is copied whole, not built by instructions.
const SMALL_TERM: usize = 24;

/// Whether a term with this key is made of goals.
pub fn is_control(key: Cell) -> bool {
    key.is(Tag::Header)
        && key.arity() == 2
        && matches!(key.name(), sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW)
}

/// Compiles a clause, which must not be a cyclic term. The goals that it passes to meta-predicates belong to `caller`,
/// which is its own module unless its predicate is transparent.
pub fn compile_clause(clause: &Closed, module: Sym, caller: Sym, resolver: &dyn Resolver) -> Rule {
    let (head, body) = clause.split_clause(clause.root);
    let is_traced = resolver.is_debugging() && module != sym::SYSTEM;
    let mut compiler = Compiler {
        store: clause,
        lifting: None,
        resolver,
        numbers: FxHashMap::default(),
        next_variable: 0,
        is_traced,
        home: module,
        caller,
    };
    let mut head = compiler.terms(clause.arguments(head));
    let mut context = Context { module, barrier: None, prunes: Some(false) };
    let mut body = compiler.block(body, &mut context);
    hoist_unifications(&mut head, &mut body, compiler.next_variable);
    // A cut after nothing but simple goals is a *neck cut*. Those goals become the guard and the cut becomes the rule's
    // commit, so that the rule can often be chosen with no choice point.
    let neck = body.iter().position(|goal| !goal.is_simple()).filter(|&first| matches!(body[first], Goal::Cut(_)));
    let guard = neck.map(|neck| body.drain(..=neck).take(neck).collect());
    let mut cuts_later = false;
    for goal in &body {
        goal.each_variable(&mut |variable| cuts_later |= Some(variable) == context.barrier);
    }
    Rule {
        head,
        commit: if guard.is_some() { Commit::Always } else { Commit::Never },
        guard: guard.unwrap_or_default(),
        body,
        barrier: context.barrier.filter(|_| cuts_later),
        prunes: context.prunes == Some(true),
        variables: compiler.next_variable,
        place: None,
    }
}

pub(super) struct Compiler<'a> {
    pub store: &'a Closed,
    /// It is made when it is first needed.
    pub lifting: Option<Lifting>,
    pub resolver: &'a dyn Resolver,
    pub numbers: FxHashMap<Cell, Var>,
    next_variable: Var,
    /// Whether built-ins go through `call/1`, which is where the debugger sees them.
    pub is_traced: bool,
    home: Sym,
    caller: Sym,
}

struct Context {
    module: Sym,
    /// What a cut here goes back to, once one has been met.
    barrier: Option<Var>,
    /// Whether `commit/0` or its cavalier form has been met. `None` inside a goal that is opaque to cuts, where a
    /// commit is compiled as a plain cut.
    prunes: Option<bool>,
}

fn qualify(module: Sym, term: Term) -> Term {
    Term::named(sym::COLON, vec![Term::Const(Cell::atom(module)), term])
}

impl Compiler<'_> {
    pub(super) fn temporary(&mut self) -> Var {
        self.next_variable += 1;
        self.next_variable - 1
    }

    pub(super) fn terms(&mut self, cells: &[Cell]) -> Vec<Term> {
        cells.iter().map(|&cell| self.term(cell)).collect()
    }

    pub(super) fn term(&mut self, cell: Cell) -> Term {
        let (term, size) = self.sized_term(cell);
        if size.is_some_and(|size| size > SMALL_TERM) { term.into_literal() } else { term }
    }

    /// Also returns the term's size, if it is ground. Large ground parts of a term that is not ground become literals.
    fn sized_term(&mut self, cell: Cell) -> (Term, Option<usize>) {
        let cell = self.store.resolve(cell);
        match cell.tag() {
            Tag::Ref | Tag::Watched => {
                let next = self.next_variable;
                let number = *self.numbers.entry(cell).or_insert(next);
                self.next_variable += u32::from(number == next);
                (Term::Var(number), None)
            }
            Tag::Boxed => (Term::closed(Closed::build(|heap| heap.copy_blob(self.store.blob(cell)))), Some(2)),
            Tag::Struct if self.store.arguments(cell).is_empty() => {
                (Term::closed(Closed::build(|heap| heap.skeleton(self.store.key(cell).name(), 0))), Some(2))
            }
            Tag::List | Tag::Struct => {
                let parts: Vec<_> =
                    deep(|| self.store.arguments(cell).iter().map(|&part| self.sized_term(part)).collect());
                let size = parts.iter().map(|part| part.1).sum::<Option<usize>>().map(|size| size + 1);
                let finish = |(part, own): (Term, Option<usize>)| {
                    if size.is_none() && own.is_some_and(|own| own > SMALL_TERM) { part.into_literal() } else { part }
                };
                (Term::compound(self.store.key(cell), parts.into_iter().map(finish).collect()), size)
            }
            _ => (Term::Const(cell), Some(1)),
        }
    }

    /// An arithmetic expression, with each function named as the dialect means it. The library has a dialect of its own.
    pub(super) fn expression(&mut self, cell: Cell, module: Sym) -> Term {
        let cell = self.store.resolve(cell);
        let key = self.store.key(cell);
        if !cell.is(Tag::Struct) || key.arity() == 0 || module == sym::SYSTEM {
            return self.sized_term(cell).0;
        }
        let operands = deep(|| self.store.arguments(cell).iter().map(|&part| self.expression(part, module)).collect());
        Term::named(arithmetic::in_dialect(key.name(), key.arity(), self.resolver.dialect()), operands)
    }

    fn block(&mut self, body: Cell, context: &mut Context) -> Vec<Goal> {
        let mut goals = Vec::new();
        self.goals(body, context, &mut goals);
        goals
    }

    /// Compiles a goal that is *opaque* to cuts, such as the test of a conditional: a cut in it goes back only to its
    /// start.
    fn opaque(&mut self, body: Cell, module: Sym) -> Vec<Goal> {
        let mut context = Context { module, barrier: None, prunes: None };
        let goals = self.block(body, &mut context);
        context.barrier.map(Goal::Mark).into_iter().chain(goals).collect()
    }

    /// A condition that is true, once, if the goals have a solution. Plain tests need no choice point for that.
    fn condition(&mut self, goals: Vec<Goal>) -> Condition {
        if !goals.iter().all(|goal| matches!(goal, Goal::Test(test) if test.is_pure())) {
            return Condition::Search(goals, Prune::All);
        }
        Condition::All(
            goals.into_iter().filter_map(|goal| if let Goal::Test(test) = goal { Some(test) } else { None }).collect(),
        )
    }

    fn negation(&mut self, goals: Vec<Goal>) -> Goal {
        match self.condition(goals) {
            test if test.is_pure() => Goal::Test(Condition::Not(Box::new(test))),
            search => Goal::If(search, vec![Goal::Fail], Vec::new()),
        }
    }

    fn goals(&mut self, mut body: Cell, context: &mut Context, out: &mut Vec<Goal>) {
        while let Some([first, rest]) = self.store.parts(body, sym::COMMA) {
            deep(|| self.goals(first, context, out));
            body = rest;
        }
        deep(|| self.goal(self.store.resolve(body), context, out));
    }

    /// Compiles `Left ; Right`, which is a conditional if `Left` has an arrow.
    fn choice(&mut self, left: Cell, right: Cell, context: &mut Context) -> Goal {
        let (condition, yes) = if let Some([test, yes]) = self.store.parts(left, sym::ARROW) {
            let plain = self.plain_tests(test, context.module);
            let test = self.opaque(test, context.module);
            let general = self.condition(test);
            (if let Some(plain) = plain { plain.or_else(general) } else { general }, yes)
        } else if let Some([test, yes]) = self.store.parts(left, sym::SOFT_ARROW) {
            (Condition::Search(self.opaque(test, context.module), Prune::Exit), yes)
        } else {
            (Condition::Search(Vec::new(), Prune::Nothing), left)
        };
        Goal::If(condition, self.block(yes, context), self.block(right, context))
    }

    fn goal(&mut self, goal: Cell, context: &mut Context, out: &mut Vec<Goal>) {
        let (key, module) = (self.store.key(goal), context.module);
        let parts: Vec<_> = self.store.arguments(goal).iter().map(|&part| self.store.resolve(part)).collect();
        let compiled = match (key.name(), &parts[..]) {
            _ if !goal.is_callable() => self.call(module, sym::CALL, &[goal]),
            (sym::TRUE, []) => return,
            (sym::FAIL | sym::FALSE, []) => Goal::Fail,
            (sym::CUT, []) => Goal::Cut(self.barrier(context)),
            (sym::SEMICOLON | sym::BAR, &[left, right]) => self.choice(left, right, context),
            (sym::ARROW | sym::SOFT_ARROW, [_, _]) => self.choice(goal, Cell::FALSE, context),
            (sym::COLON, &[inner, goal]) if inner.is(Tag::Atom) => {
                context.module = inner.name();
                self.goals(goal, context, out);
                context.module = module;
                return;
            }
            (sym::COLON, [_, _]) => self.call(module, sym::CALL, &[goal]),
            (name, _) if !self.resolver.link(module, module, name, parts.len()).is_system => {
                self.call(module, name, &parts)
            }
            (name, _) if self.shows(name) => self.call(module, sym::CALL, &[goal]),
            (name, _) if self.in_line(name, &parts, context, out).is_some() => return,
            // The library's own goals, and those of a transparent predicate, may belong to any module.
            (name, _) if self.is_traced || module == sym::SYSTEM || self.caller != self.home => {
                self.call(module, name, &parts)
            }
            (name, _) => {
                let lifted: Vec<_> = (0..parts.len()).map(|at| self.lift((module, name), &parts, at, out)).collect();
                self.call_with(module, name, &parts, lifted)
            }
        };
        out.push(compiled);
    }

    /// Whether a built-in must be called where the debugger can see it. After a goal that turns the debugger on, the
    /// rest of the clause must be, since this same code will still be running.
    fn shows(&mut self, name: Sym) -> bool {
        let name = self.resolver.symbols().name(name);
        let turns_it_on = matches!(name, "trace" | "spy" | "debug");
        self.is_traced |= turns_it_on;
        let is_control =
            matches!(name, "call" | "\\+" | "not" | "once" | "oneof" | "cavalier" | "commit" | "cavalier_commit");
        self.is_traced && !(turns_it_on || is_control || matches!(name, "notrace" | "nodebug") || name.starts_with('$'))
    }

    fn barrier(&mut self, context: &mut Context) -> Var {
        *context.barrier.get_or_insert_with(|| self.temporary())
    }

    /// Whether a term can be compiled as a goal. If not, it is left to the built-in, which raises the error when it is
    /// called.
    fn is_body(&self, goal: Cell) -> bool {
        let goal = self.store.resolve(goal);
        let parts = if is_control(self.store.key(goal)) { self.store.arguments(goal) } else { &[] };
        (goal.is_var() || goal.is_callable()) && deep(|| parts.iter().all(|&part| self.is_body(part)))
    }

    /// Compiles a built-in as goals of the IR, with no call. `None` if this one has no such form.
    fn in_line(&mut self, name: Sym, parts: &[Cell], context: &mut Context, out: &mut Vec<Goal>) -> Option<()> {
        let (name, module) = (self.resolver.symbols().name(name), context.module);
        let goal = match (name, parts) {
            ("=", &[left, right]) => Goal::Unify(self.term(left), self.term(right)),
            ("\\=", &[left, right]) => {
                let unify = Goal::Unify(self.term(left), self.term(right));
                self.negation(vec![unify])
            }
            ("is", &[result, expression]) => Goal::Evaluate(self.term(result), self.expression(expression, module)),
            (_, &[left, right]) if let Some(orders) = Orders::of_arithmetic(name) => {
                Goal::Test(Condition::Compare(orders, self.expression(left, module), self.expression(right, module)))
            }
            (_, &[left, right]) if let Some(goal) = self.constraint(name, [left, right]) => goal,
            (_, &[left, right]) if let Some(orders) = Orders::of_terms(name) => {
                Goal::Test(Condition::Order(orders, self.term(left), self.term(right)))
            }
            ("atom" | "callable", &[term]) if self.has_special_nil(module) => {
                let is_nil = Condition::Order(Orders::EQUAL, self.term(term), Term::Const(Cell::NIL));
                let tests = vec![Condition::Is(Kinds::named(name)?, self.term(term)), Condition::Not(Box::new(is_nil))];
                Goal::Test(Condition::All(tests))
            }
            (_, &[term]) if let Some(kinds) = Kinds::named(name) => Goal::Test(Condition::Is(kinds, self.term(term))),
            ("compare", &[order, left, right]) if [order, left, right].iter().all(|part| part.is_var()) => {
                self.comparison(parts)
            }
            ("arg", &[number, term, part]) => Goal::If(
                Condition::Argument([number, term, part].map(|cell| self.term(cell))),
                Vec::new(),
                vec![self.system(name, parts)],
            ),
            ("functor", &[term, own, arity]) => {
                let [term, own, arity] = [term, own, arity].map(|cell| self.term(cell));
                let build = Condition::Skeleton([own.clone(), arity.clone(), term.clone()]);
                let otherwise = Goal::If(build, Vec::new(), vec![self.system(name, parts)]);
                let in_line =
                    Goal::If(Condition::Functor([term.clone(), own.clone(), arity]), Vec::new(), vec![otherwise]);
                if self.has_special_nil(module) {
                    // Only the built-in knows what the dialect calls a list pair.
                    let pair =
                        Term::Const(Cell::atom(self.resolver.symbols().intern(self.resolver.dialect().pair_name())));
                    let tests = vec![Condition::Is(Kinds::PAIR, term), Condition::Order(Orders::EQUAL, own, pair)];
                    Goal::If(Condition::Any(tests), vec![self.system(name, parts)], vec![in_line])
                } else {
                    in_line
                }
            }
            ("\\+" | "not", &[goal]) if self.is_body(goal) => {
                let goals = self.opaque(goal, module);
                self.negation(goals)
            }
            ("once", &[goal]) if self.is_body(goal) => {
                Goal::Test(Condition::Search(self.opaque(goal, module), Prune::All))
            }
            ("ignore", &[goal]) if self.is_fixed_body(goal) => {
                let goals = self.opaque(goal, module);
                Goal::If(self.condition(goals), Vec::new(), Vec::new())
            }
            ("oneof" | "cavalier", &[goal]) if self.is_body(goal) => Goal::Test(Condition::Search(
                self.opaque(goal, module),
                Prune::AllOthers { is_cavalier: name != "oneof" },
            )),
            ("forall", &[generator, test]) if self.is_body(generator) && self.is_body(test) => {
                let (mut goals, test) = (self.opaque(generator, module), self.opaque(test, module));
                goals.push(self.negation(test));
                self.negation(goals)
            }
            ("findall", &[template, goal, list]) if self.is_body(goal) => {
                out.push(self.system("$findall", &[list]));
                let mut goals = self.opaque(goal, module);
                goals.extend([self.system("$bag_add", &[template]), Goal::Fail]);
                Goal::If(
                    Condition::Search(Vec::new(), Prune::NothingInOrder),
                    goals,
                    vec![self.system("$bag_close", &[list])],
                )
            }
            ("commit" | "cavalier_commit", []) if let Some(prunes) = &mut context.prunes => {
                *prunes = true;
                Goal::Prune { is_cavalier: name != "commit" }
            }
            ("commit" | "cavalier_commit", []) => Goal::Cut(self.barrier(context)),
            ("must_be" | "is_of_type", &[kind, _]) if is_plain_type(self.store, self.resolver.symbols(), kind) => {
                self.system(&format!("${name}"), parts)
            }
            ("$barrier", &[mark]) => Goal::Unify(self.term(mark), Term::Var(self.barrier(context))),
            ("$height", &[mark]) if let Term::Var(mark) = self.term(mark) => Goal::Mark(mark),
            ("$cut", &[mark]) if let Term::Var(mark) = self.term(mark) => Goal::Cut(mark),
            ("$matching", []) => return Some(()),
            ("$repeat", []) => Goal::Repeat,
            ("$catching", &[goal]) => Goal::Catch(vec![self.call(module, sym::CALL, &[goal])]),
            _ => return None,
        };
        out.push(goal);
        Some(())
    }

    /// The library sees lists as the standard does, whatever the dialect.
    fn has_special_nil(&self, module: Sym) -> bool {
        module != sym::SYSTEM && self.resolver.dialect().has_special_nil()
    }

    /// `compare/3` on three variables. Integers, the usual keys, need no call.
    fn comparison(&mut self, parts: &[Cell]) -> Goal {
        let is_new = !self.numbers.contains_key(&parts[0]);
        let [order, left, right] = [0, 1, 2].map(|position| self.term(parts[position]));
        let give = |name| vec![Goal::Unify(order.clone(), Term::Const(Cell::atom(name)))];
        let test = |orders| Condition::Order(orders, left.clone(), right.clone());
        let at_least = Goal::If(test(Orders::EQUAL), give(sym::EQUALS), give(sym::GREATER));
        let by_value = Goal::If(test(Orders::LESS), give(sym::LESS), vec![at_least]);
        let mut tests = Vec::from([&left, &right].map(|side| Condition::Is(Kinds::INTEGER, side.clone())));
        if !is_new {
            tests.push(Condition::Is(Kinds::VARIABLE, order.clone()));
        }
        Goal::If(Condition::All(tests), vec![by_value], vec![self.system("compare", parts)])
    }

    pub(super) fn system(&mut self, name: &str, arguments: &[Cell]) -> Goal {
        self.call(sym::SYSTEM, self.resolver.symbols().intern(name), arguments)
    }

    fn call(&mut self, module: Sym, name: Sym, cells: &[Cell]) -> Goal {
        self.call_with(module, name, cells, Vec::new())
    }

    /// A call, in which `lifted` may have a term to stand for an argument. Other arguments that are goals or clauses are
    /// qualified with the module that they were written in.
    fn call_with(&mut self, module: Sym, name: Sym, cells: &[Cell], mut lifted: Vec<Option<Term>>) -> Goal {
        let context = if module == self.home { self.caller } else { module };
        let link = self.resolver.link(context, module, name, cells.len());
        let argument = |(position, &cell): (usize, &Cell)| {
            if let Some(term) = lifted.get_mut(position).and_then(Option::take) {
                return term;
            }
            let (term, key) = (self.term(cell), self.store.key(self.store.resolve(cell)));
            // A variable in the library is a goal that came from its caller, who has qualified it already.
            let keeps_its_module = key == Cell::functor(sym::COLON, 2) || module == sym::SYSTEM && key.is_var();
            if position < 32 && link.qualified >> position & 1 == 1 && !keeps_its_module {
                qualify(context, term)
            } else {
                term
            }
        };
        Goal::call(link.procedure, cells.iter().enumerate().map(argument).collect(), Outcome::None)
    }
}
