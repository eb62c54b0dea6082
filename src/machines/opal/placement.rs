//! Task allocation: the paper's five hooks, and its three strategies.

use crate::machines::crew::neighbours;

/// Where the OPAL machine puts a new seed.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, clap::ValueEnum)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Placement {
    /// On any element.
    Random,
    /// On each element in turn.
    RoundRobin,
    /// Where it was made, until an idle element asks for one.
    #[default]
    Request,
}

pub struct Mapper {
    placement: Placement,
    own: usize,
    elements: usize,
    random: fastrand::Rng,
    turn: usize,
    /// The elements that this one has asked for work, and those that have asked it.
    asked: Vec<usize>,
    pub askers: Vec<usize>,
}

impl Mapper {
    /// `init_mapper`
    pub fn new(placement: Placement, own: usize, elements: usize, seed: u64) -> Mapper {
        let random = fastrand::Rng::with_seed(seed << 16 | own as u64);
        Mapper { placement, own, elements, random, turn: own, asked: Vec::new(), askers: Vec::new() }
    }

    /// The element for a new seed.
    pub fn assign_task(&mut self) -> usize {
        self.turn = match self.placement {
            Placement::Random => self.random.usize(..self.elements),
            Placement::RoundRobin => (self.turn + 1) % self.elements,
            Placement::Request => self.own,
        };
        self.turn
    }

    /// The elements to ask for work.
    pub fn no_tasks(&mut self) -> Vec<usize> {
        let is_due = |element: &usize| self.placement == Placement::Request && !self.asked.contains(element);
        let due: Vec<_> = neighbours(self.own, self.elements).filter(is_due).collect();
        self.asked.extend(&due);
        due
    }

    pub fn request_task(&mut self, from: usize) {
        self.askers.push(from);
    }

    pub fn new_task(&mut self, from: usize) {
        self.asked.retain(|element| *element != from);
    }
}
