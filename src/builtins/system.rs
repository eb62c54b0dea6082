//! Clocks, counters, chance and files.

use super::arguments::{atomic_text, integer, one_of};
use super::effect;
use super::text::deliver;
use super::world::world;
use crate::engine::Builtin;
use crate::prolog::Quotes;
use crate::term::control::check_interrupts;
use crate::term::{Cell, Fault, changing};
use std::path::Path;
use std::time::{Duration, Instant};

pub const TABLE: &[Builtin] = &[
    effect("$usage", 4, |engine, a| {
        let (cpu, wall) = (changing::cpu_time(), world(engine).0.started.elapsed());
        let values = [
            engine.heap.float(cpu.as_secs_f64()),
            engine.heap.float(wall.as_secs_f64()),
            Cell::count(engine.calls() as usize),
            Cell::count(engine.bytes()),
        ];
        Ok(a.iter().zip(values).all(|(&result, value)| engine.unify(result, value)))
    }),
    effect("get_time", 1, |engine, a| {
        let now = engine.heap.float(changing::time_of_day().as_secs_f64());
        Ok(engine.unify(a[0], now))
    }),
    effect("sleep", 1, |engine, a| {
        let (start, length) = (Instant::now(), engine.evaluate(a[0])?.to_float());
        while start.elapsed().as_secs_f64() < length {
            check_interrupts();
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(true)
    }),
    effect("$seed", 1, |engine, a| {
        let is_random = one_of(engine, a[0], &["random"]).is_some();
        changing::seed(if is_random { fastrand::u64(..) } else { integer(&engine.heap, a[0])? as u64 });
        Ok(true)
    }),
    effect("getenv", 2, |engine, a| {
        let value = std::env::var(&*atomic_text(engine, a[0])?);
        value.map_or(Ok(false), |value| deliver(engine, Quotes::Atom, &value, a[1]))
    }),
    effect("exists_file", 1, |engine, a| Ok(Path::new(&*atomic_text(engine, a[0])?).is_file())),
    effect("delete_file", 1, |engine, a| match std::fs::remove_file(&*atomic_text(engine, a[0])?) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Fault::Existence("file", a[0]).into(),
        Err(_) => Fault::Permission("delete", "file", a[0]).into(),
    }),
];
