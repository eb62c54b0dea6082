//! Asking for large pages behind the vectors that hold terms.

/// Asks for large pages behind a large vector. Filling it by 4 KB pages would spend more time in page faults than in
/// the filling.
pub fn prefer_large_pages<T>(items: &mut Vec<T>) {
    advise(items.as_mut_ptr().cast(), items.capacity() * size_of::<T>(), 8 << 20);
}

/// The same for a hash table. All of that is used, so large pages waste nothing, and they make each search quicker.
pub fn prefer_large_pages_at_random<T>(items: &[T]) {
    advise(items.as_ptr().cast_mut().cast(), size_of_val(items), 2 << 20);
}

fn advise(start: *mut u8, bytes: usize, least: usize) {
    const PAGE: usize = 4096;
    let before = start as usize % PAGE;
    #[cfg(target_os = "linux")]
    if bytes >= least
        && let Some(page) = std::ptr::NonNull::new(start.wrapping_sub(before).cast())
    {
        use nix::sys::mman::{MmapAdvise, madvise};
        // SAFETY: this advice changes no contents. It covers whole pages, so that the mapping is not
        // split, which would make growing it a copy.
        let _ = unsafe { madvise(page, (before + bytes).next_multiple_of(PAGE), MmapAdvise::MADV_HUGEPAGE) };
    }
}
