//! What can go wrong in a built-in, before it becomes an ISO error term.

use super::{Cell, Heap, Number, Sym, Symbols, sym};

pub type Fallible<T> = Result<T, Box<Fault>>;

#[derive(Debug)]
pub enum Fault {
    Instantiation,
    Type(&'static str, Cell),
    NumberType(&'static str, Number),
    NumberDomain(&'static str, Number),
    NotEvaluable(Sym, usize),
    Evaluation(&'static str),
    Existence(&'static str, Cell),
    Resource(&'static str),
    System(String),
    Uninstantiation(Cell),
    Domain(&'static str, Cell),
    /// The action, the kind of thing, and the thing.
    Permission(&'static str, &'static str, Cell),
    Representation(&'static str),
    Syntax(String),
    Format(String),
    /// The letter of a directive of `format/2`, and an argument that it cannot take.
    FormatArgument(char, Cell),
    /// The encoding of the stream with this number lacks a character.
    Unwritable(usize),
    /// Another fault with a message, which goes in the error's context.
    Explained(Box<Fault>, String),
    /// A term that is thrown as it is.
    Ball(Cell),
    Halt(i32),
}

impl<T> From<Fault> for Fallible<T> {
    #[cold]
    fn from(fault: Fault) -> Self {
        Err(Box::new(fault))
    }
}

impl Fault {
    pub fn because(self, message: impl Into<String>) -> Fault {
        Fault::Explained(Box::new(self), message.into())
    }

    /// The term `error(Formal, Context)`.
    pub fn into_ball(self, context: Cell, heap: &mut Heap, symbols: &Symbols) -> Cell {
        let atom = |name: &str| Cell::atom(symbols.transient(name));
        let (name, arguments) = match self {
            Fault::Instantiation => ("instantiation_error", vec![]),
            Fault::Type(kind, culprit) => ("type_error", vec![atom(kind), culprit]),
            Fault::NumberType(kind, culprit) => ("type_error", vec![atom(kind), heap.add_number(culprit)]),
            Fault::NumberDomain(kind, culprit) => ("domain_error", vec![atom(kind), heap.add_number(culprit)]),
            Fault::NotEvaluable(name, arity) => ("type_error", vec![atom("evaluable"), heap.indicator(name, arity)]),
            Fault::Evaluation(kind) => ("evaluation_error", vec![atom(kind)]),
            Fault::Existence(kind, culprit) => ("existence_error", vec![atom(kind), culprit]),
            Fault::Resource(kind) => ("resource_error", vec![atom(kind)]),
            Fault::Uninstantiation(culprit) => ("uninstantiation_error", vec![culprit]),
            Fault::Domain(kind, culprit) => ("domain_error", vec![atom(kind), culprit]),
            Fault::Permission(action, kind, culprit) => ("permission_error", vec![atom(action), atom(kind), culprit]),
            Fault::Representation(kind) => ("representation_error", vec![atom(kind)]),
            Fault::Syntax(message) => ("syntax_error", vec![atom(&message)]),
            Fault::Format(message) => ("format", vec![atom(&message)]),
            Fault::FormatArgument(letter, culprit) => {
                ("format_argument_type", vec![atom(&letter.to_string()), culprit])
            }
            Fault::Unwritable(stream) => {
                ("io_error", vec![atom("write"), heap.compound(sym::STREAM, &[Cell::count(stream)])])
            }
            Fault::Explained(fault, message) => {
                let name = symbols.intern("context");
                let culprit = heap.parts(context, name).map_or(context, |[culprit, _]| culprit);
                let context = heap.compound(name, &[culprit, atom(&message)]);
                return fault.into_ball(context, heap, symbols);
            }
            Fault::Ball(ball) => return ball,
            Fault::Halt(status) => return Cell::int(status.into()),
            Fault::System(message) => ("system_error", vec![atom(&message)]),
        };
        let formal = heap.compound(symbols.intern(name), &arguments);
        heap.compound(sym::ERROR, &[formal, context])
    }
}

impl Heap {
    /// The term `Name/Arity`.
    pub fn indicator(&mut self, name: Sym, arity: usize) -> Cell {
        self.compound(sym::SLASH, &[Cell::atom(name), Cell::count(arity)])
    }
}
