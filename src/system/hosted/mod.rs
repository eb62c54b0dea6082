//! The functions that a Rust program has registered, and the terms that it exchanges with them.

mod term;

pub use term::{Term, TermReader, TermWriter};

use super::clauses::{define, make_clause};
use super::database::Database;
use super::loading::HOSTED;
use crate::engine::{Clause, End, Program};
use crate::ir::Linker;
use crate::term::{Cell, Fallible, Fault, Heap, sym};

/// `Ok(None)` is failure, and an `Err` is the message of a `system_error`.
pub type Callback = Box<dyn Fn(&[Term]) -> Result<Option<Term>, String> + Send + Sync>;

pub struct HostedFunction {
    pub run: Callback,
    /// Whether a text that it returns becomes a Babel list of characters, and not a Prolog string.
    pub is_babel: bool,
    /// Whether it has no side effects, so that any worker may call it at any time.
    pub is_pure: bool,
}

#[derive(Default)]
pub struct HostedFunctions(boxcar::Vec<HostedFunction>);

impl HostedFunctions {
    pub fn get(&self, number: usize) -> Option<&HostedFunction> {
        self.0.get(number)
    }

    /// Defines a predicate that calls the function. For `add` of arity 2, as function number 0, its one clause is
    ///
    /// ```prolog
    /// add(A, B, Result) :- system:'$hosted'(0, [A, B], Result).
    /// ```
    pub fn register(
        &self,
        database: &Database,
        program: &Program,
        heap: &mut Heap,
        (name, arity): (&str, usize),
        function: HostedFunction,
    ) -> Fallible<()> {
        if arity >= Cell::MAX_ARITY {
            return Fault::Representation("max_arity").into();
        }
        let symbols = program.symbols();
        let variables: Vec<_> = (0..=arity).map(|_| heap.variable()).collect();
        let head = heap.compound(symbols.intern(name), &variables);
        let arguments = heap.list(&variables[..arity]);
        let caller = symbols.intern(if function.is_pure { "$pure_hosted" } else { "$hosted" });
        let number = self.0.push(function);
        let call = heap.compound(caller, &[Cell::count(number), arguments, variables[arity]]);
        let body = heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), call]);
        let clause = heap.compound(sym::NECK, &[head, body]);
        let (key, clause) = make_clause(heap, sym::USER, clause)?;
        let predicate = define(database, program, heap, key)?;
        predicate.remove_all(program, |_| true);
        predicate.add(program, Clause::new(heap, clause, HOSTED, None), End::Back)?;
        predicate.change(program, |traits| traits.file = HOSTED);
        Ok(())
    }
}
