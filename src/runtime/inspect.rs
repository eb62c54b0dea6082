//! Looking at the program: its text, its types and its code.

use super::{Answers, Error, Runtime};
use crate::diagnostic::Source;
use crate::ir::{Linker, Mode};
use crate::system::Assistant;
use crate::system::database::Predicate;
use crate::system::messages::has_hook;
use crate::term::sym;

impl Runtime {
    pub(crate) fn type_of(&self, text: &str) -> Result<String, Error> {
        let query = self.with_babel(|babel, messages| babel.query(Source::new("query", text), messages))?;
        Ok(query.scheme.show(self.program.symbols()))
    }

    /// The program's own predicates, or those that `name` or `name/arity` stands for.
    pub(super) fn predicates(&self, wanted: Option<&str>) -> Vec<&Predicate> {
        let own = self
            .system
            .database
            .predicates()
            .filter(|predicate| predicate.module != sym::SYSTEM && predicate.traits().is_defined);
        let is_called = |predicate: &Predicate, wanted: &str| {
            let name = self.program.symbols().name(predicate.name);
            wanted == name || wanted == format!("{name}/{}", predicate.arity)
        };
        own.filter(|predicate| wanted.is_none_or(|wanted| is_called(predicate, wanted))).collect()
    }

    /// Prints the definitions of a name, or else all the user's.
    pub(crate) fn list(&self, name: Option<&str>) -> Result<(), Error> {
        let symbols = self.program.symbols();
        let functions = self.with_babel(|babel, _| {
            Some(name.map_or_else(|| babel.listing(), |name| babel.listing_of(symbols.intern(name))))
        })?;
        let predicates = self.predicates(name);
        if let Some(name) = name.filter(|_| functions.is_empty() && predicates.is_empty()) {
            return Err(self.unknown("definition of", name));
        }
        for text in functions {
            let _ = self.system.host.output((text + "\n").as_bytes());
        }
        for predicate in predicates {
            let arguments =
                [symbols.name(predicate.module), symbols.name(predicate.name), &predicate.arity.to_string()];
            Answers::new(self, self.library_query("$list_named", &arguments)?).next().transpose()?;
        }
        Ok(())
    }

    /// The machine's code for a predicate or a function. If a function calls its version that fills a hole, that
    /// version is listed too.
    pub(crate) fn code(&self, name: &str) -> Result<String, Error> {
        let listing = |id, title: &str| self.options.setup().listing(&self.program, &self.pool, id, title);
        let predicates = self.predicates(Some(name)).into_iter();
        let with_clauses = |own: &Predicate| {
            let title = own.indicator(&self.program);
            let clauses = own.tabled().map(|id| self.program.tables.get(id).clauses);
            listing(own.procedure, &title)
                + &clauses.map_or(String::new(), |id| listing(id, &format!("{title} (filling tables)")))
        };
        let predicates: String = predicates.map(with_clauses).collect();
        if !predicates.is_empty() {
            return Ok(predicates);
        }
        let function = self.with_babel(|babel, _| babel.function(self.program.symbols().intern(name)));
        let (first, is_predicate) = function.map_err(|_| self.unknown("function or predicate", name))?;
        let main = listing(first.in_mode(if is_predicate { Mode::Goal } else { Mode::Value }), name);
        let hole = format!("{name}/hole");
        let filling = main.contains(&hole).then(|| listing(first.in_mode(Mode::Hole), &hole));
        Ok(main + &filling.unwrap_or_default())
    }

    /// How often the database, the flags or the global variables have been changed.
    pub(crate) fn change_count(&self) -> u64 {
        self.program.changes()
    }

    /// Reports that there is no `what` of this name, and suggests similar names.
    pub(crate) fn unknown(&self, what: &str, name: &str) -> Error {
        self.fail(self.reference().unknown(what, name))
    }

    /// Has `assistant` answer the program's calls of `help/1` and `edit/1`.
    pub(crate) fn set_assistant(&self, assistant: Box<dyn Assistant>) {
        let _ = self.system.assistant.set(assistant);
    }

    /// Runs the goals that the program has given to `at_halt/1`.
    pub(crate) fn run_halt_goals(&self) -> Result<(), Error> {
        if has_hook(&self.system.database, &self.program, "system", "$halting:goal_at_halt", 1) {
            self.library_goal_holds("$run_at_halt")?;
        }
        Ok(())
    }

    /// Whether the program has asked for the prompt to follow its main goal.
    pub(crate) fn wants_prompt(&self) -> bool {
        has_hook(&self.system.database, &self.program, "system", "$main:wants_prompt", 0)
    }

    /// Runs one of the system's own predicates that has no arguments, and says whether it succeeded.
    pub(crate) fn library_goal_holds(&self, name: &str) -> Result<bool, Error> {
        Ok(Answers::new(self, self.library_query(name, &[])?).next().transpose()?.is_some())
    }
}
