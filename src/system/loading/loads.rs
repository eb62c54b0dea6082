//! The loads that are in progress. They form a stack, since a directive in one file can load another.

use super::files::{FileTable, LoadedFile, TYPED};
use super::reading::Reading;
use super::reloading::{self, Interleaving};
use super::search::find_source;
use super::style::Style;
use crate::diagnostic::{Diagnostic, Severity, Source, Span};
use crate::encoding::Encoding;
use crate::engine::Program;
use crate::platform::files::canonical_or_given;
use crate::system::database::Database;
use crate::system::flags::{Flags, SourceFlags};
use crate::system::host::Host;
use crate::term::{Closed, Fallible, Fault, Sym};
use parking_lot::RwLock;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub struct Loads {
    pub(super) host: Arc<dyn Host>,
    /// The last of these is the *current* load, whose sentences are being read.
    pub(super) open: Vec<Load>,
    pub files: FileTable,
    /// The text that the runtime wants read as `user`, in place of the host's input.
    pub typed: Option<Source>,
    /// Whether to run only the directives that declare something.
    pub only_checks: bool,
    /// How many errors have been reported in source text.
    pub errors: usize,
    /// Whether `halt/0` has been called. It names no exit status, so errors in loading decide that.
    pub has_halted_plainly: bool,
    pub style: Style,
}

/// One file that is being loaded.
pub(super) struct Load {
    /// The file's own text, and then those that it is in the middle of including.
    pub texts: Vec<Reading>,
    pub file: u32,
    /// The module that its clauses go to.
    pub module: Sym,
    /// The sentence that is being dealt with, which is what messages point to.
    pub sentence: SourcePart,
    /// The numbers of the predicates that it has added clauses to.
    pub seen: FxHashSet<usize>,
    /// The number of the predicate that its last clause was for.
    pub last_predicate: Option<usize>,
    /// The goals of its `initialization` directives, which run when all of it has been read.
    on_load: VecDeque<(Closed, SourcePart)>,
    pub interleavings: Vec<Interleaving>,
    /// One warning that `write("text")` prints codes is enough for a file.
    pub has_warned_of_codes: bool,
    /// The flags for reading and the style checks as they were before the file. They come back at its end.
    outer_flags: SourceFlags,
    outer_style: Style,
}

/// A part of a source text.
#[derive(Clone)]
pub(super) struct SourcePart {
    pub source: Arc<Source>,
    pub span: Span,
}

/// What came of asking to load a file.
pub struct Opened {
    pub file: u32,
    /// If so, it is now the current load. If not, it had been loaded already.
    pub needs_reading: bool,
}

fn read_source(flags: &RwLock<Flags>, path: &Path) -> Fallible<Source> {
    let encoding = flags.read().encoding;
    Source::read_as(path, encoding).or_else(|error| Fault::System(error.message().to_owned()).into())
}

impl Loads {
    pub fn new(host: &Arc<dyn Host>) -> Loads {
        Loads {
            host: host.clone(),
            open: Vec::new(),
            files: FileTable::default(),
            typed: None,
            only_checks: false,
            errors: 0,
            has_halted_plainly: false,
            style: Style::default(),
        }
    }

    /// Forgets the loads that an aborted query left open.
    pub fn settle(&mut self, flags: &RwLock<Flags>) {
        if let Some(outermost) = self.open.first() {
            flags.write().source = outermost.outer_flags;
        }
        self.open.clear();
    }

    /// The name of each loaded file that was read from the disk, with its time of change as it was then.
    pub fn files(&self) -> impl Iterator<Item = (&str, SystemTime)> {
        self.files.iter().filter(|file| file.is_loaded).filter_map(|file| Some((&*file.name, file.modified?)))
    }

    /// Takes away what a file defined, or with no path what was typed. Returns false if the file is not loaded.
    pub fn forget(&mut self, database: &Database, program: &Program, path: Option<&Path>) -> bool {
        let file = match path {
            Some(path) => self.files.mark_forgotten(&canonical_or_given(path)),
            None => Some(TYPED),
        };
        if let Some(file) = file {
            reloading::forget(database, program, file);
        }
        file.is_some()
    }

    /// The name of the text that the current sentence is in.
    pub fn current_name(&self) -> Option<&str> {
        self.open.last().map(|load| &*load.sentence.source.name)
    }

    /// The line on which the current sentence starts.
    pub fn current_line(&self) -> Option<usize> {
        self.open.last().map(|load| load.sentence.source.line(load.sentence.span).0)
    }

    /// The number of the file that is being loaded, or zero if there is none.
    pub fn current_file(&self) -> u32 {
        self.open.last().map_or(0, |load| load.file)
    }

    /// Sends a message to the host. During a load it points to the current sentence, or to `span` within that.
    pub fn report(&mut self, mut message: Diagnostic, span: Option<Span>) {
        if message.severity() == Severity::Error {
            self.errors += 1;
        }
        if let Some(Load { sentence, .. }) = self.open.last() {
            message = message.at(&sentence.source, span.unwrap_or(sentence.span));
        }
        self.host.report(message);
    }

    /// Finds a source file, looking first beside the one that is being loaded.
    pub fn locate(&self, name: &Path) -> Option<PathBuf> {
        find_source(name, self.current_name().and_then(|current| Path::new(current).parent()))
    }

    /// Starts to load `user`: the text that the runtime has left in `typed`, or else the host's input.
    pub fn open_typed(&mut self, flags: &RwLock<Flags>, module: Sym) {
        let source = self.typed.take().unwrap_or_else(|| {
            let lines = std::iter::from_fn(|| self.host.input()).take_while(|line| line.trim() != "end_of_file.");
            Source::typed(lines.collect::<String>())
        });
        self.begin(flags, source, TYPED, module, Vec::new());
    }

    /// Starts to load a file into a module, after taking away what it defined before.
    ///
    /// A file that is loaded already is read again only if `reloads`, and never while it is still being read: files may
    /// load each other.
    pub fn open_file(
        &mut self,
        database: &Database,
        program: &Program,
        flags: &RwLock<Flags>,
        path: &Path,
        module: Sym,
        reloads: bool,
    ) -> Fallible<Opened> {
        let canonical = canonical_or_given(path);
        let known = self.files.number_of(&canonical);
        if let Some(file) = known
            && self.files.get(file).is_some_and(|entry| entry.is_loaded)
            && (!reloads || self.open.iter().any(|load| load.file == file))
        {
            return Ok(Opened { file, needs_reading: false });
        }
        let source = read_source(flags, path)?;
        let interleavings = known.map_or(Vec::new(), |file| reloading::unload(database, program, file));
        let file = known.unwrap_or_else(|| {
            let name = source.name.clone();
            self.files.add(LoadedFile {
                canonical,
                name,
                modified: None,
                is_loaded: true,
                module: None,
                host_module: module,
            })
        });
        let entry = self.files.get_mut(file).expect("it was just found or added");
        entry.modified = source.modified;
        entry.is_loaded = true;
        entry.host_module = module;
        self.begin(flags, source, file, module, interleavings);
        Ok(Opened { file, needs_reading: true })
    }

    fn begin(
        &mut self,
        flags: &RwLock<Flags>,
        source: Source,
        file: u32,
        module: Sym,
        interleavings: Vec<Interleaving>,
    ) {
        let source = Arc::new(source);
        self.open.push(Load {
            texts: vec![Reading::new(source.clone())],
            file,
            module,
            sentence: SourcePart { source, span: Span::default() },
            seen: FxHashSet::default(),
            last_predicate: None,
            on_load: VecDeque::new(),
            interleavings,
            has_warned_of_codes: false,
            outer_flags: flags.read().source,
            outer_style: self.style,
        });
        flags.write().source.module = module;
    }

    /// Ends the current load.
    pub fn close(&mut self, flags: &RwLock<Flags>) {
        let Some(load) = self.open.pop() else { return };
        flags.write().source = load.outer_flags;
        // Each typed definition is a load of its own, and a `style_check` among them is meant for those that follow.
        if load.file != TYPED {
            self.style = load.outer_style;
        }
    }

    /// Has the current load read a file's text before it goes on with its own. Returns false if nothing is being
    /// loaded, or if the text would include itself.
    pub fn include(&mut self, flags: &RwLock<Flags>, path: &Path) -> Fallible<bool> {
        let source = read_source(flags, path)?;
        let Some(load) = self.open.last_mut() else { return Ok(false) };
        if load.texts.iter().any(|outer| outer.source.is_same_as(&source)) {
            return Ok(false);
        }
        load.texts.push(Reading::new(Arc::new(source)));
        Ok(true)
    }

    /// Sets the encoding for the rest of the current text. Returns false if the text cannot be in that encoding.
    pub fn set_encoding(&mut self, encoding: Encoding) -> bool {
        match self.open.last_mut().and_then(|load| load.texts.last_mut()) {
            Some(reading) => reading.set_encoding(encoding),
            None => true,
        }
    }

    /// Keeps a goal for when the current file has been read. Returns false if nothing is being loaded.
    pub fn defer(&mut self, goal: Closed) -> bool {
        let Some(load) = self.open.last_mut() else { return false };
        load.on_load.push_back((goal, load.sentence.clone()));
        true
    }

    /// Takes the oldest goal that `defer` kept. Messages then point to the directive that it came from.
    pub fn next_deferred(&mut self) -> Option<Closed> {
        let load = self.open.last_mut()?;
        let (goal, sentence) = load.on_load.pop_front()?;
        load.sentence = sentence;
        Some(goal)
    }
}
