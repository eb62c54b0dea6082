//! Putting limits on time and calls in force. `engine/solving/limits.rs` says what a limit looks like.

use super::arguments::count;
use super::entry::{TableEntry, effect, speculative};

pub const TABLE: &[TableEntry] = &[
    speculative("$limits", 1).on_engine(|engine, a| Ok(engine.unify(a[0], engine.limits()))),
    speculative("$set_limits", 1).on_engine(|engine, a| {
        engine.set_limits(a[0]);
        engine.poll_soon();
        Ok(true)
    }),
    speculative("$allow_calls", 2).on_engine(|engine, a| {
        let calls = count(&engine.heap, a[1])?;
        engine.start_limit(a[0], calls as i64);
        Ok(true)
    }),
    effect("$allow_seconds", 2).on_engine(|engine, a| {
        let seconds = engine.evaluate(a[1])?.to_float();
        engine.start_limit(a[0], (seconds.max(0.0) * 1e6) as i64);
        Ok(true)
    }),
];
