//! Looking at what a Babel program defines.

use super::check::{self, Setting, datatypes};
use super::loader::{LIBRARIES, Origin};
use super::scope::{Definitions, Scope, Value};
use super::syntax::{self, Item, ItemKind};
use super::{Babel, parse};
use crate::diagnostic::Source;
use crate::ir::ProcId;
use crate::term::Sym;
use std::sync::Arc;

/// What Prolog needs to know of a function.
#[derive(Clone, Copy)]
pub struct Export {
    pub procedure: ProcId,
    pub arity: usize,
    pub is_boolean: bool,
    /// Whether the user defined it, and not the prelude or a library.
    pub is_users: bool,
}

impl Export {
    /// `None` unless the value is a function.
    pub(super) fn of(value: &Value, is_users: bool) -> Option<Export> {
        let Value::Function(function) = value else { return None };
        let (procedure, arity) = (function.procedure, function.arity);
        Some(Export { procedure, arity, is_boolean: function.scheme.is_boolean_after(arity), is_users })
    }
}

/// A function, a constructor or a type.
pub struct Description {
    pub name: Sym,
    /// `None` for a type.
    pub own_type: Option<String>,
    /// Where its definition starts, unless it is built in.
    pub item: Option<Arc<Item>>,
}

fn datatype_of(layer: &Definitions, constructor: Sym) -> Option<&Arc<Item>> {
    let is_it = |made: &syntax::Type| matches!(made.kind, syntax::TypeKind::Named(own, _) if own == constructor);
    let declares =
        |item: &&Arc<Item>| datatypes::datatype_name(item).is_some_and(|own| own.2.constructors.iter().any(is_it));
    layer.types.values().filter_map(|known| known.item.as_ref()).find(declares)
}

/// The source text of items. A `foreign` sentence makes two items, but is given only once.
pub(super) fn texts<'a>(items: impl Iterator<Item = &'a Arc<Item>>) -> Vec<String> {
    let mut items: Vec<_> = items.collect();
    items.dedup_by(|next, last| next.span == last.span && Arc::ptr_eq(&next.source, &last.source));
    items.into_iter().map(|item| item.text().to_owned()).collect()
}

impl Babel {
    fn describe_in(&self, layer: &Definitions, name: Sym) -> Vec<Description> {
        let value = layer.value(name).map(|value| match value {
            Value::Function(function) => (&function.scheme, function.items.first()),
            Value::Constructor(constructor) => (&constructor.scheme, datatype_of(layer, name)),
        });
        let value = value.map(|(scheme, item)| (Some(scheme.show(self.symbols())), item.cloned()));
        let datatype = layer.types.get(&name).and_then(|known| Some((None, Some(known.item.clone()?))));
        value.into_iter().chain(datatype).map(|(own_type, item)| Description { name, own_type, item }).collect()
    }

    /// What a name means at the prompt.
    pub fn describe(&self, name: Sym) -> Vec<Description> {
        self.in_scope(|scope| scope.layers().map(|layer| self.describe_in(layer, name)).find(|found| !found.is_empty()))
            .unwrap_or_default()
    }

    fn describe_all(&self, layer: &Definitions) -> Vec<Description> {
        let types = layer.types.keys().copied().filter(|name| layer.value(*name).is_none());
        let names = layer.names().chain(types).filter(|name| !self.symbols().name(*name).starts_with('$'));
        let mut all: Vec<_> = names.flat_map(|name| self.describe_in(layer, name)).collect();
        all.sort_by_key(|own| {
            (own.item.as_ref().map(|item| item.span.start), own.own_type.is_some(), self.symbols().name(own.name))
        });
        all
    }

    pub fn describe_users(&self) -> Vec<Description> {
        let files = self.units.iter().filter(|unit| !unit.origin.is_library()).map(|unit| &*unit.definitions);
        files.chain([&self.typed.definitions]).flat_map(|layer| self.describe_all(layer)).collect()
    }

    /// The prelude and each library by its name, whether or not it has been imported.
    pub fn describe_libraries(&self) -> Vec<(&'static str, Vec<Description>)> {
        let (mut checked, mut all) = (Vec::new(), vec![("prelude", self.describe_all(&self.prelude.layers()[0]))]);
        for (name, text) in LIBRARIES {
            let items =
                parse::items(&Arc::new(Source::new(format!("{name}.bbl"), text)), self.symbols(), &mut Vec::new());
            let imported = checked.iter().filter(|(other, _)| parse::imported_names(text).any(|own| own == *other));
            let outer: Vec<_> = imported.map(|(_, definitions)| definitions).chain(self.prelude.layers()).collect();
            let setting = Setting { is_library: true, ..self.setting(&outer) };
            let definitions = check::definitions(&items, setting, None, &mut Vec::new()).definitions;
            all.push((name, self.describe_all(&definitions)));
            checked.push((name, definitions));
        }
        all
    }

    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.units.iter().filter(|unit| matches!(unit.origin, Origin::File { .. })).map(|unit| &*unit.source)
    }

    /// The first procedure of a function, and whether it is a predicate.
    pub fn function(&self, name: Sym) -> Option<(ProcId, bool)> {
        self.in_scope(|scope| match scope.value(name)? {
            Value::Function(function) => Some((function.procedure, function.is_predicate)),
            Value::Constructor(_) => None,
        })
    }

    /// The text that defines a function or a type, or the datatype of a constructor.
    pub fn listing_of(&self, name: Sym) -> Vec<String> {
        self.in_scope(|scope| {
            let own_type = scope.type_name(name).and_then(|known| known.item.as_ref());
            let datatype = own_type.or_else(|| scope.layers().find_map(|layer| datatype_of(layer, name)));
            let rules = if let Some(Value::Function(function)) = scope.value(name) { &function.items[..] } else { &[] };
            texts(datatype.into_iter().chain(rules))
        })
    }

    /// The text of all the user's definitions.
    pub fn listing(&self) -> Vec<String> {
        let files = self.units.iter().filter(|unit| !unit.origin.is_library()).flat_map(|unit| &unit.items);
        texts(files.chain(&self.typed.items).filter(|item| !matches!(item.kind, ItemKind::Solve(_))))
    }

    /// What Prolog is to know of each of these names. `None` is for a name that is not a function.
    pub fn exports(&self, names: impl IntoIterator<Item = Sym>) -> Vec<(Sym, Option<Export>)> {
        let users = 1 + self.units.iter().filter(|unit| !unit.origin.is_library()).count();
        let export = |scope: Scope, name| {
            scope.layers().enumerate().find_map(|(position, layer)| Export::of(layer.value(name)?, position < users))
        };
        self.in_scope(|scope| names.into_iter().map(|name| (name, export(scope, name))).collect())
    }

    /// The exports of the names that may have changed their meaning since this was last called.
    pub fn changed_exports(&mut self) -> Vec<(Sym, Option<Export>)> {
        let changed = std::mem::take(&mut self.changed);
        if changed.is_empty() { Vec::new() } else { self.exports(changed) }
    }

    pub fn names(&self) -> Vec<Sym> {
        self.in_scope(|scope| scope.layers().flat_map(Definitions::names).collect())
    }
}
