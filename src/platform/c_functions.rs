//! Loading a shared library, and calling a C function whose signature is known only at run time.

use libffi::middle::{Arg, Cif, CodePtr, Type};
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use std::ffi::{CStr, CString, c_char, c_int, c_long, c_void};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CType {
    Int,
    Long,
    Float,
    Double,
    /// A `const char *` to text that ends in a zero byte.
    Text,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CSignature {
    pub arguments: Vec<CType>,
    /// For a variadic function, how many of the arguments come before the `...`.
    pub fixed: Option<usize>,
    /// `None` stands for `void`.
    pub result: Option<CType>,
}

pub enum CArgument {
    Int(c_int),
    Long(c_long),
    Float(f32),
    Double(f64),
    Text(CString),
}

pub enum CResult {
    Int(c_int),
    Long(c_long),
    Float(f32),
    Double(f64),
    Text(String),
    /// A null pointer came in place of a text.
    Null,
    Void,
}

/// Why a function could not be found. The text is what the operating system's loader said.
pub enum LinkError {
    NoLibrary(String),
    NoFunction(Option<String>),
}

pub struct CFunction {
    interface: Cif,
    result: Option<CType>,
    address: CodePtr,
    /// Keeps the code at that address loaded.
    _library: Library,
}

// SAFETY: the interface owns what it points to, and the address is that of code, which belongs to no thread.
unsafe impl Send for CFunction {}
// SAFETY: nothing changes a `CFunction` once it is made. A call only reads the interface.
unsafe impl Sync for CFunction {}

impl CType {
    fn layout(self) -> Type {
        match self {
            CType::Int => Type::c_int(),
            CType::Long => Type::c_long(),
            CType::Float => Type::f32(),
            CType::Double => Type::f64(),
            CType::Text => Type::pointer(),
        }
    }
}

impl CArgument {
    pub fn c_type(&self) -> CType {
        match self {
            CArgument::Int(_) => CType::Int,
            CArgument::Long(_) => CType::Long,
            CArgument::Float(_) => CType::Float,
            CArgument::Double(_) => CType::Double,
            CArgument::Text(_) => CType::Text,
        }
    }
}

impl CSignature {
    fn interface(&self) -> Cif {
        let arguments = self.arguments.iter().map(|argument| argument.layout());
        let result = self.result.map_or_else(Type::void, CType::layout);
        match self.fixed {
            Some(fixed) => Cif::new_variadic(arguments, fixed, result),
            None => Cif::new(arguments, result),
        }
    }
}

fn loader_message(error: &libloading::Error) -> String {
    std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string)
}

impl CFunction {
    /// Loads a library, and finds a function in it.
    ///
    /// # Safety
    ///
    /// Loading a library runs its initialisers, and dropping the function may run its finalisers. Both must be sound.
    pub unsafe fn open(library: &str, symbol: &str, signature: &CSignature) -> Result<CFunction, LinkError> {
        // All the library's symbols are bound now, because binding one lazily kills the process if it is missing.
        // SAFETY: the caller answers for the library.
        let library = unsafe { Library::open(Some(library), RTLD_NOW | RTLD_LOCAL) };
        let library = library.map_err(|error| LinkError::NoLibrary(loader_message(&error)))?;
        // SAFETY: only the address is taken, and the library is kept for as long as it is.
        let address = unsafe { library.get::<*mut c_void>(symbol) };
        let address = *address.map_err(|error| LinkError::NoFunction(Some(loader_message(&error))))?;
        if address.is_null() {
            return Err(LinkError::NoFunction(None));
        }
        let interface = signature.interface();
        Ok(CFunction { interface, result: signature.result, address: CodePtr(address), _library: library })
    }

    /// # Safety
    ///
    /// The signature given to `open` must be the function's true one, the arguments must have its types, and the
    /// function must be sound to call with these values on this thread.
    pub unsafe fn call(&self, arguments: &[CArgument]) -> CResult {
        // libffi takes the address of each argument, so the pointer to each text must itself be stored somewhere.
        let texts = arguments.iter().filter_map(|argument| match argument {
            CArgument::Text(text) => Some(text.as_ptr()),
            _ => None,
        });
        let texts: Vec<*const c_char> = texts.collect();
        let mut texts = texts.iter();
        let addresses = Vec::from_iter(arguments.iter().map(|argument| match argument {
            CArgument::Int(value) => Arg::new(value),
            CArgument::Long(value) => Arg::new(value),
            CArgument::Float(value) => Arg::new(value),
            CArgument::Double(value) => Arg::new(value),
            CArgument::Text(_) => Arg::new(texts.next().expect("there is a pointer for each text")),
        }));
        let CFunction { interface, address, .. } = self;
        // SAFETY: the result is read as the type in the interface, and the caller answers for the rest. A text that is
        // returned may point into an argument, so it is copied while the arguments still live.
        unsafe {
            match self.result {
                Some(CType::Int) => CResult::Int(interface.call(*address, &addresses)),
                Some(CType::Long) => CResult::Long(interface.call(*address, &addresses)),
                Some(CType::Float) => CResult::Float(interface.call(*address, &addresses)),
                Some(CType::Double) => CResult::Double(interface.call(*address, &addresses)),
                Some(CType::Text) => {
                    let start = interface.call::<*const c_char>(*address, &addresses);
                    if start.is_null() {
                        CResult::Null
                    } else {
                        CResult::Text(CStr::from_ptr(start).to_string_lossy().into_owned())
                    }
                }
                None => {
                    interface.call::<()>(*address, &addresses);
                    CResult::Void
                }
            }
        }
    }
}

/// Writes out what the C library has buffered for its streams.
pub fn flush_c_streams() {
    // SAFETY: a null pointer asks for all streams.
    unsafe { nix::libc::fflush(std::ptr::null_mut()) };
}
