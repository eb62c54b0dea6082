//! `print` of text. When a program runs, `""` is the same as `[]`, and only its type can tell that it should print as
//! an empty line. So the checker sends each `print` of a `list char` to a function of its own.

use super::Checker;
use crate::babel::scope::Value;
use crate::babel::tree::{Awaited, CallTarget, Node};
use crate::babel::types::{Head, Type};
use crate::ir::{ProcId, Term, deep};
use crate::term::Sym;

impl Checker<'_> {
    /// Whether a name has one of these spellings, and still means the prelude's function because nothing has hidden
    /// that.
    pub(super) fn is_from_prelude(&self, name: Sym, spellings: &[&str]) -> bool {
        let definitions = || self.scope.layers().filter(|layer| layer.value(name).is_some()).count();
        spellings.contains(&self.symbols.name(name)) && !self.group.contains_key(&name) && definitions() == 1
    }

    /// Redirects each use of `print` whose argument has turned out to be text.
    pub(super) fn settle_printing(&self, node: &mut Node) {
        if let Node::AwaitsType(inner, Awaited::Printer(own_type)) = node
            && let Some(procedure) = self.text_printer(*own_type)
        {
            match &mut **inner {
                Node::Call(target, _) => *target = CallTarget::Predicate(procedure),
                closure => {
                    let name = self.symbols.function(procedure.0, self.symbols.intern("print"));
                    *closure = Node::Data(Term::named(name, Vec::new()));
                }
            }
        }
        deep(|| {
            for part in node.parts_mut() {
                self.settle_printing(part);
            }
        });
    }

    fn text_printer(&self, function: Type) -> Option<ProcId> {
        let (Head::Arrow, &[argument, _]) = self.types.parts(function)? else { return None };
        let (Head::List, &[item]) = self.types.parts(argument)? else { return None };
        let Value::Function(printer) = self.scope.value(self.symbols.intern("$print_text"))? else { return None };
        (self.types.head(item) == Some(Head::Char)).then_some(printer.procedure)
    }
}
