//! The two things that handlers need to say in assembly language.

/// The native stack pointer. It is zero on a processor that we do not know, so that there every handler returns to the loop.
#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer: usize;
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        pointer = 0;
    }
    pointer
}

/// Keeps the optimiser from turning a branch into a conditional move, or a short loop into a long one.
#[inline(always)]
pub fn opaque() {
    // SAFETY: there is no instruction in it.
    unsafe { std::arch::asm!("", options(nomem, nostack, preserves_flags)) };
}
