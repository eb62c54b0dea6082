//! From Cranelift's code to executable memory.

use super::STACK_PER_CALL;
use crate::platform::memory::{ExecutablePages, WritablePages};
use cranelift_codegen::Context;
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use std::cell::RefCell;
use std::sync::LazyLock;

const PAGE: usize = 4096;
const CACHE_LINE: usize = 64;

static TARGET: LazyLock<Option<OwnedTargetIsa>> = LazyLock::new(|| {
    let mut flags = settings::builder();
    let checks = if cfg!(debug_assertions) { "true" } else { "false" };
    for (name, value) in [
        ("opt_level", "speed"),
        ("enable_verifier", checks),
        ("enable_alias_analysis", "false"),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
});

thread_local! {
    static CONTEXT: RefCell<Context> = RefCell::new(Context::new());
}

/// Machine code that runs at any address.
pub struct MachineCode(Vec<u8>);

/// `None` if this processor is not supported, or the code is unfit to use. The interpreter then goes on with the work.
pub fn compile(function: Function) -> Option<MachineCode> {
    let target = TARGET.as_deref()?;
    CONTEXT.with_borrow_mut(|context| {
        context.clear();
        context.func = function;
        let outcome = context.compile(target, &mut ControlPlane::default());
        debug_assert!(outcome.is_ok(), "{outcome:?}");
        let buffer = &outcome.ok()?.buffer;
        let mut bytes = buffer.data().to_vec();
        // The only function that a piece calls by name is itself, so each relocation is a distance to its own start.
        for relocation in buffer.relocs() {
            if relocation.kind != Reloc::X86CallPCRel4 {
                return None;
            }
            let distance = i32::try_from(relocation.addend - i64::from(relocation.offset)).ok()?;
            bytes[relocation.offset as usize..][..4].copy_from_slice(&distance.to_le_bytes());
        }
        let frame = buffer.frame_layout()?.frame_to_fp_offset as usize;
        (frame <= STACK_PER_CALL / 2).then_some(MachineCode(bytes))
    })
}

/// Pages that are never writable and executable at once.
pub struct Executable {
    _pages: ExecutablePages,
}

impl Executable {
    /// Also returns the address of each piece. `seed` varies where the pieces start in their pages, so that the code of
    /// different procedures does not all compete for the same cache lines.
    pub fn new<'a>(
        pieces: impl Iterator<Item = &'a MachineCode> + Clone,
        seed: usize,
    ) -> std::io::Result<(Executable, Vec<usize>)> {
        let size = |piece: &MachineCode| piece.0.len().next_multiple_of(CACHE_LINE);
        let total: usize = pieces.clone().map(size).sum();
        let mut pages = WritablePages::new(total.next_multiple_of(PAGE))?;
        let mut offset = seed * 37 % ((pages.len() - total) / CACHE_LINE + 1) * CACHE_LINE;
        let mut addresses = Vec::new();
        for piece in pieces {
            pages[offset..][..piece.0.len()].copy_from_slice(&piece.0);
            addresses.push(pages.as_ptr() as usize + offset);
            offset += size(piece);
        }
        Ok((Executable { _pages: pages.make_executable()? }, addresses))
    }
}
