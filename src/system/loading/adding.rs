//! Adding a clause from a file to its predicate, with the warnings for a predicate that is split up or redefined.

use super::loads::Loads;
use super::modules::clash;
use crate::diagnostic::Diagnostic;
use crate::engine::{Clause, End, Program};
use crate::ir::{Linker, SourceLine};
use crate::system::clauses::{define, make_clause};
use crate::system::database::{Database, Predicate};
use crate::term::{Cell, Fallible, Heap, sym};

impl Loads {
    /// Adds a clause on behalf of the current load. Does nothing if there is none.
    pub fn add_clause(&mut self, database: &Database, program: &Program, heap: &mut Heap, term: Cell) -> Fallible<()> {
        let Some(load) = self.open.last() else { return Ok(()) };
        let (key @ (module, ..), clause) = make_clause(heap, load.module, term)?;
        let line = SourceLine::of(&load.sentence.source, load.sentence.span, program.symbols());
        let clause = Clause::new(heap, clause, load.file, line);
        let predicate = match load.last_predicate.and_then(|number| database.numbered(number)) {
            // Most clauses are for the same predicate as the one before, which needs no search and no checks.
            Some(last) if (last.module, last.name, last.arity) == key && last.traits().is_defined => last,
            _ => {
                let imported = database.local(key).filter(|visible| ![module, sym::SYSTEM].contains(&visible.module));
                let own = define(database, program, heap, key)?;
                if let Some(imported) = imported {
                    self.report(clash(program, own, imported), None);
                }
                self.switch_to(program, own);
                own
            }
        };
        predicate.add(program, clause, End::Back)?;
        predicate.recompile(program);
        Ok(())
    }

    /// Notes that the next clause is for another predicate than the last one was. If another file has defined that
    /// predicate, this one takes it over, unless it is declared to have clauses from several places.
    fn switch_to(&mut self, program: &Program, predicate: &Predicate) {
        let Some(load) = self.open.last_mut() else { return };
        let file = load.file;
        load.last_predicate = Some(predicate.number);
        let is_first_clause = load.seen.insert(predicate.number);
        let traits = predicate.traits();
        if is_first_clause && predicate.clauses.len() > 0 && !traits.is_dynamic {
            program.drop_tables_that_use(&[(predicate.name, predicate.arity)]);
        }
        if traits.is_multifile || traits.is_dynamic {
            return;
        }
        if !is_first_clause {
            if self.style.discontiguous && !traits.is_discontiguous {
                let name = predicate.indicator(program);
                let warning = Diagnostic::warning(format!("the clauses of `{name}` are not together"));
                self.report(warning.hint(format!("if that is meant, declare `:- discontiguous {name}.`")), None);
            }
        } else if traits.file != file {
            if predicate.clauses.len() > 0 {
                let name = predicate.indicator(program);
                let other = self.files.get(traits.file).map_or("the prompt", |other| &other.name);
                self.report(Diagnostic::warning(format!("this replaces the `{name}` of {other}")), None);
                predicate.remove_all(program, |_| true);
            }
            predicate.change(program, |traits| traits.file = file);
        }
    }
}
