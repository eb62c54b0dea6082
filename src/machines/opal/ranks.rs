//! The OPAL machine under MPI, with one element for each rank.
//!
//! Rank 0 is the owner, and has the top level. For each query it sends the other ranks the core IR of all that the
//! query can reach. Its crew has one member, a [`Rank`], which sends its element's messages over MPI. The other ranks
//! run theirs in a plain loop. A run ends when every rank has told every other so. Messages between two ranks arrive in
//! order, so by then none is still on its way.

use super::kernel::{Element, OWNER};
use super::messages::ElementMessage;
use super::post::{Inbox, Outbox};
use super::wire::Dictionary;
use super::{OpalRun, Settings};
use crate::engine::{Exception, Job, Program};
use crate::ir::purity::Purity;
use crate::ir::{Heading, Linker, Mode, ProcId, Procedure};
use crate::machines::catalogue::Ready;
use crate::machines::crew::{self, Mail, Member, Progress, Readiness};
use crate::machines::statistics::WorkerStatistics;
use crate::machines::timeline::Mark;
use crate::machines::{Machine, Outcome, Pool, Run, Statistics};
use crate::platform::standard_streams::write_error;
use crate::term::Fault;
use crate::term::control::Supervisor;
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// MPI has no way to sleep until a message comes. So an idle rank polls: this often during a run, and less often
/// between runs.
const NAP: Duration = Duration::from_micros(50);
const LONG_NAP: Duration = Duration::from_millis(2);
/// The tag of what rank 0 sends between runs.
const ORDER: i32 = 0;
/// Runs use these tags alternately, because one rank may start the next run before another has seen the end of this
/// one.
const RUN_TAGS: [i32; 2] = [1, 2];

static COUNT: AtomicUsize = AtomicUsize::new(1);
static RUNS: AtomicUsize = AtomicUsize::new(0);

pub fn count() -> usize {
    COUNT.load(Relaxed)
}

/// This process's part in an MPI job. Only the thread that made it may run queries.
pub struct Membership {
    _universe: mpi::environment::Universe,
}

/// What rank 0 tells the others between runs.
#[derive(Serialize, Deserialize)]
enum Order {
    /// Take part in a run. First come the headings of the procedures, in groups with consecutive numbers, each with its
    /// first number. The bytes are a `Shipment`, which can be decoded only once those have been declared.
    Run(Vec<(u32, Vec<Heading>)>, Vec<u8>),
    Quit,
}

#[derive(Serialize, Deserialize)]
struct Shipment {
    settings: Settings,
    purity: Purity,
    procedures: Vec<(ProcId, Procedure)>,
}

/// What ranks send each other during a run.
#[derive(Serialize, Deserialize)]
enum Parcel {
    Messages(Vec<ElementMessage>),
    /// Tells rank 0 that an element cannot go on.
    Raised(Exception),
    /// The sender has ended the run, and this is what it did.
    End(WorkerStatistics, Vec<u64>),
}

/// An element, and its link to the others.
pub struct Rank {
    element: Element,
    dictionary: Arc<Dictionary>,
    inbox: Inbox,
    outbox: Outbox,
    tag: i32,
    /// What the ranks that have ended the run did.
    ended: BTreeMap<usize, (WorkerStatistics, Vec<u64>)>,
    busy: Duration,
}

impl Membership {
    pub fn join() -> Result<Membership, &'static str> {
        let (universe, provided) =
            mpi::initialize_with_threading(mpi::Threading::Funneled).ok_or("MPI has been started already")?;
        // Only this thread calls MPI, but there are others, for output and for the compiler.
        if provided < mpi::Threading::Funneled {
            return Err("this MPI library allows no threads, and bbl needs the level MPI_THREAD_FUNNELED");
        }
        COUNT.store(universe.world().size() as usize, Relaxed);
        Ok(Membership { _universe: universe })
    }

    pub fn is_first(&self) -> bool {
        SimpleCommunicator::world().rank() == OWNER as i32
    }

    /// Takes part in rank 0's runs until it quits.
    pub fn serve(&self, program: &Arc<Program>, pool: &Arc<Pool>) {
        let (mut inbox, common) = (Inbox::default(), Dictionary::new(program, std::iter::empty()));
        loop {
            let Some((_, order)) = inbox.receive(ORDER) else {
                std::thread::sleep(LONG_NAP);
                continue;
            };
            match common.decode(&order).unwrap_or_else(|| garbled()) {
                Order::Run(groups, shipment) => take_part(program, pool, &groups, &shipment),
                Order::Quit => return,
            }
        }
    }

    /// Tells the other ranks to quit. Only rank 0 calls this.
    pub fn dismiss(&self, program: &Arc<Program>) {
        give_order(program, &Order::Quit);
    }
}

fn garbled() -> ! {
    write_error(b"error: a message from another rank makes no sense; every rank must run the same build of bbl\n");
    SimpleCommunicator::world().abort(2)
}

fn give_order(program: &Arc<Program>, order: &Order) {
    let (bytes, mut outbox) = (Dictionary::new(program, std::iter::empty()).encode(order), Outbox::default());
    for rank in 1..count() {
        outbox.send(rank, ORDER, &bytes);
    }
    outbox.flush();
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, settings: Settings, job: Job) -> Box<dyn Run> {
    let (mut groups, mut procedures) = (BTreeMap::new(), Vec::new());
    let purity = Purity::of(
        job.procedure,
        |id| program.source(id),
        |id, procedure| {
            // A closure finds the modes of its function by their consecutive numbers, so they are all declared
            // together.
            let mode = program.procedure(id).heading.mode;
            let (first, count) = mode.map_or((id.0, 1), |mode| (id.0 - mode as u32, Mode::ALL.len() as u32));
            groups.insert(first, (first..first + count).map(|own| program.procedure(ProcId(own)).heading).collect());
            procedures.extend(procedure.map(|procedure| (id, procedure)));
        },
    );
    let (dictionary, shipment) =
        (Dictionary::new(program, std::iter::empty()), Shipment { settings, purity, procedures });
    give_order(program, &Order::Run(groups.into_iter().collect(), dictionary.encode(&shipment)));
    let mut rank = Rank::new(dictionary, pool, shipment);
    rank.element.start_query(job);
    crew::start(program, pool, Machine::Opal, vec![rank])
}

/// What a rank other than 0 does for one run: it defines the procedures, works until rank 0 ends, and removes them
/// again.
fn take_part(program: &Arc<Program>, pool: &Arc<Pool>, groups: &[(u32, Vec<Heading>)], shipment: &[u8]) {
    let declare =
        |(first, headings): &(u32, Vec<Heading>)| (*first..).zip(program.declare(headings).0..).take(headings.len());
    let numbers: Vec<_> = groups.iter().flat_map(declare).collect();
    let dictionary = Dictionary::new(program, numbers.iter().copied());
    let mut shipment: Shipment = dictionary.decode(shipment).unwrap_or_else(|| garbled());
    for (id, procedure) in shipment.procedures.drain(..) {
        program.define(id, Some(Arc::new(Ready(procedure))));
    }
    let mut rank = Rank::new(dictionary, pool, shipment);
    let mut is_stuck = false;
    while !rank.ended.contains_key(&OWNER) {
        let mut mail = Mail::default();
        let outcome =
            Supervisor::new(&program.control).run(|| if is_stuck { rank.wait() } else { _ = rank.work(&mut mail) });
        let fault = |_| program.control.take_panic().map_or(Fault::Resource("memory"), Fault::System);
        let stopped = outcome.err().map(fault).map(|fault| Exception::of(fault, program));
        let raised = match mail.outcomes.pop() {
            Some(Outcome::Raised(exception)) => Some(exception),
            _ => None,
        };
        if let Some(exception) = stopped.or(raised) {
            is_stuck = true;
            rank.send(OWNER, &Parcel::Raised(exception));
        }
    }
    rank.finish(Duration::ZERO, &mut Statistics::default());
    for (_, own) in numbers {
        program.define(ProcId(own), None);
    }
    pool.processes.drop_outdated(program);
}

impl Rank {
    fn new(dictionary: Arc<Dictionary>, pool: &Arc<Pool>, shipment: Shipment) -> Rank {
        let (program, Shipment { settings, purity, .. }) = (dictionary.program.clone(), shipment);
        let run = OpalRun::new(&program, pool, settings, purity, count());
        let element = Element::new(SimpleCommunicator::world().rank() as usize, &run);
        let tag = RUN_TAGS[RUNS.fetch_add(1, Relaxed) % 2];
        let (inbox, outbox, ended, busy) = Default::default();
        Rank { element, dictionary, inbox, outbox, tag, ended, busy }
    }

    fn send(&mut self, rank: usize, parcel: &Parcel) {
        self.outbox.send(rank, self.tag, &self.dictionary.encode(parcel));
    }

    fn collect_mail(&mut self) {
        self.outbox.tidy();
        while let Some((sender, bytes)) = self.inbox.receive(self.tag) {
            match self.dictionary.decode(&bytes).unwrap_or_else(|| garbled()) {
                Parcel::Messages(messages) => {
                    for message in messages {
                        self.element.receive(message);
                    }
                }
                Parcel::Raised(exception) => self.element.outcomes.push(Outcome::Raised(exception)),
                Parcel::End(statistics, counts) => _ = self.ended.insert(sender, (statistics, counts)),
            }
        }
    }

    fn wait(&mut self) {
        std::thread::sleep(NAP);
        self.collect_mail();
    }
}

impl Member for Rank {
    type Message = ();

    fn receive(&mut self, (): ()) {}

    fn work(&mut self, mail: &mut Mail<()>) -> Readiness {
        self.collect_mail();
        let (mut own, start) = (Mail::default(), Instant::now());
        let next = self.element.work(&mut own);
        self.busy += start.elapsed();
        let mut parcels = BTreeMap::<usize, Vec<ElementMessage>>::new();
        for (rank, message) in own.messages {
            parcels.entry(rank).or_default().push(message);
        }
        for (rank, messages) in parcels {
            self.send(rank, &Parcel::Messages(messages));
        }
        mail.tasks.append(&mut own.tasks);
        mail.outcomes.append(&mut own.outcomes);
        if next == Readiness::Idle {
            std::thread::sleep(NAP);
        }
        Readiness::Ready
    }

    fn mark((): &()) -> Option<Mark> {
        None
    }

    fn progress(&self) -> Progress {
        self.element.progress()
    }

    fn finish(&mut self, _: Duration, statistics: &mut Statistics) {
        let (mut own, number) = (Statistics::default(), self.element.number);
        self.element.finish(self.busy, &mut own);
        let (worker, counts) = (own.workers.remove(0), Vec::from_iter(own.counts.iter().map(|count| count.1)));
        let end = Parcel::End(worker.clone(), counts.clone());
        for rank in (0..count()).filter(|rank| *rank != number) {
            self.send(rank, &end);
        }
        self.ended.insert(number, (worker, counts));
        while self.ended.len() < count() {
            self.wait();
        }
        self.outbox.flush();
        for (worker, counts) in std::mem::take(&mut self.ended).into_values() {
            statistics.add(worker, &Vec::from_iter(Element::COUNTS.into_iter().zip(counts)));
        }
    }
}
