//! Goals that wait for variables. The engine handles disequalities and finite domains itself, and the library the rest.
//!
//! A watched variable lists records `'$waiting'(Done, Goal)`. Binding it wakes them: each binds its
//! `Done`, so that other variables which list it pass it over, and posts its goal afresh.

use crate::engine::Engine;
use crate::engine::memory::Root;
use crate::term::{Cell, Tag, sym};
use smallvec::SmallVec;

/// What the running instruction has set off, to be dealt with as soon as it ends.
#[derive(Default)]
pub struct Agenda {
    /// For each watched variable that has been bound, its list of records.
    pub woken: Vec<Cell>,
    /// Goals to run, such as the cleanups of choice points that have been cut.
    pub(super) due: Vec<Cell>,
}

impl Agenda {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.woken.is_empty() && self.due.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.woken.clear();
        self.due.clear();
    }
}

impl Root for Agenda {
    fn each_term(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for term in self.woken.iter_mut().chain(&mut self.due) {
            visit(term);
        }
    }

    /// A branch starts by failing, which would drop it all.
    fn split(&self, _: usize) -> Agenda {
        Agenda::default()
    }
}

impl Engine {
    /// Makes a goal wait until one of some unbound variables is bound.
    pub fn suspend(&mut self, goal: Cell, variables: &[Cell]) {
        let done = self.heap.variable();
        let record = self.heap.compound(sym::WAITING, &[done, goal]);
        self.watch(record, variables);
    }

    /// Adds a record to those of some unbound variables.
    pub(super) fn watch(&mut self, record: Cell, variables: &[Cell]) {
        self.note_awaited(variables);
        for &variable in variables {
            let variable = self.heap.resolve(variable);
            if variable.is(Tag::Watched) {
                // Records that are done with are left behind, so that they do not pile up.
                let mut older = self.heap[variable.index() + 1];
                while let Some((_, rest)) = self.heap.pair(older).filter(|pair| !self.heap.is_pending(pair.0)) {
                    older = rest;
                }
                let records = self.heap.cons(record, older);
                self.assign(variable.index() + 1, records);
            } else {
                let records = self.heap.cons(record, Cell::NIL);
                let watched = self.heap.watched_variable(records);
                self.assign(variable.index(), watched);
            }
        }
    }

    /// Has the library run a goal as soon as the built-in that is running has succeeded.
    pub fn continue_with(&mut self, goal: Cell) {
        let goal = self.heap.compound(self.symbols().intern("$continue"), &[goal]);
        self.solving.agenda.due.push(goal);
    }

    /// As `continue_with`, ahead of any other goals that are due.
    pub(in crate::engine) fn continue_first_with(&mut self, goal: Cell) {
        self.continue_with(goal);
        self.solving.agenda.due.rotate_right(1);
    }

    /// Deals with the goals woken, or the cleanups set off, by the instruction that has just ended.
    pub(in crate::engine) fn wake(&mut self) {
        // A unification of several instructions is finished first, by their careful handlers, which each come here.
        self.dispatch.next_handler = self.here().stack_map().info().continues;
        if self.dispatch.next_handler.is_some() {
            return;
        }
        let mut woken_goals = Vec::new();
        // Propagation may bind more variables.
        while !self.solving.agenda.woken.is_empty() {
            let mut domains = SmallVec::<[Cell; 4]>::new();
            for records in std::mem::take(&mut self.solving.agenda.woken) {
                if !self.post_again(records, &mut domains, &mut woken_goals) {
                    return self.fail();
                }
            }
            if !domains.is_empty() && !self.follow_bindings(&domains) {
                return self.fail();
            }
        }
        let mut goals = std::mem::take(&mut self.solving.agenda.due);
        goals.append(&mut woken_goals);
        if !goals.is_empty() {
            self.call_hook(sym::WAKE, &goals);
        }
    }

    /// Posts the disequalities of a variable that has been bound, and sorts its other goals into finite domains and the
    /// rest. False if a disequality is broken.
    fn post_again(&mut self, records: Cell, domains: &mut SmallVec<[Cell; 4]>, goals: &mut Vec<Cell>) -> bool {
        let newest_first: SmallVec<[_; 4]> = self.heap.records(records).collect();
        newest_first.into_iter().rev().all(|record| {
            if !self.heap.is_pending(record) {
                return true;
            }
            let &[done, goal] = self.heap.arguments(record) else { return self.revise_binding(record) };
            let done = self.heap.resolve(done);
            self.assign(done.index(), Cell::TRUE);
            match (self.sides(goal), self.heap.parts(goal, sym::FOR_ALL)) {
                (Some((left, right)), _) => return self.differ(left, right),
                (_, Some([variables, disequality])) => return self.differ_for_all(variables, disequality),
                _ if self.is_domain(goal) => domains.push(goal),
                _ => goals.push(goal),
            }
            true
        })
    }
}
