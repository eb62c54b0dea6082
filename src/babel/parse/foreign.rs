//! The declaration of a C function, which stands for a `fun` line and a rule:
//!
//! ```text
//! foreign "libm.so.6" cbrt: double -> double.
//!
//! fun cbrt: float -> float.
//! cbrt X0 := call_foreign Library Signature {X0} Result -> Result.
//! ```

use super::{Builder, Pair, Parsed, Rule};
use crate::babel::syntax::{self, ItemKind, Kind, Name, Type, TypeKind};
use crate::ir::Term;
use crate::platform::libraries::library_beside;
use crate::term::{Cell, sym};

impl Builder<'_> {
    /// The type in Babel, and its name for `call_foreign`.
    fn foreign_type(&self, written: &Type, is_result: bool) -> Parsed<(Type, Term)> {
        let named = |name: &str, arguments| Type {
            kind: TypeKind::Named(self.symbols.intern(name), arguments),
            span: written.span,
        };
        let (own, name) = match self.source.slice(written.span) {
            name @ ("int" | "long") => (named("int", Vec::new()), name),
            name @ ("float" | "double") => (named("float", Vec::new()), name),
            "text" => (named("list", vec![named("char", Vec::new())]), if is_result { "characters" } else { "text" }),
            "void" if is_result => (named("bool", Vec::new()), "void"),
            _ => {
                let hint = "the types are `int`, `long`, `float`, `double`, `text`, and `void` as a result";
                return Err(self.error("a C function cannot have this type", written.span).hint(hint));
            }
        };
        Ok((own, Term::Const(Cell::atom(self.symbols.intern(name)))))
    }

    pub(super) fn foreign(&mut self, pair: Pair) -> Parsed<Vec<ItemKind>> {
        let parts = |wanted| Vec::from_iter(pair.clone().into_inner().filter(move |part| part.as_rule() == wanted));
        let (texts, own, span) = (parts(Rule::text), &parts(Rule::name)[0], self.span(&pair));
        let name = Name { sym: self.symbols.intern(own.as_str()), span: self.span(own) };
        let symbol =
            texts.get(1).map_or(Ok(name.sym), |text| self.unquote(text).map(|text| self.symbols.intern(&text)))?;
        let library = self.symbols.intern(&library_beside(&self.source.name, &self.unquote(&texts[0])?));

        let written = self.type_of(parts(Rule::function_type).remove(0))?;
        let mut written = if let TypeKind::Function(parts) = written.kind { parts } else { vec![written] };
        let mark = written[..written.len() - 1].iter().position(|own| self.source.slice(own.span) == "varargs");
        let mark = mark.filter(|position| *position > 0);
        if let Some(position) = mark {
            written.remove(position);
        }
        let types =
            written.iter().enumerate().map(|(position, own)| self.foreign_type(own, position + 1 == written.len()));
        let (mut types, mut kinds): (Vec<_>, Vec<_>) = types.collect::<Parsed<_>>()?;
        let result = kinds.remove(kinds.len() - 1);
        let arity = kinds.len();
        if let Some(position) = mark {
            kinds.insert(position, Term::Const(Cell::atom(self.symbols.intern("varargs"))));
        }
        let signature = Term::named(sym::ARROW, vec![Term::named(symbol, kinds), result]);
        let own_type = if arity == 0 { types.remove(0) } else { Type { kind: TypeKind::Function(types), span } };

        let variable = |number: usize| self.node(Kind::Variable(self.symbols.intern(&format!("X{number}"))), span);
        let patterns = || (0..arity).map(variable).collect::<Parsed<Vec<_>>>();
        let caller =
            self.symbols.intern(if parts(Rule::pure_word).is_empty() { "call_foreign" } else { "call_pure_foreign" });
        let constants = [Term::Const(Cell::atom(library)), signature].map(|term| self.node(Kind::Constant(term), span));
        let arguments = constants.into_iter().chain([self.node(Kind::Tuple(patterns()?), span), variable(arity)]);
        let call = Kind::Apply(Box::new(self.node(Kind::Name(caller), span)?), arguments.collect::<Parsed<_>>()?);
        let body = self.node(Kind::If(Box::new([self.node(call, span)?, variable(arity)?]), None), span)?;
        let rule = syntax::Rule { name, patterns: patterns()?, body, mentions: vec![caller] };
        Ok(vec![ItemKind::Signature(name, own_type), ItemKind::Rule(rule)])
    }
}
