//! Encodings, and input that is read as it comes.

use crate::support::{BBL, folder_with, run, run_file, run_shell, wait_for_exit};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const READ: &str = "codes(Options, Codes) :- open(data, read, S, Options), read_stream_to_codes(S, Codes).";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn read_with(options: &str, bytes: &[u8]) -> String {
    let folder = folder_with(&[("read.pl", READ.as_bytes()), ("data", bytes)]);
    run(folder.path(), &["read.pl", "-g", &format!("codes([{options}], Codes), format('~s', [Codes])")], "").0
}

#[test]
fn every_encoding_works_both_ways() {
    let cases: [(&str, &str, &[u8]); 9] = [
        ("utf8", "é中", "é中".as_bytes()),
        ("octet", "\u{80}é", &[0x80, 0xe9]),
        ("ascii", "ab", b"ab"),
        ("iso_latin_1", "\u{80}é", &[0x80, 0xe9]),
        ("utf16le", "a😀", &utf16("a😀", u16::to_le_bytes)),
        ("utf16be", "a😀", &utf16("a😀", u16::to_be_bytes)),
        ("'windows-1251'", "да", &[0xe4, 0xe0]),
        ("shift_jis", "日本", &[0x93, 0xfa, 0x96, 0x7b]),
        ("gbk", "中", &[0xd6, 0xd0]),
    ];
    for (encoding, text, bytes) in cases {
        // Longer than any buffer, so that some character is split between two reads.
        assert_eq!(
            read_with(&format!("encoding({encoding})"), &bytes.repeat(30_000)),
            text.repeat(30_000),
            "{encoding}"
        );
        let (folder, codes) = (folder_with(&[]), Vec::from_iter(text.chars().map(u32::from)));
        let goal = format!("open(data, write, S, [encoding({encoding})]), format(S, '~s', [{codes:?}]), close(S)");
        assert_eq!(run(folder.path(), &["--lang", "prolog", "-g", &goal], ""), (String::new(), 0));
        assert_eq!(std::fs::read(folder.path().join("data")).unwrap(), bytes, "{encoding}");
    }
}

#[test]
fn marks_line_ends_and_bad_bytes() {
    assert_eq!(read_with("", &utf16("\u{feff}é", u16::to_be_bytes)), "é");
    assert_eq!(read_with("bom(false)", "\u{feff}é".as_bytes()), "\u{feff}é");
    assert_eq!(read_with("", b"a\rb\r\nc"), "a\rb\nc");
    let output = read_with("encoding(utf8)", &["é\nb".as_bytes(), &[0xff], "é".as_bytes()].concat());
    assert!(output.contains("warning: data:2:2:") && output.ends_with("é\nb\u{fffd}é"), "{output}");
}

#[test]
fn a_stream_can_change_its_encoding_midway() {
    let folder = folder_with(&[("data", &["é".as_bytes(), &[0xe9]].concat())]);
    let query = "open(data, read, _S), get_char(_S, A), set_stream(_S, encoding(iso_latin_1)), get_char(_S, B)";
    assert_eq!(run(folder.path(), &["--lang", "prolog", "-q", query], "").0, "A = é, B = é\n");
}

#[test]
fn a_source_file_names_its_encoding_or_is_warned_of() {
    let greeting = [b"word('".as_slice(), &[0xef, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2], b"').\n"].concat();
    let named = [b":- encoding('windows-1251').\n".as_slice(), &greeting].concat();
    assert_eq!(run_file("w.pl", named, &["-q", "word(W)"]).0, "W = привет\n");
    let (output, _) = run_file("w.pl", greeting, &["-q", "word(_)"]);
    assert!(output.starts_with("warning") && output.contains(":- encoding"), "{output}");
    assert_eq!(run_file("w.pl", b"word(caf\xe9).", &["-q", "word(W)"]).0, "W = café\n");

    let (output, _) = run_file("w.pl", ["a('é中').\n% ".as_bytes(), &[0xff], b"\n"].concat(), &["-q", "a(A)"]);
    assert!(output.contains("w.pl:2:3") && output.ends_with("A = é中\n"), "{output}");
    assert_eq!(run_file("OLD.PL", "a(X) :- X is 1 + 1.", &["-q", "a(A)"]).0, "A = 2\n");
}

#[test]
fn standard_input_may_be_utf16() {
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let session = utf16("\u{feff}X = é.\r\nread(Y).\r\nf(ü).\r\n", bytes);
        assert_eq!(run(".".as_ref(), &["--lang", "prolog"], session).0, "X = é.\nY = f(ü).\n");
        let data = utf16("\u{feff}f(ü).", bytes);
        assert_eq!(run(".".as_ref(), &["--lang", "prolog", "-q", "read(X)"], data).0, "X = f(ü)\n");
    }
}

/// Each answer is awaited before more is written, so reading too far ahead would hang.
#[test]
fn a_pipe_is_read_no_further_than_is_needed() {
    for source in ["S = user_input", "open('/dev/stdin', read, S)"] {
        let goal = format!("{source}, get_char(S, C), writeln(C), flush_output, read(S, T), writeln(T), flush_output");
        let mut command = Command::new(&*BBL);
        command.args(["--lang", "prolog", "--timeout", "120", "-g", &goal]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = std::sync::mpsc::channel();
        let output = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
        for (written, echo) in [("é", "é"), ("f('a. b',\n 1.5). ", "f(a. b,1.5)")] {
            child.stdin.as_mut().unwrap().write_all(written.as_bytes()).unwrap();
            assert_eq!(lines.recv_timeout(crate::support::HANG).unwrap(), echo);
        }
        assert!(wait_for_exit(&mut child).success());
    }
}

#[test]
fn input_larger_than_the_address_space_can_be_read() {
    let count =
        "count(S, N, All) :- read_line_to_codes(S, L), ( L == end_of_file -> All = N ; M is N + 1, count(S, M, All) ).";
    let folder = folder_with(&[("count.pl", count.as_bytes())]);
    // A file of holes, with no end of line, and then an endless pipe.
    std::fs::File::create(folder.path().join("vast")).unwrap().set_len(8 << 30).unwrap();
    let script = "ulimit -v 400000; $BBL count.pl -j 1 -q 'open(vast, read, _S), get_code(_S, C)'
        yes 'f(x).' | $BBL count.pl -j 1 -q 'forall(between(1, 100000, _), read(f(x)))'
        yes abc | head -n 200000 | $BBL count.pl -j 1 --memory 2M -q 'count(user_input, 0, N)'";
    assert_eq!(run_shell(folder.path(), script).0, "C = 0\ntrue\nN = 200000\n");
}

#[test]
fn a_lazy_list_needs_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("numbers"), "12 30\n".repeat(400_000)).unwrap();
    let grammar = ":- use_module(library(dcg/basics)).
        total(Sum, Sum) --> eos, !.
        total(Before, Sum) --> integer(N), blanks, { Next is Before + N }, total(Next, Sum).
        main(Source) :- open(Source, read, In), phrase_from_stream(total(0, Sum), In), print(Sum).";
    std::fs::write(folder.path().join("total.pl"), grammar).unwrap();
    for goal in ["main(numbers)", "main(pipe('cat numbers'))"] {
        let (printed, status) = run(folder.path(), &["--memory", "20M", "total.pl", "-g", goal], "");
        assert_eq!((printed.trim(), status), ("16800000", 0), "{goal}");
    }
}
