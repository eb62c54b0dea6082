//! Deciding which element gets a new seed. The names in brackets are those of the paper's hooks.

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

/// One element's part in placing seeds.
pub struct Mapper {
    placement: Placement,
    own: usize,
    elements: usize,
    random: fastrand::Rng,
    last_chosen: usize,
    /// The elements that this one has asked for work, and those that have asked it.
    asked: Vec<usize>,
    pub askers: Vec<usize>,
}

impl Mapper {
    /// The paper's `init_mapper`.
    pub fn new(placement: Placement, own: usize, elements: usize, seed: u64) -> Mapper {
        let random = fastrand::Rng::with_seed(seed << 16 | own as u64);
        Mapper { placement, own, elements, random, last_chosen: own, asked: Vec::new(), askers: Vec::new() }
    }

    /// Chooses the element for a new seed (`assign_task`).
    pub fn place_seed(&mut self) -> usize {
        self.last_chosen = match self.placement {
            Placement::Random => self.random.usize(..self.elements),
            Placement::RoundRobin => (self.last_chosen + 1) % self.elements,
            Placement::Request => self.own,
        };
        self.last_chosen
    }

    /// The neighbours that this idle element should ask for work now (`no_tasks`). Each has one request open at most.
    pub fn elements_to_ask(&mut self) -> Vec<usize> {
        let is_due = |element: &usize| self.placement == Placement::Request && !self.asked.contains(element);
        let due: Vec<_> = neighbours(self.own, self.elements).filter(is_due).collect();
        self.asked.extend(&due);
        due
    }

    /// Another element has asked for work (`request_task`).
    pub fn note_request(&mut self, from: usize) {
        self.askers.push(from);
    }

    /// A seed has come from another element, which may therefore be asked again (`new_task`).
    pub fn note_seed_from(&mut self, from: usize) {
        self.asked.retain(|element| *element != from);
    }
}
