//! Integers of any size, with an infinity at each end for the bounds that a domain lacks.

use crate::term::control::afford;
use crate::term::{Cell, Heap, Number, Store, Tag, sym};
use num_bigint::BigInt;
use num_integer::{Integer, Roots};
use num_traits::{Signed, ToPrimitive};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Int {
    /// Below every integer.
    Inf,
    Small(i64),
    /// Always outside the range of `Small`.
    Big(Box<BigInt>),
    /// Above every integer.
    Sup,
}

use Int::{Big, Inf, Small, Sup};

pub const ZERO: Int = Small(0);
pub const ONE: Int = Small(1);

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Small)
    }
}

impl Int {
    /// The value of a resolved term, if it is an integer.
    #[inline(always)]
    pub fn of(store: &Store, term: Cell) -> Option<Int> {
        if term.is(Tag::Int) { Some(Small(term.as_int())) } else { Int::of_boxed(store, term) }
    }

    fn of_boxed(store: &Store, term: Cell) -> Option<Int> {
        match store.number(term)? {
            Number::Int(value) => Some(Small(value)),
            Number::Big(value) => Some(value.into()),
            _ => None,
        }
    }

    /// The same for a term that may also be `inf` or `sup`.
    #[inline]
    pub fn of_bound(store: &Store, term: Cell) -> Option<Int> {
        match term.is(Tag::Atom).then(|| term.name()) {
            Some(sym::INF) => Some(Inf),
            Some(sym::SUP) => Some(Sup),
            _ => Int::of(store, term),
        }
    }

    #[inline]
    pub fn to_cell(&self, heap: &mut Heap) -> Cell {
        match self {
            Inf => Cell::atom(sym::INF),
            Small(value) => heap.add_number(Number::Int(*value)),
            Big(value) => heap.add_number(Number::Big((**value).clone())),
            Sup => Cell::atom(sym::SUP),
        }
    }

    /// Its value, if that fits in a cell.
    #[inline]
    pub fn word(&self) -> Option<i64> {
        match *self {
            Small(value) if Cell::fits(value) => Some(value),
            _ => None,
        }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        matches!(self, Small(_) | Big(_))
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Inf => -1,
            Small(value) => value.signum(),
            Big(value) => 1 - 2 * i64::from(value.is_negative()),
            Sup => 1,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    fn big(&self) -> BigInt {
        match self {
            Small(value) => (*value).into(),
            Big(value) => (**value).clone(),
            Inf | Sup => unreachable!("an infinity has no digits"),
        }
    }

    fn infinity(sign: i64) -> Int {
        match sign.cmp(&0) {
            Ordering::Less => Inf,
            Ordering::Equal => ZERO,
            Ordering::Greater => Sup,
        }
    }

    /// Rounds down. An infinite divisor counts as a very large one. The divisor must not be zero.
    #[inline]
    pub fn floor_div(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(x), Small(y)) if *x != i64::MIN => Small(Integer::div_floor(x, y)),
            (Inf | Sup, _) => Int::infinity(self.sign() * divisor.sign()),
            (_, Inf | Sup) => Small((self.sign() * divisor.sign()).min(0)),
            _ => self.big().div_floor(&divisor.big()).into(),
        }
    }

    pub fn ceil_div(&self, divisor: &Int) -> Int {
        -&(-self).floor_div(divisor)
    }

    /// What `floor_div` leaves over. Both must be finite.
    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.floor_div(divisor) * divisor)
    }

    /// The quotient, if the division leaves nothing over.
    pub fn exact_div(&self, divisor: &Int) -> Option<Int> {
        Some(self.floor_div(divisor)).filter(|quotient| quotient * divisor == *self)
    }

    pub fn gcd(&self, other: &Int) -> Int {
        match (self.word(), other.word()) {
            (Some(x), Some(y)) => Small(x.gcd(&y)),
            _ => self.big().gcd(&other.big()).into(),
        }
    }

    /// The binary digits of a finite integer, without its sign.
    pub fn bits(&self) -> u64 {
        if let Small(value) = self { (64 - value.unsigned_abs().leading_zeros()).into() } else { self.big().bits() }
    }

    /// For a base that is not negative.
    pub fn power(&self, exponent: u32) -> Int {
        match self {
            Small(base) if let Some(power) = base.checked_pow(exponent) => Small(power),
            Sup if exponent == 0 => ONE,
            Sup => Sup,
            _ => {
                afford((self.bits() / 8 + 1).saturating_mul(exponent.into()) as usize);
                self.big().pow(exponent).into()
            }
        }
    }

    /// Rounds down. It must not be negative.
    pub fn root(&self, degree: u32) -> Int {
        match self {
            Small(value) => Small(value.nth_root(degree)),
            Big(value) => value.nth_root(degree).into(),
            Inf | Sup => Sup,
        }
    }

    #[inline(never)]
    fn slow_order(&self, other: &Int) -> Ordering {
        let rank = |own: &Int| match own {
            Small(_) => 0,
            Big(_) => own.sign(),
            Inf | Sup => 2 * own.sign(),
        };
        if let (Big(x), Big(y)) = (self, other) { x.cmp(y) } else { rank(self).cmp(&rank(other)) }
    }

    #[cold]
    fn slow_sum(&self, other: &Int) -> Int {
        match (self, other) {
            (Inf | Sup, _) => self.clone(),
            (_, Inf | Sup) => other.clone(),
            _ => (self.big() + other.big()).into(),
        }
    }

    #[cold]
    fn slow_product(&self, other: &Int) -> Int {
        if self.is_finite() && other.is_finite() {
            afford((self.bits() + other.bits()) as usize / 8);
            (self.big() * other.big()).into()
        } else {
            Int::infinity(self.sign() * other.sign())
        }
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline(always)]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Small(x), Small(y)) if let Some(sum) = x.checked_add(*y) => Small(sum),
            _ => self.slow_sum(other),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline(always)]
    fn sub(self, other: &Int) -> Int {
        match (self, other) {
            (Small(x), Small(y)) if let Some(difference) = x.checked_sub(*y) => Small(difference),
            _ => self.slow_sum(&-other),
        }
    }
}

/// Zero times an infinity is zero, since the infinity stands for some large integer.
impl Mul for &Int {
    type Output = Int;

    #[inline(always)]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Small(x), Small(y)) if let Some(product) = x.checked_mul(*y) => Small(product),
            _ => self.slow_product(other),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline(always)]
    fn neg(self) -> Int {
        match self {
            Small(value) if *value != i64::MIN => Small(-value),
            Inf => Sup,
            Sup => Inf,
            _ => (-self.big()).into(),
        }
    }
}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Int) -> Ordering {
        if let (Small(x), Small(y)) = (self, other) { x.cmp(y) } else { self.slow_order(other) }
    }
}

impl PartialOrd for Int {
    #[inline(always)]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
