//! An engine's incomplete tables, and the order in which their consumers are resumed.
//!
//! The tables lie on the *completion stack*, oldest first, and are named by their positions there. Components are found
//! as in Tarjan's algorithm: each generator notes the oldest table that anything in it has waited for.

use super::answers::Answers;
use super::batch::Batch;
use super::continuation::Continuation;
use super::delays::Conditions;
use super::space::{Address, Word};
use super::{Polarity, TabledId};
use crate::term::Sym;
use crate::term::control::reserve;
use rustc_hash::FxHashMap;

pub type Position = usize;

/// Roughly, what an answer takes beside its words.
const ANSWER_BYTES: usize = 12;

pub struct Incomplete {
    pub subgoal: Address,
    pub predicate: TabledId,
    pub answers: Answers,
    consumers: Vec<Consumer>,
    /// The consumers before this one have read all the answers, or are about to.
    first_behind: u32,
    is_queued: bool,
    /// Whether the subgoal is ground and known to be true, so that nothing more can be learnt of it.
    pub is_settled: bool,
    pub is_incremental: bool,
    bytes: usize,
}

pub struct Consumer {
    /// The table that it finds answers for.
    pub owner: Position,
    read: u32,
    pub continuation: Continuation,
}

/// A call that is filling a table.
pub struct Generator {
    pub table: Position,
    /// The height of its choice point.
    pub height: usize,
    pub polarity: Polarity,
    /// The oldest table that it, or any call in it, has waited for.
    oldest: Position,
    /// The table that its caller works for.
    caller: Position,
    /// The lengths that the queue, the negations and the conditions had when it began. What lies beyond is its own.
    queue_start: usize,
    negations_start: usize,
    pub conditions_start: usize,
    /// The next entry of the queue.
    queue_next: usize,
    /// The table whose answers it is handing out, and the consumer that is getting them.
    serving: Option<(u32, u32)>,
}

#[derive(Default)]
pub struct Evaluation {
    pub tables: Vec<Incomplete>,
    positions: FxHashMap<Address, u32>,
    pub generators: Vec<Generator>,
    /// The table that the running code works for, if there is a generator.
    pub current: Position,
    /// The tables that have answers for a consumer. First in, first out keeps shortest paths from being found late.
    queue: Vec<Position>,
    /// The calls of `tnot/1` that wait, each with its table.
    negations: Vec<(Position, Consumer)>,
    pub conditions: Conditions,
    /// Its answers are all for the innermost generator's component.
    pub batch: Batch,
    /// `None` if the outermost generator began with the turn.
    pub ahead: Option<super::ahead::Ahead>,
    /// The bytes that all spaces had when the outermost generator began.
    pub space_before: usize,
    /// The bytes of the answers and the consumers.
    bytes: usize,
}

impl Evaluation {
    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.generators.is_empty()
    }

    pub fn innermost(&self) -> &Generator {
        self.generators.last().expect("a table is being filled")
    }

    fn innermost_mut(&mut self) -> &mut Generator {
        self.generators.last_mut().expect("a table is being filled")
    }

    /// The subgoal that the running code works for, if that is incremental.
    #[inline(always)]
    pub fn incremental_subgoal(&self) -> Option<Address> {
        self.tables.get(self.current).filter(|table| table.is_incremental).map(|table| table.subgoal)
    }

    #[inline]
    pub fn position_of(&self, subgoal: Address) -> Option<Position> {
        self.positions.get(&subgoal).map(|&position| position as Position)
    }

    /// Adds a table, and a generator whose choice point will be at this height.
    pub fn open(&mut self, table: Incomplete, height: usize, polarity: Polarity) -> Position {
        self.empty_batch();
        reserve(&mut self.tables, 1);
        reserve(&mut self.generators, 1);
        let position = self.tables.len();
        self.positions.insert(table.subgoal, position as u32);
        self.tables.push(table);
        self.generators.push(Generator {
            table: position,
            height,
            polarity,
            oldest: position,
            caller: std::mem::replace(&mut self.current, position),
            queue_start: self.queue.len(),
            negations_start: self.negations.len(),
            conditions_start: self.conditions.len(),
            queue_next: self.queue.len(),
            serving: None,
        });
        position
    }

    pub fn charge(&mut self, table: Position, bytes: usize) {
        self.tables[table].bytes += bytes;
        self.bytes += bytes;
    }

    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.tables) + size_of_val(&*self.generators) + 16 * self.positions.len()
    }

    #[inline]
    fn enqueue(&mut self, position: Position) {
        let table = &mut self.tables[position];
        if !table.consumers.is_empty() && !std::mem::replace(&mut table.is_queued, true) {
            self.queue.push(position);
        }
    }

    /// Adds an answer with a new key, which has this hash, and returns its number.
    #[inline]
    pub fn add_new_answer(&mut self, table: Position, row: &[Word], hash: u64) -> u32 {
        let answer = self.tables[table].answers.add(row, hash);
        self.announce(table, size_of_val(row));
        answer
    }

    /// A table has a new answer of this size, or a better one.
    #[inline]
    pub fn announce(&mut self, table: Position, bytes: usize) {
        self.charge(table, bytes + ANSWER_BYTES);
        self.tables[table].first_behind = 0;
        self.enqueue(table);
    }

    /// Has the running code wait for a table.
    pub fn suspend(&mut self, table: Position, polarity: Polarity, continuation: Continuation) {
        let generator = self.innermost_mut();
        generator.oldest = generator.oldest.min(table);
        self.charge(self.current, size_of::<Consumer>() + continuation.bytes());
        let consumer = Consumer { owner: self.current, read: 0, continuation };
        if polarity == Polarity::Negative {
            return self.negations.push((table, consumer));
        }
        let Incomplete { answers, consumers, .. } = &mut self.tables[table];
        answers.expect_consumer();
        // Most tables have just one.
        consumers.reserve_exact(usize::from(consumers.is_empty()));
        consumers.push(consumer);
        if answers.count() > 0 {
            self.enqueue(table);
        }
    }

    pub fn is_led_by_innermost(&self) -> bool {
        self.innermost().oldest >= self.innermost().table
    }

    /// For a leader: a table, and one of its consumers that has not had all its answers.
    #[inline]
    pub fn next_consumer(&mut self) -> Option<(Position, usize)> {
        self.empty_batch();
        loop {
            let Some((table, number)) = self.innermost().serving else {
                self.serve_next_table()?;
                continue;
            };
            let own = &self.tables[table as Position];
            let consumer = own.consumers.get(number as usize);
            if consumer.is_some_and(|it| own.answers.has_more(it.read) && !self.tables[it.owner].is_settled) {
                return Some((table as Position, number as usize));
            }
            self.innermost_mut().serving = consumer.map(|_| (table, number + 1));
        }
    }

    /// The next answer of a table for one of its consumers.
    #[inline(always)]
    pub fn next_answer(&mut self, table: Position, consumer: usize) -> Option<u32> {
        loop {
            let Incomplete { answers, consumers, .. } = &mut self.tables[table];
            let answer = answers.next(&mut consumers[consumer].read);
            if answer.is_some() || !self.empty_batch() {
                return answer;
            }
        }
    }

    #[inline]
    fn serve_next_table(&mut self) -> Option<()> {
        let leader = self.generators.last_mut()?;
        let position = *self.queue.get(leader.queue_next)?;
        leader.queue_next += 1;
        if leader.queue_next - leader.queue_start > self.queue.len() - leader.queue_next {
            self.queue.drain(leader.queue_start..leader.queue_next);
            leader.queue_next = leader.queue_start;
        }
        let table = &mut self.tables[position];
        leader.serving = Some((position as u32, table.first_behind));
        (table.is_queued, table.first_behind) = (false, table.consumers.len() as u32);
        Some(())
    }

    pub fn consumer(&self, table: Position, number: usize) -> &Consumer {
        &self.tables[table].consumers[number]
    }

    pub fn has_true_answer(&self, table: Position) -> bool {
        (0..self.tables[table].answers.count()).any(|answer| !self.conditions.has(table, answer))
    }

    /// For a leader that has nothing else to do: a negation that has not failed, and so must be delayed.
    pub fn next_negation(&mut self) -> Option<(Position, Consumer)> {
        while self.negations.len() > self.innermost().negations_start {
            let (table, consumer) = self.negations.pop()?;
            if !self.has_true_answer(table) && !self.tables[consumer.owner].is_settled {
                return Some((table, consumer));
            }
        }
        None
    }

    /// Takes off the innermost generator, which is no leader. The one around it inherits its tables and its work.
    pub fn hand_over(&mut self) {
        self.empty_batch();
        let Some(generator) = self.generators.pop() else { return };
        self.queue.drain(generator.queue_start..generator.queue_next);
        self.current = generator.caller;
        if let Some((table, _)) = generator.serving {
            self.tables[table as Position].first_behind = 0;
            self.enqueue(table as Position);
        }
        let outer = self.innermost_mut();
        outer.oldest = outer.oldest.min(generator.oldest);
    }

    /// Takes off a generator, those inside it, and all that they have made.
    pub fn close(&mut self, depth: usize) {
        let Generator { table: first, caller, queue_start, negations_start, conditions_start, .. } =
            self.generators[depth];
        let oldest = self.generators[depth..].iter().fold(first, |oldest, generator| oldest.min(generator.oldest));
        self.generators.truncate(depth);
        self.batch.clear();
        for table in self.tables.drain(first..) {
            self.positions.remove(&table.subgoal);
            self.bytes -= table.bytes;
        }
        // After an exception, older tables may have consumers that worked for these. They were added last.
        for table in &mut self.tables[oldest..] {
            while table.consumers.pop_if(|consumer| consumer.owner >= first).is_some() {}
            table.first_behind = table.first_behind.min(table.consumers.len() as u32);
        }
        for _ in self.queue.extract_if(queue_start.., |table| *table >= first) {}
        self.negations.truncate(negations_start);
        self.conditions.truncate(conditions_start);
        self.current = caller;
        if let Some(outer) = self.generators.last_mut() {
            outer.oldest = outer.oldest.min(oldest);
        } else {
            self.ahead = None;
            if self.tables.capacity() > 1024 {
                *self = Evaluation::default();
            }
        }
    }

    pub fn continuations(&self) -> impl Iterator<Item = &Continuation> {
        let negations = self.negations.iter().map(|(_, consumer)| consumer);
        self.tables.iter().flat_map(|table| &table.consumers).chain(negations).map(|consumer| &consumer.continuation)
    }

    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        let words = self.tables.iter().flat_map(|table| table.answers.words()).chain(&self.batch.words);
        for symbol in words.filter_map(|word| word.symbol()) {
            visit(symbol);
        }
        for continuation in self.continuations() {
            continuation.each_symbol(visit);
        }
    }
}

impl Incomplete {
    pub fn new(subgoal: Address, predicate: TabledId, answers: Answers, is_incremental: bool) -> Incomplete {
        let (consumers, first_behind, is_queued, is_settled, bytes) = Default::default();
        Incomplete {
            subgoal,
            predicate,
            answers,
            consumers,
            first_behind,
            is_queued,
            is_settled,
            is_incremental,
            bytes,
        }
    }
}
