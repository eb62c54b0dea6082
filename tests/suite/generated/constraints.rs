//! Random finite-domain models, against brute force and against SWI-Prolog. The checks are in
//! tests/plain_constraints.pl.

use super::prolog::pick;
use crate::support::{ROOT, assert_enough, folder_with, run, seeds};
use fastrand::Rng;
use std::process::Command;

const RELATIONS: [&str; 6] = ["#=", "#\\=", "#<", "#=<", "#>", "#>="];
const FUNCTIONS: [&str; 13] = ["+", "-", "*", "*", "//", "div", "mod", "rem", "min", "max", "/\\", "\\/", "xor"];
/// Where the values of a variable may lie: at the ends of a bit set's word, of a cell, and of a machine word.
const FAR_CENTRES: [i128; 8] = [60, 1 << 30, 1 << 59, 1 << 60, -(1 << 60), 1 << 63, -(1 << 63), 1 << 70];

/// Each makes the constraints of one propagator, or of one family.
const FAMILIES: [fn(&mut Model) -> String; 19] = [
    |own| format!("{} #\\= {} + {}", own.variable(), own.variable(), own.small()),
    |own| format!("{} + {} #= {}", own.variable(), own.operand(), own.operand()),
    |own| format!("{} {} {}", own.linear(), own.pick(&RELATIONS), own.linear()),
    |own| format!("{} * {} {} {}", own.operand(), own.operand(), own.pick(&RELATIONS), own.operand()),
    |own| format!("{} #= {}", own.expression(1), own.operand()),
    |own| own.comparison(2),
    |own| format!("abs({} - {}) {} {}", own.variable(), own.variable(), own.pick(&RELATIONS), own.small()),
    |own| own.formula(2),
    |own| format!("{}({})", own.pick(&["all_different", "all_distinct"]), own.operands(3)),
    |own| format!("all_distinct({})", own.operands(4)),
    |own| {
        let length = own.random.usize(1..12);
        let factors = own.list(length, Model::small);
        format!("scalar_product({factors}, {}, {}, {})", own.operands(length), own.pick(&RELATIONS), own.operand())
    },
    |own| format!("element({}, {}, {})", own.variable(), own.operands(4), own.operand()),
    |own| format!("tuples_in([{}], {})", own.operands(2), own.list(12, |own| own.list(2, Model::value))),
    |own| {
        let counts: Vec<_> = (0..4).map(|key| format!("({})-({})", own.centre + key, own.operand())).collect();
        let options = own.pick(&["", "consistency(value)"]);
        format!("global_cardinality({}, [{}], [{options}])", own.operands(3), counts.join(","))
    },
    |own| format!("circuit([{}])", own.pick(&["A,B,C,D", "A,B,C", "A,B,C,1", "A,4,B,C,D", "A,B,A"])),
    |own| {
        let amount = |own: &mut Model| if own.random.u32(..4) == 0 { own.variable() } else { own.positive() };
        let tasks = own.list(3, |own| format!("task({}, {}, _, {}, t)", own.variable(), amount(own), amount(own)));
        format!("cumulative({tasks}, [limit({})])", own.random.u32(3..6))
    },
    |own| match own.random.bool() {
        true => format!("serialized({}, {})", own.operands(3), own.list(3, Model::positive)),
        false => {
            let side = |own: &mut Model| format!("{}, {}", own.operand(), own.positive());
            format!("disjoint2({})", own.list(3, |own| format!("r({}, {})", side(own), side(own))))
        }
    },
    |own| {
        let arc =
            |own: &mut Model| format!("arc({}, {}, {})", own.pick(&["p", "q"]), own.value(), own.pick(&["p", "q"]));
        format!("automaton({}, [source(p), sink(q)], {})", own.operands(3), own.list(9, arc))
    },
    |own| match own.random.u32(..3) {
        0 => format!("chain({}, {})", own.operands(3), own.pick(&RELATIONS[2..])),
        1 => format!("lex_chain({})", own.list(3, |own| own.operands(2))),
        _ => format!("zcompare({}, {}, {})", own.pick(&["<", "=", ">"]), own.operand(), own.operand()),
    },
];

/// It has the variables A to D.
struct Model {
    random: Rng,
    /// The values are near this, or near zero.
    centre: i128,
    /// Whether a constraint may have the same variable twice.
    has_aliases: bool,
    is_plain: bool,
    turn: usize,
}

impl Model {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        pick(&mut self.random, choices)
    }

    fn list(&mut self, length: usize, mut item: impl FnMut(&mut Model) -> String) -> String {
        format!("[{}]", (0..length).map(|_| item(self)).collect::<Vec<_>>().join(", "))
    }

    fn variable(&mut self) -> String {
        self.turn += if self.has_aliases { self.random.usize(..4) } else { 1 };
        ["A", "B", "C", "D"][self.turn % 4].to_owned()
    }

    fn small(&mut self) -> String {
        format!("({})", self.random.i32(-3..5))
    }

    fn positive(&mut self) -> String {
        self.random.u32(1..4).to_string()
    }

    fn value(&mut self) -> String {
        format!("({})", self.centre + self.random.i128(-1..5))
    }

    fn operand(&mut self) -> String {
        match self.random.u32(..10) {
            0 => self.small(),
            1 => self.value(),
            _ => self.variable(),
        }
    }

    fn operands(&mut self, length: usize) -> String {
        self.list(length, Model::operand)
    }

    fn linear(&mut self) -> String {
        let terms = (0..self.random.u32(1..3)).map(|_| format!("{} * {}", self.small(), self.operand()));
        terms.collect::<Vec<_>>().join(" + ")
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.operand();
        }
        let (left, right) = (self.expression(depth - 1), self.random.u32(..depth));
        match self.random.u32(..12) {
            0 => format!("{}({left})", self.pick(&["abs", "abs", "-", "\\"])),
            // SWI-Prolog's constraints take `0 ^ -1` to be 0, though its `is` does not.
            1 if self.is_plain => format!("({left} ^ abs({}))", self.operand()),
            1 if self.centre == 0 => format!("({left} {} {})", self.pick(&["^", "^", "<<", ">>"]), self.operand()),
            1 | 2 => format!("({left} {} {})", self.pick(&["^", "^", "<<", ">>"]), self.positive()),
            _ => match (self.pick(&FUNCTIONS), self.expression(right)) {
                (name @ ("min" | "max"), right) => format!("{name}({left}, {right})"),
                (name, right) => format!("({left} {name} {right})"),
            },
        }
    }

    fn comparison(&mut self, most: u32) -> String {
        let depths = [(); 2].map(|()| self.random.u32(..=most));
        format!("{} {} {}", self.expression(depths[0]), self.pick(&RELATIONS), self.expression(depths[1]))
    }

    fn formula(&mut self, depth: u32) -> String {
        match if depth == 0 { self.random.u32(..4) } else { self.random.u32(3..12) } {
            0 => format!(
                "{} in {}..{} \\/ {}..{}",
                self.variable(),
                self.small(),
                self.small(),
                self.value(),
                self.value()
            ),
            1 => format!("{} {} {}", self.variable(), self.pick(&RELATIONS[..2]), self.value()),
            2 | 3 => self.comparison(1),
            4 => format!("#\\ ({})", self.formula(depth - 1)),
            _ => {
                let connective = self.pick(&["#/\\", "#\\/", "#\\", "#==>", "#<==", "#<==>"]);
                format!("({}) {connective} ({})", self.formula(depth - 1), self.formula(depth - 1))
            }
        }
    }

    /// Some far apart, so that the domain needs several words, or ranges.
    fn values(&mut self) -> String {
        let centre = if self.random.u32(..3) == 0 { 0 } else { self.centre };
        let mut values: Vec<_> = (-2..5).filter(|_| self.random.u32(..5) > 0).map(|near| centre + near).collect();
        if values.is_empty() || self.centre != 0 && self.random.u32(..4) == 0 {
            values.push(centre + [70, 200, 5000][self.random.usize(..3)]);
        }
        format!("{values:?}")
    }

    fn options(&mut self) -> String {
        let choices = [&["leftmost", "ff", "min", "max"][..], &["up", "down"], &["step", "step", "enum", "bisect"]];
        let mut options = choices.map(|own| self.pick(own).to_owned()).to_vec();
        if self.random.u32(..4) == 0 {
            options.push(format!("{}({})", self.pick(&["min", "max"]), self.linear()));
        }
        options.join(", ")
    }
}

/// A clause of `model/5`. A plain one has small values and no aliases.
fn model(seed: u64, is_plain: bool) -> String {
    let mut random = Rng::with_seed(seed);
    let centre = if is_plain || random.bool() { 0 } else { FAR_CENTRES[random.usize(..FAR_CENTRES.len())] };
    let mut own = Model { has_aliases: !is_plain && random.bool(), random, centre, is_plain, turn: 0 };
    let mut constraints = vec![FAMILIES[seed as usize % FAMILIES.len()](&mut own)];
    while !is_plain && own.random.u32(..3) == 0 {
        constraints.push(FAMILIES[own.random.usize(..FAMILIES.len())](&mut own));
    }
    if own.has_aliases && own.random.bool() {
        constraints.push(format!("{} = {}", own.variable(), own.variable()));
    }
    let (values, options) = (own.list(4, Model::values), own.options());
    format!("model({seed}, [A, B, C, D], {values}, [{}], [{options}]).\n", constraints.join(", "))
}

fn folder_of_models(usual: u64, is_plain: bool) -> tempfile::TempDir {
    let models: String = seeds(usual).map(|seed| model(seed, is_plain)).collect();
    let text = format!(":- style_check(-singleton).\n:- include('{ROOT}/tests/plain_constraints.pl').\n{models}");
    folder_with(&[("models.pl", text.as_bytes())])
}

fn output(folder: &tempfile::TempDir, flags: &str, goal: &str) -> String {
    let arguments: Vec<_> = flags.split(' ').chain(["models.pl", "-g", goal]).collect();
    let (output, status) = run(folder.path(), &arguments, "");
    assert_eq!(status, 0, "{output}");
    output
}

/// Each line of a report ends in a seed.
#[track_caller]
fn assert_no_report(report: &str, is_plain: bool) {
    let with_model = |line: &str| {
        let seed = line.rsplit(' ').next().and_then(|seed| seed.parse().ok());
        format!("{line}: {}", seed.map_or("\n".to_owned(), |seed| model(seed, is_plain)))
    };
    assert!(report.is_empty(), "{}", report.lines().map(with_model).collect::<String>());
}

#[test]
fn models_have_the_solutions_that_brute_force_finds() {
    assert_no_report(&output(&folder_of_models(760, false), "-j 1", "check_models"), false);
}

fn outcomes(folder: &tempfile::TempDir, flags: &str) -> String {
    output(folder, flags, "write_outcomes(ours)");
    std::fs::read_to_string(folder.path().join("ours")).unwrap()
}

#[test]
fn models_are_solved_the_same_however_they_are_run() {
    let folder = folder_of_models(190, false);
    let expected = outcomes(&folder, "-j 1");
    assert_enough("models with solutions", expected.matches("]]).").count(), 80);
    for flags in
        ["-j 1 --stress collector", "-j 3 --stress sharing --stress collector", "--simulate 8 --stress sharing"]
    {
        for (actual, expected) in outcomes(&folder, flags).lines().zip(expected.lines()) {
            assert_eq!(actual, expected, "with {flags}");
        }
    }
}

#[test]
fn models_have_the_solutions_of_swipl_and_no_more_values_left() {
    let folder = folder_of_models(380, true);
    let swipl = Command::new("swipl")
        .args(["-q", "-g", "write_outcomes(theirs)", "-t", "halt", "models.pl"])
        .current_dir(&folder)
        .output();
    let Ok(swipl) = swipl else { return eprintln!("skipped: swipl is not installed") };
    assert!(swipl.status.success(), "{swipl:?}");
    outcomes(&folder, "-j 1");
    assert_no_report(&output(&folder, "-j 1", "compare_models(ours, theirs)"), true);
}
