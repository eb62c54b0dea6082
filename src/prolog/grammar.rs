//! From a grammar rule to a clause.
//!
//! The clause has two more arguments: the list before what the rule parses, and the list after it.
//!
//! ```text
//! greeting --> [hello], name.
//! greeting(S0, S) :- S0 = [hello|S1], name(S1, S).
//! ```

use crate::ir::deep;
use crate::term::{Cell, Fallible, Fault, Heap, Symbols, Tag, View, sym};
use smallvec::SmallVec;

pub struct Grammar<'a> {
    heap: &'a mut Heap,
    symbols: &'a Symbols,
    /// How many more parts a body may have. One with more parts than the heap has cells is cyclic, or shares so much
    /// that walking it would never end.
    fuel: usize,
}

impl<'a> Grammar<'a> {
    pub fn new(heap: &'a mut Heap, symbols: &'a Symbols) -> Grammar<'a> {
        Grammar { fuel: heap.top() + 1000, heap, symbols }
    }

    /// The clause for `Left --> Body`.
    pub fn rule(&mut self, left: Cell, body: Cell) -> Fallible<Cell> {
        let [before, after] = [self.heap.variable(), self.heap.variable()];
        let parts = match self.heap.parts(left, sym::COMMA) {
            Some([_, pushed_back]) if pushed_back.is_var() => return Fault::Instantiation.into(),
            Some([name, pushed_back]) => {
                let rest = self.heap.variable();
                let head = self.non_terminal(name, before, after)?;
                let goals = [self.body(body, before, rest)?, self.body(pushed_back, after, rest)?];
                [head, self.heap.compound(sym::COMMA, &goals)]
            }
            None => [self.non_terminal(left, before, after)?, self.body(body, before, after)?],
        };
        Ok(self.heap.compound(sym::NECK, &parts))
    }

    /// The goal that parses `body` from the list `before`, and leaves the list `after`.
    pub fn body(&mut self, body: Cell, before: Cell, after: Cell) -> Fallible<Cell> {
        let body = self.visit(body)?;
        if body.is_var() {
            return Ok(self.heap.compound(self.symbols.intern("phrase"), &[body, before, after]));
        } else if body == Cell::NIL || body.is(Tag::List) || matches!(self.heap.view(body), View::Text(_)) {
            return self.terminals(body, before, after);
        } else if !body.is_callable() {
            return self.non_terminal(body, before, after);
        }
        let name = self.heap.key(body).name();
        deep(|| match (name, self.heap.arguments(body)) {
            (sym::COMMA | sym::ARROW | sym::SOFT_ARROW, &[first, second]) => {
                let between = self.heap.variable();
                let goals = [self.body(first, before, between)?, self.body(second, between, after)?];
                Ok(self.heap.compound(name, &goals))
            }
            (sym::SEMICOLON | sym::BAR, &[first, second]) => {
                let goals = [self.body(first, before, after)?, self.body(second, before, after)?];
                Ok(self.heap.compound(sym::SEMICOLON, &goals))
            }
            (sym::NOT, &[inner]) => {
                let unused = self.heap.variable();
                let goal = self.body(inner, before, unused)?;
                let negation = self.heap.compound(sym::NOT, &[goal]);
                Ok(self.without_parsing(negation, before, after))
            }
            (sym::CURLY, &[goal]) => Ok(self.without_parsing(goal, before, after)),
            (sym::CURLY, []) => Ok(self.heap.compound(sym::EQUALS, &[after, before])),
            (sym::CUT, []) => Ok(self.without_parsing(body, before, after)),
            (sym::COLON, &[module, inner]) => {
                let goal = self.body(inner, before, after)?;
                Ok(self.heap.compound(sym::COLON, &[module, goal]))
            }
            _ => self.non_terminal(body, before, after),
        })
    }

    fn visit(&mut self, part: Cell) -> Fallible<Cell> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Fault::Type("acyclic_term", part))?;
        Ok(self.heap.resolve(part))
    }

    /// `Goal, After = Before`. The lists are unified last, so that a cut in the goal comes first.
    fn without_parsing(&mut self, goal: Cell, before: Cell, after: Cell) -> Cell {
        let same = self.heap.compound(sym::EQUALS, &[after, before]);
        self.heap.compound(sym::COMMA, &[goal, same])
    }

    fn terminals(&mut self, terminals: Cell, before: Cell, after: Cell) -> Fallible<Cell> {
        let items = match (self.heap.view(terminals), self.heap.items(terminals)) {
            (View::Var(_), _) => return Fault::Instantiation.into(),
            (View::Text(text), _) => text.chars().map(|character| Cell::int(character as i64)).collect(),
            (_, (items, Cell::NIL)) => items,
            (_, (_, end)) if end.is_var() => {
                let append = self.heap.compound(self.symbols.intern("append"), &[terminals, after, before]);
                return Ok(self.heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), append]));
            }
            _ => return Fault::Type("list", terminals).into(),
        };
        let list = self.heap.list_onto(items, after);
        Ok(self.heap.compound(sym::EQUALS, &[before, list]))
    }

    fn non_terminal(&mut self, term: Cell, before: Cell, after: Cell) -> Fallible<Cell> {
        let term = self.visit(term)?;
        if let Some([module, inner]) = self.heap.parts(term, sym::COLON) {
            let goal = deep(|| self.non_terminal(inner, before, after))?;
            return Ok(self.heap.compound(sym::COLON, &[module, goal]));
        } else if !term.is_callable() {
            return if term.is_var() { Fault::Instantiation } else { Fault::Type("callable", term) }.into();
        }
        let mut arguments = SmallVec::<[Cell; 8]>::from_slice(self.heap.arguments(term));
        arguments.extend([before, after]);
        if arguments.len() > Cell::MAX_ARITY {
            return Fault::Representation("max_arity").into();
        }
        Ok(self.heap.compound(self.heap.key(term).name(), &arguments))
    }
}
