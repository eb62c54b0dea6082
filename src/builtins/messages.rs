//! Run-time errors in the user's terms.

use super::database::library_names;
use super::world::World;
use crate::diagnostic::{Diagnostic, did_you_mean, nearest};
use crate::engine::Program;
use crate::ir::Linker;
use crate::term::{Cell, Store, Tag, View, sym};

/// How many callers an error names.
const CALLERS: usize = 3;

pub fn out_of_memory(program: &Program) -> Diagnostic {
    let megabytes = program.control.memory_limit / 1_000_000;
    let error = Diagnostic::error(format!("resource_error: out of memory (the limit is {megabytes} MB)"));
    error.hint("look for a recursion that never ends, or raise the limit with `--memory`")
}

/// An uncaught ball, with the places in code that it came through.
pub fn explain(program: &Program, store: &Store, ball: Cell, places: &[usize], as_prolog: bool) -> Diagnostic {
    let show = |term: Cell| program.brief(store, term, as_prolog);
    let Some([formal, context]) = store.parts(ball, sym::ERROR) else {
        return with_callers(Diagnostic::error(format!("unhandled exception: {}", show(ball))), program, None, places);
    };
    let culprit = store
        .parts(context, program.symbols().intern("context"))
        .map(|[culprit, _]| culprit)
        .filter(|culprit| !culprit.is_var());
    with_callers(
        describe(program, store, formal, as_prolog),
        program,
        culprit.map(|culprit| program.brief(store, culprit, true)),
        places,
    )
}

fn with_callers(error: Diagnostic, program: &Program, builtin: Option<String>, places: &[usize]) -> Diagnostic {
    let library = World::of(program).database.predicates().filter(|predicate| predicate.module == sym::SYSTEM);
    let library: Vec<_> = library.map(|predicate| predicate.procedure).collect();
    let own = program
        .procedures_at(places)
        .into_iter()
        .filter(|procedure| !library.contains(&procedure.original.unwrap_or(procedure.id)));
    let visible = own.map(|procedure| procedure.written_heading()).filter(|heading| heading.visible);
    let named = visible.map(|heading| {
        let name = program.symbols().name(heading.name);
        if heading.mode.is_some() { name.to_owned() } else { format!("{name}/{}", heading.arity) }
    });
    let mut names: Vec<_> = builtin.into_iter().chain(named).map(|name| format!("`{name}`")).collect();
    names.dedup();
    names.truncate(1 + CALLERS);
    if names.is_empty() { error } else { error.note(format!("in {}", names.join(", called from "))) }
}

fn describe(program: &Program, store: &Store, formal: Cell, as_prolog: bool) -> Diagnostic {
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
            return error
                .hint_if((!as_prolog).then_some(
                    "arithmetic and function application cannot run backwards, so bind the variable first",
                ));
        }
        ("existence_error", ["procedure", _]) => {
            let error = Diagnostic::error(format!(
                "existence_error: unknown procedure `{}`",
                program.brief(store, parts[1], true)
            ));
            return error.hint_if(similar_procedures(program, store, parts[1]));
        }
        ("existence_error", ["source sink", _])
            if let Some([library]) = store.parts(parts[1], program.symbols().intern("library")) =>
        {
            let error = Diagnostic::error(format!("existence_error: bbl has no library `{}`", show(library)));
            return error.hint(format!("it has {}", super::loading::LIBRARIES.join(", ")));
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
                Diagnostic::error("resource_error: an element's processes and answers have outgrown its memory");
            return error.hint("leave grain control on, or raise the limit with `--memory`");
        }
        ("resource_error", ["integer size"]) => "an integer would have more than 2^32 bits".to_owned(),
        ("evaluation_error", ["zero divisor"]) => "division by zero".to_owned(),
        ("evaluation_error", ["float overflow"]) => "the result is too large for a float".to_owned(),
        ("evaluation_error", ["undefined"]) => "the function has no value for this argument".to_owned(),
        ("type_error", ["evaluable", _]) => {
            format!("`{}` is not an arithmetic function", program.brief(store, parts[1], true))
        }
        ("type_error" | "domain_error", [wanted, _]) => format!("expected {wanted}, found `{culprit}`"),
        ("existence_error", ["source sink", _]) => format!("there is no file `{culprit}`"),
        ("existence_error", [kind, _]) => format!("there is no {kind} `{culprit}`"),
        ("permission_error", [action, kind, _]) => format!("cannot {action} {kind} `{culprit}`"),
        ("uninstantiation_error", [_]) => format!("expected an unbound variable, found `{culprit}`"),
        ("representation_error", [limit]) => format!("beyond the limit on {limit}"),
        ("syntax_error" | "format" | "system_error", [message]) => (*message).to_owned(),
        _ => return Diagnostic::error(format!("unhandled error: {}", show(formal))),
    };
    Diagnostic::error(format!("{name}: {cause}"))
}

/// The same name with other arities, or in another module, and names that are spelt nearly the same.
fn similar_procedures(program: &Program, store: &Store, indicator: Cell) -> Option<String> {
    let (symbols, database) = (program.symbols(), &World::of(program).database);
    let indicator = store.parts(indicator, sym::COLON).map_or(indicator, |[_, inner]| inner);
    let [name, _] = store.parts(indicator, sym::SLASH).filter(|[name, _]| name.is(Tag::Atom))?;
    let own: Vec<_> = database
        .predicates()
        .filter(|predicate| predicate.module != sym::SYSTEM && predicate.traits().is_defined)
        .collect();
    let known = own
        .iter()
        .map(|predicate| symbols.name(predicate.name))
        .chain(library_names().map(|name| -> &str { name }))
        .chain(super::all().map(|builtin| -> &str { builtin.name }));
    let mut found = Vec::new();
    let wanted = symbols.name(name.name());
    for near in nearest(wanted, known)
        .into_iter()
        .filter(|near| *near == wanted || wanted.len() > 2)
        .map(|near| symbols.intern(near))
    {
        found.extend(
            own.iter().filter(|predicate| predicate.name == near).map(|predicate| predicate.indicator(program)),
        );
        let is_system = |arity: &usize| database.find(program, (sym::SYSTEM, near, *arity)).is_some();
        found.extend((0..8).filter(is_system).map(|arity| format!("{}/{arity}", symbols.name(near))));
    }
    found.dedup();
    found.truncate(4);
    did_you_mean(&found)
}
