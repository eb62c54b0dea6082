//! `all_distinct/1` for variables whose values all fit in one word, as those of most puzzles do.
//!
//! It is the method of `cardinality`, with a bit for each value. Give each variable a value. Then value A *leads to*
//! value B if the variable that has A could take B. That variable may keep B only if B leads back to A, or to a value
//! that no variable has, so that the one that has B can move on.

use crate::engine::fd::bits::Narrow;
use crate::engine::fd::variable::Var;
use crate::engine::fd::{Outcome, Solver, Wipeout};
use smallvec::SmallVec;

fn members(bits: u64) -> impl Iterator<Item = usize> {
    Narrow { low: 0, bits }.values().map(|value| value as usize)
}

struct Matching<'a> {
    options: &'a [u64],
    /// For each value in `taken`, the variable that has it.
    takers: [u8; 64],
    taken: u64,
}

impl Matching<'_> {
    /// Gives a variable a value, moving others on if it must.
    fn place(&mut self, variable: usize, tried: &mut u64) -> bool {
        let (own, free) = (self.options[variable] & !*tried, self.options[variable] & !self.taken);
        *tried |= own;
        let found =
            members(free).next().or_else(|| members(own).find(|&own| self.place(self.takers[own].into(), tried)));
        found.inspect(|&value| (self.takers[value], self.taken) = (variable as u8, self.taken | 1 << value)).is_some()
    }

    /// For each value that is taken, all that it leads to in one step or more.
    fn reach(&self) -> [u64; 64] {
        let mut reach = [0; 64];
        for value in members(self.taken) {
            reach[value] = self.options[usize::from(self.takers[value])];
        }
        for via in members(self.taken) {
            for from in members(self.taken) {
                reach[from] |= reach[via] * (reach[from] >> via & 1);
            }
        }
        reach
    }
}

impl Solver {
    /// Removes the values that are in no assignment. `None` if they do not fit in one word.
    pub(super) fn keep_distinct(&mut self, variables: &[Var]) -> Option<Outcome> {
        let sets = variables.iter().map(|&x| self.narrow(x)).collect::<Option<SmallVec<[Narrow; 32]>>>()?;
        let low = sets.iter().map(|own| own.low).min()?;
        if variables.len() > 64 || variables.iter().any(|&x| self.high(x) - low >= 64) {
            return None;
        }
        let options: SmallVec<[u64; 32]> = sets.iter().map(|own| own.from(low)).collect();
        let mut matching = Matching { options: &options, takers: [0; 64], taken: 0 };
        if !(0..variables.len()).all(|variable| matching.place(variable, &mut 0)) {
            return Some(Err(Wipeout));
        }
        let (reach, taken) = (matching.reach(), matching.taken);
        Some(members(taken).try_for_each(|own| {
            let variable = usize::from(matching.takers[own]);
            let is_stuck = |&other: &usize| reach[other] & (!taken | 1 << own) == 0;
            let stuck = members(options[variable] & taken).filter(is_stuck).fold(0, |all, other| all | 1 << other);
            self.keep_bits(variables[variable], Narrow { low, bits: !stuck })
        }))
    }
}
