//! The settings that a program is made with.

/// When procedures are compiled to native code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Native {
    Off,
    WhenHot,
    /// For tests: after a run or two, and again whenever the profile changes.
    Hasty,
    /// For tests: at the first call, with no profile.
    Forced,
}

/// Ways to make rare paths common, for tests.
#[derive(Clone, Copy, Default)]
pub struct Stress {
    pub short_slices: bool,
    pub collect_always: bool,
}
