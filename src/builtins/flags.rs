//! Flags, operators, character conversions and global variables.

use super::arguments::{atom, character, encoding, integer, list, outside, word};
use super::world::world;
use super::{mutating, pure, update};
use crate::diagnostic::Diagnostic;
use crate::encoding::Encoding;
use crate::engine::{Builtin, Engine};
use crate::ir::Linker;
use crate::prolog::Quotes;
use crate::term::operators::{Fixity, Operator};
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use std::collections::BTreeMap;

pub const TABLE: &[Builtin] = &[
    update("set_prolog_flag", 2, set_flag),
    pure("$flags", 1, flags),
    update("op", 3, op),
    pure("$operators", 1, operators),
    update("char_conversion", 2, |engine, a| {
        let (from, to) = (character(engine, a[0])?, character(engine, a[1])?);
        world(engine).0.flags.write().conversions.insert(from, to);
        Ok(true)
    }),
    pure("$converted", 2, |engine, a| {
        let from = character(engine, a[0])?;
        let to = world(engine).0.flags.read().conversions.get(&from).copied().unwrap_or(from);
        Ok(engine.unify(a[1], Cell::atom(engine.symbols().letter(to))))
    }),
    update("nb_setval", 2, |engine, a| {
        let name = engine.symbols().keep(atom(&engine.heap, a[0])?);
        world(engine).0.globals.write().insert(name, engine.heap.export(a[1]));
        engine.set_global(name, None);
        Ok(true)
    }),
    mutating(pure("b_setval", 2, |engine, a| {
        engine.before_mutation("b_setval", 2);
        engine.set_global(atom(&engine.heap, a[0])?, Some(a[1]));
        Ok(true)
    })),
    pure("$global_names", 1, |engine, a| {
        let mut names = engine.global_names();
        names.extend(world(engine).0.globals.read().keys());
        let names = engine.heap.list_onto(names.into_iter().map(Cell::atom), Cell::NIL);
        Ok(engine.unify(a[0], names))
    }),
    pure("$global", 2, |engine, a| {
        let name = atom(&engine.heap, a[0])?;
        let value = engine
            .global(name)
            .or_else(|| world(engine).0.globals.read().get(&name).map(|value| engine.heap.import(value)));
        Ok(value.is_some_and(|value| engine.unify(a[1], value)))
    }),
];

pub struct Flags {
    pub double_quotes: &'static str,
    pub unknown: &'static str,
    char_conversion: &'static str,
    debug: &'static str,
    /// Of the files that are opened or loaded without one.
    pub encoding: Encoding,
    pub conversions: BTreeMap<char, char>,
    pub arguments: Vec<String>,
}

impl Flags {
    pub fn new(arguments: Vec<String>) -> Flags {
        Flags {
            double_quotes: "codes",
            unknown: "error",
            char_conversion: "off",
            debug: "off",
            encoding: Encoding::default(),
            conversions: BTreeMap::new(),
            arguments,
        }
    }

    pub fn quotes(&self) -> Quotes {
        Quotes::named(self.double_quotes).unwrap_or(Quotes::Codes)
    }

    /// The characters to replace in what is read, if that is switched on.
    pub fn conversions(&self) -> Vec<(char, char)> {
        self.conversions.iter().filter(|_| self.char_conversion == "on").map(|(from, to)| (*from, *to)).collect()
    }

    pub fn changeable(&mut self) -> [(&'static str, &mut &'static str, &'static [&'static str]); 4] {
        [
            ("double_quotes", &mut self.double_quotes, &["codes", "chars", "atom", "string"]),
            ("unknown", &mut self.unknown, &["error", "fail", "warning"]),
            ("char_conversion", &mut self.char_conversion, &["on", "off"]),
            ("debug", &mut self.debug, &["on", "off"]),
        ]
    }
}

const FIXED: [(&str, &str); 4] =
    [("bounded", "false"), ("integer_rounding_function", "toward_zero"), ("occurs_check", "false"), ("dialect", "bbl")];
const NUMERIC: [(&str, i64); 3] =
    [("max_arity", Cell::MAX_ARITY as i64), ("max_integer", i64::MAX), ("min_integer", i64::MIN)];
/// Other systems' flags, which programs often set and which change no answer, with the value that is true of bbl.
const FOREIGN: [(&str, Option<&str>); 7] = [
    ("verbose", Some("silent")),
    ("optimise", Some("true")),
    ("gc", Some("true")),
    ("generate_debug_info", Some("false")),
    ("stack_limit", None),
    ("answer_write_options", None),
    ("toplevel_print_options", None),
];

fn set_flag(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    if arguments[1].is_var() {
        return Fault::Instantiation.into();
    }
    let (name, value) = (word(engine, arguments[0])?, word(engine, arguments[1]).unwrap_or_default());
    if let Some(&(_, own)) = FOREIGN.iter().find(|flag| flag.0 == name) {
        if own != Some(value) {
            let warning = Diagnostic::warning(format!("setting the flag `{name}` has no effect in bbl"));
            let warning = warning.hint_if((name == "stack_limit").then_some("`--memory` sets the limit"));
            world(engine).0.loads.lock().report(engine.program(), warning, None);
        }
        return Ok(true);
    }
    let mut flags = world(engine).0.flags.write();
    if name == "encoding" {
        flags.encoding = encoding(engine, arguments[1])?;
        return Ok(true);
    }
    match flags.changeable().into_iter().find(|flag| flag.0 == name) {
        Some((_, setting, allowed)) => match allowed.iter().find(|known| **known == value) {
            Some(value) => *setting = value,
            None => return Fault::Domain("flag_value", engine.heap.compound(sym::PLUS, arguments)).into(),
        },
        None if (name, value) == ("occurs_check", "false") => {}
        None if name == "argv"
            || FIXED.iter().any(|flag| flag.0 == name)
            || NUMERIC.iter().any(|flag| flag.0 == name) =>
        {
            return Fault::Permission("modify", "flag", arguments[0]).into();
        }
        None => return outside("prolog_flag", arguments[0]),
    }
    Ok(true)
}

/// `'$flags'(-List)`, each as `Name-Value`.
fn flags(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (world, program) = world(engine);
    let (mut flags, atom) = (world.flags.write(), |name: &str| Cell::atom(program.symbols().intern(name)));
    let mut values =
        vec![("argv", engine.heap.list_onto(flags.arguments.iter().map(|argument| atom(argument)), Cell::NIL))];
    values.extend(
        FIXED
            .into_iter()
            .chain(flags.changeable().map(|flag| (flag.0, *flag.1)))
            .map(|(name, value)| (name, atom(value))),
    );
    values.push(("encoding", atom(&flags.encoding.name())));
    values.extend(NUMERIC.map(|(name, value)| (name, engine.heap.add_number(crate::term::Number::Int(value)))));
    let pairs: Vec<_> =
        values.into_iter().map(|(name, value)| engine.heap.compound(sym::MINUS, &[atom(name), value])).collect();
    let list = engine.heap.list(&pairs);
    Ok(engine.unify(arguments[0], list))
}

fn op(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (_, names) = super::arguments::strip_module(&engine.heap, sym::USER, arguments[2])?;
    let names = if names.is(Tag::Atom) && names != Cell::NIL { vec![names] } else { list(&engine.heap, names)? };
    let (priority, specifier) = (integer(&engine.heap, arguments[0])?, word(engine, arguments[1])?);
    let priority = u16::try_from(priority)
        .ok()
        .filter(|priority| *priority <= 1200)
        .ok_or(Fault::Domain("operator_priority", arguments[0]))?;
    let operator = Operator::new(priority, specifier).ok_or(Fault::Domain("operator_specifier", arguments[1]))?;
    let mut operators = engine.program().operators.write();
    for &cell in &names {
        let name = atom(&engine.heap, cell)?;
        let rival = if operator.fixity() == Fixity::Infix { Fixity::Postfix } else { Fixity::Infix };
        let clashes = priority > 0 && operator.fixity() != Fixity::Prefix && operators.get(name, rival).is_some();
        let misuses_bar = name == sym::BAR && (operator.fixity() != Fixity::Infix || (1..=1000).contains(&priority));
        if name == sym::COMMA || clashes || misuses_bar || matches!(name, sym::NIL | sym::CURLY) {
            return Fault::Permission(if name == sym::COMMA { "modify" } else { "create" }, "operator", cell).into();
        }
    }
    names.iter().for_each(|name| operators.set(engine.symbols().keep(name.name()), operator));
    Ok(true)
}

/// `'$operators'(-List)`, each as `op(Priority, Specifier, Name)`.
fn operators(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let program = world(engine).1;
    let describe = |(name, operator): (_, Operator)| {
        let parts = [
            Cell::int(operator.priority.into()),
            Cell::atom(program.symbols().intern(operator.specifier)),
            Cell::atom(name),
        ];
        engine.heap.compound(program.symbols().intern("op"), &parts)
    };
    let all: Vec<_> = program.operators.read().all().into_iter().map(describe).collect();
    let list = engine.heap.list(&all);
    Ok(engine.unify(arguments[0], list))
}
