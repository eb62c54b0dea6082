//! What the process can learn from around it: clocks, counters, random seeds, environment variables and files.

use super::arguments::{atomic_text, integer, one_of};
use super::entry::{TableEntry, effect};
use super::text::deliver;
use crate::platform::{environment, files};
use crate::prolog::Quotes;
use crate::term::control::check_interrupts;
use crate::term::{Cell, Fault, changing};
use std::path::Path;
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
        while start.elapsed().as_secs_f64() < length {
            check_interrupts();
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(true)
    }),
    effect("$seed", 1).on_engine(|engine, a| {
        let is_random = one_of(engine, a[0], &["random"]).is_some();
        changing::seed(if is_random { fastrand::u64(..) } else { integer(&engine.heap, a[0])? as u64 });
        Ok(true)
    }),
    effect("getenv", 2).on_engine(|engine, a| {
        let value = environment::variable(&atomic_text(engine, a[0])?);
        value.map_or(Ok(false), |value| deliver(engine, Quotes::Atom, &value, a[1]))
    }),
    effect("exists_file", 1).on_engine(|engine, a| Ok(files::is_file(Path::new(&*atomic_text(engine, a[0])?)))),
    effect("delete_file", 1).on_engine(|engine, a| match files::remove(Path::new(&*atomic_text(engine, a[0])?)) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Fault::Existence("file", a[0]).into(),
        Err(_) => Fault::Permission("delete", "file", a[0]).into(),
    }),
];
