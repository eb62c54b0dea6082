//! The types of `must_be/2` that the term alone decides, which are those of `'$is_of_type'/2` in library(error).
//!
//! Any other type needs the streams or a program's hook. If every check could reach those, most of the library would be
//! impure, and the OPAL machine could not move its goals.

use crate::term::{Cell, Store, Symbols};

const NAMES: &str = "acyclic any atom atomic boolean callable char chars code codes compound constant cyclic encoding \
    float ground integer list list_or_partial_list negative_integer nonneg nonvar number pair positive_integer \
    proper_list rational string symbol text var";

pub fn is_plain_type(store: &Store, symbols: &Symbols, mut kind: Cell) -> bool {
    while kind.is_callable() {
        match (symbols.name(store.key(kind).name()), store.arguments(kind)) {
            ("list", &[item]) => kind = store.resolve(item),
            ("between", [_, _]) | ("oneof", [_]) => return true,
            (name, _) => return !kind.is_compound() && NAMES.split(' ').any(|own| own == name),
        }
    }
    false
}
