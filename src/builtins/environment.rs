//! What the process can learn from around it: clocks, counters and random seeds.

use super::arguments::{integer, one_of};
use super::entry::{TableEntry, effect};
use crate::term::control::check_interrupts;
use crate::term::{Cell, changing};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

pub const TABLE: &[TableEntry] = &[
    effect("$usage", 4).on_system(|cx, engine, a| {
        let cpu = changing::cpu_time();
        let wall = cx.system.started.elapsed();
        let values = [
            engine.heap.float(cpu.as_secs_f64()),
            engine.heap.float(wall.as_secs_f64()),
            Cell::count(engine.calls() as usize),
            Cell::count(engine.bytes()),
        ];
        Ok(a.iter().zip(values).all(|(&result, value)| engine.unify(result, value)))
    }),
    effect("get_time", 1).on_engine(|engine, a| {
        let now = engine.heap.float(changing::time_of_day().as_secs_f64());
        Ok(engine.unify(a[0], now))
    }),
    effect("sleep", 1).on_engine(|engine, a| {
        let start = Instant::now();
        let length = engine.evaluate(a[0])?.to_float();
        engine.charge_for_sleep(length);
        while start.elapsed().as_secs_f64() < length {
            check_interrupts();
            engine.check_limits()?;
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(true)
    }),
    effect("$seed", 1).on_system(|cx, engine, a| {
        let is_random = one_of(engine, a[0], &["random"]).is_some();
        changing::seed(if is_random { fastrand::u64(..) } else { integer(&engine.heap, a[0])? as u64 });
        cx.system.has_chosen_seed.store(!is_random, Relaxed);
        Ok(true)
    }),
];
