//! Procedures, calls and terms as messages, traces and listings show them.

use crate::engine::Program;
use crate::engine::debugger::Port;
use crate::ir::{Heading, Linker, Mode, ProcId, Visibility};
use crate::term::write::{Names, Printer, PrologStyle, ShortText};
use crate::term::{Cell, Heap, Store, Sym, Tag};

impl Program {
    /// `name` for a function, and `name/arity` for a predicate.
    pub fn written_name(&self, id: ProcId) -> String {
        let heading = self.procedure(id).written_heading();
        let name = self.symbols().name(heading.name);
        if heading.mode.is_some() { name.to_owned() } else { format!("{name}/{}", heading.arity) }
    }

    /// Whether the user wrote a procedure, and not a library or the compiler.
    pub fn is_users(&self, id: ProcId) -> bool {
        self.procedure(id).heading.visibility == Visibility::Own
            && !self.definition(id).is_some_and(|definition| definition.is_babel_library())
    }

    /// What a listing calls a procedure.
    pub fn title(&self, id: ProcId) -> String {
        match self.procedure(id).heading.mode {
            None | Some(Mode::Value) => self.written_name(id),
            Some(mode) => format!("{}/{}", self.written_name(id), format!("{mode:?}").to_lowercase()),
        }
    }

    /// A term, cut short if it is long.
    pub fn brief(&self, store: &Store, term: Cell, as_prolog: bool) -> String {
        self.brief_with(store, term, as_prolog, &mut Names::by_place())
    }

    pub fn brief_with(&self, store: &Store, term: Cell, as_prolog: bool, names: &mut Names) -> String {
        let operators = self.operators.read();
        let style = as_prolog.then(|| PrologStyle::readable(&operators));
        let mut text = ShortText::new(120);
        let cut_short = Printer::new(store, self.symbols(), names, &mut text).with_style(style).print(term).is_err();
        text.text + if cut_short { "…" } else { "" }
    }

    /// A call in its own language, given the arguments that the user wrote.
    pub fn show_call(&self, heading: Heading, heap: &mut Heap, arguments: &[Cell], names: &mut Names) -> String {
        if heading.mode.is_none() {
            let goal = heap.compound(heading.name, arguments);
            return self.brief_with(heap, goal, true, names);
        }
        let mut text = self.symbols().name(heading.name).to_owned();
        for &argument in arguments {
            let shown = self.brief_with(heap, argument, false, names);
            let is_negative = !heap.resolve(argument).is(Tag::Atom) && shown.starts_with('-');
            text += &if is_negative { format!(" ({shown})") } else { format!(" {shown}") };
        }
        text
    }

    /// The same, given all the arguments of a relation. `None` for a procedure that the user did not write.
    pub fn show_goal(&self, id: ProcId, heap: &mut Heap, arguments: &[Cell], names: &mut Names) -> Option<String> {
        let heading = Some(self.procedure(id).heading).filter(|own| own.visibility != Visibility::Hidden)?;
        let own = heading.arity - heading.mode.map_or(0, Mode::extra_arguments);
        Some(self.show_call(heading, heap, &arguments[..own], names))
    }

    pub fn is_spied(&self, id: ProcId) -> bool {
        let (name, arity) = self.name_and_arity(id);
        self.debugger.is_spied(name, arity)
    }

    pub fn traced_ports(&self, id: ProcId) -> Vec<Port> {
        let (name, arity) = self.name_and_arity(id);
        self.debugger.traced_ports(name, arity)
    }

    fn name_and_arity(&self, id: ProcId) -> (Sym, usize) {
        let heading = self.procedure(id).written_heading();
        (heading.name, heading.arity - heading.mode.map_or(0, Mode::extra_arguments))
    }
}
