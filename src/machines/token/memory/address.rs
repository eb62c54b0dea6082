//! Addresses of instructions. An address is one word, so that tokens and frames stay small.
//!
//! Each instruction is stored with its place in its procedure's code, which lets a jump check its bounds.

use crate::machines::token::code::Instruction;
use std::marker::PhantomData;
use std::ptr::NonNull;

/// The distance from one instruction to another.
pub type Offset = isize;

struct Slot {
    /// This slot is at `index` in an array of `count` slots.
    index: u32,
    count: u32,
    instruction: Instruction,
}

/// The code of one procedure.
pub struct Instructions(Box<[Slot]>);

/// Points at a slot, and may reach all of the array that the slot is in.
#[derive(Clone, Copy)]
pub struct Address<'c>(NonNull<Slot>, PhantomData<&'c [Slot]>);

// SAFETY: an address is a shared borrow of some slots, and those are `Sync`.
unsafe impl<'c> Send for Address<'c> where &'c Instruction: Send {}
// SAFETY: as above.
unsafe impl<'c> Sync for Address<'c> where &'c Instruction: Sync {}

impl Instructions {
    pub fn new(instructions: Vec<Instruction>) -> Instructions {
        let count = u32::try_from(instructions.len()).expect("no procedure is that large");
        Instructions((0..).zip(instructions).map(|(index, instruction)| Slot { index, count, instruction }).collect())
    }

    pub fn entry(&self) -> Address<'_> {
        Address::first_of(&self.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Instruction> {
        self.0.iter().map(|slot| &slot.instruction)
    }
}

impl<'c> Address<'c> {
    #[inline(always)]
    fn first_of(slots: &'c [Slot]) -> Address<'c> {
        assert!(!slots.is_empty());
        Address(NonNull::from(slots).cast(), PhantomData)
    }

    /// The address of a lone `RETURN`.
    #[inline(always)]
    pub fn of_return() -> Address<'c> {
        static RETURN: [Slot; 1] = [Slot { index: 0, count: 1, instruction: Instruction::Return }];
        Address::first_of(&RETURN)
    }

    #[inline(always)]
    fn slot(self) -> &'c Slot {
        // SAFETY: `first_of` and `offset` make only addresses inside an array that is borrowed for `'c`.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn instruction(self) -> &'c Instruction {
        &self.slot().instruction
    }

    #[inline(always)]
    pub fn offset(self, offset: Offset) -> Address<'c> {
        let slot = self.slot();
        assert!((slot.index as usize).wrapping_add_signed(offset) < slot.count as usize, "a jump leaves its procedure");
        // SAFETY: the target has just been checked to lie in the same array.
        Address(unsafe { self.0.offset(offset) }, PhantomData)
    }
}
