//! Keeps the helpers of a library module private, by renaming them as its clauses are loaded.
//!
//! A helper is a predicate that its module does not export, or that a program must import to see. At run time
//! the whole library is the one module `system`,
//! which leaves names such as `lists` free for a program's own modules. There, the helper `max` of `lists` is called
//! `'$lists:max'`. No other module's helper has that name, and a program cannot see a name that starts with `$`.
//!
//! ```text
//! max_list([X|Xs], Max) :- foldl(max, Xs, X, Max).            % in lists.pl
//! max_list([X|Xs], Max) :- foldl('$lists:max', Xs, X, Max).   % as loaded
//! max(X, Y, Z) :- Z is max(Y, X).                             % in lists.pl
//! '$lists:max'(X, Y, Z) :- Z is max(Y, X).                    % as loaded
//! ```
//!
//! Only heads and goals are renamed, so the function `max(Y, X)` stays. The first argument of `foldl` is known to be
//! a goal, with three arguments to come, from its `meta_predicate` declaration; the control constructs have such
//! declarations too. Anywhere in a clause, `lists:max(X, Y, Z)` also means that helper. That is how one module calls
//! the helper of another, and how a goal is kept in a term to be called later.

use super::index::{Definition, Module};
use crate::ir::deep;
use crate::term::{Cell, Heap, Sym, Symbols, Tag, sym};
use smallvec::SmallVec;

/// The module and the plain name of a helper, given its name in `system`.
pub fn split_name(name: &str) -> Option<(&'static Module, &str)> {
    let (module, name) = name.strip_prefix('$')?.split_once(':')?;
    Some((Module::named(module)?, name))
}

/// The name that a predicate of the library has in `system`.
pub fn system_name(definition: &Definition, symbols: &Symbols) -> Sym {
    match definition.is_global {
        true => symbols.intern(definition.name()),
        false => symbols.intern(&["$", definition.module().name(), ":", definition.name()].concat()),
    }
}

pub struct Renamer<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a Symbols,
}

impl Renamer<'_> {
    pub fn clause(&mut self, module: &Module, clause: Cell) -> Cell {
        match self.heap.parts(clause, sym::NECK) {
            Some([head, body]) => {
                let parts = [self.head(module, head), self.goal(module, body, 0)];
                self.heap.compound(sym::NECK, &parts)
            }
            None => self.head(module, clause),
        }
    }

    /// The arguments of a head are patterns, even where they match goals.
    fn head(&mut self, module: &Module, head: Cell) -> Cell {
        let name = self.name_for(self.meaning(module, head, 0), head);
        self.rebuild(head, name, |this, _, argument| this.data(argument))
    }

    /// A term that will be called with `extra` more arguments.
    fn goal(&mut self, module: &Module, goal: Cell, extra: usize) -> Cell {
        if !goal.is_callable() || self.heap.key(goal) == Cell::functor(sym::COLON, 2) {
            return self.qualified(goal, extra).unwrap_or_else(|| self.data(goal));
        }
        let (key, callee) = (self.heap.key(goal), self.meaning(module, goal, extra));
        let name = self.name_for(callee, goal);
        let modes = callee.map_or(&[][..], Definition::modes);
        self.rebuild(goal, name, |this, position, argument| match modes.get(position) {
            Some(&digit @ b'0'..=b'9') => this.goal(module, argument, usize::from(digit - b'0')),
            Some(b'^') => this.goal(module, argument, 0),
            Some(b'/') => this.goal(module, argument, 2),
            // call/N is written in Rust, and so has no declaration.
            None if name == sym::CALL && position == 0 => this.goal(module, argument, key.arity() - 1 + extra),
            _ => this.data(argument),
        })
    }

    fn data(&mut self, term: Cell) -> Cell {
        if !term.is_callable() || term.is(Tag::Atom) {
            return term;
        }
        let name = self.heap.key(term).name();
        self.qualified(term, 0).unwrap_or_else(|| self.rebuild(term, name, |this, _, argument| this.data(argument)))
    }

    /// For `Module:Goal`, where the goal means a predicate in that module of the library.
    fn qualified(&mut self, term: Cell, extra: usize) -> Option<Cell> {
        let [module, goal] = self.heap.parts(term, sym::COLON).filter(|[module, _]| module.is(Tag::Atom))?;
        let module = Module::named(self.symbols.name(module.name()))?;
        self.meaning(module, goal, extra)?;
        let goal = self.goal(module, goal, extra);
        Some(self.heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), goal]))
    }

    fn meaning(&self, module: &Module, goal: Cell, extra: usize) -> Option<&'static Definition> {
        let key = goal.is_callable().then(|| self.heap.key(goal))?;
        module.sees(self.symbols.name(key.name()), key.arity() + extra)
    }

    fn name_for(&self, callee: Option<&Definition>, goal: Cell) -> Sym {
        let helper = callee.filter(|callee| !callee.is_global);
        helper.map_or(self.heap.key(goal).name(), |helper| system_name(helper, self.symbols))
    }

    /// A term with a new name, and with each argument changed by a function of it and its position.
    fn rebuild(&mut self, term: Cell, name: Sym, change: impl Fn(&mut Self, usize, Cell) -> Cell) -> Cell {
        let mut arguments = SmallVec::<[Cell; 8]>::from_slice(self.heap.arguments(term));
        let mut is_same = name == self.heap.key(term).name();
        for (position, argument) in arguments.iter_mut().enumerate() {
            let old = self.heap.resolve(*argument);
            *argument = if old.is_callable() { deep(|| change(self, position, old)) } else { old };
            is_same &= *argument == old;
        }
        if is_same { term } else { self.heap.compound(name, &arguments) }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{reader, with_operators};
    use super::*;
    use crate::term::operators::Operators;

    fn assert_renames(module: &str, written: &str, loaded: &str) {
        let (symbols, mut heap) = (Symbols::default(), Heap::default());
        let operators = with_operators(&Operators::standard(&symbols), "700 xfx ===>\n", &symbols);
        let text = format!("({written}) ===> ({loaded}).");
        let both = reader(&operators, &symbols).read(&text, 0, &mut heap).0.ok().flatten().unwrap().term;
        let [before, wanted] = heap.parts(both, symbols.intern("===>")).unwrap();
        let after = Renamer { heap: &mut heap, symbols: &symbols }.clause(Module::named(module).unwrap(), before);
        assert!(heap.identical(after, wanted), "{written}");
    }

    #[test]
    fn heads_goals_and_closures_are_renamed_but_data_is_not() {
        assert_renames("lists", "max(X, Y, Z) :- Z is max(Y, X)", "'$lists:max'(X, Y, Z) :- Z is max(Y, X)");
        assert_renames("lists", "p :- foldl(max, A, B, max)", "p :- foldl('$lists:max', A, B, max)");
        assert_renames("lists", "p :- call(max(1), 2, X)", "p :- call('$lists:max'(1), 2, X)");
        assert_renames("lists", "p :- \\+ (a ; max(A, B, C))", "p :- \\+ (a ; '$lists:max'(A, B, C))");
        assert_renames("lists", "p :- bagof(A, B^max(A, B, C), L)", "p :- bagof(A, B^'$lists:max'(A, B, C), L)");
        let unchanged = "p(max(A, B, C)) :- G = max(A, B, C), maplist(max, A), user:max(A, B, C), M:max(A, B, C)";
        assert_renames("lists", unchanged, unchanged);
    }

    #[test]
    fn a_helper_belongs_to_its_module() {
        assert_renames("apply", "p :- map(A, B, C)", "p :- '$apply:map'(A, B, C)");
        assert_renames("assoc", "p :- map(A, B, C)", "p :- '$assoc:map'(A, B, C)");
        assert_renames("lists", "p :- map(A, B, C)", "p :- map(A, B, C)");
        assert_renames("lists", "p :- assoc:map(A, B, C)", "p :- system:'$assoc:map'(A, B, C)");
        assert_renames("apply", "p([lists:max(A, B, C)], lists:X)", "p([system:'$lists:max'(A, B, C)], lists:X)");
    }
}
