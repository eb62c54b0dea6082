//! Random tabled Datalog programs with negation and modes, and a naive bottom-up evaluator of them.

use super::prolog::{output, outputs_of_swipl};
use crate::support::{assert_enough, seeds};
use bbl::Options;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

const VALUES: u8 = 4;
/// Every relation has two arguments. The first two are facts, and the others are tabled.
const FACTS: usize = 2;
const RELATIONS: usize = 7;
const VARIABLES: u8 = 4;

#[derive(Clone, Copy)]
enum Argument {
    Value(u8),
    Variable(u8),
}

type Goal = (usize, [Argument; 2]);
type Fact = (usize, [u8; 2]);
type Model = BTreeSet<Fact>;

struct Rule {
    head: Goal,
    /// Each with whether it is negated.
    body: Vec<(Goal, bool)>,
}

/// The mode of the relations `cost0` and `cost1`. Each step keeps the order of costs, so the best cost is well defined.
#[derive(Clone, Copy)]
enum Mode {
    Min,
    Max,
    Union,
}

/// `costTO(Y, C) :- costFROM(X, B), rLINK(X, Y), C is` a step from `B`.
struct Step {
    to: usize,
    from: usize,
    link: usize,
    weight: u32,
}

struct Program {
    facts: Model,
    rules: Vec<Rule>,
    /// Only a program whose negation is stratified has costs.
    costs: Option<(Mode, Vec<Step>)>,
    queries: Vec<Goal>,
}

fn generate_rule(random: &mut Rng, relation: usize, is_stratified: bool) -> Rule {
    let (mut body, mut bound) = (Vec::new(), Vec::new());
    let known = |random: &mut Rng, bound: &[u8]| match random.choice(bound) {
        Some(&variable) if random.u8(..6) > 0 => Argument::Variable(variable),
        _ => Argument::Value(random.u8(..VALUES)),
    };
    // A stratum is two relations, which may call each other.
    let (stratum, everything) = (relation / 2 * 2, RELATIONS);
    for _ in 0..random.usize(1..4) {
        if random.u8(..3) == 0 {
            let negated = random.usize(FACTS..if is_stratified { stratum.max(FACTS + 1) } else { everything });
            if !is_stratified || negated < stratum {
                body.push(((negated, [(); 2].map(|()| known(random, &bound))), true));
                continue;
            }
        }
        let end = if random.bool() {
            FACTS
        } else if is_stratified {
            everything.min(stratum + 2)
        } else {
            everything
        };
        let arguments = [(); 2].map(|()| match random.u8(..=2 * VARIABLES) {
            0 => Argument::Value(random.u8(..VALUES)),
            number => {
                bound.push(number % VARIABLES);
                Argument::Variable(number % VARIABLES)
            }
        });
        body.push(((random.usize(..end), arguments), false));
    }
    Rule { head: (relation, [(); 2].map(|()| known(random, &bound))), body }
}

fn show((relation, arguments): Goal) -> String {
    let [first, second] = arguments.map(|argument| match argument {
        Argument::Value(value) => value.to_string(),
        Argument::Variable(number) => format!("V{number}"),
    });
    format!("r{relation}({first},{second})")
}

/// Each way to give the variables values.
fn assignments() -> impl Iterator<Item = impl Fn(Goal) -> Fact> {
    (0..u32::from(VALUES).pow(VARIABLES.into())).map(|digits| {
        let value = move |argument| match argument {
            Argument::Value(value) => value,
            Argument::Variable(number) => (digits / u32::from(VALUES).pow(number.into()) % u32::from(VALUES)) as u8,
        };
        move |(relation, arguments): Goal| (relation, arguments.map(value))
    })
}

impl Program {
    fn generate(seed: u64) -> Program {
        let (random, is_stratified) = (&mut Rng::with_seed(seed), seed.is_multiple_of(3));
        let facts = (0..12).map(|number| (number % FACTS, [(); 2].map(|()| random.u8(..VALUES)))).collect();
        let mut rules = Vec::new();
        for relation in FACTS..RELATIONS {
            rules.extend((0..random.usize(1..5)).map(|_| generate_rule(random, relation, is_stratified)));
        }
        let step = |to: usize| Step {
            to: to % 2,
            from: random.usize(..2),
            link: random.usize(..RELATIONS),
            weight: random.u32(..5),
        };
        let steps = (0..5).map(step).collect();
        let costs = is_stratified.then(|| ([Mode::Min, Mode::Max, Mode::Union][random.usize(..3)], steps));
        let query = |_| {
            let relation = random.usize(FACTS..RELATIONS);
            let argument =
                |own| if random.bool() { Argument::Variable(own) } else { Argument::Value(random.u8(..VALUES)) };
            (relation, [0, 1].map(argument))
        };
        Program { facts, rules, costs, queries: (0..10).map(query).collect() }
    }

    /// Its `main/0` prints a line for each query, after `arrange` has made a list of another.
    fn text(&self, arrange: &str) -> String {
        let mut text = String::from(":- style_check(-singleton).\n");
        for (relation, [first, second]) in &self.facts {
            text += &format!("r{relation}({first},{second}).\n");
        }
        for relation in FACTS..RELATIONS {
            text += &format!(":- table r{relation}/2.\n");
        }
        for Rule { head, body } in &self.rules {
            let goal = |&(goal, is_negated): &(Goal, bool)| {
                if is_negated { format!("tnot({})", show(goal)) } else { show(goal) }
            };
            text += &format!("{} :- {}.\n", show(*head), Vec::from_iter(body.iter().map(goal)).join(", "));
        }
        let mut queries = Vec::from_iter(self.queries.iter().map(|&query| show(query).replace(['V'], "_V")));
        if let Some((mode, steps)) = &self.costs {
            let (mode, step) = match mode {
                Mode::Min => ("min", "B + W"),
                Mode::Max => ("max", "min(B + W, 20)"),
                Mode::Union => ("lattice(either/3)", "B \\/ (1 << W)"),
            };
            text += "either(A, B, C) :- C is A \\/ B.\n";
            for own in 0..2 {
                text += &format!(":- table cost{own}(_, {mode}).\ncost{own}({own}, {own}).\n");
                for Step { from, link, weight, .. } in steps.iter().filter(|step| step.to == own) {
                    text +=
                        &format!("cost{own}(Y, C) :- cost{from}(X, B), r{link}(X, Y), W = {weight}, C is {step}.\n");
                }
                queries.push(format!("cost{own}(_, _)"));
            }
        }
        text + &format!(
            "truth(Goal, Truth) :- call_delays(Goal, Delays), ( Delays == true -> Truth = t ; Truth = u ).
            line(Goal, Line) :- findall(Goal-Truth, truth(Goal, Truth), Found), {arrange}(Found, Line).
            main :- findall(Line, ( member(Goal, [{}]), line(Goal, Line) ), Lines), maplist(writeln, Lines).\n",
            queries.join(", ")
        )
    }

    /// All that follows, if a negation holds just when its goal is not in `supposed`.
    fn consequences(&self, supposed: &Model) -> Model {
        let mut model = self.facts.clone();
        loop {
            let size = model.len();
            for Rule { head, body } in &self.rules {
                for ground in assignments() {
                    let holds = |&(goal, is_negated): &(Goal, bool)| match is_negated {
                        true => !supposed.contains(&ground(goal)),
                        false => model.contains(&ground(goal)),
                    };
                    if body.iter().all(holds) {
                        model.insert(ground(*head));
                    }
                }
            }
            if model.len() == size {
                return model;
            }
        }
    }

    /// What is true, and what is not false, by Van Gelder's alternating fixpoint.
    fn well_founded_model(&self) -> (Model, Model) {
        let mut certain = Model::new();
        loop {
            let possible = self.consequences(&certain);
            let next = self.consequences(&possible);
            if next == certain {
                return (certain, possible);
            }
            certain = next;
        }
    }

    fn best_costs(mode: Mode, steps: &[Step], model: &Model) -> BTreeMap<(usize, u8), u32> {
        let mut costs = BTreeMap::from([((0, 0), 0), ((1, 1), 1)]);
        loop {
            let before = costs.clone();
            for &Step { to, from, link, weight } in steps {
                for &(_, [source, target]) in model.iter().filter(|fact| fact.0 == link) {
                    let Some(&cost) = costs.get(&(from, source)) else { continue };
                    let (new, join): (_, fn(u32, u32) -> u32) = match mode {
                        Mode::Min => (cost + weight, u32::min),
                        Mode::Max => ((cost + weight).min(20), u32::max),
                        Mode::Union => (cost | 1 << weight, |old, new| old | new),
                    };
                    costs.entry((to, target)).and_modify(|old| *old = join(*old, new)).or_insert(new);
                }
            }
            if costs == before {
                return costs;
            }
        }
    }

    /// What `main` prints, if it sorts.
    fn expected(&self) -> String {
        let (certain, possible) = self.well_founded_model();
        let line = |answers: Vec<String>| format!("[{}]\n", answers.join(","));
        let answer = |fact @ (relation, [first, second]): Fact| {
            format!("r{relation}({first},{second})-{}", if certain.contains(&fact) { "t" } else { "u" })
        };
        let mut text = String::new();
        for &query in &self.queries {
            let instances = Model::from_iter(assignments().map(|ground| ground(query)));
            text += &line(instances.intersection(&possible).copied().map(answer).collect());
        }
        if let Some((mode, steps)) = &self.costs {
            let costs = Program::best_costs(*mode, steps, &certain);
            for own in 0..2 {
                let found = costs.iter().filter(|entry| entry.0.0 == own);
                text += &line(found.map(|((_, node), cost)| format!("cost{own}({node},{cost})-t")).collect());
            }
        }
        text + "true\n"
    }
}

#[test]
fn tables_agree_with_a_bottom_up_evaluator() {
    let (mut certain, mut undefined) = (0, 0);
    for seed in seeds(300) {
        let program = Program::generate(seed);
        let (text, expected) = (program.text("msort"), program.expected());
        let stress = |options: &mut Options| {
            options.stress_collector = seed % 4 == 1;
            options.stress_native |= seed % 50 == 2;
        };
        assert_eq!(output(&text, stress), expected, "seed {seed}\n{text}");
        certain += expected.matches("-t").count();
        undefined += expected.matches("-u").count();
    }
    assert_enough("true answers", certain, 2000);
    assert_enough("undefined answers", undefined, 200);
}

/// SWI-Prolog 9.0.4 crashes on some of the programs that loop through negation, so it gets only the others.
#[test]
fn tables_agree_with_swipl() {
    let stratified = seeds(300).map(Program::generate).filter(|program| program.costs.is_some());
    let programs = Vec::from_iter(stratified.map(|program| program.text("msort")));
    for (program, expected) in programs.iter().zip(outputs_of_swipl(&programs)) {
        assert_eq!(output(program, |_| {}), expected, "\n{program}");
    }
}

#[test]
fn answers_of_tables_come_in_one_order_on_any_number_of_workers() {
    for seed in seeds(100) {
        let program = Program::generate(seed).text("=");
        let expected = output(&program, |_| {});
        for workers in [2, 8] {
            let actual = output(&program, |options| {
                (options.workers, options.stress_sharing, options.stress_collector) = (workers, true, seed % 5 == 0);
                if workers == 8 {
                    options.simulate("multicore", seed, None);
                }
            });
            assert_eq!(actual, expected, "seed {seed} on {workers} workers\n{program}");
        }
    }
}

#[test]
fn tracing_changes_no_answer_of_a_table() {
    for seed in seeds(40) {
        let program = Program::generate(seed).text("=");
        let traced = program.replace("main :- ", "main :- trace, ");
        assert_eq!(output(&traced, |_| {}), output(&program, |_| {}), "seed {seed}\n{program}");
    }
}
