//! Calling C functions in shared libraries.

use super::arguments::{atom, atomic_text, callable, integer, list, outside, text, word, wrong};
use super::world::world;
use super::{effect, in_engine};
use crate::engine::{Builtin, Engine};
use crate::term::{Cell, Fallible, Fault, Sym, Tag, sym};
use libffi::middle::{Arg, Cif, CodePtr, Type};
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use std::ffi::{CStr, CString, c_char, c_int, c_long, c_void};
use std::sync::Arc;

pub const TABLE: &[Builtin] = &[
    effect("call_foreign", 4, |engine, a| {
        // C has buffers of its own, so what either side prints must be out before the other goes on.
        world(engine).0.host.flush();
        let outcome = call(engine, a);
        // SAFETY: a null pointer asks for all streams.
        unsafe { nix::libc::fflush(std::ptr::null_mut()) };
        outcome
    }),
    in_engine("call_pure_foreign", 4, call),
    effect("$find_foreign", 3, |engine, a| {
        let beside = world(engine).0.loads.lock().current_name().unwrap_or_default();
        let library = crate::diagnostic::library_beside(&beside, &atomic_text(engine, a[0])?);
        let library = Cell::atom(engine.symbols().intern(&library));
        find(engine, library, a[1]).map(|_| engine.unify(a[2], library))
    }),
];

/// In a signature, it stands where C has `...`.
const VARIADIC_MARK: &str = "varargs";

/// The C library's functions that take any number of arguments, with the number of those that are always there.
const VARIADIC: [(usize, &[&str]); 3] = [
    (1, &["printf", "scanf", "syscall", "prctl", "warn", "warnx"]),
    (
        2,
        &[
            "fprintf", "sprintf", "dprintf", "sscanf", "syslog", "open", "open64", "fcntl", "ioctl", "execl", "execlp",
            "err", "errx",
        ],
    ),
    (3, &["snprintf", "openat", "error"]),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Int,
    Long,
    Float,
    Double,
    Text,
    /// The last two are only for results. This is text as Babel has it.
    Characters,
    Void,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Declaration {
    library: Sym,
    symbol: Sym,
    arguments: Vec<Kind>,
    /// For a variadic function, how many of them come before the `...`.
    fixed: Option<usize>,
    result: Kind,
}

struct Function {
    interface: Cif,
    address: CodePtr,
    _library: Library,
}

// SAFETY: a call only reads the interface, and the address is that of code.
unsafe impl Send for Function {}
// SAFETY: as above.
unsafe impl Sync for Function {}

#[derive(Default)]
pub struct Functions(RwLock<FxHashMap<Declaration, Arc<Function>>>);

enum Value {
    Int(c_int),
    Long(c_long),
    Float(f32),
    Double(f64),
    Text { pointer: *const c_char, _bytes: CString },
}

impl Kind {
    fn of(engine: &Engine, name: Cell, is_result: bool) -> Fallible<Kind> {
        Ok(match word(engine, name)? {
            "int" => Kind::Int,
            "long" => Kind::Long,
            "float" => Kind::Float,
            "double" => Kind::Double,
            "text" => Kind::Text,
            "characters" if is_result => Kind::Characters,
            "void" if is_result => Kind::Void,
            _ => return outside("foreign_type", name),
        })
    }

    fn layout(self) -> Type {
        match self {
            Kind::Int => Type::c_int(),
            Kind::Long => Type::c_long(),
            Kind::Float => Type::f32(),
            Kind::Double => Type::f64(),
            Kind::Text | Kind::Characters => Type::pointer(),
            Kind::Void => Type::void(),
        }
    }

    fn value(self, engine: &Engine, argument: Cell) -> Fallible<Value> {
        let float = || engine.heap.number(argument).map_or_else(|| wrong("number", argument), |own| Ok(own.to_float()));
        let whole = || match engine.heap.number(argument) {
            Some(crate::term::Number::Big(_)) => Ok(None),
            _ => integer(&engine.heap, argument).map(Some),
        };
        Ok(match self {
            Kind::Int => {
                Value::Int(whole()?.and_then(|own| own.try_into().ok()).ok_or(Fault::Representation("c_int"))?)
            }
            Kind::Long => Value::Long(whole()?.and_then(num_traits::cast).ok_or(Fault::Representation("c_long"))?),
            Kind::Float => Value::Float(float()? as f32),
            Kind::Double => Value::Double(float()?),
            _ => {
                let bytes =
                    CString::new(&*text(engine, argument)?).or_else(|_| outside("text_without_nul", argument))?;
                Value::Text { pointer: bytes.as_ptr(), _bytes: bytes }
            }
        })
    }
}

impl Declaration {
    /// The signature is `Symbol(Types…) -> Result`.
    fn of(engine: &Engine, library: Cell, signature: Cell) -> Fallible<Declaration> {
        let [head, result] =
            engine.heap.parts(signature, sym::ARROW).map_or_else(|| outside("foreign_signature", signature), Ok)?;
        let (symbols, mut types) = (engine.symbols(), engine.heap.arguments(head).to_vec());
        let marked = types.iter().position(|&name| word(engine, name).is_ok_and(|name| name == VARIADIC_MARK));
        if let Some(position) = marked.filter(|position| *position > 0) {
            types.remove(position);
        }
        let mut arguments: Vec<_> = types.iter().map(|&name| Kind::of(engine, name, false)).collect::<Fallible<_>>()?;
        let (symbol, result) = (callable(&engine.heap, head)?.0, Kind::of(engine, result, true)?);
        let library = symbols.keep(atom(&engine.heap, library)?);
        let is_of_c = symbols.name(library).rsplit('/').next().is_some_and(|name| name.starts_with("libc."));
        let known = VARIADIC.iter().find(|known| is_of_c && known.1.contains(&symbols.name(symbol)));
        let fixed = marked.or(known.map(|known| known.0)).filter(|fixed| *fixed <= arguments.len());
        for kind in arguments.iter_mut().skip(fixed.unwrap_or(usize::MAX)).filter(|kind| **kind == Kind::Float) {
            // As a C compiler would promote it.
            *kind = Kind::Double;
        }
        Ok(Declaration { library, symbol: symbols.keep(symbol), arguments, fixed, result })
    }

    fn interface(&self) -> Cif {
        let arguments = self.arguments.iter().map(|kind| kind.layout());
        match self.fixed {
            Some(fixed) => Cif::new_variadic(arguments, fixed, self.result.layout()),
            None => Cif::new(arguments, self.result.layout()),
        }
    }
}

/// What the system's loader said.
fn loader_message(error: &libloading::Error) -> String {
    std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string)
}

fn find(engine: &mut Engine, library: Cell, signature: Cell) -> Fallible<(Declaration, Arc<Function>)> {
    let (declaration, symbols) = (Declaration::of(engine, library, signature)?, engine.symbols());
    let functions = &world(engine).0.foreign.0;
    if let Some(function) = functions.read().get(&declaration) {
        return Ok((declaration, function.clone()));
    }
    // All its symbols are bound now. Binding one lazily kills the process if it is missing.
    // SAFETY: the program has asked for this library, and so for what its initialisers do.
    let opened = unsafe { Library::open(Some(symbols.name(declaration.library)), RTLD_NOW | RTLD_LOCAL) };
    let opened = opened.map_err(|error| Fault::Existence("shared_library", library).because(loader_message(&error)))?;
    let missing = || Fault::Existence("foreign_function", Cell::atom(declaration.symbol));
    // SAFETY: only the address is taken, and the library is kept for as long as it is.
    let address = unsafe { opened.get::<*mut c_void>(symbols.name(declaration.symbol)) };
    let address = *address.map_err(|error| missing().because(loader_message(&error)))?;
    if address.is_null() {
        return missing().into();
    }
    let function =
        Arc::new(Function { interface: declaration.interface(), address: CodePtr(address), _library: opened });
    functions.write().insert(declaration.clone(), function.clone());
    Ok((declaration, function))
}

/// `call_foreign(Library, Signature, Arguments, Result)`. Babel gives the arguments as a tuple.
fn call(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let (Declaration { arguments: kinds, result, .. }, function) = find(engine, a[0], a[1])?;
    let is_tuple = a[2].is_callable() && !a[2].is(Tag::List) && engine.heap.key(a[2]).name() == sym::CURLY;
    let given = if is_tuple { engine.heap.arguments(a[2]).to_vec() } else { list(&engine.heap, a[2])? };
    if given.len() != kinds.len() {
        return outside("foreign_arguments", a[2]);
    }
    let values = kinds.iter().zip(given).map(|(kind, own)| kind.value(engine, engine.heap.resolve(own)));
    let values = values.collect::<Fallible<Vec<_>>>()?;
    let arguments = Vec::from_iter(values.iter().map(|value| match value {
        Value::Int(own) => Arg::new(own),
        Value::Long(own) => Arg::new(own),
        Value::Float(own) => Arg::new(own),
        Value::Double(own) => Arg::new(own),
        Value::Text { pointer, .. } => Arg::new(pointer),
    }));
    let (Function { interface, address, .. }, heap) = (&*function, &mut engine.heap);
    // SAFETY: the arguments and the result fit the interface. That the interface fits the function is the
    // promise of whoever declared it. A text that it returns is copied while the arguments still live.
    let value = unsafe {
        match result {
            Kind::Int => Cell::int(interface.call::<c_int>(*address, &arguments).into()),
            Kind::Long => {
                heap.add_number(num_bigint::BigInt::from(interface.call::<c_long>(*address, &arguments)).into())
            }
            Kind::Float => heap.float(interface.call::<f32>(*address, &arguments).into()),
            Kind::Double => heap.float(interface.call(*address, &arguments)),
            Kind::Void => {
                interface.call::<()>(*address, &arguments);
                Cell::TRUE
            }
            Kind::Text | Kind::Characters => {
                let start = interface.call::<*const c_char>(*address, &arguments);
                if start.is_null() {
                    return Ok(false);
                }
                let text = CStr::from_ptr(start).to_string_lossy();
                if result == Kind::Text { heap.text(&text) } else { heap.characters_of(&text) }
            }
        }
    };
    Ok(engine.unify(a[3], value))
}
