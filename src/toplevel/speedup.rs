//! `bbl speedup`: one query on more and more processors, simulated and real.

use super::arguments::Arguments;
use super::console::Console;
use super::pictures::{Point, speedup_plot};
use super::session::Session;
use crate::runtime::{Diagnostic, Error, Host, Options, Runtime, Severity, Statistics};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const MOST_PROCESSORS: usize = 64;
/// A real run is repeated at least twice, and until it has been this often or this long.
const REPEATS: (usize, Duration) = (10, Duration::from_secs(2));

/// Drops the program's output, and gives each warning only once.
struct Quiet(Arc<Console>, AtomicBool);

impl Host for Quiet {
    fn output(&self, _: &[u8]) -> std::io::Result<()> {
        Ok(())
    }

    fn report(&self, diagnostic: Diagnostic) {
        if diagnostic.severity() == Severity::Error || self.1.load(Relaxed) {
            self.0.report(diagnostic);
        }
    }
}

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
        self.state.iter().try_for_each(|state| runtime.restore(state))?;
        super::for_all(self.files, |file| runtime.load(file))?;
        self.host.1.store(false, Relaxed);
        Ok(runtime)
    }

    fn run(&self, runtime: &mut Runtime) -> Result<Statistics, Error> {
        let mut answers = runtime.query(self.query)?;
        answers.by_ref().take(self.answers).try_for_each(|answer| answer.map(drop))?;
        Ok(answers.finish())
    }

    /// The best of several runs. The simulator has no cost for compiling, so they share their code if they can.
    fn measure(&self, options: &Options) -> Result<Duration, Error> {
        let (mut runtime, mut times) = (self.load(options)?, Vec::new());
        while times.len() < 3 || times.len() < REPEATS.0 && times.iter().sum::<Duration>() < REPEATS.1 {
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
        host: Arc::new(Quiet(session.console.clone(), true.into())),
        session,
    };
    let (most, cores) = (arguments.simulate.unwrap_or(MOST_PROCESSORS), arguments.cores());
    let mut counts: Vec<_> = (0..=most.ilog2()).map(|power| 1 << power).chain([most, cores.min(most)]).collect();
    counts.sort_unstable();
    counts.dedup();
    let (mut points, mut alone) = (Vec::new(), None);
    for workers in counts {
        let real = Options { workers, simulation: None, keeps_timeline: false, ..arguments.options() };
        let simulated =
            trial.run(&mut trial.load(&Options { simulation: Some(arguments.simulation()), ..real.clone() })?)?;
        let times = (simulated.elapsed, (workers <= cores).then(|| trial.measure(&real)).transpose()?);
        let (first, ratio) = (*alone.get_or_insert(times), |one: Duration, many: Duration| {
            one.div_duration_f64(many.max(Duration::from_nanos(1)))
        });
        let point = Point {
            processors: workers,
            predicted: ratio(first.0, times.0),
            measured: first.1.zip(times.1).map(|(one, many)| ratio(one, many)),
            shares: simulated.shares().unwrap_or_default(),
        };
        let heading = format!("processors  simulated s  predicted  measured  {}\n", Statistics::SHARES.join("  "));
        let measured = point.measured.map_or(String::new(), |measured| format!("{measured:.2}"));
        let share = |(name, share): (&str, f64)| format!("  {:1$.0}%", 100.0 * share, name.len() - 1);
        let shares: String = Statistics::SHARES.into_iter().zip(point.shares).map(share).collect();
        session.console.print(if points.is_empty() { &heading } else { "" });
        session.console.print(&format!(
            "{workers:10} {:12.6} {:10.2} {measured:>9}{shares}\n",
            times.0.as_secs_f64(),
            point.predicted
        ));
        points.push(point);
    }
    session.write_file(&arguments.plot, &speedup_plot(&points, query))?;
    session.console.remark(&format!("the plot is in {}", arguments.plot.display()));
    Ok(())
}
