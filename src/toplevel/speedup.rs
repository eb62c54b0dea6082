//! `bbl speedup`: one query on more and more processors, simulated and real.

use super::arguments::Arguments;
use super::console::Console;
use super::session::Session;
use crate::runtime::{Diagnostic, Error, Host, Options, Point, Runtime, Severity, Statistics, speedup_plot};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const MOST_PROCESSORS: usize = 64;
/// A real run is timed at least `LEAST_RUNS` times, and then until `MOST_RUNS` or `ENOUGH_TIME` is reached.
const LEAST_RUNS: usize = 3;
const MOST_RUNS: usize = 10;
const ENOUGH_TIME: Duration = Duration::from_secs(2);

/// A host that drops the program's output, and passes warnings on only while the files are first loaded.
struct Quiet {
    console: Arc<Console>,
    shows_warnings: AtomicBool,
}

impl Host for Quiet {
    fn output(&self, _: &[u8]) -> std::io::Result<()> {
        Ok(())
    }

    fn report(&self, diagnostic: Diagnostic) {
        if diagnostic.severity() == Severity::Error || self.shows_warnings.load(Relaxed) {
            self.console.report(diagnostic);
        }
    }
}

/// The program and the query that are run again and again.
struct Trial<'a> {
    state: Option<&'a PathBuf>,
    files: &'a [PathBuf],
    query: &'a str,
    answers: usize,
    host: Arc<Quiet>,
    session: &'a Session,
}

impl Trial<'_> {
    fn load(&self, options: &Options) -> Result<Runtime, Error> {
        let mut runtime = Runtime::new(options.clone(), self.host.clone());
        self.session.interrupts.follow(&runtime);
        if let Some(state) = self.state {
            runtime.restore(state)?;
        }
        super::for_all(self.files, |file| runtime.load(file))?;
        self.host.shows_warnings.store(false, Relaxed);
        Ok(runtime)
    }

    fn run(&self, runtime: &mut Runtime) -> Result<Statistics, Error> {
        let mut answers = runtime.query(self.query)?;
        for answer in answers.by_ref().take(self.answers) {
            answer?;
        }
        Ok(answers.finish())
    }

    /// The best time of several real runs. The simulator charges nothing for compiling, so to be comparable the runs
    /// share one runtime and its compiled code, unless the query changes the program.
    fn measure(&self, options: &Options) -> Result<Duration, Error> {
        let (mut runtime, mut times) = (self.load(options)?, Vec::new());
        while times.len() < LEAST_RUNS || times.len() < MOST_RUNS && times.iter().sum::<Duration>() < ENOUGH_TIME {
            let changes = runtime.change_count();
            times.push(self.run(&mut runtime)?.elapsed);
            if runtime.change_count() != changes {
                runtime = self.load(options)?;
            }
        }
        Ok(times.into_iter().min().unwrap_or_default())
    }
}

pub fn run(arguments: &Arguments, files: &[PathBuf], session: &mut Session) -> Result<(), Error> {
    let (query, answers) = match (&arguments.query, &arguments.goal) {
        (Some(query), _) => (query, arguments.answers.map_or(usize::MAX, usize::from)),
        (_, Some(goal)) => (goal, 1),
        _ => {
            return session.fail(
                Diagnostic::error("`bbl speedup` needs a query").hint("as in `bbl speedup fib.bbl -q 'fib 30'`"),
            );
        }
    };
    let trial = Trial {
        state: arguments.restore.as_ref(),
        files,
        query,
        answers,
        host: Arc::new(Quiet { console: session.console.clone(), shows_warnings: true.into() }),
        session,
    };
    let (most, cores) = (arguments.simulate.unwrap_or(MOST_PROCESSORS), arguments.cores());
    let mut counts: Vec<_> = (0..=most.ilog2()).map(|power| 1 << power).chain([most, cores.min(most)]).collect();
    counts.sort_unstable();
    counts.dedup();
    let (mut points, mut alone) = (Vec::new(), None);
    for workers in counts {
        let real = Options { workers, simulation: None, keeps_timeline: false, ..arguments.options() };
        let simulation = Options { simulation: Some(arguments.simulation()), ..real.clone() };
        let simulated = trial.run(&mut trial.load(&simulation)?)?;
        let measured = if workers <= cores { Some(trial.measure(&real)?) } else { None };
        // The first round has one processor, and gives the times that all are compared with.
        let (simulated_alone, measured_alone) = *alone.get_or_insert((simulated.elapsed, measured));
        let point = Point {
            processors: workers,
            predicted: speedup(simulated_alone, simulated.elapsed),
            measured: measured_alone.zip(measured).map(|(one, many)| speedup(one, many)),
            shares: simulated.shares().unwrap_or_default(),
        };
        if points.is_empty() {
            session
                .console
                .print(&format!("processors  simulated s  predicted  measured  {}\n", Statistics::SHARES.join("  ")));
        }
        session.console.print(&table_row(&point, simulated.elapsed));
        points.push(point);
    }
    session.write_file(&arguments.plot, &speedup_plot(&points, query))?;
    session.console.remark(&format!("the plot is in {}", arguments.plot.display()));
    Ok(())
}

fn speedup(one: Duration, many: Duration) -> f64 {
    one.div_duration_f64(many.max(Duration::from_nanos(1)))
}

fn table_row(point: &Point, simulated: Duration) -> String {
    let measured = point.measured.map_or(String::new(), |measured| format!("{measured:.2}"));
    // Each share is as wide as its heading.
    let share = |(name, share): (&str, f64)| format!("  {:1$.0}%", 100.0 * share, name.len() - 1);
    let shares: String = Statistics::SHARES.into_iter().zip(point.shares).map(share).collect();
    format!("{:10} {:12.6} {:10.2} {measured:>9}{shares}\n", point.processors, simulated.as_secs_f64(), point.predicted)
}
