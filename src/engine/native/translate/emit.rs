//! Shorthand for Cranelift's instructions. Every value is a 64-bit word, a condition or a float.

use super::Translator;
use crate::engine::native::fields::VectorFields;
use crate::engine::native::helpers::Helper;
use crate::term::Tag;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Block, BlockArg, InstBuilder, InstructionData, MemFlagsData, Signature, Value};
use cranelift_codegen::isa::CallConv;

pub fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

impl Translator<'_, '_> {
    pub fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    pub fn parameter(&mut self, block: Block) -> Value {
        self.cursor.func.dfg.append_block_param(block, I64)
    }

    pub fn jump(&mut self, block: Block, arguments: &[Value]) {
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.cursor.ins().jump(block, &arguments);
    }

    /// Goes on if the condition holds, and else to the block.
    pub fn unless(&mut self, condition: Value, otherwise: Block, arguments: &[Value]) {
        let (next, arguments) = (self.block(), Vec::from_iter(arguments.iter().copied().map(BlockArg::Value)));
        self.branch(condition, next, otherwise, &arguments);
        self.cursor.goto_bottom(next);
    }

    /// Goes to `usual` if the condition holds. Cranelift lets control fall into the second block of a branch, which is
    /// quicker than jumping, so the condition is turned round where that costs nothing.
    pub fn branch(&mut self, condition: Value, usual: Block, otherwise: Block, arguments: &[BlockArg]) {
        let dfg = &self.cursor.func.dfg;
        match dfg.value_def(condition).inst().map(|source| dfg.insts[source]) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                let opposite = self.is(left, cond.complement(), right);
                self.cursor.ins().brif(opposite, otherwise, arguments, usual, &[])
            }
            _ => self.cursor.ins().brif(condition, usual, &[], otherwise, arguments),
        };
    }

    /// Starts a loop with one variable. Returns the block to jump back to, and the variable.
    pub fn start_loop(&mut self, first: Value) -> (Block, Value) {
        let head = self.block();
        self.jump(head, &[first]);
        self.cursor.goto_bottom(head);
        (head, self.parameter(head))
    }

    pub fn word(&mut self, word: u64) -> Value {
        self.cursor.ins().iconst(I64, word as i64)
    }

    pub fn plus(&mut self, value: Value, amount: i64) -> Value {
        if amount == 0 { value } else { self.cursor.ins().iadd_imm_s(value, amount) }
    }

    pub fn is(&mut self, left: Value, relation: IntCC, right: Value) -> Value {
        self.cursor.ins().icmp(relation, left, right)
    }

    pub fn is_word(&mut self, left: Value, relation: IntCC, right: u64) -> Value {
        self.cursor.ins().icmp_imm_s(relation, left, right as i64)
    }

    /// Whether the bits under a mask are those of a pattern.
    pub fn has_bits(&mut self, cell: Value, mask: i64, pattern: i64) -> Value {
        let difference = self.plus(cell, -pattern);
        let bits = self.cursor.ins().band_imm_s(difference, mask);
        self.is_word(bits, IntCC::Equal, 0)
    }

    pub fn has_tag(&mut self, cell: Value, tag: Tag) -> Value {
        self.has_bits(cell, 7, tag as i64)
    }

    pub fn is_variable(&mut self, cell: Value) -> Value {
        // The two tags of variables are those whose low bits are 01.
        self.has_bits(cell, 3, 1)
    }

    pub fn is_immediate(&mut self, cell: Value) -> Value {
        // The tags of small integers and atoms are those whose low bits are 00.
        self.has_bits(cell, 3, 0)
    }

    pub fn load(&mut self, base: Value, offset: i64) -> Value {
        self.cursor.ins().load(I64, MemFlagsData::trusted(), base, offset as i32)
    }

    pub fn store(&mut self, base: Value, offset: i64, value: Value) {
        self.cursor.ins().store(MemFlagsData::trusted(), value, base, offset as i32);
    }

    pub fn store_word(&mut self, base: Value, offset: i64, word: u64) {
        let value = self.word(word);
        self.store(base, offset, value);
    }

    /// Loads, when the code runs, the word at an address that is known now. The place must outlive the code.
    pub fn load_at<T>(&mut self, place: &T) -> Value {
        let address = self.word(place as *const T as u64);
        self.load(address, 0)
    }

    pub fn engine(&mut self) -> Value {
        self.engine.unwrap_or_else(|| self.cursor.ins().get_pinned_reg(I64))
    }

    /// Loads the engine's field at one of the offsets in `fields`.
    pub fn field(&mut self, offset: usize) -> Value {
        let engine = self.engine();
        self.load(engine, offset as i64)
    }

    pub fn set_field(&mut self, offset: usize, value: Value) {
        let engine = self.engine();
        self.store(engine, offset as i64, value);
    }

    /// The address of an item of one of the engine's vectors.
    pub fn item(&mut self, vector: VectorFields, index: Value) -> Value {
        let (items, distance) =
            (self.field(vector.items), self.cursor.ins().imul_imm_s(index, vector.item_bytes as i64));
        self.cursor.ins().iadd(items, distance)
    }

    /// Turns a pointer, which is an offset into the heap, into an address. Its tag stays in the low bits.
    pub fn in_heap(&mut self, pointer: Value) -> Value {
        let heap = self.heap();
        self.cursor.ins().iadd(heap, pointer)
    }

    /// The cell at a position after the one that `pointer`, which has this tag, points at.
    pub fn cell(&mut self, pointer: Value, tag: Tag, position: usize) -> Value {
        let address = self.in_heap(pointer);
        self.load(address, position as i64 * 8 - tag as i64)
    }

    pub fn call_helper(&mut self, helper: Helper, left: Value, right: Value) -> Value {
        self.call_out(helper as usize, left, right)
    }

    /// Calls a helper with the engine, the heap's top and two words. The heap's address is loaded again afterwards,
    /// since the helper may have moved it.
    pub fn call_out(&mut self, function: usize, left: Value, right: Value) -> Value {
        let signature = self.cursor.func.import_signature(signature(CallConv::SystemV, 4, 1));
        let (address, arguments) = (self.word(function as u64), [self.engine(), self.top(), left, right]);
        let call = self.cursor.ins().call_indirect(signature, address, &arguments);
        (self.path.heap, self.path.compared) = (None, None);
        self.cursor.func.dfg.first_result(call)
    }
}
