//! Which warnings loading gives. `style_check/1` turns them on and off.

#[derive(Clone, Copy)]
pub struct Style {
    /// Whether to warn of a variable that occurs only once in its clause.
    pub singleton: bool,
    /// Whether to warn of a predicate whose clauses are not together.
    pub discontiguous: bool,
    /// Whether to warn of a goal that can never do what it seems to, such as `N is N + 1`.
    pub no_effect: bool,
}

impl Default for Style {
    fn default() -> Style {
        Style { singleton: true, discontiguous: true, no_effect: true }
    }
}

impl Style {
    /// The switch that `style_check/1` knows by this name.
    pub fn switch(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "singleton" => Some(&mut self.singleton),
            "discontiguous" => Some(&mut self.discontiguous),
            "no_effect" => Some(&mut self.no_effect),
            _ => None,
        }
    }
}
