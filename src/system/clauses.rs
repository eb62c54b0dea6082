//! Turning a term into a clause, and finding the predicate that may take it.

use super::checks::{callable, checked_body, strip_module};
use super::database::{Database, Key, Predicate, is_core};
use crate::engine::Program;
use crate::ir::Linker;
use crate::term::{Cell, Fallible, Fault, Heap, Sym, sym};

/// The predicates that the library calls if a program defines them, each with its module.
const HOOKS: [(&str, &str, usize); 10] = [
    ("user", "portray", 1),
    ("user", "term_expansion", 2),
    ("user", "term_expansion", 4),
    ("user", "goal_expansion", 2),
    ("user", "file_search_path", 2),
    ("user", "library_directory", 1),
    ("user", "message_hook", 3),
    ("prolog", "message", 3),
    ("prolog", "error_message", 3),
    ("error", "has_type", 2),
];

fn indicator(program: &Program, (module, name, arity): Key) -> (&str, &str, usize) {
    (program.symbols().name(module), program.symbols().name(name), arity)
}

/// Checks a term, and returns the key of the predicate that it is for and the clause in the form that is stored.
pub fn make_clause(heap: &mut Heap, module: Sym, term: Cell) -> Fallible<(Key, Cell)> {
    let (body_module, term) = strip_module(heap, module, term)?;
    let (head, body) = heap.split_clause(term);
    let (module, head) = strip_module(heap, body_module, head)?;
    let (name, arity) = callable(heap, head)?;
    // `name()` is the same head as `name`.
    let head = if arity == 0 { Cell::atom(name) } else { head };
    let mut whole = head;
    // A fact is kept as its bare head, unless that head would then be mistaken for a rule.
    if body != Cell::TRUE || heap.parts::<2>(head, sym::NECK).is_some() {
        let body = checked_body(heap, body)?;
        let body =
            if module == body_module { body } else { heap.compound(sym::COLON, &[Cell::atom(body_module), body]) };
        whole = heap.compound(sym::NECK, &[head, body]);
    }
    Ok(((module, name, arity), whole))
}

/// The permission error for doing something to a predicate that does not allow it.
pub fn refusal<T>(heap: &mut Heap, action: &'static str, kind: &'static str, (_, name, arity): Key) -> Fallible<T> {
    Fault::Permission(action, kind, heap.indicator(name, arity)).into()
}

/// Marks a module's own predicate as defined, and returns it. Those of ISO Prolog and of `system` are refused.
pub fn define<'a>(
    database: &'a Database,
    program: &Program,
    heap: &mut Heap,
    key @ (module, name, arity): Key,
) -> Fallible<&'a Predicate> {
    if module == sym::SYSTEM || is_core(program.symbols().name(name), arity) {
        return refusal(heap, "modify", "static_procedure", key);
    }
    let predicate = database.entry(program, key);
    if !predicate.traits().is_defined {
        let is_hook = program.dialect().predeclares_hooks() && HOOKS.contains(&indicator(program, key));
        predicate.change(program, |traits| {
            traits.is_defined = true;
            traits.is_dynamic |= is_hook;
            traits.is_multifile |= is_hook;
        });
        database.rebind(program, name, arity);
    }
    Ok(predicate)
}
