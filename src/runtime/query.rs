//! Compiling a query of either language to a procedure that is ready to run.

use super::{Error, Language, Runtime};
use crate::babel;
use crate::diagnostic::{Diagnostic, Source};
use crate::engine::Program;
use crate::ir::{self, Definition, Heading, Linker, ProcId, Visibility};
use crate::prolog::{Reader, Sentence, compile_clause, next_sentence};
use crate::system::{checks::checked_body, database::Database, flags::with_reader, messages};
use crate::term::{Cell, Closed, Heap, sym};
use std::sync::Arc;

pub struct Query {
    /// The procedure that runs the query. It takes the query's variables as its arguments.
    pub procedure: ProcId,
    pub variables: Vec<String>,
    /// Whether it has answers but no value.
    pub is_goal: bool,
    pub language: Language,
    /// Whether it is bbl's own, such as the loading of a file.
    pub is_library: bool,
    /// Keeps the procedure defined.
    _owner: Box<dyn Send + Sync>,
}

impl From<babel::Query> for Query {
    fn from(query: babel::Query) -> Query {
        let (procedure, variables, is_goal) = (query.procedure, query.variables.clone(), query.is_goal);
        Query { procedure, variables, is_goal, language: Language::Babel, is_library: false, _owner: Box::new(query) }
    }
}

/// The clause whose body is a Prolog query, and the database that says what its names mean.
struct Clause(Closed, Arc<Database>);

impl Definition for Clause {
    fn lower(&self, linker: &dyn Linker) -> ir::Procedure {
        let resolver = self.1.resolver(linker);
        ir::Procedure::from(vec![compile_clause(&self.0, sym::USER, sym::USER, &resolver)])
    }
}

/// Removes a query's procedure from the program when it is dropped.
struct Owner(Arc<Program>, ProcId);

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.define(self.1, None);
    }
}

impl Runtime {
    fn read(&self, text: &str, heap: &mut Heap) -> Result<Sentence, Diagnostic> {
        let source = Source::new("query", text);
        let (sentence, end) = with_reader(&self.program, &self.system.flags, |reader| {
            Reader { needs_full_stop: false, ..reader }.read(text, 0, heap)
        });
        match (sentence.map_err(|error| error.diagnostic(&source))?, next_sentence(text, end)) {
            (None, _) => Err(Diagnostic::error("the query is empty")),
            (_, Some((extra, _))) => {
                Err(Diagnostic::error("there is more after the end of the query").at(&source, extra))
            }
            (Some(sentence), None) => Ok(sentence),
        }
    }

    /// Whether a Prolog sentence is a clause with a body, or a grammar rule.
    pub(super) fn is_prolog_definition(&self, text: &str) -> bool {
        let mut heap = Heap::default();
        let key = self.read(text, &mut heap).map(|sentence| heap.key(sentence.term));
        key.is_ok_and(|key| [sym::NECK, sym::GRAMMAR].map(|name| Cell::functor(name, 2)).contains(&key))
    }

    pub(super) fn prolog_query(&self, text: &str) -> Result<Query, Error> {
        let mut heap = Heap::default();
        let Sentence { term, variables, .. } = self.read(text, &mut heap).map_err(|error| self.fail(error))?;
        let [goal] = heap.parts(term, sym::QUERY).or(heap.parts(term, sym::NECK)).unwrap_or([term]);
        let (names, cells) = variables.into_iter().map(|variable| (variable.name, variable.cell)).unzip();
        self.goal_query(heap, goal, names, cells)
    }

    /// A query that calls one of the system's own predicates, with atoms as its arguments.
    pub(super) fn library_query(&self, name: &str, arguments: &[&str]) -> Result<Query, Error> {
        let (mut heap, symbols) = (Heap::default(), self.program.symbols());
        let arguments: Vec<_> = arguments.iter().map(|argument| Cell::atom(symbols.intern(argument))).collect();
        let goal = heap.compound(symbols.intern(name), &arguments);
        let goal = heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), goal]);
        self.goal_query(heap, goal, Vec::new(), Vec::new()).map(|query| Query { is_library: true, ..query })
    }

    fn goal_query(&self, mut heap: Heap, goal: Cell, variables: Vec<String>, cells: Vec<Cell>) -> Result<Query, Error> {
        let body = checked_body(&mut heap, goal).map_err(|fault| {
            let ball = fault.into_ball(Cell::NIL, &mut heap, self.program.symbols());
            self.fail(messages::explain(&self.system.database, &self.program, &heap, ball, &[], true))
        })?;
        let head = heap.compound(sym::QUERY, &cells);
        let clause = heap.compound(sym::NECK, &[head, body]);
        let clause = heap.export(clause);
        self.program.symbols().keep_all(&clause);
        let procedure = self.program.declare(&[Heading {
            name: sym::QUERY,
            arity: cells.len(),
            mode: None,
            visibility: Visibility::Hidden,
        }]);
        self.program.define(procedure, Some(Arc::new(Clause(clause, self.system.database.clone()))));
        Ok(Query {
            procedure,
            variables,
            is_goal: true,
            language: Language::Prolog,
            is_library: false,
            _owner: Box::new(Owner(self.program.clone(), procedure)),
        })
    }
}
