//! The prices of a simulated computer, and how `--costs` sets them.

use std::str::FromStr;

/// Times are in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// The time for one instruction.
    pub instruction: f64,
    /// The time for a read or a write of a processor's own memory.
    pub local: f64,
    /// How long a read or a write of shared memory holds the bus.
    pub shared: f64,
    /// The share of the heap's reads and writes that go to shared memory.
    pub miss: f64,
    /// A processor's time for one cell that it copies, apart from the bus.
    pub copy: f64,
    /// The time until a message arrives, or until a sleeping processor wakes.
    pub message: f64,
    /// The time to take up another task or process.
    pub switch: f64,
    /// The share of its switching that an element of the OPAL machine leaves to a kernel coprocessor.
    pub coprocessor: f64,
    /// How much slower a processor computes while any other is busy.
    pub crowding: f64,
    /// The share by which the time of each step may randomly vary, up or down.
    pub jitter: f64,
}

impl Costs {
    /// A present-day computer, as `benches/calibrate` measured it. The bus is assumed to carry 64 GB a second.
    const MULTICORE: Costs = Costs {
        instruction: 0.48,
        local: 0.12,
        shared: 0.125,
        miss: 0.05,
        copy: 8.5,
        message: 11_000.0,
        switch: 8_500.0,
        coprocessor: 0.0,
        crowding: 0.045,
        jitter: 0.05,
    };

    /// The computer in the stack machine's paper. Frames are local, and the whole heap is behind one bus with no cache.
    const BUS: Costs = Costs {
        instruction: 1000.0,
        local: 100.0,
        shared: 400.0,
        miss: 1.0,
        copy: 200.0,
        message: 10_000.0,
        switch: 50_000.0,
        coprocessor: 0.0,
        crowding: 0.0,
        jitter: 0.05,
    };

    /// Each cost with its name and its greatest allowed value.
    fn fields(&mut self) -> [(&'static str, &mut f64, f64); 10] {
        const SECOND: f64 = 1e9;
        [
            ("instruction", &mut self.instruction, SECOND),
            ("local", &mut self.local, SECOND),
            ("shared", &mut self.shared, SECOND),
            ("miss", &mut self.miss, 1.0),
            ("copy", &mut self.copy, SECOND),
            ("message", &mut self.message, SECOND),
            ("switch", &mut self.switch, SECOND),
            ("coprocessor", &mut self.coprocessor, 1.0),
            ("crowding", &mut self.crowding, 100.0),
            ("jitter", &mut self.jitter, 1.0),
        ]
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let names = self.fields().map(|field| field.0).join(", ");
        let (_, field, most) =
            self.fields().into_iter().find(|field| field.0 == name).ok_or(format!("the costs are {names}"))?;
        let value = value.parse().ok().filter(|value| (0.0..=most).contains(value));
        *field = value.ok_or(format!("`{name}` must be a number from 0 to {most}"))?;
        Ok(())
    }
}

impl Default for Costs {
    fn default() -> Costs {
        Costs::MULTICORE
    }
}

/// Reads the name of a preset, changes to single costs, or both, as in `bus,shared=200`.
impl FromStr for Costs {
    type Err = String;

    fn from_str(text: &str) -> Result<Costs, String> {
        let mut costs = Costs::default();
        for (position, part) in text.split(',').map(str::trim).enumerate() {
            match (position, part, part.split_once('=')) {
                (0, "multicore", _) => {}
                (0, "bus", _) => costs = Costs::BUS,
                (_, _, Some((name, value))) => costs.set(name.trim(), value.trim())?,
                _ => return Err("expected `multicore` or `bus`, and then changes such as `,message=500`".to_owned()),
            }
        }
        Ok(costs)
    }
}
