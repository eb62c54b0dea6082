//! Consulting. Plain clauses are read and added here; a sentence that needs Prolog to run, such as a
//! directive or a grammar rule, goes to the loop in `stdlib/prolog/system/loading.pl`.

mod modules;
mod reloading;
mod sentences;
mod style;

pub use style::Style;

use super::arguments::{atomic_text, outside, strip_module, word};
use super::clauses::{define, make_clause};
use super::database::{Predicate, libraries};
use super::messages::explain;
use super::world::{World, world};
use super::{effect, update};
use crate::diagnostic::{Diagnostic, Severity, Source, Span};
use crate::engine::{Builtin, Clause, Engine, Program};
use crate::ir::{Linker, SourceLine};
use crate::term::{Cell, Closed, Fallible, Fault, Heap, Sym, sym};
use reloading::Interleaving;
use rustc_hash::FxHashSet;
use sentences::Reading;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub const EXTENSIONS: [&str; 4] = ["pl", "pro", "prolog", "opal"];

/// In any case, since DOS had only capitals.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The path with each of the extensions added, in small letters and then in capitals.
pub fn with_extensions(path: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let spellings =
        extensions.iter().map(|own| (*own).to_owned()).chain(extensions.iter().map(|own| own.to_uppercase()));
    spellings.map(|extension| path.with_added_extension(extension)).collect()
}

pub const TABLE: &[Builtin] = &[
    update("$open_source", 4, open_source),
    update("$close_source", 0, |engine, _| {
        let mut loads = loads(engine);
        if let Some(load) = loads.open.pop() {
            world(engine).0.flags.write().double_quotes = load.outer_quotes;
            loads.style = if load.file == TYPED { loads.style } else { load.outer_style };
        }
        Ok(true)
    }),
    update("$include", 1, include),
    update("$next_sentence", 3, sentences::next_sentence),
    update("$set_encoding", 1, sentences::set_encoding),
    update("$style_check", 1, style::style_check),
    effect("halt", 0, |engine, _| {
        loads(engine).has_halted_plainly = true;
        Fault::Halt(0).into()
    }),
    update("$add_clause", 1, |engine, a| {
        loads(engine).add_clause(world(engine).1, &mut engine.heap, a[0]).map(|()| true)
    }),
    update("$begin_module", 2, modules::begin_module),
    update("$import", 3, modules::import),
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
        loads(engine).report(program, explain(program, &engine.heap, a[0], engine.caught_at(), true), None);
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
    /// Whether `halt/0` has been called. It names no exit status, so errors in loading decide that.
    pub has_halted_plainly: bool,
    style: Style,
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
    /// The file and those that it is including.
    texts: Vec<Reading>,
    file: u32,
    module: Sym,
    /// The sentence that is being dealt with.
    place: (Arc<Source>, Span),
    /// The predicates that it has added to, and the last of them.
    seen: FxHashSet<usize>,
    last: usize,
    on_load: VecDeque<(Closed, (Arc<Source>, Span))>,
    interleavings: Vec<Interleaving>,
    /// The settings that come back at the end of the file.
    outer_quotes: &'static str,
    outer_style: Style,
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
            reloading::forget(program, TYPED);
            return true;
        };
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let found =
            self.files.iter_mut().position(|file| file.canonical == canonical && std::mem::take(&mut file.is_loaded));
        found.inspect(|position| reloading::forget(program, *position as u32 + 1)).is_some()
    }

    pub fn current_name(&self) -> Option<String> {
        self.open.last().map(|load| load.place.0.name.clone())
    }

    pub fn current_file(&self) -> u32 {
        self.open.last().map_or(0, |load| load.file)
    }

    /// Gives the message the place of the sentence that is being loaded, if there is one, or of a part of that.
    pub fn report(&mut self, program: &Program, message: Diagnostic, span: Option<Span>) {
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
        let spellings =
            |path: PathBuf| [with_extensions(&path, &[&EXTENSIONS[..], &["bbl"]].concat()), vec![path]].concat();
        let exact = name.extension().is_some().then(|| beside.iter().chain([&name]).cloned().collect::<Vec<_>>());
        let mut candidates = exact.into_iter().flatten().chain(beside.into_iter().chain([name]).flat_map(spellings));
        Ok(candidates.find(|path| path.exists() && !path.is_dir()).ok_or(Fault::Existence("source_sink", term))?)
    }

    fn begin(&mut self, program: &Program, source: Source, file: u32, module: Sym, interleavings: Vec<Interleaving>) {
        let source = Arc::new(source);
        let (place, outer_quotes) = ((source.clone(), Span::default()), World::of(program).flags.read().double_quotes);
        let (seen, on_load) = Default::default();
        self.open.push(Load {
            texts: vec![Reading::new(source)],
            file,
            module,
            place,
            seen,
            last: usize::MAX,
            on_load,
            interleavings,
            outer_quotes,
            outer_style: self.style,
        });
    }

    /// To be called before the program can look at what has been loaded again.
    fn restore_order(&mut self, program: &Program) {
        let Some(load) = self.open.last_mut() else { return };
        for interleaving in &mut load.interleavings {
            interleaving.restore(program, load.file);
        }
    }

    fn add_clause(&mut self, program: &Program, heap: &mut Heap, term: Cell) -> Fallible<()> {
        let Some(load) = self.open.last_mut() else { return Ok(()) };
        let (key, clause) = make_clause(heap, load.module, term)?;
        let clause = Clause::new(&clause, load.file, SourceLine::of(&load.place.0, load.place.1, program.symbols()));
        let known = World::of(program)
            .database
            .numbered(load.last)
            .filter(|last| (last.module, last.name, last.arity) == key && last.traits().is_defined);
        let predicate = match known {
            Some(predicate) => predicate,
            None => {
                let database = &World::of(program).database;
                let imported = database.local(key).filter(|visible| visible.module != key.0);
                let own = define(program, heap, key)?;
                if let Some(imported) = imported {
                    self.report(program, modules::clash(program, own, imported), None);
                }
                self.switch_to(program, own)
            }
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
            if self.style.discontiguous && !(traits.is_discontiguous || traits.is_multifile || traits.is_dynamic) {
                let warning = Diagnostic::warning(format!("the clauses of `{name}` are not together"));
                self.report(
                    program,
                    warning.hint(format!("if that is meant, declare `:- discontiguous {name}.`")),
                    None,
                );
            }
        } else if traits.file != file && !traits.is_multifile && !traits.is_dynamic {
            if predicate.clauses.len() > 0 {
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

/// `'$open_source'(Module:File, When, -Number, -Action)`. The action is `read`, `skip`, or `babel(Path, Imports)`.
fn open_source(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((module, term), (world, program), mut loads) =
        (strip_module(&engine.heap, sym::USER, arguments[0])?, world(engine), loads(engine));
    let (mut number, mut action) = (0, Cell::atom(program.symbols().intern("skip")));
    let read = Cell::atom(program.symbols().intern("read"));
    if let Some([library]) = engine.heap.parts(term, program.symbols().intern("library")) {
        word(engine, library)
            .ok()
            .filter(|name| libraries().any(|library| library == *name))
            .ok_or(Fault::Existence("source_sink", term))?;
    } else if term == Cell::atom(sym::USER) {
        let lines = std::iter::from_fn(|| world.host.input()).take_while(|line| line.trim() != "end_of_file.");
        let source = loads.typed.take().unwrap_or_else(|| Source::typed(lines.collect::<String>()));
        loads.begin(program, source, TYPED, module, Vec::new());
        action = read;
    } else if let Some(path) = Some(loads.locate(engine, term)?).filter(|path| !has_extension(path, "bbl")) {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.clone());
        let known = loads.files.iter().position(|file| file.canonical == canonical);
        number = known.unwrap_or(loads.files.len()) as u32 + 1;
        if known.is_none_or(|known| !loads.files[known].is_loaded)
            || word(engine, arguments[1])? == "always" && loads.open.iter().all(|load| load.file != number)
        {
            let source = read_source(world, &path)?;
            let interleavings = known.map_or(Vec::new(), |_| reloading::unload(program, number));
            if known.is_none() {
                let name = source.name.clone();
                loads.files.push(File { canonical, name, modified: None, is_loaded: true, module: None });
            }
            let file = &mut loads.files[number as usize - 1];
            (file.modified, file.is_loaded) = (source.modified, true);
            loads.begin(program, source, number, module, interleavings);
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

fn read_source(world: &World, path: &Path) -> Fallible<Source> {
    let encoding = world.flags.read().encoding;
    Source::read_as(path, encoding).or_else(|error| Fault::System(error.message().to_owned()).into())
}

fn include(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut loads = loads(engine);
    let source = read_source(world(engine).0, &loads.locate(engine, arguments[0])?)?;
    match loads.open.last_mut() {
        Some(load) if load.texts.iter().all(|outer| !outer.source.is_same_as(&source)) => {
            load.texts.push(Reading::new(Arc::new(source)))
        }
        _ => return Fault::Permission("include", "source_sink", arguments[0]).into(),
    }
    Ok(true)
}

/// Fails if nothing is being loaded.
fn on_load(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (goal, mut loads) = (engine.heap.export(arguments[0]), loads(engine));
    engine.symbols().keep_all(&goal);
    Ok(loads.open.last_mut().map(|load| load.on_load.push_back((goal, load.place.clone()))).is_some())
}
