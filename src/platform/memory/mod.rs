//! Memory: how much the process may have, how much it uses, and pages of special kinds.

mod control_groups;
#[cfg(native_code)]
mod executable;
#[expect(unsafe_code, reason = "madvise takes a raw pointer")]
mod large_pages;

#[cfg(native_code)]
pub use executable::{ExecutablePages, WritablePages};
pub use large_pages::{prefer_large_pages, prefer_large_pages_at_random};

use nix::sys::resource::{Resource, getrlimit};
use nix::unistd::{SysconfVar, sysconf};

/// What is assumed to be installed if the system does not say.
const ASSUMED_BYTES: usize = 8 << 30;

/// The bytes of memory that the computer has, or fewer if a container or a batch system allows fewer.
pub fn available() -> usize {
    installed().unwrap_or(ASSUMED_BYTES).min(control_groups::memory_limit().unwrap_or(usize::MAX))
}

fn installed() -> Option<usize> {
    let setting = |name| usize::try_from(sysconf(name).ok()??).ok();
    #[cfg(target_os = "linux")]
    let pages = setting(SysconfVar::_PHYS_PAGES);
    #[cfg(not(target_os = "linux"))]
    let pages: Option<usize> = None;
    Some(pages? * setting(SysconfVar::PAGE_SIZE)?)
}

/// The bytes of address space that the process may use, as `ulimit` sets them. With no limit it is `usize::MAX`.
pub fn address_space_limit() -> usize {
    let limits = [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].into_iter().filter_map(|kind| getrlimit(kind).ok());
    limits.filter_map(|(limit, _)| usize::try_from(limit).ok()).fold(usize::MAX, usize::min)
}

/// The bytes of physical memory that the process is using, or zero if the system does not say.
pub fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |used| used.physical_mem)
}
