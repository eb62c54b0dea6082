//! Asking for large pages behind the vectors that hold terms.

/// Asks for large pages behind a large vector. Filling it by 4 KB pages would spend more time in page faults than in
/// the filling.
pub fn prefer_large_pages<T>(items: &mut Vec<T>) {
    const PAGE: usize = 4096;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    let before = start as usize % PAGE;
    #[cfg(target_os = "linux")]
    if bytes >= 8 << 20
        && let Some(page) = std::ptr::NonNull::new(start.wrapping_sub(before).cast())
    {
        use nix::sys::mman::{MmapAdvise, madvise};
        // SAFETY: this advice changes no contents. It covers whole pages, so that the mapping is not
        // split, which would make growing it a copy.
        let _ = unsafe { madvise(page, (before + bytes).next_multiple_of(PAGE), MmapAdvise::MADV_HUGEPAGE) };
    }
}
