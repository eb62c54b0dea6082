//! The one place where bbl takes the user's word.
//!
//! Nothing can check that a C function has the signature that a program declares for it, or that it is sound. Whoever
//! writes the declaration promises both, as in any language that calls C, and a false promise can crash the process.

use crate::platform::c_functions::{CArgument, CFunction, CResult, CSignature, CType, LinkError};

/// A C function that the user's program has declared.
pub struct DeclaredFunction {
    function: CFunction,
    parameters: Vec<CType>,
}

impl DeclaredFunction {
    pub(super) fn open(library: &str, symbol: &str, signature: &CSignature) -> Result<DeclaredFunction, LinkError> {
        // SAFETY: the user's program has asked for this library, and so for what its initialisers do.
        let function = unsafe { CFunction::open(library, symbol, signature) }?;
        Ok(DeclaredFunction { function, parameters: signature.arguments.clone() })
    }

    /// Panics unless the arguments have the declared types.
    pub fn call(&self, arguments: &[CArgument]) -> CResult {
        assert!(arguments.iter().map(CArgument::c_type).eq(self.parameters.iter().copied()));
        // SAFETY: the arguments fit the declaration. That the declaration fits the function is the user's promise.
        unsafe { self.function.call(arguments) }
    }
}
