//! Setting and listing the Prolog flags.

use super::arguments::{atomic_text, encoding, list, outside, word};
use super::entry::{CallContext, TableEntry, speculative, undoable, update};
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::ir::Linker;
use crate::term::{Cell, Fallible, Fault, Number, sym};

pub const TABLE: &[TableEntry] = &[
    update("set_prolog_flag", 2).on_system(set_flag),
    update("$create_flag", 2).on_system(|cx, engine, a| create(cx, engine, a[0], a[1])),
    speculative("$flag_names", 1).on_system(names),
    speculative("$flag", 2).on_system(value),
    // `'$dialect'(Row, Value)` reads the table of dialects.
    undoable("$dialect", 2).on_engine(|engine, a| {
        let Some(value) = engine.dialect().row(word(engine, a[0])?) else { return outside("dialect_row", a[0]) };
        Ok(engine.unify(a[1], Cell::atom(engine.symbols().intern(value))))
    }),
];

/// The flags that no program can change, with words and with numbers as their values.
const FIXED: [(&str, &str); 3] =
    [("bounded", "false"), ("integer_rounding_function", "toward_zero"), ("occurs_check", "false")];
const NUMERIC: [(&str, i64); 5] = [
    ("max_arity", Cell::MAX_ARITY as i64),
    ("max_integer", i64::MAX),
    ("min_integer", i64::MIN),
    ("max_tagged_integer", i64::MAX >> 3),
    ("min_tagged_integer", i64::MIN >> 3),
];
/// Flags of other Prologs that programs often set. Setting one gets a warning, unless it is
/// set to the value given here, which describes what bbl does anyway.
const IGNORED: [(&str, Option<&str>); 17] = [
    ("verbose", Some("silent")),
    ("optimise", Some("true")),
    ("gc", Some("true")),
    ("generate_debug_info", Some("false")),
    ("autoload", Some("true")),
    ("last_call_optimisation", Some("true")),
    ("verbose_load", Some("silent")),
    ("character_escapes", Some("true")),
    ("back_quotes", Some("codes")),
    ("prefer_rationals", Some("false")),
    ("rational_syntax", Some("compatibility")),
    ("iso", Some("false")),
    ("float_overflow", Some("error")),
    ("float_zero_div", Some("error")),
    ("stack_limit", None),
    ("answer_write_options", None),
    ("toplevel_print_options", None),
];

fn set_flag(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    if arguments[1].is_var() {
        return Fault::Instantiation.into();
    }
    let name = word(engine, arguments[0])?;
    let value = word(engine, arguments[1]).unwrap_or_default();
    if let Some(&(_, own)) = IGNORED.iter().find(|flag| flag.0 == name) {
        if own != Some(value) {
            let warning = Diagnostic::warning(format!("setting the flag `{name}` has no effect in bbl"));
            let warning = warning.hint_if((name == "stack_limit").then_some("`--memory` sets the limit"));
            cx.system.loads.lock().report(warning, None);
        }
        return Ok(true);
    }
    let mut flags = cx.system.flags.write();
    if name == "argv" && engine.dialect().creates_flags() {
        let words = list(&engine.heap, arguments[1])?.into_iter().map(|own| Ok(atomic_text(engine, own)?.into_owned()));
        flags.arguments = words.collect::<Fallible<_>>()?;
        return Ok(true);
    }
    if name == "encoding" {
        flags.encoding = encoding(engine, arguments[1])?;
        return Ok(true);
    }
    let is_known = matches!(name, "argv" | "dialect" | "cpu_count")
        || FIXED.iter().any(|flag| flag.0 == name)
        || NUMERIC.iter().any(|flag| flag.0 == name);
    let is_new = !is_known && flags.changeable().iter().all(|flag| flag.name != name);
    if flags.created.contains_key(name) || is_new && engine.dialect().creates_flags() {
        drop(flags);
        return create(cx, engine, arguments[0], arguments[1]);
    }
    match flags.changeable().into_iter().find(|flag| flag.name == name) {
        Some(flag) => {
            if !flag.set(value) {
                return Fault::Domain("flag_value", engine.heap.compound(sym::PLUS, arguments)).into();
            }
        }
        None if (name, value) == ("occurs_check", "false") => {}
        None if is_known => return Fault::Permission("modify", "flag", arguments[0]).into(),
        None => return outside("prolog_flag", arguments[0]),
    }
    Ok(true)
}

fn create(cx: CallContext, engine: &mut Engine, name: Cell, value: Cell) -> Fallible<bool> {
    let value = engine.heap.export_plain(value);
    engine.symbols().keep_all(&value);
    cx.system.flags.write().created.insert(word(engine, name)?.to_owned(), value);
    Ok(true)
}

fn names(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut flags = cx.system.flags.write();
    let mut names = vec!["argv"];
    names.extend(FIXED.map(|flag| flag.0));
    names.push("dialect");
    names.extend(flags.changeable().map(|flag| flag.name));
    names.push("encoding");
    names.extend(NUMERIC.map(|flag| flag.0));
    names.push("cpu_count");
    names.extend(flags.created.keys().map(String::as_str));
    let atoms = names.into_iter().map(|name| Cell::atom(cx.program.symbols().intern(name)));
    let list = engine.heap.list_onto(atoms, Cell::NIL);
    Ok(engine.unify(arguments[0], list))
}

/// `'$flag'(Name, -Value)` fails if there is no such flag.
fn value(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (symbols, mut flags) = (cx.program.symbols(), cx.system.flags.write());
    let atom = |name: &str| Cell::atom(symbols.intern(name));
    let value = match symbols.name(super::arguments::atom(&engine.heap, arguments[0])?) {
        "argv" => engine.heap.list_onto(flags.arguments.iter().map(|argument| atom(argument)), Cell::NIL),
        "dialect" => atom(cx.program.dialect().name()),
        "encoding" => atom(&flags.encoding.name()),
        "cpu_count" => Cell::count(crate::platform::process::cores()),
        name if let Some(flag) = FIXED.iter().find(|flag| flag.0 == name) => atom(flag.1),
        name if let Some(flag) = NUMERIC.iter().find(|flag| flag.0 == name) => {
            engine.heap.add_number(Number::Int(flag.1))
        }
        name if let Some(flag) = flags.changeable().iter().find(|flag| flag.name == name) => atom(flag.value),
        name if let Some(value) = flags.created.get(name) => engine.heap.import(value),
        _ => return Ok(false),
    };
    Ok(engine.unify(arguments[1], value))
}
