//! What is known of a variable, as terms: for answers, and for the predicates that ask about a domain.

use super::Solver;
use super::domain::{Domain, Range};
use super::integers::{Int, ONE, ZERO};
use super::propagators::{Function, Kind, Linear, Propagator, Relation};
use super::variable::{Event, Var};
use crate::term::{Cell, Fallible, Fault, Sym, sym};
use rustc_hash::FxHashSet;

impl Solver {
    pub fn is_constrained(&self, term: Cell) -> bool {
        self.record(term).is_some()
    }

    /// The record of a resolved variable, if it has one; an error unless the term is a variable or an integer.
    fn checked_record(&self, term: Cell) -> Fallible<Option<Var>> {
        let is_fit = term.is_var() || Int::of(&self.0.heap, term).is_some();
        if is_fit { Ok(self.record(term)) } else { Fault::Type("integer", term).into() }
    }

    pub fn domain_of(&self, term: Cell) -> Fallible<Domain> {
        let plain = || Int::of(&self.0.heap, term).map_or(Range::ALL, Range::only).into();
        Ok(self.checked_record(term)?.map_or_else(plain, |x| self.domain(x)))
    }

    /// The least value, the greatest, and how many there are.
    pub fn extent(&mut self, term: Cell) -> Fallible<[Cell; 3]> {
        Ok(match self.checked_record(term)? {
            Some(x) => [self.min_cell(x), self.max_cell(x), self.size(x).to_cell(&mut self.0.heap)],
            None if term.is_var() => [sym::INF, sym::SUP, sym::SUP].map(Cell::atom),
            None => [term, term, Cell::int(1)],
        })
    }

    /// The number of constraints on a variable that could still fail.
    pub fn degree_of(&self, term: Cell) -> Fallible<usize> {
        Ok(self.checked_record(term)?.map_or(0, |x| self.open_propagators(x).count()))
    }

    /// The newest come first. One that has the variable twice may come twice.
    pub(super) fn open_propagators(&self, x: Var) -> impl Iterator<Item = Propagator> {
        let is_open = move |own: Propagator, event: Event| match self.kind(own) {
            Kind::Dead => false,
            Kind::AllDistinct | Kind::Circuit if event == Event::Value => false,
            Kind::NotEqual | Kind::AllDifferent | Kind::AllDistinct => {
                self.variables(own).any(|other| other != x && !self.is_fixed(other))
            }
            _ => true,
        };
        let waiting = move |event| self.subscribers(x, event).filter(move |&own| is_open(own, event));
        [Event::Value, Event::Bounds, Event::Domain].into_iter().flat_map(waiting)
    }

    /// The goals that would constrain a new variable as the one with this record is. A constraint on several variables
    /// is given only for the first of them.
    pub fn goals(&mut self, record: Cell) -> Vec<Cell> {
        let x = Var(record);
        let (domain, mut seen, mut goals) = (self.domain(x), FxHashSet::default(), Vec::new());
        let open: Vec<_> = self.open_propagators(x).filter(|own| seen.insert(own.0)).collect();
        if open.is_empty() || domain != Range::ALL.into() {
            let domain = domain.to_term(&mut self.0.heap);
            goals.push(self.build("in", &[self.term(x), domain]));
        }
        for propagator in open.into_iter().rev() {
            if self.variables(propagator).find(|&own| !self.is_fixed(own)) == Some(x) {
                self.add_goals(propagator, &mut goals);
            }
        }
        goals
    }

    fn build(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        let name = self.0.symbols().intern(name);
        self.0.heap.compound(name, arguments)
    }

    fn add_goals(&mut self, propagator: Propagator, goals: &mut Vec<Cell>) {
        match (self.kind(propagator), &self.arguments(propagator).to_vec()[..]) {
            (Kind::NotEqual, [x, y, offsets @ ..]) => {
                for (_, offset) in offsets.iter().enumerate().filter(|(at, own)| !offsets[..*at].contains(own)) {
                    let sum = Linear::of(&[(1, Var(*x)), (-1, Var(*y))], -offset.as_int());
                    goals.push(self.comparison(sum, Relation::NotEqual));
                }
            }
            (Kind::AllDifferent, [count, all @ ..]) => {
                let mut open = all[..count.index()].to_vec();
                open.sort_unstable_by_key(|x| x.index());
                let terms: Vec<_> = open.into_iter().map(|x| self.term(Var(x))).collect();
                let list = self.0.heap.list(&terms);
                goals.push(self.build("all_different", &[list]));
            }
            _ => goals.push(self.goal(propagator)),
        }
    }

    fn goal(&mut self, propagator: Propagator) -> Cell {
        let terms: Vec<_> = self.variables(propagator).map(|x| self.term(x)).collect();
        let arguments = self.arguments(propagator).to_vec();
        let (name, parts) = match self.kind(propagator) {
            kind if kind.is_linear() => {
                let (sum, relation) = self.read_linear(propagator);
                let comparison = self.comparison(sum, relation);
                if !matches!(kind, Kind::Reified | Kind::LargeReified) {
                    return comparison;
                }
                ("#<==>", vec![comparison, terms[0]])
            }
            kind => {
                let heap = &mut self.0.heap;
                match kind {
                    Kind::IsValue => {
                        let name = if arguments[3] == Cell::int(1) { sym::FD_EQUAL } else { sym::FD_NOT_EQUAL };
                        ("#<==>", vec![heap.compound(name, &[terms[1], arguments[2]]), terms[0]])
                    }
                    Kind::IsIn => ("#<==>", vec![self.build("in", &[terms[1], arguments[2]]), terms[0]]),
                    Kind::Function => {
                        let function = Function(arguments[0].name());
                        ("#=", vec![heap.compound(function.0, &terms[usize::from(function.is_unary())..2]), terms[2]])
                    }
                    Kind::Apart => ("serialized", vec![heap.list(&terms), heap.list(&arguments[2..])]),
                    Kind::Distant => {
                        let difference = heap.compound(sym::MINUS, &terms);
                        ("#>=", vec![heap.compound(sym::ABS, &[difference]), arguments[2]])
                    }
                    Kind::Element => ("element", vec![terms[0], heap.list(&terms[2..]), terms[1]]),
                    Kind::Table => {
                        let tuple = heap.list(&terms);
                        ("tuples_in", vec![heap.list(&[tuple]), arguments[0]])
                    }
                    Kind::Cardinality => ("global_cardinality", self.cardinality_arguments(propagator)),
                    Kind::Cumulative => ("cumulative", self.cumulative_arguments(&terms, arguments[0])),
                    Kind::Circuit => ("circuit", vec![heap.list(&terms)]),
                    _ => ("all_distinct", vec![heap.list(&terms)]),
                }
            }
        };
        self.build(name, &parts)
    }

    fn cardinality_arguments(&mut self, propagator: Propagator) -> Vec<Cell> {
        let (counts, variables) = self.read_cardinality(propagator);
        let variables: Vec<_> = variables.into_iter().map(|x| self.term(x)).collect();
        let pairs: Vec<_> = counts.into_iter().map(|(key, count)| self.build("-", &[key, self.term(count)])).collect();
        vec![self.0.heap.list(&variables), self.0.heap.list(&pairs)]
    }

    fn cumulative_arguments(&mut self, terms: &[Cell], limit: Cell) -> Vec<Cell> {
        let task = |(number, task): (i64, &[Cell])| self.build("task", &[task, &[Cell::int(number)]].concat());
        let tasks: Vec<_> = (1..).zip(terms.chunks(4)).map(task).collect();
        let limit = self.build("limit", &[limit]);
        vec![self.0.heap.list(&tasks), self.0.heap.list(&[limit])]
    }

    /// Puts each term on the side where it is positive.
    fn comparison(&mut self, mut sum: Linear, relation: Relation) -> Cell {
        self.simplify(&mut sum);
        let has_side = |sign| sum.terms.iter().any(|(a, _)| a.sign() == sign);
        let is_strict = relation == Relation::AtMost && sum.constant == ONE && has_side(1) && has_side(-1);
        let names: [Sym; 2] = match relation {
            Relation::Equal => [sym::FD_EQUAL; 2],
            Relation::NotEqual => [sym::FD_NOT_EQUAL; 2],
            Relation::AtMost if is_strict => [sym::FD_LESS, sym::FD_GREATER],
            Relation::AtMost => [sym::FD_AT_MOST, sym::FD_AT_LEAST],
        };
        let (name, sum) = if has_side(1) { (names[0], sum) } else { (names[1], sum.negated()) };
        let constant = if is_strict { ZERO } else { -&sum.constant };
        let sides = [self.side(&sum, &ZERO), self.side(&sum.negated(), &constant)];
        self.0.heap.compound(name, &sides)
    }

    /// The sum of the positive terms and a constant.
    fn side(&mut self, sum: &Linear, constant: &Int) -> Cell {
        let mut whole = None;
        for (a, x) in sum.terms.iter().filter(|(a, _)| a.sign() > 0) {
            let (variable, heap) = (self.term(*x), &mut self.0.heap);
            let factor = a.to_cell(heap);
            let term = if *a == ONE { variable } else { heap.compound(sym::STAR, &[factor, variable]) };
            whole = Some(whole.map_or(term, |before| heap.compound(sym::PLUS, &[before, term])));
        }
        let heap = &mut self.0.heap;
        match whole {
            None => constant.to_cell(heap),
            Some(whole) if *constant == ZERO => whole,
            Some(whole) => {
                let size = constant.abs().to_cell(heap);
                heap.compound(if constant.sign() > 0 { sym::PLUS } else { sym::MINUS }, &[whole, size])
            }
        }
    }
}
