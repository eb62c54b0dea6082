//! What a generator does each time that backtracking comes back to it: resume a consumer, complete, or suspend.

use super::calls::{Cells, TARGETS};
use super::evaluation::Position;
use super::space::{Address, Size};
use super::well_founded::Truth;
use crate::engine::Engine;
use crate::term::Fallible;

impl Engine {
    pub(in crate::engine) fn go_on_generating(&mut self) -> Fallible<bool> {
        let evaluation = &mut self.tabling.evaluation;
        if evaluation.ahead.is_some_and(|ahead| ahead.must_start_again) {
            return self.start_again();
        }
        let is_leader = evaluation.is_led_by_innermost();
        if is_leader && let Some((table, consumer)) = evaluation.next_consumer() {
            return self.start_feeding(table, consumer);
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
