//! Looking at the program: its text, its types and its code.

use super::{Error, Runtime};
use crate::diagnostic::{Diagnostic, Source, did_you_mean, nearest};
use crate::ir::{Linker, Mode};

impl Runtime {
    pub(crate) fn type_of(&mut self, text: &str) -> Result<String, Error> {
        let query = self.compile(|babel, messages| babel.query(Source::new("query", text), messages))?;
        Ok(query.scheme.show(self.program.symbols()))
    }

    /// The definitions of a name, or else all the user's.
    pub(crate) fn listing(&self, name: Option<&str>) -> Result<Vec<String>, Error> {
        let Some(name) = name else { return Ok(self.babel.listing()) };
        let listing = self.babel.listing_of(self.program.symbols().intern(name));
        if listing.is_empty() { Err(self.unknown("definition of", name)) } else { Ok(listing) }
    }

    pub(crate) fn code(&self, name: &str) -> Result<String, Error> {
        let (first, is_predicate) =
            self.babel.function(self.program.symbols().intern(name)).ok_or_else(|| self.unknown("function", name))?;
        let usual = if is_predicate { Mode::Goal } else { Mode::Value };
        let main = self.program.listing(first.in_mode(usual), &format!("{name}:"));
        let hole = format!("{name}/hole");
        let filling =
            main.contains(&hole).then(|| self.program.listing(first.in_mode(Mode::Hole), &format!("{hole}:")));
        Ok(main + &filling.unwrap_or_default())
    }

    fn unknown(&self, what: &str, name: &str) -> Error {
        let known = self.babel.names().into_iter().map(|name| self.program.symbols().name(name));
        self.fail(
            Diagnostic::error(format!("there is no {what} `{name}`")).hint_if(did_you_mean(&nearest(name, known))),
        )
    }
}
