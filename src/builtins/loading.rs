//! Consulting. Plain clauses are read and added here; a sentence that needs Prolog to run, such as a
//! directive or a grammar rule, goes to the loop in `stdlib/prolog/loading.pl`.

use super::arguments::{atom, atomic_text, indicator, list, outside, strip_module, word};
use super::clauses::{define, make_clause};
use super::database::Predicate;
use super::input::with_reader;
use super::messages::explain;
use super::warnings::{hint_for_clause, warnings};
use super::world::{World, world};
use super::{effect, update};
use crate::diagnostic::{Diagnostic, Severity, Source, Span};
use crate::engine::{Builtin, Clause, Engine, Program};
use crate::ir::{Linker, Place};
use crate::prolog::Reader;
use crate::term::control::checkpoint;
use crate::term::{Cell, Closed, Fallible, Fault, Heap, Sym, sym};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

/// The names that `use_module(library(Name))` accepts. All their predicates load on first use anyway.
pub const LIBRARIES: &[&str] = &[
    "aggregate",
    "apply",
    "assoc",
    "between",
    "dif",
    "error",
    "format",
    "gensym",
    "lists",
    "ordsets",
    "pairs",
    "random",
    "readutil",
    "strings",
    "when",
    "yall",
];
pub const EXTENSIONS: [&str; 4] = ["pl", "pro", "prolog", "opal"];

pub const TABLE: &[Builtin] = &[
    update("$open_source", 4, open_source),
    update("$close_source", 0, |engine, _| {
        let closed = loads(engine).open.pop();
        closed.into_iter().for_each(|load| world(engine).0.flags.write().double_quotes = load.outer_quotes);
        Ok(true)
    }),
    update("$include", 1, include),
    update("$next_sentence", 3, next_sentence),
    update("$add_clause", 1, |engine, a| {
        loads(engine).add_clause(world(engine).1, &mut engine.heap, a[0]).map(|()| true)
    }),
    update("$begin_module", 2, begin_module),
    update("$import", 3, import),
    update("$on_load", 1, on_load),
    effect("$next_on_load", 1, |engine, a| {
        let mut loads = loads(engine);
        let next = loads
            .open
            .last_mut()
            .and_then(|load| load.on_load.pop_front().map(|(goal, place)| (load.place = place, goal).1));
        Ok(next.map(|goal| engine.heap.import(&goal)).is_some_and(|goal| engine.unify(a[0], goal)))
    }),
    effect("$only_checking", 0, |engine, _| Ok(loads(engine).only_checks)),
    effect("$report_error", 1, |engine, a| {
        let program = world(engine).1;
        loads(engine).report(program, explain(program, &engine.heap, a[0], &engine.caught_at, true), None);
        Ok(true)
    }),
    effect("$report_warning", 1, |engine, a| {
        loads(engine).report(engine.program(), Diagnostic::warning(atomic_text(engine, a[0])?), None);
        Ok(true)
    }),
];

/// What was typed counts as one file, which is added to and never loaded again.
pub const TYPED: u32 = u32::MAX;
/// So do the functions that a Rust program has registered.
pub const HOSTED: u32 = u32::MAX - 1;

#[derive(Default)]
pub struct Loads {
    open: Vec<Load>,
    /// A file's number is its position here, plus one.
    pub files: Vec<File>,
    /// The text that the runtime wants read as `user`, in place of the host's input.
    pub typed: Option<Source>,
    /// Whether to run only the directives that declare something.
    pub only_checks: bool,
    pub errors: usize,
}

pub struct File {
    pub canonical: PathBuf,
    pub name: String,
    /// As of its reading. `None` if it came from a saved state.
    pub modified: Option<SystemTime>,
    /// False once it has been forgotten.
    pub is_loaded: bool,
    /// Its module and that module's exports, if it has one.
    pub module: Option<(Sym, Vec<(Sym, usize)>)>,
}

struct Load {
    /// The file and those that it is including, each with the offset reached.
    texts: Vec<(Arc<Source>, usize)>,
    file: u32,
    module: Sym,
    /// The sentence that is being dealt with.
    place: (Arc<Source>, Span),
    /// The predicates that it has added to, and the last of them.
    seen: FxHashSet<usize>,
    last: usize,
    on_load: VecDeque<(Closed, (Arc<Source>, Span))>,
    outer_quotes: &'static str,
}

fn loads<'a>(engine: &Engine) -> parking_lot::MutexGuard<'a, Loads> {
    world(engine).0.loads.lock()
}

impl Loads {
    /// Forgets the loads that an aborted query left open.
    pub fn settle(&mut self) {
        self.open.clear();
    }

    pub fn files(&self) -> impl Iterator<Item = (&str, SystemTime)> {
        self.files.iter().filter(|file| file.is_loaded).filter_map(|file| Some((&*file.name, file.modified?)))
    }

    /// Takes away what a file defined, or else what was typed. False if the file is not loaded.
    pub fn forget(&mut self, program: &Program, path: Option<&Path>) -> bool {
        let Some(path) = path else {
            unload(program, TYPED);
            return true;
        };
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let found =
            self.files.iter_mut().position(|file| file.canonical == canonical && std::mem::take(&mut file.is_loaded));
        found.inspect(|position| unload(program, *position as u32 + 1)).is_some()
    }

    pub fn current_name(&self) -> Option<String> {
        self.open.last().map(|load| load.place.0.name.clone())
    }

    pub fn current_file(&self) -> u32 {
        self.open.last().map_or(0, |load| load.file)
    }

    fn report(&mut self, program: &Program, message: Diagnostic, span: Option<Span>) {
        self.errors += usize::from(message.severity() == Severity::Error);
        let place = self.open.last().map(|load| &load.place);
        World::of(program).host.report(
            place.into_iter().fold(message, |message, (source, whole)| message.at(source, span.unwrap_or(*whole))),
        );
    }

    /// The file that a term such as `dir/name` names, looked for beside the file that is loading.
    fn locate(&self, engine: &Engine, term: Cell) -> Fallible<PathBuf> {
        let (mut parts, mut rest) = (Vec::new(), term);
        while let Some([folder, last]) = engine.heap.parts(rest, sym::SLASH).filter(|_| parts.len() < 100) {
            parts.push(last);
            rest = folder;
        }
        let part = |part: Cell| {
            atomic_text(engine, part)
                .map(|part| part.into_owned())
                .or_else(|_| outside("source_sink", if part.is_var() { part } else { term }))
        };
        let name: PathBuf = [rest].into_iter().chain(parts.into_iter().rev()).map(part).collect::<Fallible<_>>()?;
        let beside =
            self.open.last().and_then(|load| Path::new(&load.place.0.name).parent()).map(|folder| folder.join(&name));
        let spellings = |path: PathBuf| {
            EXTENSIONS
                .iter()
                .chain(&["bbl"])
                .map(|extension| path.with_added_extension(extension))
                .chain([path.clone()])
                .collect::<Vec<_>>()
        };
        let exact = name.extension().is_some().then(|| beside.iter().chain([&name]).cloned().collect::<Vec<_>>());
        let mut candidates = exact.into_iter().flatten().chain(beside.into_iter().chain([name]).flat_map(spellings));
        Ok(candidates.find(|path| path.exists() && !path.is_dir()).ok_or(Fault::Existence("source_sink", term))?)
    }

    fn begin(&mut self, program: &Program, source: Source, file: u32, module: Sym) {
        let source = Arc::new(source);
        let (place, outer_quotes) = ((source.clone(), Span::default()), World::of(program).flags.read().double_quotes);
        let (seen, on_load) = Default::default();
        self.open.push(Load {
            texts: vec![(source, 0)],
            file,
            module,
            place,
            seen,
            last: usize::MAX,
            on_load,
            outer_quotes,
        });
    }

    fn add_clause(&mut self, program: &Program, heap: &mut Heap, term: Cell) -> Fallible<()> {
        let Some(load) = self.open.last_mut() else { return Ok(()) };
        let (key, clause) = make_clause(heap, load.module, term)?;
        let clause = Clause::new(&clause, load.file, Place::of(&load.place.0, load.place.1, program.symbols()));
        let known = World::of(program)
            .database
            .numbered(load.last)
            .filter(|last| (last.module, last.name, last.arity) == key && last.traits().is_defined);
        let predicate = match known {
            Some(predicate) => predicate,
            None => self.switch_to(program, define(program, heap, key)?),
        };
        predicate.add(program, clause, false)?;
        program.recompile(predicate.procedure);
        Ok(())
    }

    /// The clauses that follow are for another predicate than the last.
    fn switch_to<'a>(&mut self, program: &Program, predicate: &'a Predicate) -> &'a Predicate {
        let Some(load) = self.open.last_mut() else { return predicate };
        let (traits, file, name) = (predicate.traits(), load.file, predicate.indicator(program));
        load.last = predicate.number;
        if !load.seen.insert(predicate.number) {
            if !(traits.is_discontiguous || traits.is_multifile || traits.is_dynamic) {
                let warning = Diagnostic::warning(format!("the clauses of `{name}` are not together"));
                self.report(
                    program,
                    warning.hint(format!("if that is meant, declare `:- discontiguous {name}.`")),
                    None,
                );
            }
        } else if traits.file != file && !traits.is_multifile {
            if !traits.is_dynamic && predicate.clauses.len() > 0 {
                let other =
                    self.files.get((traits.file as usize).wrapping_sub(1)).map_or("the prompt", |other| &other.name);
                self.report(program, Diagnostic::warning(format!("this replaces the `{name}` of {other}")), None);
                predicate.remove_all(program, |_| true);
            }
            predicate.change(program, |traits| traits.file = file);
        }
        predicate
    }
}

/// Takes away what a file defined, before it is loaded again.
fn unload(program: &Program, file: u32) {
    for predicate in World::of(program).database.predicates() {
        let is_own = predicate.traits().file == file && !predicate.traits().is_multifile;
        predicate.remove_all(program, |clause| is_own || clause.file() == file);
        predicate.change(program, |traits| *traits = if is_own { Default::default() } else { *traits });
    }
    program.relink();
}

/// `'$open_source'(Module:File, When, -Number, -Action)`. The action is `read`, `skip`, or `babel(Path, Imports)`.
fn open_source(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((module, term), (world, program), mut loads) =
        (strip_module(&engine.heap, sym::USER, arguments[0])?, world(engine), loads(engine));
    let (mut number, mut action) = (0, Cell::atom(program.symbols().intern("skip")));
    let read = Cell::atom(program.symbols().intern("read"));
    if let Some([library]) = engine.heap.parts(term, program.symbols().intern("library")) {
        word(engine, library)
            .ok()
            .filter(|name| LIBRARIES.contains(name))
            .ok_or(Fault::Existence("source_sink", term))?;
    } else if term == Cell::atom(sym::USER) {
        let lines = std::iter::from_fn(|| world.host.input()).take_while(|line| line.trim() != "end_of_file.");
        let source = loads.typed.take().unwrap_or_else(|| Source::typed(lines.collect::<String>()));
        loads.begin(program, source, TYPED, module);
        action = read;
    } else if let Some(path) =
        Some(loads.locate(engine, term)?).filter(|path| path.extension().is_none_or(|extension| extension != "bbl"))
    {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.clone());
        let known = loads.files.iter().position(|file| file.canonical == canonical);
        number = known.unwrap_or(loads.files.len()) as u32 + 1;
        if known.is_none_or(|known| !loads.files[known].is_loaded)
            || word(engine, arguments[1])? == "always" && loads.open.iter().all(|load| load.file != number)
        {
            let source = Source::read(&path).map_err(|error| Fault::System(error.message().to_owned()))?;
            match known {
                Some(_) => unload(program, number),
                None => loads.files.push(File {
                    canonical,
                    name: source.name.clone(),
                    modified: None,
                    is_loaded: true,
                    module: None,
                }),
            }
            let file = &mut loads.files[number as usize - 1];
            (file.modified, file.is_loaded) = (source.modified, true);
            loads.begin(program, source, number, module);
            action = read;
        }
    } else {
        let path = loads.locate(engine, term)?;
        let atom = |path: &Path| Cell::atom(program.symbols().transient(&path.to_string_lossy()));
        let imports = engine
            .heap
            .list_onto(crate::babel::prolog_imports_of_file(&path).iter().map(|import| atom(import)), Cell::NIL);
        action = engine.heap.compound(program.symbols().intern("babel"), &[atom(&path), imports]);
    }
    Ok(engine.unify(arguments[2], Cell::int(number.into())) && engine.unify(arguments[3], action))
}

fn include(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut loads = loads(engine);
    let source = Source::read(&loads.locate(engine, arguments[0])?)
        .map_err(|error| Fault::System(error.message().to_owned()))?;
    match loads.open.last_mut() {
        Some(load) if load.texts.iter().all(|(outer, _)| outer.text != source.text) => {
            load.texts.push((Arc::new(source), 0))
        }
        _ => return Fault::Permission("include", "source_sink", arguments[0]).into(),
    }
    Ok(true)
}

/// `'$next_sentence'(AddsClauses, -Module, -Term)`; fails at the end.
fn next_sentence(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((world, program), mut loads, mut heap) = (world(engine), loads(engine), Heap::default());
    let expansion = (sym::USER, program.symbols().intern("term_expansion"), 2);
    let mut was_expanding = None;
    while let Some(load) = loads.open.last_mut()
        && let Some((source, offset)) = load.texts.last_mut()
    {
        checkpoint();
        heap.cells.clear();
        let is_opal = source.name.ends_with(".opal");
        let (sentence, next) =
            with_reader(program, |reader| Reader { is_opal, ..reader }.read(&source.text, *offset, &mut heap));
        *offset = next;
        let sentence = match sentence {
            Ok(Some(sentence)) if sentence.term != Cell::atom(sym::END_OF_FILE) => sentence,
            Ok(_) => {
                load.texts.pop();
                continue;
            }
            Err(error) => {
                world.host.report(error.diagnostic(source));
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
            let found = warnings(&sentence, &heap, &load.place.0, program.symbols());
            found.into_iter().for_each(|(warning, span)| loads.report(program, warning, Some(span)));
        }
        if is_directive
            || key == Cell::functor(sym::GRAMMAR, 2)
            || was_expanding.is_some_and(|state| state.1)
            || arguments[0] != Cell::TRUE
        {
            let term = engine.heap.append(&heap.cells, sentence.term);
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
    Ok(false)
}

/// `'$begin_module'(Name, Exports)`
fn begin_module(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (name, mut loads) = (engine.symbols().keep(atom(&engine.heap, arguments[0])?), loads(engine));
    let export = |term| indicator(&engine.heap, term).map(|(name, arity)| (engine.symbols().keep(name), arity));
    let exports = list(&engine.heap, arguments[1])?.into_iter().map(export).collect::<Fallible<_>>()?;
    let Some(load) = loads.open.last_mut().filter(|_| name != sym::SYSTEM) else {
        return Fault::Permission("create", "module", arguments[0]).into();
    };
    load.module = name;
    let position = load.file as usize - 1;
    loads
        .files
        .get_mut(position)
        .into_iter()
        .zip([exports])
        .for_each(|(file, exports)| file.module = Some((name, exports)));
    Ok(true)
}

/// `'$import'(FileNumber, Module, Which)`, where the last is `all`, a list, or `except(List)`.
fn import(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((world, program), into, mut loads) = (world(engine), atom(&engine.heap, arguments[1])?, loads(engine));
    let Some((module, exports)) =
        loads.files.get(arguments[0].index().wrapping_sub(1)).and_then(|file| file.module.clone())
    else {
        return Ok(true);
    };
    let exceptions = engine.heap.parts(arguments[2], program.symbols().intern("except")).map(|[list]| list);
    let exceptions = exceptions.or((arguments[2] == Cell::atom(program.symbols().intern("all"))).then_some(Cell::NIL));
    let named =
        list(&engine.heap, exceptions.unwrap_or(arguments[2]))?.into_iter().map(|term| indicator(&engine.heap, term));
    let named = named.collect::<Fallible<Vec<_>>>()?;
    if let Some(&(name, arity)) = named.iter().find(|wanted| !exports.contains(wanted)) {
        return Fault::Permission("import", "private_procedure", engine.heap.indicator(name, arity)).into();
    }
    let is_still_loading =
        loads.open.iter().any(|load| load.file as usize == arguments[0].index() && !load.texts.is_empty());
    for (name, arity) in exports.into_iter().filter(|export| named.contains(export) != exceptions.is_some()) {
        let predicate = world
            .database
            .local((module, name, arity))
            .unwrap_or_else(|| world.database.entry(program, (module, name, arity)));
        if !predicate.traits().is_defined && !is_still_loading {
            loads.report(
                program,
                Diagnostic::error(format!("`{}` is exported but not defined", predicate.indicator(program))),
                None,
            );
        }
        world.database.import(program, into, predicate);
    }
    Ok(true)
}

/// Fails if nothing is being loaded.
fn on_load(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (goal, mut loads) = (engine.heap.export(arguments[0]), loads(engine));
    engine.symbols().keep_all(&goal);
    Ok(loads.open.last_mut().map(|load| load.on_load.push_back((goal, load.place.clone()))).is_some())
}
