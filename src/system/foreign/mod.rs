//! The C functions that a program has declared. Each is looked up once, and its library then stays loaded.

#[expect(unsafe_code, reason = "declaring a C function is the user's promise that it can be called so")]
mod trusted;

pub use trusted::DeclaredFunction;

use crate::platform::c_functions::{CSignature, LinkError};
use crate::term::{Sym, Symbols};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a program says of a C function. The two names must be permanent atoms, since the table keeps them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Declaration {
    pub library: Sym,
    pub symbol: Sym,
    pub signature: CSignature,
}

#[derive(Default)]
pub struct ForeignFunctions(RwLock<FxHashMap<Declaration, Arc<DeclaredFunction>>>);

impl ForeignFunctions {
    pub fn find(&self, declaration: &Declaration, symbols: &Symbols) -> Result<Arc<DeclaredFunction>, LinkError> {
        if let Some(function) = self.0.read().get(declaration) {
            return Ok(function.clone());
        }
        let Declaration { library, symbol, signature } = declaration;
        let function = Arc::new(DeclaredFunction::open(symbols.name(*library), symbols.name(*symbol), signature)?);
        self.0.write().insert(declaration.clone(), function.clone());
        Ok(function)
    }
}
