//! Passing terms and functions between Rust and a program.

use super::{Answers, Error, Language, Runtime};
use crate::diagnostic::Diagnostic;
use crate::ir::Linker;
use crate::system::hosted::{Callback, HostedFunction, Term, TermWriter};
use crate::system::messages::explain;
use crate::term::{Cell, Closed, Heap};

impl Runtime {
    /// As [`query`](Runtime::query), with some of its variables bound. Babel's types are not checked for those.
    ///
    /// ```
    /// # let mut runtime = bbl::Runtime::new(Default::default(), std::sync::Arc::new(bbl::StandardStreams));
    /// let answer = runtime.query_with("reverse Xs", &[("Xs", "abc".into())])?.next().unwrap()?;
    /// assert_eq!(answer.value(), Some("cba".into()));
    /// # Ok::<(), bbl::Error>(())
    /// ```
    pub fn query_with(&mut self, text: &str, bindings: &[(&str, Term)]) -> Result<Answers<'_>, Error> {
        let (query, mut heap) = (self.compile_query(text)?, Heap::default());
        if let Some((name, _)) = bindings.iter().find(|binding| query.variables.iter().all(|own| own != binding.0)) {
            return Err(self.fail(Diagnostic::error(format!("the query has no variable `{name}`"))));
        }
        let (symbols, is_babel) = (self.program.symbols(), self.language == Language::Babel);
        let mut writer = TermWriter { heap: &mut heap, symbols, is_babel, variables: Default::default() };
        let mut value = |name: &String| match bindings.iter().find(|binding| binding.0 == name) {
            Some((_, term)) => writer.write(term),
            None => writer.write(&Term::Variable(name.clone())),
        };
        let values: Option<Vec<_>> = query.variables.iter().map(&mut value).collect();
        let values =
            values.ok_or_else(|| self.fail(Diagnostic::error("a term has a faulty integer, or too many arguments")))?;
        let input = Closed::build(|own| {
            let values = heap.list(&values);
            let values = own.append(&heap, values);
            own.cons(values, values)
        });
        symbols.keep_all(&input);
        Ok(Answers::with_input(self, query, input))
    }

    /// Defines a predicate whose last argument is what `function` makes of the `arity` before it.
    /// `Ok(None)` is failure, and an `Err` or a panic is a `system_error`.
    ///
    /// Its calls count as side effects: they are made in the order of a sequential run, though on any thread.
    /// A [`Term::Text`] that it returns takes the form that the present [`language`](Runtime::language) has.
    ///
    /// ```
    /// # use bbl::Term;
    /// # let mut runtime = bbl::Runtime::new(Default::default(), std::sync::Arc::new(bbl::StandardStreams));
    /// runtime.register("ones", 1, |arguments| match arguments {
    ///     [Term::Integer(number)] => Ok(Some(i64::from(number.count_ones()).into())),
    ///     _ => Err("expected an integer".to_owned()),
    /// })?;
    /// let answer = runtime.query("ones 255 N")?.next().unwrap()?;
    /// assert_eq!(answer.get("N"), Some(8.into()));
    /// # Ok::<(), bbl::Error>(())
    /// ```
    pub fn register(
        &mut self,
        name: &str,
        arity: usize,
        function: impl Fn(&[Term]) -> Result<Option<Term>, String> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        self.add_function((name, arity), Box::new(function), false)
    }

    /// As [`register`](Runtime::register), for a function with no side effects. Workers call it in parallel, also
    /// in work that is thrown away.
    pub fn register_pure(
        &mut self,
        name: &str,
        arity: usize,
        function: impl Fn(&[Term]) -> Result<Option<Term>, String> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        self.add_function((name, arity), Box::new(function), true)
    }

    fn add_function(&self, name: (&str, usize), run: Callback, is_pure: bool) -> Result<(), Error> {
        let mut heap = Heap::default();
        let function = HostedFunction { run, is_babel: self.language == Language::Babel, is_pure };
        self.system.hosted.register(&self.system.database, &self.program, &mut heap, name, function).map_err(|fault| {
            let ball = fault.into_ball(Cell::NIL, &mut heap, self.program.symbols());
            self.fail(explain(&self.system.database, &self.program, &heap, ball, &[], true))
        })
    }
}
