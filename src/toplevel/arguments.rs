//! The command line.

use crate::machines::{Machine, Placement, Policy};
use crate::runtime::{Language, Options};
use clap::{ColorChoice, Parser};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

/// An interactive top level for parallel functional logic programming.
#[derive(Parser)]
#[command(version, override_usage = "bbl [OPTIONS] [FILE]...\n       bbl check FILE...", args_override_self = true)]
#[command(after_help = "Exit status: 0 if there was an answer, 1 if none, 2 for an error, 130 if interrupted.")]
pub struct Arguments {
    /// Files to load. After the word `check`, only report their errors and warnings
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print every answer of a query, one a line, and exit
    #[arg(short, long, allow_hyphen_values = true)]
    pub query: Option<String>,
    /// Run a goal once, printing only what it prints, and exit
    #[arg(short, long, conflicts_with = "query", allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// Stop after this many answers of the query
    #[arg(short = 'n', value_name = "N", requires = "query")]
    pub answers: Option<NonZeroUsize>,
    /// The language of queries [default: that of the last file, else babel]
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    lang: Option<Language>,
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
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value_t)]
    pub color: ColorChoice,
    /// For bbl's own tests: take a rare path at every chance
    #[arg(long, hide = true, value_parser = ["sharing", "collector", "native", "profiles"])]
    stress: Vec<String>,
}

impl Arguments {
    pub fn options(&self) -> Options {
        let (defaults, stresses) = (Options::default(), |path| self.stress.iter().any(|own| own == path));
        Options {
            machine: self.machine,
            pool: self.pool,
            placement: self.placement,
            grain_control: !self.no_grain_control,
            workers: self.workers.unwrap_or(defaults.workers),
            memory: self.memory.unwrap_or(defaults.memory),
            language: self.lang,
            arguments: self.arguments.clone(),
            timeout: self.timeout,
            native: !self.no_native,
            stress_sharing: stresses("sharing"),
            stress_collector: stresses("collector"),
            stress_native: stresses("native"),
            stress_profiles: stresses("profiles"),
        }
    }

    /// The files after the word `check`, if that comes first.
    pub fn files_to_check(&self) -> Option<&[PathBuf]> {
        self.files.split_first().filter(|(first, _)| first.as_os_str() == "check").map(|(_, rest)| rest)
    }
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
