//! Moving the unifications that a body starts with into the head, where switches can see them.
//!
//! ```text
//! noun(cat, S0, S) :- S0 = [cat|S].      noun(cat, [cat|S], S).
//! ```

use crate::ir::{Goal, Term};

/// Moves each that gives a value to an argument which is used nowhere else.
pub fn hoist_unifications(head: &mut [Term], body: &mut Vec<Goal>, variables: u32) {
    if !matches!(body.first(), Some(Goal::Unify(..))) {
        return;
    }
    let mut occurrences = vec![0; variables as usize];
    let count = &mut |variable| occurrences[variable as usize] += 1;
    for pattern in &*head {
        pattern.each_variable(count);
    }
    for goal in &*body {
        goal.each_variable(count);
    }
    let mut hoist = |goal: &Goal| {
        let (Goal::Unify(Term::Var(variable), value) | Goal::Unify(value, Term::Var(variable))) = goal else {
            return None;
        };
        let argument = head.iter_mut().find(|own| matches!(own, Term::Var(own) if own == variable))?;
        (occurrences[*variable as usize] == 2 && !matches!(value, Term::Var(_))).then(|| *argument = value.clone())
    };
    let hoisted = body.iter().map_while(&mut hoist).count();
    body.drain(..hoisted);
}
