//! Explaining an error that nothing has caught: what went wrong, where, and what might cure it.

mod swi;
mod unknown;

use super::database::{Database, is_core};
use crate::diagnostic::Diagnostic;
use crate::engine::Program;
use crate::ir::{Linker, Visibility};
use crate::term::{Cell, Store, Tag, View, sym};

/// How many callers an error names.
const CALLERS: usize = 3;

pub fn out_of_memory(program: &Program) -> Diagnostic {
    let megabytes = program.control.memory_limit / 1_000_000;
    let error = Diagnostic::error(format!("resource_error: out of memory (the limit is {megabytes} MB)"));
    error.hint("look for a recursion that never ends, or raise the limit with `--memory`")
}

/// Whether the program has clauses for a *hook*, which is a predicate that bbl calls if it is there.
pub fn has_hook(database: &Database, program: &Program, module: &str, name: &str, arity: usize) -> bool {
    let [module, name] = [module, name].map(|text| program.symbols().intern(text));
    database.local((module, name, arity)).is_some_and(|hook| hook.clauses.first().is_some())
}

/// The message for a *ball*, which is the term that was thrown. `places` are the addresses in code that it came
/// through, and `as_prolog` is whether terms are shown in Prolog's syntax or in Babel's.
pub fn explain(
    database: &Database,
    program: &Program,
    store: &Store,
    ball: Cell,
    places: &[usize],
    as_prolog: bool,
) -> Diagnostic {
    let Some([formal, context]) = store.parts(ball, sym::ERROR) else {
        return with_callers(describe_ball(&program.brief(store, ball, as_prolog)), program, None, places);
    };
    let context = store.parts(context, program.symbols().intern("context"));
    let culprit = context.map(|[culprit, _]| culprit).filter(|culprit| !culprit.is_var());
    let in_system = |culprit| store.parts(culprit, sym::COLON).filter(|[module, _]| *module == Cell::atom(sym::SYSTEM));
    let culprit = culprit.map(|culprit| in_system(culprit).map_or(culprit, |[_, plain]| plain));
    let error = describe(database, program, store, formal, as_prolog);
    let error = match context.map(|[_, message]| store.view(message)) {
        Some(View::Atom(message)) => error.note(program.symbols().name(message)),
        Some(View::Text(message)) => error.note(message),
        _ => error,
    };
    with_callers(error, program, culprit.map(|culprit| program.brief(store, culprit, true)), places)
}

/// The message for a ball that is not an `error/2` term, given as it is written.
fn describe_ball(ball: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("unhandled exception: {ball}"));
    match ball {
        "time_limit_exceeded" => error
            .note("a goal ran for longer than `call_with_time_limit/2` allowed")
            .hint("`catch(Goal, time_limit_exceeded, Recovery)` goes on after that"),
        "inference_limit_exceeded" => error.note("a goal made more calls than `call_with_inference_limit/3` allowed"),
        _ => error,
    }
}

fn with_callers(error: Diagnostic, program: &Program, builtin: Option<String>, places: &[usize]) -> Diagnostic {
    let own = program.procedures_at(places).into_iter().filter(|own| own.heading.visibility == Visibility::Own);
    let named = own.map(|procedure| program.written_name(procedure.id));
    let mut names: Vec<_> = builtin.into_iter().chain(named).map(|name| format!("`{name}`")).collect();
    names.dedup();
    names.truncate(1 + CALLERS);
    if names.is_empty() { error } else { error.note(format!("in {}", names.join(", called from "))) }
}

/// The message for the first argument of `error/2`, which ISO Prolog calls the formal term.
fn describe(database: &Database, program: &Program, store: &Store, formal: Cell, as_prolog: bool) -> Diagnostic {
    let show = |term: Cell| program.brief(store, term, as_prolog);
    let plain = |term: &Cell| match store.view(*term) {
        View::Atom(name) => program.symbols().name(name).replace('_', " "),
        _ => show(*term),
    };
    let parts = store.arguments(formal);
    let name = if formal.is_callable() { program.symbols().name(store.key(formal).name()) } else { "" };
    let words: Vec<_> = parts.iter().map(plain).collect();
    let culprit = parts.last().map_or(String::new(), |culprit| show(*culprit));
    let cause = match (name, &words.iter().map(String::as_str).collect::<Vec<_>>()[..]) {
        ("instantiation_error", []) => {
            let error = Diagnostic::error("instantiation_error: a variable was unbound where its value was needed");
            return error.hint(match as_prolog {
                true => "arithmetic and most built-ins cannot run backwards, so put the goal that binds it first",
                false => "arithmetic and function application cannot run backwards, so bind the variable first",
            });
        }
        ("existence_error", ["procedure", _]) => return unknown::procedure(database, program, store, parts[1]),
        ("existence_error", ["source sink", _])
            if let Some([library]) = store.parts(parts[1], program.symbols().intern("library")) =>
        {
            return unknown::library(&program.brief(store, library, true));
        }
        ("resource_error", ["memory"]) => return out_of_memory(program),
        ("resource_error", ["token pool"]) => {
            let megabytes = program.control.memory_limit / 1_000_000;
            let error =
                Diagnostic::error(format!("resource_error: the tokens have outgrown the limit of {megabytes} MB"));
            return error.hint("`--pool deep` needs far less memory for a wide search, and `-m auto` for a long one");
        }
        ("resource_error", ["processes"]) => {
            let error =
                Diagnostic::error("resource_error: the processes and their answers have outgrown the memory limit");
            return error.hint("leave grain control on, or raise the limit with `--memory`");
        }
        ("io_error", ["write", _]) => format!("the encoding of `{culprit}` has no such character"),
        ("resource_error", ["integer size"]) => "an integer would have more than 2^32 bits".to_owned(),
        ("evaluation_error", ["zero divisor"]) => "division by zero".to_owned(),
        ("evaluation_error", ["float overflow"]) => "the result is too large for a float".to_owned(),
        ("evaluation_error", ["undefined"]) => "the function has no value for this argument".to_owned(),
        ("type_error", ["evaluable", _]) => {
            format!("`{}` is not an arithmetic function", program.brief(store, parts[1], true))
        }
        ("type_error" | "domain_error", [wanted, _]) => format!("expected {wanted}, found `{culprit}`"),
        ("existence_error", ["source sink", _]) => format!("there is no file `{culprit}`"),
        ("existence_error", ["matching rule", _]) => format!("no `=>` rule matches `{culprit}`"),
        ("existence_error", ["reset", _]) => format!("`shift({culprit})` was called outside any matching `reset/3`"),
        ("existence_error", [kind, _, _]) => format!("there is no {kind} `{}` in `{culprit}`", show(parts[1])),
        ("determinism_error", [_, _, "fail", _]) => format!("`{}` must have an answer, but it failed", show(parts[0])),
        ("determinism_error", [_, _, _, _]) => {
            format!("`{}` must have only one answer, but it left a choice point", show(parts[0]))
        }
        ("assertion_failed", [_]) | ("assertion_error", ["fail", _]) => format!("`{culprit}` does not hold"),
        ("assertion_error", [_, _]) => format!("`{culprit}` raised `{}`", show(parts[0])),
        ("format_argument_type", [wanted, _]) => format!("`~{wanted}` cannot write `{culprit}`"),
        ("existence_error", [kind, _]) => format!("there is no {kind} `{culprit}`"),
        ("permission_error", [action, kind, _]) => format!("cannot {action} {kind} `{culprit}`"),
        ("uninstantiation_error", [_]) => format!("expected an unbound variable, found `{culprit}`"),
        ("representation_error", [limit]) => format!("beyond the limit on {limit}"),
        ("syntax_error" | "format" | "system_error", [message]) => (*message).to_owned(),
        _ => return Diagnostic::error(format!("unhandled error: {}", show(formal))),
    };
    Diagnostic::error(format!("{name}: {cause}")).hint_if(cure(program, store, &words, parts))
}

/// A hint for the errors that learners often meet. It gets the formal term's arguments both as words and as terms.
fn cure(program: &Program, store: &Store, words: &[String], parts: &[Cell]) -> Option<String> {
    let culprit = store.resolve(*parts.last()?);
    let indicator = store.parts(culprit, sym::SLASH).filter(|[name, arity]| name.is(Tag::Atom) && arity.is(Tag::Int));
    let indicator = indicator.map(|[name, arity]| (program.symbols().name(name.name()), arity.index()));
    let is_float = matches!(store.number(culprit), Some(crate::term::Number::Float(_)));
    Some(match (words[0].as_str(), indicator) {
        ("evaluable", Some((".", 2))) => "a list is no number; `sum_list(List, Sum)` adds one up".to_owned(),
        ("evaluable", Some((_, 0))) => "a variable starts with a capital letter".to_owned(),
        ("evaluable", Some((name, _))) => {
            format!("a predicate gives its result in one more argument, as in `{name}(…, Result)`")
        }
        ("integer", _) if is_float => "`truncate(X)` or `round(X)` makes an integer of a float".to_owned(),
        ("matching rule", _) => {
            "the head of such a rule never binds the caller's variables, so give results in its body".to_owned()
        }
        ("too few arguments" | "not enough arguments" | "too many arguments", _) => {
            "the list needs one item for each `~w`, `~a` or `~d`".to_owned()
        }
        ("modify", Some((name, arity))) if name.starts_with(char::is_alphabetic) => match is_core(name, arity) {
            true => "that one is built in, so give yours another name".to_owned(),
            false => format!("declare `:- dynamic {}.` before its clauses", program.brief(store, culprit, true)),
        },
        _ => return None,
    })
}
