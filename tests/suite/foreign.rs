//! C functions, from a library that the test compiles.

use crate::support::{folder_with, run, run_shell};

const SOURCE: &str = r#"
#include <stdio.h>
#include <string.h>
static int count;
int next(void) { return ++count; }
void reset(int value) { count = value; }
long shift(long value, int by) { return value << by; }
float halve(float value) { return value / 2; }
const char *after(const char *text, int mark) { return strchr(text, mark); }
double many(int a, double b, long c, float d, const char *e, int f, int g, int h, int i, double j) {
    return a + b + c + d + strlen(e) + f + g + h + i + j;
}
"#;

const PROLOG: &str = "
:- foreign('own.so', next -> int), foreign('own.so', reset(int) -> void).
:- foreign('own.so', shift(long, int) -> long, [pure]), foreign('own.so', halve(float) -> float, [pure, as(half)]).
:- foreign('own.so', after(text, int) -> text).
:- foreign('own.so', many(int, double, long, float, text, int, int, int, int, double) -> double).
";

const BABEL: &str = r#"
foreign "own.so" next: int.
foreign "own.so" reset: int -> void.
foreign pure "own.so" "halve" half: float -> float.
foreign "own.so" after: text -> int -> text.
foreign "own.so" absent: int.
"#;

fn compile(folder: &std::path::Path, name: &str) {
    assert_eq!(run_shell(folder, &format!("cc -shared -fPIC -o {name}.so {name}.c")), (String::new(), 0));
}

#[test]
fn a_library_that_lacks_a_symbol_is_refused_in_the_loaders_words() {
    let folder = folder_with(&[("broken.c", b"int nowhere(void); int f(void) { return nowhere(); }")]);
    compile(folder.path(), "broken");
    let (output, status) =
        run(folder.path(), &["--lang", "prolog", "-g", "foreign('./broken.so', f -> int), f(_)"], "");
    assert!(status == 2 && output.contains("nowhere"), "{output}");
}

#[test]
fn output_keeps_its_order_and_variadic_arguments_arrive() {
    let source = b"#include <stdarg.h>
        double first(int count, ...) { va_list rest; va_start(rest, count); return va_arg(rest, double); }";
    let folder = folder_with(&[("own.c", source)]);
    compile(folder.path(), "own");
    let goal =
        "foreign('libc.so.6', printf(text, double) -> int), foreign('./own.so', first(int, varargs, float) -> double),
        write(a), printf('%.1f', 1.5, _), first(1, 2.5, X), writeln(b(X))";
    assert_eq!(run(folder.path(), &["--lang", "prolog", "-g", goal], ""), ("a1.5b(2.5)\n".into(), 0));
}

#[test]
fn both_languages_call_a_library_beside_their_source() {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("inner");
    std::fs::create_dir(&inner).unwrap();
    for (name, text) in [("own.c", SOURCE), ("m.pl", PROLOG), ("m.bbl", BABEL)] {
        std::fs::write(inner.join(name), text).unwrap();
    }
    compile(&inner, "own");
    let cases = [
        ("m.pl", "reset(-5), findall(N, (member(_, [a,b,c]), between(1, 2, _), next(N)), L)", "L = [-4,-3,-2,-1,0,1]"),
        (
            "m.pl",
            "shift(-1, 62, X), half(3, Y), after('aé:b', 0':, Z)",
            "X = -4611686018427387904, Y = 1.5, Z = \":b\"",
        ),
        ("m.pl", "many(1, 0.5, 2, 0.25, \"abc\", 4, 5, 6, 7, 8, X), \\+ after(abc, 0'z, _)", "X = 36.75"),
        ("m.pl", "catch(reset(a), error(E, _), true)", "E = type_error(integer,a)"),
        ("m.pl", "catch(reset(_), error(E, _), true)", "E = instantiation_error"),
        ("m.pl", "X is 2 ** 31, catch(reset(X), error(E, _), true)", "E = representation_error(c_int)"),
        ("m.pl", "catch(after([97,0], 1, _), error(E, _), true)", "E = domain_error(text_without_nul,[97,0])"),
        (
            "m.pl",
            "catch(foreign('none.so', f -> int), error(E, _), true)",
            "E = existence_error(shared_library,'none.so')",
        ),
        (
            "m.pl",
            "catch(foreign('inner/own.so', f(void) -> int), error(E, _), true)",
            "E = domain_error(foreign_type,void)",
        ),
        ("m.bbl", "reset 10 -> letpar A = next, B = next, C = next in {A, B, C}", "{11,12,13}"),
        ("m.bbl", "{map half [1.0, 5.0], reverse (after \"a:b\" 58)}", "{[0.5,2.5],\"b:\"}"),
        ("m.bbl", "half 1", "expected `float`, but this is `int`"),
        ("m.bbl", "absent", "there is no foreign function `absent`"),
    ];
    for (file, query, expected) in cases {
        let (output, _) = run(folder.path(), &[&format!("inner/{file}"), "-j", "3", "--eager", "-q", query], "");
        assert!(output.contains(expected), "{query}: {output}");
    }
    run(folder.path(), &["inner/m.pl", "inner/m.bbl"], ":save state\n");
    assert_eq!(
        run(&inner, &["--restore", "../state", "-q", "shift 1 4 X -> half (float X)"], "").0,
        "8.0 where X = 16\n"
    );
}
