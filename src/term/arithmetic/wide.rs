//! Integers of up to 128 bits, straight from cell to cell.
//!
//! Hash functions and random generators multiply words and then take a remainder. Their numbers are too large for a
//! cell, but as `BigInt`s most of the time would go to allocating them.

use crate::term::{Blob, Cell, Heap, Store, Sym, Tag, sym};

fn operand(store: &Store, term: Cell) -> Option<i128> {
    let term = store.resolve(term);
    if term.is(Tag::Int) {
        return Some(term.as_int().into());
    }
    let (header, magnitude) = match *term.is(Tag::Boxed).then(|| store.blob(term))? {
        [header, only] => (header, i128::from(only.bits())),
        [header, low, high] => (header, i128::from(i64::try_from(high.bits()).ok()?) << 64 | i128::from(low.bits())),
        _ => return None,
    };
    match header.blob_kind() {
        Blob::Positive => Some(magnitude),
        Blob::Negative => Some(-magnitude),
        _ => None,
    }
}

impl Heap {
    /// The result of a common binary function, if it and the operands are integers that fit.
    pub fn wide_result(&mut self, name: Sym, x: Cell, y: Cell) -> Option<Cell> {
        let (x, y) = (operand(self, x)?, operand(self, y)?);
        let result = match name {
            sym::PLUS => x.checked_add(y)?,
            sym::MINUS => x.checked_sub(y)?,
            sym::STAR => x.checked_mul(y)?,
            sym::INT_DIVIDE | sym::QUOTIENT => x.checked_div(y)?,
            sym::REM => x.checked_rem(y)?,
            sym::MOD if y > 0 => x.rem_euclid(y),
            sym::BIT_AND => x & y,
            sym::BIT_OR => x | y,
            sym::XOR => x ^ y,
            sym::SHIFT_RIGHT if (0..128).contains(&y) => x >> y,
            sym::SHIFT_LEFT if (0..127).contains(&y) => x.checked_mul(1 << y)?,
            _ => return None,
        };
        Some(self.wide_integer(result))
    }
}

#[cfg(test)]
mod tests {
    use crate::term::arithmetic::{binary, functions};
    use crate::term::{Heap, Number};
    use num_bigint::BigInt;

    #[test]
    fn it_makes_the_same_cells_as_big_arithmetic() {
        let powers = [0, 1, 5, 31, 32, 59, 60, 63, 64, 95, 96, 126, 127, 128].map(|bits| BigInt::from(1) << bits);
        let numbers = Vec::from_iter(powers.iter().flat_map(|power: &BigInt| [power - 1, power + 0, -power]));
        let mut compared = 0;
        for (name, _) in functions().filter(|function| function.1 == 2) {
            for (x, y) in numbers.iter().flat_map(|x| numbers.iter().map(move |y| (x, y))) {
                let (mut heap, x, y) = (Heap::default(), Number::from(x.clone()), Number::from(y.clone()));
                let cells = [heap.add_number(x.clone()), heap.add_number(y.clone())];
                let Some(own) = heap.wide_result(name, cells[0], cells[1]) else { continue };
                let wanted = heap.add_number(binary(name).unwrap()(x, y).ok().unwrap());
                assert!(heap.identical(own, wanted));
                compared += 1;
            }
        }
        assert!(compared > 10_000);
    }
}
