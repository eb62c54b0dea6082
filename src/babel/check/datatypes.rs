//! `datatype` declarations, and types as they are written.

use crate::babel::scope::{Constructor, Definitions, Scope, TypeName, Value};
use crate::babel::syntax::{self, Datatype, Item, ItemKind, TypeKind};
use crate::babel::types::{Head, Scheme, Type, Types, is_numeric_name};
use crate::diagnostic::{Diagnostic, Span, counted, did_you_mean, nearest};
use crate::ir::deep;
use crate::term::{Cell, Sym, Symbols};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The types and constructors that no program declares.
pub fn built_in(symbols: &Symbols) -> Definitions {
    let mut definitions = Definitions::default();
    for head in [Head::Int, Head::Float, Head::Bool, Head::Char, Head::Symbol, Head::List] {
        let name = symbols.intern(&format!("{head:?}").to_lowercase());
        definitions.types.insert(name, TypeName { head, arity: (head == Head::List).into(), item: None });
    }
    let mut types = Types::default();
    let item = types.unknown();
    let list = types.list(item);
    let cons = types.function(&[item, list], list);
    for (name, key, own) in [
        ("true", Cell::TRUE, Type::BOOL),
        ("false", Cell::FALSE, Type::BOOL),
        ("nil", Cell::NIL, list),
        ("cons", Cell::PAIR, cons),
    ] {
        let constructor = Constructor { key, scheme: types.generalise(own, 0) };
        definitions.values.insert(symbols.intern(name), Value::Constructor(Arc::new(constructor)));
    }
    definitions
}

/// Turns written types into types.
pub struct TypeReader<'a> {
    pub scope: Scope<'a>,
    pub symbols: &'a Symbols,
    pub item: &'a Item,
    pub types: &'a mut Types,
    pub variables: FxHashMap<Sym, Type>,
    /// Whether a variable may appear without being declared.
    pub is_open: bool,
}

impl TypeReader<'_> {
    fn error(&self, message: String, span: Span) -> Diagnostic {
        Diagnostic::error(message).at(&self.item.source, span)
    }

    fn read_all(&mut self, written: &[syntax::Type]) -> Result<Vec<Type>, Diagnostic> {
        deep(|| written.iter().map(|part| self.read(part)).collect())
    }

    pub fn read(&mut self, written: &syntax::Type) -> Result<Type, Diagnostic> {
        let (head, arguments) = match &written.kind {
            TypeKind::Variable(name) => return self.variable(*name, written.span),
            TypeKind::Numeral(_) => return Err(self.error("a numeral is not a type".into(), written.span)),
            TypeKind::Function(parts) => {
                let parts = self.read_all(parts)?;
                return Ok(self.types.function(&parts[..parts.len() - 1], parts[parts.len() - 1]));
            }
            TypeKind::Tuple(parts) => (Head::Tuple, parts),
            TypeKind::Named(name, arguments) => (self.head(*name, arguments.len(), written.span)?, arguments),
        };
        let arguments = self.read_all(arguments)?;
        Ok(self.types.applied(head, arguments))
    }

    fn variable(&mut self, name: Sym, span: Span) -> Result<Type, Diagnostic> {
        let text = self.symbols.name(name);
        if !self.is_open && !self.variables.contains_key(&name) {
            let error = self.error(format!("the type variable `{text}` is not a parameter of this datatype"), span);
            return Err(error.hint("list it after the datatype's name"));
        }
        Ok(*self.variables.entry(name).or_insert_with(|| self.types.rigid(name, is_numeric_name(text))))
    }

    fn head(&self, name: Sym, arity: usize, span: Span) -> Result<Head, Diagnostic> {
        let text = self.symbols.name(name);
        match self.scope.type_name(name) {
            Some(known) if known.arity == arity => Ok(known.head),
            Some(known) => {
                Err(self
                    .error(format!("the type `{text}` takes {}, not {arity}", counted(known.arity, "argument")), span))
            }
            None => {
                let known =
                    self.scope.layers().flat_map(|layer| layer.types.keys()).map(|name| self.symbols.name(*name));
                let hint = match text {
                    "string" | "text" => Some("text is a `list char`".to_owned()),
                    "integer" => did_you_mean(&["int"]),
                    _ if text.len() == 1 => Some("a type variable is a capital or Greek letter".to_owned()),
                    _ => did_you_mean(&nearest(text, known)),
                };
                Err(self.error(format!("there is no type `{text}`"), span).hint_if(hint))
            }
        }
    }
}

pub fn datatype_name(item: &Item) -> Option<(Sym, &[syntax::Type], &Datatype)> {
    match &item.kind {
        ItemKind::Datatype(
            datatype @ Datatype { head: syntax::Type { kind: TypeKind::Named(name, parameters), .. }, .. },
        ) => Some((*name, parameters, datatype)),
        _ => None,
    }
}

/// The types and constructors that some items declare. All the types are named before any constructor is read, so that
/// they can refer to each other.
pub fn declare(
    items: &[Arc<Item>],
    outer: &[&Definitions],
    symbols: &Symbols,
    errors: &mut Vec<Diagnostic>,
) -> Definitions {
    let mut own = Definitions::default();
    for item in items {
        let ItemKind::Datatype(datatype) = &item.kind else { continue };
        let error = |message: &str| Diagnostic::error(message).at(&item.source, datatype.head.span);
        let Some((name, parameters, _)) = datatype_name(item) else {
            errors.push(error("a datatype needs a name that starts with a small letter, and is not `num`"));
            continue;
        };
        let is_built_in = outer.iter().any(|layer| layer.types.get(&name).is_some_and(|known| known.item.is_none()));
        let declared = TypeName {
            head: Head::Declared { name, serial: datatype.serial },
            arity: parameters.len(),
            item: Some(item.clone()),
        };
        if !is_built_in && own.types.insert(name, declared).is_some() {
            errors.push(error(&format!("the type `{}` is declared twice", symbols.name(name))));
        }
    }
    for item in items {
        let scope = Scope { own: &own, outer };
        let outcome =
            constructors(item, scope, symbols).and_then(|made| add_constructors(&mut own, made, item, outer, symbols));
        errors.extend(outcome.err());
    }
    own
}

/// The constructors of a datatype, each with its type.
fn constructors<'a>(
    item: &'a Item,
    scope: Scope,
    symbols: &Symbols,
) -> Result<Vec<(&'a syntax::Type, Scheme)>, Diagnostic> {
    let Some((_, parameters, datatype)) = datatype_name(item) else { return Ok(Vec::new()) };
    let types = &mut Types::default();
    let mut reader = TypeReader { scope, symbols, item, types, variables: FxHashMap::default(), is_open: true };
    let result = reader.read(&datatype.head)?;
    if reader.variables.len() != parameters.len()
        || !parameters.iter().all(|parameter| matches!(parameter.kind, TypeKind::Variable(_)))
    {
        let error =
            reader.error("the parameters of a datatype must be different type variables".into(), datatype.head.span);
        return Err(error.hint("a type variable is a capital or Greek letter"));
    }
    reader.is_open = false;
    let constructor = |written: &'a syntax::Type| {
        let arguments = match &written.kind {
            TypeKind::Named(_, arguments) => reader.read_all(arguments)?,
            TypeKind::Numeral(_) => Vec::new(),
            _ => {
                return Err(reader.error(
                    "a constructor is a numeral, or a name that starts with a small letter".into(),
                    written.span,
                ));
            }
        };
        let own = reader.types.function(&arguments, result);
        Ok((written, reader.types.generalise(own, 0)))
    };
    datatype.constructors.iter().map(constructor).collect()
}

fn add_constructors(
    own: &mut Definitions,
    made: Vec<(&syntax::Type, Scheme)>,
    item: &Item,
    outer: &[&Definitions],
    symbols: &Symbols,
) -> Result<(), Diagnostic> {
    let Some((name, _, datatype)) = datatype_name(item) else { return Ok(()) };
    // The name is that of a built-in type. A program may declare it again, but only just as it is.
    if !own.types.contains_key(&name) {
        let is_as_built_in = |(written, scheme): &(&syntax::Type, Scheme)| {
            let TypeKind::Named(name, _) = written.kind else { return false };
            let known = outer.last().and_then(|built_in| built_in.values.get(&name));
            matches!(known, Some(Value::Constructor(known)) if known.scheme.show(symbols) == scheme.show(symbols))
        };
        if made.len() == 2 && made.iter().all(is_as_built_in) {
            return Ok(());
        }
        let error = Diagnostic::error(format!("the built-in type `{}` cannot be changed", symbols.name(name)));
        return Err(error.at(&item.source, datatype.head.span).hint("choose another name"));
    }
    for (written, scheme) in made {
        match &written.kind {
            TypeKind::Named(name, arguments) => {
                let key = if arguments.is_empty() { Cell::atom(*name) } else { Cell::functor(*name, arguments.len()) };
                if own.values.insert(*name, Value::Constructor(Arc::new(Constructor { key, scheme }))).is_some() {
                    let message = format!("the constructor `{}` is declared twice", symbols.name(*name));
                    return Err(Diagnostic::error(message).at(&item.source, written.span));
                }
            }
            TypeKind::Numeral(numeral) => own.numerals.push((*numeral, scheme)),
            _ => {}
        }
    }
    Ok(())
}
