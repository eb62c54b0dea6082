//! Sending and receiving bytes over MPI, of any length.
//!
//! MPI counts in 32 bits, so a message goes in pieces, which arrive in order. The last byte of each says whether
//! another follows.

use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::thread::ThreadId;

const PIECE: usize = 1 << 20;

/// The sends that are still under way. A send must not wait, because two ranks may each be sending to the other.
#[derive(Default)]
pub struct Outbox(Vec<Request<'static, [u8], StaticScope>>);

// SAFETY: the requests are made and used only after `claim_mpi`, so all of that happens on one thread.
unsafe impl Send for Outbox {}

/// MPI is started for use by one thread. That is the one which asks for answers, and runs the rank's element.
fn claim_mpi() {
    static OWNER: OnceLock<ThreadId> = OnceLock::new();
    let own = std::thread::current().id();
    assert_eq!(*OWNER.get_or_init(|| own), own, "only one thread may call MPI");
}

impl Outbox {
    pub fn send(&mut self, rank: usize, tag: i32, bytes: &[u8]) {
        claim_mpi();
        let (world, count) = (SimpleCommunicator::world(), bytes.len().div_ceil(PIECE));
        for (number, piece) in (1..).zip(bytes.chunks(PIECE)) {
            let piece = Box::leak([piece, &[u8::from(number < count)]].concat().into_boxed_slice());
            self.0.push(world.process_at_rank(rank as i32).immediate_send_with_tag(StaticScope, &*piece, tag));
        }
    }

    fn free(bytes: &'static [u8]) {
        // SAFETY: `send` leaked this box, and MPI has finished with it.
        drop(unsafe { Box::from_raw(std::ptr::from_ref(bytes).cast_mut()) });
    }

    /// Frees the buffers of the sends that have finished.
    pub fn tidy(&mut self) {
        claim_mpi();
        let unsent = |request: Request<'static, [u8], StaticScope>| {
            request.test_with_data().map(|sent| Outbox::free(sent.1)).err()
        };
        self.0 = self.0.drain(..).filter_map(unsent).collect();
    }

    /// Waits until every send has finished.
    pub fn flush(&mut self) {
        claim_mpi();
        for request in self.0.drain(..) {
            Outbox::free(request.wait_for_data());
        }
    }
}

/// The pieces of an unfinished message from each rank.
#[derive(Default)]
pub struct Inbox(BTreeMap<usize, Vec<u8>>);

impl Inbox {
    /// A whole message and the rank that sent it, if one has come.
    pub fn receive(&mut self, tag: i32) -> Option<(usize, Vec<u8>)> {
        loop {
            let found = SimpleCommunicator::world().any_process().immediate_matched_probe_with_tag(tag)?;
            let (mut piece, status) = found.matched_receive_vec::<u8>();
            let (rank, has_more) = (status.source_rank() as usize, piece.pop() == Some(1));
            self.0.entry(rank).or_default().append(&mut piece);
            if !has_more {
                return self.0.remove_entry(&rank);
            }
        }
    }
}
