//! The command line. The doc comments on the fields of [`Arguments`] are the text of `--help`.

use crate::platform::{environment, files};
use crate::runtime::{
    Costs, Dialect, Language, Machine, Options, Placement, Policy, Setting, is_script, with_extension,
};
use clap::{ColorChoice, CommandFactory, Parser, ValueHint};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// An interactive top level for parallel functional logic programming.
#[derive(Parser)]
#[command(
    version,
    override_usage = "bbl [OPTIONS] [FILE]...
       bbl check FILE...
       bbl test FILE...
       bbl speedup [OPTIONS] FILE... -q QUERY",
    args_override_self = true
)]
#[command(after_help = "Exit status: 0 if there was an answer, 1 if none, 2 for an error, 130 if interrupted.")]
pub struct Arguments {
    /// Files to load. After the word `check`, only report their errors and warnings. After `test`, run their unit
    /// tests. After `speedup`, predict the speed-up of the query on more and more processors
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Print every answer of a query, one a line, and exit
    #[arg(short, long, allow_hyphen_values = true)]
    pub query: Option<String>,
    /// Run a goal once, printing only what it prints, and exit
    #[arg(short, long, conflicts_with = "query", allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// Run a goal in place of the prompt, after that of -g, and exit
    #[arg(short, long, value_name = "GOAL", conflicts_with = "query")]
    pub toplevel: Option<String>,
    /// Stop after this many answers of the query
    #[arg(short = 'n', value_name = "N", requires = "query")]
    pub answers: Option<NonZeroUsize>,
    /// The language of queries [default: that of the last file, else babel]
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    lang: Option<Language>,
    /// The dialect of Prolog
    #[arg(long, value_enum, default_value_t, env = "BBL_DIALECT", hide_env_values = true)]
    dialect: Dialect,
    /// Arguments for the program, which Prolog's flag `argv` holds
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
    /// The abstract machine
    #[arg(short, long, value_enum, default_value_t)]
    machine: Machine,
    /// The order in which the token machine takes its tokens
    #[arg(long, value_name = "POLICY", value_enum, default_value_t)]
    pool: Policy,
    /// Where the opal machine puts new seeds
    #[arg(long, value_name = "STRATEGY", value_enum, default_value_t)]
    placement: Placement,
    /// Have the opal machine make processes of every goal, however many there are
    #[arg(long)]
    no_grain_control: bool,
    /// The number of workers [default: the cores]
    #[arg(short = 'j', long, value_name = "N", value_parser = workers)]
    workers: Option<usize>,
    /// Memory for all workers together, such as 500M or 2G [default: half the machine's]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    memory: Option<usize>,
    /// Stop a query that has computed for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Interpret everything, compiling nothing to machine code
    #[arg(long)]
    no_native: bool,
    /// After each query, report what the workers did
    #[arg(long)]
    pub stats: bool,
    /// Run on this many simulated processors, in virtual time. For `speedup`, the most to try [default there: 64]
    #[arg(long, value_name = "N", value_parser = workers)]
    pub simulate: Option<usize>,
    /// The seed of the simulation
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The simulated machine: `multicore` or `bus`, and changes such as `,message=500`
    #[arg(long, value_name = "MODEL", default_value = "multicore")]
    costs: Costs,
    /// Hand work over at every fork, and not only when a worker is idle
    #[arg(long)]
    eager: bool,
    /// After each query, draw what the workers did: a Chrome trace in a .json file, or a chart in a .svg file
    #[arg(long, value_name = "FILE", value_parser = timeline, value_hint = ValueHint::FilePath)]
    pub timeline: Option<PathBuf>,
    /// Where `speedup` draws its plot
    #[arg(long, value_name = "FILE", default_value = "speedup.svg", value_hint = ValueHint::FilePath)]
    pub plot: PathBuf,
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value_t)]
    pub color: ColorChoice,
    /// Write one JSON object a line for each answer and each message
    #[arg(long)]
    pub json: bool,
    /// Start from a state that `:save` or `save_program/1` wrote
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub restore: Option<PathBuf>,
    /// Do not read the start-up file
    #[arg(long)]
    pub no_init: bool,
    /// Print a script that completes bbl's options in a shell, and exit
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
    /// Print the manual page, and exit
    #[arg(long, exclusive = true)]
    man: bool,
    /// Whether the last file is a script, after which bbl exits
    #[arg(skip)]
    pub is_script: bool,
    /// For bbl's own tests: take a rare path at every chance
    #[arg(long, hide = true, value_parser = ["sharing", "collector", "native", "profiles"])]
    stress: Vec<String>,
}

impl Arguments {
    /// Parses the command line. If it is wrong, or asks for help, this prints a message and exits.
    pub fn of_process() -> Arguments {
        let words = environment::arguments();
        let for_script = (1..words.len()).find_map(|position| Arguments::with_script_at(&words, position));
        for_script.unwrap_or_else(|| Arguments::parse_from(&words))
    }

    /// Parses the command line if the word at `position` is a script to be run. The words after it are then the
    /// script's own, even if they look like bbl's options.
    ///
    /// A file with a `#!` line may also just be loaded. It is run if it is executable or is followed by a word that
    /// is neither an option nor a file, unless a query comes next.
    fn with_script_at(words: &[OsString], position: usize) -> Option<Arguments> {
        let (path, next) = (Path::new(&words[position]), words.get(position + 1));
        let next_starts_with =
            |start: &str| next.is_some_and(|next| next.as_encoded_bytes().starts_with(start.as_bytes()));
        let has_arguments =
            next.is_some_and(|next| !next_starts_with("-") && !files::is_file(&with_extension(next.as_ref())));
        let has_query = ["-q", "-g", "--query", "--goal"].into_iter().any(next_starts_with);
        let is_run = (files::is_executable(path) || has_arguments) && !has_query;
        if !is_run || !is_script(path) {
            return None;
        }
        let before = Arguments::try_parse_from(&words[..=position]).ok()?;
        if before.files != [path] || !before.arguments.is_empty() {
            return None;
        }
        let has_separator = next.is_some_and(|next| next == "--");
        let rest = &words[position + 1 + usize::from(has_separator)..];
        let arguments = rest.iter().map(|argument| argument.to_string_lossy().into_owned()).collect();
        Some(Arguments { arguments, is_script: true, ..before })
    }

    /// The completion script or the manual page, if one is to be printed in place of running.
    pub fn generated(&self) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        match self.completions {
            Some(shell) => clap_complete::generate(shell, &mut Arguments::command(), "bbl", &mut text),
            None if self.man => clap_mangen::Man::new(Arguments::command()).render(&mut text).ok()?,
            None => return None,
        }
        Some(text)
    }

    pub fn options(&self) -> Options {
        let defaults = Options::default();
        let stresses = |part| self.stress.iter().any(|name| name == part);
        Options {
            machine: self.machine,
            pool: self.pool,
            placement: self.placement,
            grain_control: !self.no_grain_control,
            workers: self.simulate.or(self.workers).unwrap_or(defaults.workers),
            simulation: self.simulate.map(|_| self.simulation()),
            keeps_timeline: self.timeline.is_some(),
            is_profiled: false,
            memory: self.memory.unwrap_or(defaults.memory),
            language: self.lang,
            dialect: self.dialect,
            arguments: self.arguments.clone(),
            timeout: self.timeout,
            native: !self.no_native,
            stress_sharing: self.eager || stresses("sharing"),
            stress_collector: stresses("collector"),
            stress_native: stresses("native"),
            stress_profiles: stresses("profiles"),
        }
    }

    pub fn simulation(&self) -> Setting {
        Setting { costs: self.costs, seed: self.seed, abort_at: None }
    }

    /// The most real threads that `bbl speedup` may measure.
    pub fn cores(&self) -> usize {
        self.workers.unwrap_or(Options::default().workers)
    }

    /// Whether the command line leaves it to the prompt to say what to do.
    pub fn wants_prompt(&self) -> bool {
        let has_subcommand = self.files_after("check").is_some() || self.files_after("speedup").is_some();
        !self.has_query() && !self.is_script && !has_subcommand && self.files_to_test().is_none()
    }

    fn has_query(&self) -> bool {
        self.query.is_some() || self.goal.is_some() || self.toplevel.is_some()
    }

    /// The files after the word `test`. It is a common name for a program, so a file of that name wins.
    pub fn files_to_test(&self) -> Option<&[PathBuf]> {
        self.files_after("test").filter(|_| !self.has_query() && !files::is_file(&with_extension("test".as_ref())))
    }

    /// The files after a word such as `check`, if that comes first.
    pub fn files_after(&self, word: &str) -> Option<&[PathBuf]> {
        self.files.split_first().filter(|(first, _)| first.as_os_str() == word).map(|(_, rest)| rest)
    }
}

fn timeline(name: &str) -> Result<PathBuf, &'static str> {
    let is_known = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "json" || extension == "svg");
    Some(PathBuf::from(name)).filter(is_known).ok_or("the name must end in .json or .svg")
}

pub fn workers(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=Options::MAX_WORKERS).contains(count));
    count.ok_or_else(|| format!("the number of workers must be from 1 to {}", Options::MAX_WORKERS))
}

fn memory(text: &str) -> Result<usize, &'static str> {
    let bytes = parse_size::parse_size(text).ok().and_then(|bytes| usize::try_from(bytes).ok());
    bytes.filter(|bytes| *bytes >= Options::MIN_MEMORY).ok_or("expected a size of at least 1M, such as 500M or 2G")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above zero")
}
