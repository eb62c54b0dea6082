//! What a generator does each time that backtracking comes back to it: resume a consumer, complete, or suspend.

use super::calls::{Cells, Polarity, TARGETS};
use super::continuation::Thawed;
use super::delays::Literal;
use super::evaluation::{Consumer, Incomplete, Position};
use super::space::{Address, Size};
use super::well_founded::Truth;
use crate::engine::Engine;
use crate::term::{Fallible, sym};

impl Engine {
    pub(in crate::engine) fn go_on_generating(&mut self) -> Fallible<bool> {
        let evaluation = &mut self.tabling.evaluation;
        if evaluation.ahead.is_some_and(|ahead| ahead.must_start_again) {
            return self.start_again();
        }
        let is_leader = evaluation.is_led_by_innermost();
        if is_leader && let Some((table, consumer, answer)) = evaluation.next_delivery() {
            return Ok(self.deliver(table, consumer, answer));
        } else if is_leader && let Some((table, consumer)) = evaluation.next_negation() {
            return Ok(self.delay_negation(table, &consumer));
        }
        let generator = evaluation.innermost();
        let (position, height, polarity) = (generator.table, generator.height, generator.polarity);
        let subgoal = evaluation.tables[position].subgoal;
        let targets = Cells::from_slice(self.heap.arguments(self.slot(TARGETS)));
        if !is_leader {
            self.tabling.evaluation.hand_over();
            self.cut(height);
            return self.wait_for(position, &targets, polarity);
        }
        let Some(table) = self.publish_component() else { return Ok(self.start_again_in_turn()) };
        self.tabling.evaluation.close(self.tabling.evaluation.generators.len() - 1);
        self.cut(height);
        Ok(self.return_answers(subgoal, table, &targets, polarity))
    }

    #[inline]
    fn deliver(&mut self, table: Position, number: usize, answer: u32) -> bool {
        self.revise_known_terms();
        let (evaluation, terms, heap) = (&mut self.tabling.evaluation, &mut self.tabling.terms, &mut self.heap);
        evaluation.current = evaluation.consumer(table, number).owner;
        terms.start_row();
        let mut values = Cells::new();
        for &word in evaluation.tables[table].answers.row(answer) {
            values.push(terms.build(heap, word));
        }
        let mut thawed = Thawed::default();
        thawed.fill(&evaluation.consumer(table, number).continuation, &values, terms, heap);
        if !self.resume(&thawed, &values) {
            return false;
        }
        if self.tabling.evaluation.conditions.has(table, answer) {
            let goal = self.delayed_goal(self.tabling.evaluation.tables[table].subgoal, &values, Polarity::Positive);
            self.delay(Literal::Answer(table, answer), goal);
        }
        if self.program.debugger.is_on() {
            let Incomplete { subgoal, predicate, .. } = self.tabling.evaluation.tables[table];
            let answer = self.goal_of(subgoal, &values);
            self.watch_resumption(self.program.tables.get(predicate).own, answer);
        }
        self.count_as_call();
        true
    }

    /// Nothing else can tell whether the table has an answer, so its negation is supposed to hold for now.
    fn delay_negation(&mut self, table: Position, consumer: &Consumer) -> bool {
        self.revise_known_terms();
        self.tabling.evaluation.current = consumer.owner;
        let mut thawed = Thawed::default();
        thawed.fill(&consumer.continuation, &[], &mut self.tabling.terms, &mut self.heap);
        self.resume(&thawed, &[]);
        let goal = self.delayed_goal(self.tabling.evaluation.tables[table].subgoal, &[], Polarity::Negative);
        self.delay(Literal::NoAnswer(table), goal);
        self.count_as_call();
        true
    }

    /// Consumers can feed one another for ever with no call, and limits are looked at only in calls.
    #[inline]
    fn count_as_call(&mut self) {
        if self.dispatch.fuel > 0 {
            self.dispatch.fuel -= 1;
        } else {
            self.enter(self.program.hook(sym::POLL, 0), &[]);
        }
    }

    /// Moves the leader's tables to the space, and returns its own. `None` if they were filled ahead in vain.
    fn publish_component(&self) -> Option<Address> {
        let evaluation = &self.tabling.evaluation;
        let (first, truths) = (evaluation.innermost().table, evaluation.decide_conditions());
        let mut writer = self.tabling.terms.space.writer();
        // Whoever drops tables has counted a change before taking the lock.
        if evaluation.ahead.is_some_and(|ahead| ahead.changes != self.program.changes()) {
            return None;
        }
        let publish = |position: Position| {
            let (subgoal, answers) = (evaluation.tables[position].subgoal, &evaluation.tables[position].answers);
            let (count, width) = (answers.count() as usize, answers.width());
            if truths.is_empty() {
                let rows = answers.words().iter().copied();
                return writer.publish(subgoal, Size { count, true_count: count, width }, rows);
            }
            let truth = |answer| truths.get(&(position, answer)).copied().unwrap_or(Truth::True);
            let with = |wanted| (0..answers.count()).filter(move |&answer| truth(answer) == wanted);
            let kept = with(Truth::True).chain(with(Truth::Undefined));
            let size = Size { count: kept.clone().count(), true_count: with(Truth::True).count(), width };
            writer.publish(subgoal, size, kept.flat_map(|answer| answers.row(answer)).copied())
        };
        (first..evaluation.tables.len()).rev().map(publish).last()
    }
}
