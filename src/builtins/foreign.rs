//! Calling C functions in shared libraries: from terms to a declaration and to C's values, and back.

use super::arguments::{atom, atomic_text, callable, integer, list, outside, text, word, wrong};
use super::entry::{CallContext, TableEntry, effect, pure};
use crate::engine::Engine;
use crate::platform::c_functions::{CArgument, CResult, CSignature, CType, LinkError, flush_c_streams};
use crate::platform::libraries::library_beside;
use crate::system::foreign::{Declaration, DeclaredFunction};
use crate::term::{Cell, Fallible, Fault, Number, Tag, sym};
use num_bigint::BigInt;
use std::ffi::CString;
use std::sync::Arc;

pub const TABLE: &[TableEntry] = &[
    effect("call_foreign", 4).on_system(|cx, engine, a| {
        // C has buffers of its own, so what either side prints must be out before the other goes on.
        cx.system.host.flush();
        let outcome = call(cx, engine, a);
        flush_c_streams();
        outcome
    }),
    pure("call_pure_foreign", 4).on_system(call),
    effect("$find_foreign", 3).on_system(|cx, engine, a| {
        let beside = cx.system.loads.lock().current_name().unwrap_or_default().to_owned();
        let library = library_beside(&beside, &atomic_text(engine, a[0])?);
        let library = Cell::atom(engine.symbols().intern(&library));
        let (declaration, _) = declaration(engine, library, a[1])?;
        find(cx, engine, &declaration)?;
        Ok(engine.unify(a[2], library))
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

fn c_type(engine: &Engine, name: Cell) -> Fallible<CType> {
    Ok(match word(engine, name)? {
        "int" => CType::Int,
        "long" => CType::Long,
        "float" => CType::Float,
        "double" => CType::Double,
        "text" => CType::Text,
        _ => return outside("foreign_type", name),
    })
}

/// Takes apart a signature, `Symbol(Types…) -> Result`. Also returns whether the result has the type `characters`,
/// which is a text that becomes a Babel list and not a Prolog string.
fn declaration(engine: &Engine, library: Cell, signature: Cell) -> Fallible<(Declaration, bool)> {
    let Some([head, result]) = engine.heap.parts(signature, sym::ARROW) else {
        return outside("foreign_signature", signature);
    };
    let symbols = engine.symbols();
    let mut types = engine.heap.arguments(head).to_vec();
    let marked = types.iter().position(|&name| word(engine, name).is_ok_and(|name| name == VARIADIC_MARK));
    // C needs an argument before the `...`. A mark in first place stays, and is refused as an unknown type.
    if let Some(position) = marked.filter(|position| *position > 0) {
        types.remove(position);
    }
    let mut arguments: Vec<_> = types.iter().map(|&name| c_type(engine, name)).collect::<Fallible<_>>()?;
    let (symbol, _) = callable(&engine.heap, head)?;
    let (result, gives_characters) = match word(engine, result)? {
        "void" => (None, false),
        "characters" => (Some(CType::Text), true),
        _ => (Some(c_type(engine, result)?), false),
    };
    let library = symbols.keep(atom(&engine.heap, library)?);
    let is_of_c = symbols.name(library).rsplit('/').next().is_some_and(|name| name.starts_with("libc."));
    let known = VARIADIC.iter().find(|(_, names)| is_of_c && names.contains(&symbols.name(symbol)));
    let fixed = marked.or(known.map(|(fixed, _)| *fixed)).filter(|fixed| *fixed <= arguments.len());
    if let Some(fixed) = fixed {
        // A C compiler passes a float after the `...` as a double.
        for argument in &mut arguments[fixed..] {
            if *argument == CType::Float {
                *argument = CType::Double;
            }
        }
    }
    let signature = CSignature { arguments, fixed, result };
    Ok((Declaration { library, symbol: symbols.keep(symbol), signature }, gives_characters))
}

fn find(cx: CallContext, engine: &Engine, declaration: &Declaration) -> Fallible<Arc<DeclaredFunction>> {
    let no_library = Fault::Existence("shared_library", Cell::atom(declaration.library));
    let no_function = Fault::Existence("foreign_function", Cell::atom(declaration.symbol));
    match cx.system.foreign.find(declaration, engine.symbols()) {
        Ok(function) => Ok(function),
        Err(LinkError::NoLibrary(cause)) => no_library.because(cause).into(),
        Err(LinkError::NoFunction(Some(cause))) => no_function.because(cause).into(),
        Err(LinkError::NoFunction(None)) => no_function.into(),
    }
}

fn c_argument(engine: &Engine, wanted: CType, argument: Cell) -> Fallible<CArgument> {
    let float = || engine.heap.number(argument).map_or_else(|| wrong("number", argument), |own| Ok(own.to_float()));
    // `None` stands for an integer that is too large for any of C's types.
    let whole = || match engine.heap.number(argument) {
        Some(Number::Big(_)) => Ok(None),
        _ => integer(&engine.heap, argument).map(Some),
    };
    Ok(match wanted {
        CType::Int => CArgument::Int(whole()?.and_then(num_traits::cast).ok_or(Fault::Representation("c_int"))?),
        CType::Long => CArgument::Long(whole()?.and_then(num_traits::cast).ok_or(Fault::Representation("c_long"))?),
        CType::Float => CArgument::Float(float()? as f32),
        CType::Double => CArgument::Double(float()?),
        CType::Text => {
            CArgument::Text(CString::new(&*text(engine, argument)?).or_else(|_| outside("text_without_nul", argument))?)
        }
    })
}

/// `call_foreign(Library, Signature, Arguments, Result)`. Babel gives the arguments as a tuple.
fn call(cx: CallContext, engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let (declaration, gives_characters) = declaration(engine, a[0], a[1])?;
    let function = find(cx, engine, &declaration)?;
    let types = &declaration.signature.arguments;
    let is_tuple = a[2].is_callable() && !a[2].is(Tag::List) && engine.heap.key(a[2]).name() == sym::CURLY;
    let given = if is_tuple { engine.heap.arguments(a[2]).to_vec() } else { list(&engine.heap, a[2])? };
    if given.len() != types.len() {
        return outside("foreign_arguments", a[2]);
    }
    let arguments =
        types.iter().zip(given).map(|(wanted, term)| c_argument(engine, *wanted, engine.heap.resolve(term)));
    let arguments = arguments.collect::<Fallible<Vec<_>>>()?;
    let result = match function.call(&arguments) {
        CResult::Int(value) => Cell::int(value.into()),
        CResult::Long(value) => engine.heap.add_number(BigInt::from(value).into()),
        CResult::Float(value) => engine.heap.float(value.into()),
        CResult::Double(value) => engine.heap.float(value),
        CResult::Text(text) if gives_characters => engine.heap.characters_of(&text),
        CResult::Text(text) => engine.heap.text(&text),
        CResult::Null => return Ok(false),
        CResult::Void => Cell::TRUE,
    };
    Ok(engine.unify(a[3], result))
}
