//! The loop over the sentences of the file that is being loaded.

use super::loads::{Loads, SourcePart};
use super::search::has_extension;
use super::warnings::{hint_for_clause, warnings, written_codes};
use crate::engine::Program;
use crate::ir::Linker;
use crate::prolog::{Grammar, Reader, Sentence, single_sided_clause};
use crate::system::database::{Database, LibraryModule};
use crate::system::flags::{Flags, with_reader};
use crate::system::messages::explain;
use crate::term::control::check_interrupts;
use crate::term::{Cell, Fault, Heap, Sym, Symbols, Tag, sym};
use parking_lot::RwLock;

/// Whether a term is one of the directives that may come before a file has named its encoding.
fn is_heading(heap: &Heap, term: Cell, symbols: &Symbols) -> bool {
    heap.parts(term, sym::NECK).is_some_and(|[directive]| {
        directive.is_callable() && matches!(symbols.name(heap.key(directive).name()), "module" | "encoding")
    })
}

/// Whether the library must see every sentence of a module: there is a hook for expanding, or the module holds tests.
pub fn expands(database: &Database, symbols: &Symbols, module: Sym) -> bool {
    let hooks = [("term_expansion", 2), ("term_expansion", 4), ("goal_expansion", 2), ("goal_expansion", 4)];
    symbols.name(module).starts_with("plunit_")
        || hooks.into_iter().any(|(name, arity)| database.visible((module, symbols.intern(name), arity)).is_some())
}

/// Whether a directive only asks for a library that every module sees anyway. Most programs start with a few of those,
/// and to compile the library's code for them would take longer than the rest of starting bbl.
fn imports_nothing(database: &Database, program: &Program, module: Sym, heap: &Heap, directive: Cell) -> bool {
    let symbols = program.symbols();
    let name = |name| symbols.intern(name);
    let own = [("use_module", 1), ("file_search_path", 2), ("library_directory", 1)];
    let library = || {
        let [file] = heap.parts(heap.arguments(directive)[0], name("use_module"))?;
        let [library] = heap.parts(file, name("library")).filter(|[library]| library.is(Tag::Atom))?;
        LibraryModule::of_library(symbols.name(library.name()))
    };
    library().is_some_and(|own| own.operators().is_empty() && own.exports().all(|export| export.is_global))
        && own.into_iter().all(|(own, arity)| database.visible((module, name(own), arity)).is_none())
}

impl Loads {
    /// Reads and adds clauses until it comes to a sentence that needs Prolog to run: a directive, a faulty grammar
    /// rule, or anything at all once sentences are being expanded. Returns that sentence's module, and its term as a
    /// copy in `target`. Returns `None` at the end of the file.
    ///
    /// Without `adds_clauses` it returns every sentence, and does not look for mistakes in clauses.
    pub fn next_sentence(
        &mut self,
        database: &Database,
        program: &Program,
        flags: &RwLock<Flags>,
        adds_clauses: bool,
        target: &mut Heap,
    ) -> Option<(Sym, Cell)> {
        let mut heap = Heap::default();
        // A hook can only appear when the clauses turn to another predicate, so they are looked up only then.
        let mut looked_up_after = None;
        let mut is_expanding = false;
        while let Some(mut sentence) = self.read_sentence(program, flags, &mut heap) {
            let load = self.open.last()?;
            let module = load.module;
            if looked_up_after != Some(load.last_predicate) {
                looked_up_after = Some(load.last_predicate);
                is_expanding = expands(database, program.symbols(), module);
            }
            let key = heap.key(sentence.term);
            let is_directive = [Cell::functor(sym::NECK, 1), Cell::functor(sym::QUERY, 1)].contains(&key);
            if is_directive {
                self.restore_order(database, program);
            } else if adds_clauses {
                let found = warnings(&sentence, &heap, &load.sentence.source, program.symbols(), self.style);
                for (warning, span) in found {
                    self.report(warning, Some(span));
                }
            }
            if let Some(span) =
                sentence.written_codes.filter(|_| adds_clauses && flags.read().source.dialect.warns_of_written_codes())
                && let Some(load) = self.open.last_mut()
                && !std::mem::replace(&mut load.has_warned_of_codes, true)
            {
                self.report(written_codes(), Some(span));
            }
            if sentence.is_single_sided
                && let &[left, body] = heap.arguments(sentence.term)
            {
                sentence.term = single_sided_clause(&mut heap, program.symbols(), left, body);
            }
            if is_directive
                && adds_clauses
                && !is_expanding
                && imports_nothing(database, program, module, &heap, sentence.term)
            {
                continue;
            }
            if let Some([left, body]) =
                heap.parts(sentence.term, sym::GRAMMAR).filter(|_| adds_clauses && !is_expanding)
                && let Ok(clause) = Grammar::new(&mut heap, program.symbols()).rule(left, body)
            {
                sentence.term = clause;
            }
            if is_directive
                || heap.key(sentence.term) == Cell::functor(sym::GRAMMAR, 2)
                || is_expanding
                || !adds_clauses
            {
                return Some((module, target.append(&heap, sentence.term)));
            }
            self.add_or_report(database, program, &mut heap, sentence.term);
        }
        self.restore_order(database, program);
        None
    }

    /// Reads the current load's next sentence into `heap`, which it clears first. It reports syntax errors and reads on
    /// past them, and at the end of an included text it goes on with the text that included it.
    fn read_sentence(&mut self, program: &Program, flags: &RwLock<Flags>, heap: &mut Heap) -> Option<Sentence> {
        let load = self.open.last_mut()?;
        loop {
            let reading = load.texts.last_mut()?;
            check_interrupts();
            heap.clear();
            let source = reading.source.clone();
            let is_opal = has_extension(source.name.as_ref(), "opal");
            let (outcome, next) = with_reader(program, flags, |reader| {
                Reader { is_opal, ..reader }.read(&source.text, reading.offset, heap)
            });
            reading.offset = next;
            // Bytes that look wrong are not reported while the file may still name another encoding.
            if !matches!(&outcome, Ok(Some(sentence)) if is_heading(heap, sentence.term, program.symbols())) {
                while let Some(warning) = reading.next_warning() {
                    self.host.report(warning);
                }
            }
            match outcome {
                Ok(Some(sentence)) if sentence.term != Cell::atom(sym::END_OF_FILE) => {
                    load.sentence = SourcePart { source, span: sentence.span };
                    return Some(sentence);
                }
                Ok(_) => {
                    load.texts.pop();
                }
                Err(error) => {
                    self.host.report(error.diagnostic(&source));
                    self.errors += 1;
                }
            }
        }
    }

    fn add_or_report(&mut self, database: &Database, program: &Program, heap: &mut Heap, term: Cell) {
        let Err(fault) = self.add_clause(database, program, heap, term) else { return };
        if let Fault::Resource(_) = *fault
            && let Some(load) = self.open.last_mut()
        {
            // Every later clause would run out of memory too, so the rest of the file is skipped.
            load.texts.clear();
        }
        let ball = fault.into_ball(Cell::NIL, heap, program.symbols());
        let error = explain(database, program, heap, ball, &[], true);
        self.report(error.hint_if(hint_for_clause(heap.key(term))), None);
    }

    /// Puts the clauses of a file that is being loaded again in their old places among those from elsewhere. This must
    /// be done before any goal runs, since it could see their order.
    fn restore_order(&mut self, database: &Database, program: &Program) {
        let Some(load) = self.open.last_mut() else { return };
        for interleaving in &mut load.interleavings {
            interleaving.restore(database, program, load.file);
        }
    }
}
