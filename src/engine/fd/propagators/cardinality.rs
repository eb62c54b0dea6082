//! How often each value is taken: `all_distinct/1`, `global_cardinality/2` and `circuit/1`.
//!
//! All follow Régin's method. First find one assignment that takes each value an allowed number of times. Any other is
//! that one with values passed round some cycles. So draw an edge from each variable to each value that it could change
//! to, and from each value to the variables that have it. A variable can take another value only if the two are on a
//! cycle, that is, in the same strongly connected component. One more node lets a cycle end at a value that has room
//! for more, and start again at one that can spare a variable.

use super::{Kind, Propagator, Status};
use crate::engine::fd::domain::{Domain, Range};
use crate::engine::fd::integers::{Int, ONE};
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Posted, Solver, Wipeout};
use crate::term::Cell;
use crate::term::control::check_interrupts;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// For each node, the number of its strongly connected component.
fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, 8 * nodes);
    for _ in 0..nodes {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    let mut numbers = vec![0; nodes];
    for (number, component) in kosaraju_scc(&graph).into_iter().enumerate() {
        for node in component {
            numbers[node.index()] = number;
        }
    }
    numbers
}

/// Variables and values, both by number, and one way of giving each variable a value.
struct Assignment<'a> {
    options: &'a [Vec<usize>],
    chosen: Vec<Option<usize>>,
    takers: Vec<Vec<usize>>,
}

impl<'a> Assignment<'a> {
    /// `counts` has the fewest and the most variables that may take each value.
    fn find(options: &'a [Vec<usize>], counts: &[(usize, usize)]) -> Outcome<Assignment<'a>> {
        let mut own = Assignment { options, chosen: vec![None; options.len()], takers: vec![Vec::new(); counts.len()] };
        // Making room for a variable never lowers a count, so the minimums are met first.
        if counts.iter().any(|count| count.0 > 0) {
            for variable in 0..options.len() {
                own.place(variable, |value| counts[value].0);
            }
        }
        let is_short = own.takers.iter().zip(counts).any(|(takers, count)| takers.len() < count.0);
        let all_fit = (0..options.len()).all(|x| own.chosen[x].is_some() || own.place(x, |value| counts[value].1));
        if is_short || !all_fit { Err(Wipeout) } else { Ok(own) }
    }

    /// Gives a variable a value, moving others along the shortest chain that ends at a value with room.
    fn place(&mut self, variable: usize, capacity: impl Fn(usize) -> usize) -> bool {
        let has_room = |takers: &[Vec<usize>], value: usize| takers[value].len() < capacity(value);
        if let Some(&value) = self.options[variable].iter().find(|&&value| has_room(&self.takers, value)) {
            self.give(variable, value);
            return true;
        }
        check_interrupts();
        let (mut wanted_by, mut pending) = (vec![None; self.takers.len()], VecDeque::from([variable]));
        while let Some(mover) = pending.pop_front() {
            for &value in &self.options[mover] {
                if wanted_by[value].is_some() {
                    continue;
                }
                wanted_by[value] = Some(mover);
                if has_room(&self.takers, value) {
                    let mut free = Some(value);
                    while let Some(value) = free {
                        free = self.give(wanted_by[value].expect("it is on the chain"), value);
                    }
                    return true;
                }
                pending.extend(&self.takers[value]);
            }
        }
        false
    }

    /// Returns the value that the variable had.
    fn give(&mut self, variable: usize, value: usize) -> Option<usize> {
        self.takers[value].push(variable);
        let old = self.chosen[variable].replace(value)?;
        self.takers[old].retain(|&taker| taker != variable);
        Some(old)
    }

    /// The component of each value, then of each variable, and last of the extra node.
    fn components(&self, counts: &[(usize, usize)]) -> Vec<usize> {
        let (values, extra) = (counts.len(), counts.len() + self.options.len());
        let choices = self.options.iter().enumerate().flat_map(|(x, options)| {
            let edge =
                move |&value| if self.chosen[x] == Some(value) { (value, values + x) } else { (values + x, value) };
            options.iter().map(edge)
        });
        let slack = self.takers.iter().zip(counts).enumerate().flat_map(|(value, (takers, &(fewest, most)))| {
            [(takers.len() < most).then_some((value, extra)), (takers.len() > fewest).then_some((extra, value))]
        });
        components(extra + 1, choices.chain(slack.flatten()))
    }
}

impl Solver {
    /// Removes the values that are in no assignment. Says which values can be taken by one variable more.
    fn keep_assignable(&mut self, variables: &[Var], values: &[Int], counts: &[(usize, usize)]) -> Outcome<Vec<bool>> {
        let numbers = |&x: &Var| self.domain(x).values().filter_map(|own| values.binary_search(&own).ok()).collect();
        let options: Vec<Vec<usize>> = variables.iter().map(numbers).collect();
        let assignment = Assignment::find(&options, counts)?;
        let components = assignment.components(counts);
        for (number, &x) in variables.iter().enumerate() {
            for &value in &options[number] {
                if assignment.chosen[number] != Some(value) && components[value] != components[values.len() + number] {
                    self.exclude(x, &values[value])?;
                }
            }
        }
        let has_room = |value: usize| {
            assignment.takers[value].len() < counts[value].1 || Some(&components[value]) == components.last()
        };
        Ok((0..values.len()).map(has_room).collect())
    }

    fn post_distinct(&mut self, kind: Kind, variables: &[Var]) -> Outcome {
        let propagator = self.post(kind, Event::Domain, variables.iter().map(|x| x.0));
        self.subscribe_all(propagator, Event::Value);
        variables.iter().try_for_each(|&x| if self.is_fixed(x) { self.remove_from_all(propagator, x) } else { Ok(()) })
    }

    pub fn post_all_distinct(&mut self, terms: &[Cell]) -> Posted {
        let variables = self.separate_vars(terms)?;
        Ok(self.post_distinct(Kind::AllDistinct, &variables)?)
    }

    pub(super) fn all_distinct(&mut self, propagator: Propagator) -> Outcome<Status> {
        // The values of the fixed variables are gone from the others already. A variable with as many values as there
        // are open variables will always have one left, so it cannot take a value from another.
        let open: SmallVec<[Var; 32]> = self.variables(propagator).filter(|&x| !self.is_fixed(x)).collect();
        let is_tight = |solver: &Solver, x| solver.size(x) < Int::Small(open.len() as i64);
        if open.iter().filter(|&&x| is_tight(self, x)).nth(1).is_none() {
            return Ok(Status::Settled);
        } else if let Some(outcome) = self.keep_distinct(&open) {
            return outcome.map(|()| Status::Settled);
        }
        let (tight, loose): (Vec<Var>, Vec<Var>) = open.iter().partition(|&&x| is_tight(self, x));
        let all: Domain = tight.iter().flat_map(|&x| self.domain(x).ranges().to_vec()).collect();
        let values: Vec<_> = all.values().collect();
        let has_room = self.keep_assignable(&tight, &values, &vec![(0, 1); values.len()])?;
        for (value, _) in values.iter().zip(has_room).filter(|(_, has_room)| !has_room) {
            for &x in &loose {
                self.exclude(x, value)?;
            }
        }
        Ok(Status::Settled)
    }

    pub fn post_circuit(&mut self, terms: &[Cell]) -> Posted {
        let variables = self.separate_vars(terms)?;
        for (own, &x) in (1..).zip(&variables) {
            self.confine(x, &Range { low: ONE, high: Int::Small(variables.len() as i64) })?;
            if variables.len() > 1 {
                self.remove(x, own)?;
            }
        }
        Ok(self.post_distinct(Kind::Circuit, &variables)?)
    }

    pub(super) fn circuit(&mut self, propagator: Propagator) -> Outcome<Status> {
        let nodes: Vec<_> = self.variables(propagator).collect();
        let edges = nodes.iter().enumerate().flat_map(|(from, &x)| {
            let solver = &*self;
            (self.low(x)..=self.high(x)).filter(move |&to| solver.has(x, to)).map(move |to| (from, to as usize - 1))
        });
        if components(nodes.len(), edges).iter().any(|&component| component != 0) {
            return Err(Wipeout);
        }
        self.all_distinct(propagator)?;
        Ok(Status::Unsettled)
    }

    /// The keys must be distinct integers. Unless it is exact, it only counts the variables that have or may have a
    /// key.
    pub fn post_cardinality(&mut self, terms: &[Cell], counts: &[[Cell; 2]], is_exact: bool) -> Posted {
        let (variables, mut counts) = (self.vars(terms)?, counts.to_vec());
        counts.sort_by_key(|[key, _]| self.integer(*key));
        let keys: Domain = counts.iter().map(|[key, _]| Range::only(self.integer(*key))).collect();
        let mut arguments = vec![Cell::bool(is_exact), Cell::count(counts.len())];
        for [key, count] in counts {
            let count = self.var(count)?;
            self.confine(count, &Range { low: Int::Small(0), high: Int::Small(variables.len() as i64) })?;
            arguments.extend([key, count.0]);
        }
        for x in variables {
            self.restrict(x, &keys)?;
            arguments.push(x.0);
        }
        self.post(Kind::Cardinality, Event::Domain, arguments);
        Ok(())
    }

    /// Each key with its count, and the variables.
    pub(in crate::engine::fd) fn read_cardinality(&self, propagator: Propagator) -> (Vec<(Cell, Var)>, Vec<Var>) {
        let (counts, variables) = self.arguments(propagator)[2..].split_at(2 * self.argument(propagator, 1).index());
        let counts = counts.as_chunks().0.iter().map(|&[key, count]| (key, Var(count)));
        (counts.collect(), variables.iter().map(|&x| Var(x)).collect())
    }

    pub(super) fn cardinality(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (counts, variables) = self.read_cardinality(propagator);
        let keys: Vec<_> = counts.iter().map(|&(key, _)| self.integer(key)).collect();
        for (key, &(_, count)) in keys.iter().zip(&counts) {
            let (certain, open): (Vec<Var>, Vec<Var>) =
                variables.iter().filter(|&&x| self.contains(x, key)).partition(|&&x| self.is_fixed(x));
            let (fewest, most) = (certain.len() as i64, (certain.len() + open.len()) as i64);
            self.raise(count, fewest)?;
            self.lower(count, most)?;
            let (is_full, needs_all) = (self.high(count) == fewest, self.low(count) == most);
            for x in open {
                if is_full {
                    self.exclude(x, key)?;
                } else if needs_all {
                    self.fix(x, key)?;
                }
            }
        }
        if self.argument(propagator, 0) == Cell::TRUE {
            let limits: Vec<_> =
                counts.iter().map(|&(_, own)| (self.low(own) as usize, self.high(own) as usize)).collect();
            self.keep_assignable(&variables, &keys, &limits)?;
        }
        Ok(Status::Unsettled)
    }
}
