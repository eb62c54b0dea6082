//! Random well-typed Babel programs over one datatype. A function calls earlier ones, or itself on a part.

use std::fmt::{self, Display};

#[derive(Clone)]
pub enum Expr {
    Variable(String),
    Construct(&'static str, Vec<Expr>),
    Call(usize, Vec<Expr>),
    /// Through a closure.
    Apply(usize, Vec<Expr>),
    Infix(&'static str, Vec<Expr>),
    Prefix(&'static str, Box<Expr>),
    If(Vec<Expr>),
    Letpar(Vec<(String, Expr)>, Box<Expr>),
    /// The number of solutions, as `a`, `s(a)`, …
    Count(Box<Expr>),
    /// A test that prints or raises an error, and otherwise is true.
    Effect(&'static str, Box<Expr>),
}

pub struct Rule {
    pub head: Vec<Expr>,
    pub guard: Option<Expr>,
    pub body: Expr,
}

pub struct Function {
    arity: usize,
    is_boolean: bool,
    pub rules: Vec<Rule>,
}

pub struct Program {
    pub functions: Vec<Function>,
    pub queries: Vec<Expr>,
}

pub fn constant(name: &'static str) -> Expr {
    Expr::Construct(name, Vec::new())
}

struct Generator {
    random: fastrand::Rng,
    functions: Vec<Function>,
    scope: Vec<String>,
    bindings: usize,
    has_effects: bool,
}

impl Generator {
    fn term(&mut self, depth: u32, leaf: &mut impl FnMut(&mut Self) -> Expr) -> Expr {
        match self.random.u32(..if depth == 0 { 7 } else { 10 }) {
            0 => constant("a"),
            1 => constant("b"),
            7 | 8 => Expr::Construct("s", vec![self.term(depth - 1, leaf)]),
            9 => Expr::Construct("p", vec![self.term(depth - 1, leaf), self.term(depth - 1, leaf)]),
            _ => leaf(self),
        }
    }

    fn variable(&mut self) -> Expr {
        self.random.choice(&self.scope).map_or(constant("a"), |name| Expr::Variable(name.clone()))
    }

    fn several(&mut self, types: &[bool], depth: u32) -> Vec<Expr> {
        types.iter().map(|&is_boolean| self.expression(is_boolean, depth)).collect()
    }

    fn expression(&mut self, is_boolean: bool, depth: u32) -> Expr {
        let inner = depth.saturating_sub(1);
        let callees: Vec<_> =
            (0..self.functions.len()).filter(|&index| self.functions[index].is_boolean == is_boolean).collect();
        match (self.random.u32(if depth == 0 { 19..20 } else { 0..20 }), self.random.choice(callees)) {
            (kind @ 0..7, Some(callee)) => {
                let depth = self.random.u32(..=inner);
                let arguments = self.several(&vec![false; self.functions[callee].arity], depth);
                if kind == 0 { Expr::Apply(callee, arguments) } else { Expr::Call(callee, arguments) }
            }
            (7 | 8, _) => Expr::If(self.several(&[true, is_boolean, is_boolean], inner)),
            (9, _) => Expr::If(self.several(&[true, is_boolean], inner)),
            (10 | 11, _) => self.letpar(is_boolean, inner),
            (12, _) => Expr::Prefix("once", Box::new(self.expression(is_boolean, inner))),
            (13, _) if is_boolean => {
                Expr::Prefix(["~", "\\+"][self.random.usize(..2)], Box::new(self.expression(true, inner)))
            }
            (13, _) => Expr::Count(Box::new(self.expression(false, inner))),
            (14..18, _) if is_boolean => {
                Expr::Infix([",", ";", "&&", "||"][self.random.usize(..4)], self.several(&[true, true], inner))
            }
            (14..17, _) => Expr::Construct("p", self.several(&[false, false], inner)),
            _ if is_boolean && self.has_effects && self.random.u32(..4) == 0 => Expr::Effect(
                if self.random.u32(..5) == 0 { "risky" } else { "print" },
                Box::new(self.term(1, &mut Self::variable)),
            ),
            _ if is_boolean => {
                Expr::Infix(["=", "=", "~="][self.random.usize(..3)], self.several(&[false, false], inner))
            }
            _ => self.term(1, &mut Self::variable),
        }
    }

    fn letpar(&mut self, is_boolean: bool, depth: u32) -> Expr {
        let outer = self.scope.len();
        let mut bindings = Vec::new();
        for _ in 0..self.random.usize(2..4) {
            self.bindings += 1;
            let name = format!("L{}", self.bindings);
            bindings.push((name.clone(), self.expression(false, depth)));
            self.scope.extend(self.random.bool().then_some(name));
        }
        let body = self.expression(is_boolean, depth);
        self.scope.truncate(outer);
        Expr::Letpar(bindings, Box::new(body))
    }

    fn rule(&mut self, arity: usize, is_boolean: bool, is_predicate: bool) -> Rule {
        self.scope.clear();
        let mut pattern_variable = |generator: &mut Self| {
            if generator.random.u32(..8) > 0 || generator.scope.is_empty() {
                generator.scope.push(format!("V{}", generator.scope.len()));
                return Expr::Variable(generator.scope.last().unwrap().clone());
            }
            generator.variable()
        };
        let mut head: Vec<_> = (0..arity).map(|_| self.term(2, &mut pattern_variable)).collect();
        let recursion = (self.random.u32(..5) == 0).then(|| {
            let part = pattern_variable(self);
            head[0] = Expr::Construct("s", vec![part.clone()]);
            Expr::Call(self.functions.len(), [part].into_iter().chain(head[1..].to_vec()).collect())
        });
        self.scope.retain(|name| head.iter().any(|pattern| pattern.mentions(name)));
        let has_free = self.random.bool();
        if has_free {
            self.scope.push("_F".to_owned());
        }
        let mut guard = (self.random.u32(..3) == 0).then(|| self.expression(true, 2));
        // The reference evaluator has no variables that are local to a test, so the guard mentions this one too.
        if has_free {
            let mention = Expr::Infix("=", vec![Expr::Variable("_F".into()); 2]);
            guard = Some(guard.map_or(mention.clone(), |guard| Expr::Infix(",", vec![mention, guard])));
        }
        match recursion {
            Some(call) if is_predicate => {
                let guard = guard.map_or(call.clone(), |guard| Expr::Infix(",", vec![guard, call]));
                Rule { head, guard: Some(guard), body: constant("true") }
            }
            Some(call) => Rule { head, guard, body: if is_boolean { call } else { Expr::Construct("s", vec![call]) } },
            None if is_predicate => Rule { head, guard, body: constant("true") },
            None => match self.expression(is_boolean, 2) {
                Expr::If(mut parts) if parts.len() == 2 && guard.is_none() => {
                    Rule { head, body: parts.remove(1), guard: parts.pop() }
                }
                body => Rule { head, guard, body },
            },
        }
    }
}

impl Program {
    pub fn generate(seed: u64, has_effects: bool) -> Program {
        let random = fastrand::Rng::with_seed(seed);
        let mut generator = Generator { random, functions: Vec::new(), scope: Vec::new(), bindings: 0, has_effects };
        for _ in 0..6 {
            let (arity, kind) = (generator.random.usize(1..3), generator.random.u32(..4));
            let rules = (0..generator.random.usize(1..6)).map(|_| generator.rule(arity, kind < 2, kind == 0)).collect();
            generator.functions.push(Function { arity, is_boolean: kind < 2, rules });
        }
        generator.scope = ["X", "Y", "Z"].map(String::from).into();
        let query = |index: usize| {
            let value = generator.expression(index.is_multiple_of(2), 3);
            // Trying values afterwards brings out the constraints that are left.
            let probe = Expr::Infix("=", vec![generator.variable(), constant("a")]);
            Expr::Construct(
                "{}",
                [value, probe].into_iter().chain(generator.scope.iter().cloned().map(Expr::Variable)).collect(),
            )
        };
        let queries = (0..6).map(query).collect();
        Program { functions: generator.functions, queries }
    }
}

impl Expr {
    pub fn mentions(&self, variable: &str) -> bool {
        self.to_string().split(|next: char| !next.is_alphanumeric() && next != '_').any(|word| word == variable)
    }
}

fn row(items: &[Expr], separator: &str) -> String {
    items.iter().map(Expr::to_string).collect::<Vec<_>>().join(separator)
}

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expr::Variable(name) => write!(out, "{name}"),
            Expr::Construct("{}", parts) => write!(out, "{{{}}}", row(parts, ", ")),
            Expr::Construct(name, parts) if parts.is_empty() => write!(out, "{name}"),
            Expr::Construct(name, parts) => write!(out, "{name}({})", row(parts, ", ")),
            Expr::Call(function, arguments) => write!(out, "(f{function} {})", row(arguments, " ")),
            Expr::Apply(function, arguments) => write!(out, "(id f{function} {})", row(arguments, " ")),
            Expr::Infix(operator, sides) => write!(out, "({})", row(sides, &format!(" {operator} "))),
            Expr::Prefix(operator, operand) | Expr::Effect(operator, operand) => write!(out, "({operator} {operand})"),
            Expr::If(parts) => write!(out, "({} -> {})", parts[0], row(&parts[1..], " # ")),
            Expr::Count(inner) => write!(out, "count(solutions {inner})"),
            Expr::Letpar(bindings, body) => {
                let bindings: Vec<_> = bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                write!(out, "(letpar {} in {body})", bindings.join(", "))
            }
        }
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "datatype t := a | b | s t | p t t.\ncount [] := a.\ncount [_|Xs] := s (count Xs).")?;
        writeln!(out, "fun risky: t -> bool.\nrisky X := if ground X then 1 / (length (show X) - 1) >= 0 else true.")?;
        for (index, function) in self.functions.iter().enumerate() {
            writeln!(
                out,
                "fun f{index}: {}{}.",
                "t -> ".repeat(function.arity),
                if function.is_boolean { "bool" } else { "t" }
            )?;
            for rule in &function.rules {
                let guard = rule.guard.as_ref().map_or(String::new(), |guard| format!("{guard} -> "));
                writeln!(out, "f{index} {} := {guard}{}.", row(&rule.head, " "), rule.body)?;
            }
        }
        Ok(())
    }
}
