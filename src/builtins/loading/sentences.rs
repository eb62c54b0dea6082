//! Reading the sentences of the file that is being loaded.

use super::{has_extension, loads};
use crate::builtins::arguments::{encoding, outside};
use crate::builtins::input::with_reader;
use crate::builtins::messages::explain;
use crate::builtins::warnings::{hint_for_clause, warnings};
use crate::builtins::world::world;
use crate::diagnostic::{Diagnostic, Source};
use crate::engine::Engine;
use crate::ir::Linker;
use crate::prolog::Reader;
use crate::term::control::check_interrupts;
use crate::term::{Cell, Fallible, Fault, Heap, Symbols, sym};
use std::sync::Arc;

/// A file, or one that it includes, and how far it has been read.
pub struct Reading {
    pub source: Arc<Source>,
    offset: usize,
    /// How many of its flaws of encoding have been reported.
    reported: usize,
}

impl Reading {
    pub fn new(source: Arc<Source>) -> Reading {
        Reading { source, offset: 0, reported: 0 }
    }

    /// For the flaws in what has been read.
    fn next_warning(&mut self) -> Option<Diagnostic> {
        let flaw = self.source.flaws.get(self.reported).filter(|flaw| flaw.0 < self.offset)?;
        self.reported += 1;
        Some(self.source.warning_of(*flaw))
    }
}

/// Whether it is one of the directives at the top of a file, of which one may yet name its encoding.
fn is_heading(heap: &Heap, term: Cell, symbols: &Symbols) -> bool {
    heap.parts(term, sym::NECK).is_some_and(|[directive]| {
        directive.is_callable() && matches!(symbols.name(heap.key(directive).name()), "module" | "encoding")
    })
}

/// `'$set_encoding'(Name)`, for the rest of the file.
pub fn set_encoding(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (wanted, mut loads) = (encoding(engine, arguments[0])?, loads(engine));
    if let Some(reading) = loads.open.last_mut().and_then(|load| load.texts.last_mut())
        && !reading.source.is_typed()
    {
        if !wanted.extends_ascii() && !reading.source.has_mark() {
            return outside("encoding_without_byte_order_mark", arguments[0]);
        }
        let (source, offset) = reading.source.in_encoding(wanted, reading.offset);
        *reading = Reading { offset, ..Reading::new(Arc::new(source)) };
    }
    Ok(true)
}

/// `'$next_sentence'(AddsClauses, -Module, -Term)`; fails at the end.
pub fn next_sentence(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((world, program), mut loads, mut heap) = (world(engine), loads(engine), Heap::default());
    let expansion = (sym::USER, program.symbols().intern("term_expansion"), 2);
    let mut was_expanding = None;
    while let Some(load) = loads.open.last_mut()
        && let Some(reading) = load.texts.last_mut()
    {
        check_interrupts();
        heap.clear();
        let source = reading.source.clone();
        let is_opal = has_extension(source.name.as_ref(), "opal");
        let (sentence, next) =
            with_reader(program, |reader| Reader { is_opal, ..reader }.read(&source.text, reading.offset, &mut heap));
        reading.offset = next;
        if !matches!(&sentence, Ok(Some(sentence)) if is_heading(&heap, sentence.term, program.symbols())) {
            while let Some(warning) = reading.next_warning() {
                world.host.report(warning);
            }
        }
        let sentence = match sentence {
            Ok(Some(sentence)) if sentence.term != Cell::atom(sym::END_OF_FILE) => sentence,
            Ok(_) => {
                load.texts.pop();
                continue;
            }
            Err(error) => {
                world.host.report(error.diagnostic(&source));
                loads.errors += 1;
                continue;
            }
        };
        load.place = (source.clone(), sentence.span);
        let (module, key) = (load.module, heap.key(sentence.term));
        if was_expanding.is_none_or(|(last, _)| last != load.last) {
            was_expanding = Some((load.last, world.database.visible((module, expansion.1, 2)).is_some()));
        }
        let is_directive = [Cell::functor(sym::NECK, 1), Cell::functor(sym::QUERY, 1)].contains(&key);
        if !is_directive && arguments[0] == Cell::TRUE {
            let found = warnings(&sentence, &heap, &source, program.symbols(), loads.style);
            found.into_iter().for_each(|(warning, span)| loads.report(program, warning, Some(span)));
        }
        if is_directive
            || key == Cell::functor(sym::GRAMMAR, 2)
            || was_expanding.is_some_and(|state| state.1)
            || arguments[0] != Cell::TRUE
        {
            if is_directive {
                loads.restore_order(program);
            }
            let term = engine.heap.append(&heap, sentence.term);
            return Ok(engine.unify(arguments[1], Cell::atom(module)) && engine.unify(arguments[2], term));
        }
        if let Err(fault) = loads.add_clause(program, &mut heap, sentence.term) {
            if let Fault::Resource(_) = *fault {
                // Every later clause would fail in the same way.
                loads.open.last_mut().into_iter().for_each(|load| load.texts.clear());
            }
            let ball = fault.into_ball(Cell::NIL, &mut heap, program.symbols());
            loads.report(program, explain(program, &heap, ball, &[], true).hint_if(hint_for_clause(key)), None);
        }
    }
    loads.restore_order(program);
    Ok(false)
}
