//! Procedures with which an engine can solve any seed.
//!
//! A seed may start in the middle of a body, and an engine can only call whole procedures. So for each [`Entry`] a
//! nameless procedure is made on demand, which does just what is left to do from there.

use super::code::{Code, literals};
use super::messages::Entry;
use crate::engine::Program;
use crate::ir::horn::{Literal, Target};
use crate::ir::{Call, Callee, Condition, Goal, Linker, Outcome, ProcId, Procedure, Prune, Rule, Term, Var};
use crate::machines::catalogue::{define_nameless, define_recursive};
use crate::term::sym;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Fallbacks {
    program: Arc<Program>,
    known: Mutex<FxHashMap<Entry, ProcId>>,
}

impl Fallbacks {
    pub fn new(program: &Arc<Program>) -> Fallbacks {
        Fallbacks { program: program.clone(), known: Mutex::default() }
    }
}

impl Drop for Fallbacks {
    fn drop(&mut self) {
        for &id in self.known.get_mut().values() {
            self.program.define(id, None);
        }
    }
}

fn variables(numbers: impl IntoIterator<Item = Var>) -> Vec<Term> {
    numbers.into_iter().map(Term::Var).collect()
}

/// A procedure that calls `next` once for each item of a list. In Prolog it would be `own([X|_], X, Rest…) :-
/// next(Rest…).` and `own([_|Xs], X, Rest…) :- own(Xs, X, Rest…).`
fn each_item(arity: Var, own: ProcId, next: ProcId) -> Procedure {
    let rule = |item: Var, goal| {
        let head = [vec![Term::named(sym::DOT, variables([item, 0]))], variables(1..arity)].concat();
        Rule { head, body: vec![goal], variables: arity + 1, ..Rule::default() }
    };
    let call = |id, first| Goal::call(id, variables(first..arity), Outcome::None);
    Procedure::from(vec![rule(1, call(next, 2)), rule(arity, call(own, 0))])
}

/// Whether a call's last argument takes a value that it returns.
pub fn returns(callee: Callee, program: &Program) -> bool {
    match callee {
        Callee::Known(id) => program.procedure(id).heading.mode.is_some_and(|mode| mode.returns()),
        Callee::Closure { mode, .. } => mode.returns(),
    }
}

impl Target {
    /// Where in the same procedure a seed for this target starts. It is `None` for a call of another procedure.
    pub(super) fn entry(&self) -> Option<Entry> {
        match *self {
            Target::Call(_) => None,
            Target::Relation(relation) => Some(Entry::Or(relation)),
            Target::OneOf(relation) => Some(Entry::OneOf(relation)),
            Target::All(relation) => Some(Entry::All(relation)),
            Target::Fragment(number, _) => Some(Entry::Fragment(number)),
        }
    }
}

impl Code {
    /// The procedure that does the work of a seed with this entry, and takes the same arguments.
    pub fn fallback(&self, entry: Entry) -> ProcId {
        let known = self.fallbacks.known.lock().get(&entry).copied();
        let arity = |relation: usize| self.unit.horn.relations[relation][0].head.len() as Var;
        let call =
            |relation| Goal::call(self.fallback(Entry::Or(relation)), variables(0..arity(relation)), Outcome::None);
        let whole =
            |count: Var, body| vec![Rule { head: variables(0..count), body, variables: count, ..Rule::default() }];
        let rules = match (entry, known) {
            (_, Some(known)) => return known,
            (Entry::Or(0), _) => return self.unit.id,
            (Entry::Combinations(pc, 0), _) => return self.fallback(Entry::And(pc)),
            (Entry::Combinations(pc, lists), _) => {
                let count = 2 * lists + self.live[pc].len();
                let next = self.fallback(Entry::Combinations(pc, lists - 1));
                let id = define_recursive(&self.unit.program, count, |own| each_item(count as Var, own, next));
                return self.keep(entry, id);
            }
            (Entry::Fragment(number), _) => return self.unit.fragments[number],
            (Entry::Or(relation), _) => {
                let clauses = self.unit.horn.relations[relation].iter();
                clauses.map(|clause| self.rule(clause.head.clone(), literals(clause).collect())).collect()
            }
            (Entry::And(pc), _) => {
                let rest =
                    self.rest(pc).filter_map(|instruction| instruction.literal()).map(|index| self.literal(index));
                vec![self.rule(variables(self.live[pc].iter().copied()), rest.collect())]
            }
            (Entry::OneOf(relation), _) => {
                whole(arity(relation), vec![Goal::Test(Condition::Search(vec![call(relation)], Prune::All))])
            }
            (Entry::All(relation), _) => {
                let builtin = |name, arguments: Vec<Term>| {
                    let id = self.unit.program.builtin(name, arguments.len()).expect("it is built in");
                    Goal::call(id, arguments, Outcome::None)
                };
                let count = arity(relation);
                let collect = vec![call(relation), builtin("$bag_add", variables([count - 1])), Goal::Fail];
                let search = Condition::Search(Vec::new(), Prune::NothingInOrder);
                let close = vec![builtin("$bag_close", variables([count]))];
                whole(count + 1, vec![builtin("$bag_open", Vec::new()), Goal::If(search, collect, close)])
            }
        };
        self.keep(entry, define_nameless(&self.unit.program, Procedure::from(rules)))
    }

    /// Remembers the procedure for an entry, and returns it. If another element has made one meanwhile, that one is
    /// used.
    fn keep(&self, entry: Entry, id: ProcId) -> ProcId {
        let first = *self.fallbacks.known.lock().entry(entry).or_insert(id);
        if first != id {
            self.unit.program.define(id, None);
        }
        first
    }

    /// Turns Horn literals back into a rule of the core IR.
    fn rule(&self, head: Vec<Term>, literals: Vec<&Literal>) -> Rule {
        let (mut count, mut body) = (0, Vec::new());
        let terms = head.iter().chain(literals.iter().flat_map(|literal| &literal.arguments));
        for term in terms {
            term.each_variable(&mut |variable| count = count.max(variable + 1));
        }
        for literal in literals {
            let mut arguments = literal.arguments.clone();
            let callee = match literal.target {
                Target::Call(callee) => callee,
                ref local => Callee::Known(self.fallback(local.entry().expect("only a call has none"))),
            };
            let result = arguments.pop_if(|_| returns(callee, &self.unit.program));
            body.push(Goal::Call(Call {
                callee,
                arguments,
                result: result.as_ref().map_or(Outcome::None, |_| Outcome::Into(count)),
            }));
            body.extend(result.map(|result| Goal::Unify(Term::Var(count), result)));
            count += 1;
        }
        Rule { head, body, variables: count, ..Rule::default() }
    }
}
