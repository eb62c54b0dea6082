//! Types, their unification, and type schemes.
//!
//! Types under inference are nodes of one arena. Unifying links one node to another, as in union-find. A *scheme* is a
//! type whose unknowns have been *generalised*: each use of it gets new ones.
//!
//! A `let` may generalise only the unknowns that the code around it does not share. So each unknown has a *level*, the
//! depth of `let` at which it was made, and unifying it with a shallower one lowers that. Generalising is then a
//! comparison of levels, not a search of the scope:
//!
//! ```text
//! let Id = \X -> X in {Id 1, Id true}     X's type has level 2, deeper than the let, so Id is generalised
//! \F -> {F 1, F true}                     F's type has level 1 and is not, so this is an error
//! ```

use crate::ir::deep;
use crate::term::write::{ShortText, letter_name};
use crate::term::{Sym, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Type(u32);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Head {
    Int,
    Float,
    Bool,
    Char,
    Symbol,
    List,
    Tuple,
    Arrow,
    Declared { name: Sym, serial: u32 },
}

impl Type {
    pub const INT: Type = Type(0);
    pub const FLOAT: Type = Type(1);
    pub const BOOL: Type = Type(2);
    pub const CHAR: Type = Type(3);
    pub const SYMBOL: Type = Type(4);
}

#[derive(Clone, PartialEq, Debug)]
enum TypeNode {
    Unknown {
        level: u32,
        is_numeric: bool,
    },
    /// A variable of a `fun` line, which must stay as general as it was declared.
    Rigid {
        name: Sym,
        is_numeric: bool,
    },
    /// It has been unified with another type, and now stands for that.
    Link(Type),
    Applied(Head, Vec<Type>),
}

/// A type whose unknowns stand for any type. Each part refers only to those before it, and the last is the whole.
#[derive(Clone, PartialEq, Debug)]
pub struct Scheme(Vec<Part>);

#[derive(Clone, PartialEq, Debug)]
enum Part {
    Any {
        is_numeric: bool,
    },
    /// An unknown of an enclosing scope.
    Outer(Type),
    Applied(Head, Vec<u32>),
}

impl Scheme {
    /// Types can double in size with each definition, so there has to be a limit.
    pub const MAX_PARTS: usize = 100_000;

    pub fn anything() -> Scheme {
        Scheme(vec![Part::Any { is_numeric: false }])
    }

    /// Whether it gives a Boolean once it has this many arguments.
    pub fn is_boolean_after(&self, arguments: usize) -> bool {
        let result = (0..arguments).try_fold(self.0.len() - 1, |at, _| match &self.0[at] {
            Part::Applied(Head::Arrow, parts) => Some(parts[1] as usize),
            _ => None,
        });
        result.is_some_and(|at| matches!(self.0[at], Part::Applied(Head::Bool, _)))
    }

    pub fn is_too_large(&self) -> bool {
        self.0.len() > Scheme::MAX_PARTS
    }

    pub fn show(&self, symbols: &Symbols) -> String {
        let mut types = Types::default();
        let instance = types.instantiate(self);
        let [text] = types.show([instance], symbols);
        text
    }
}

pub enum Mismatch {
    Different,
    NotNumeric,
    Infinite,
}

pub struct Types {
    nodes: Vec<TypeNode>,
    /// The depth of `let` that the checker is at, starting from 1.
    pub level: u32,
}

impl Default for Types {
    fn default() -> Self {
        let basic = [Head::Int, Head::Float, Head::Bool, Head::Char, Head::Symbol];
        Types { nodes: basic.map(|head| TypeNode::Applied(head, Vec::new())).into(), level: 1 }
    }
}

impl Types {
    fn add(&mut self, node: TypeNode) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    fn node(&self, of: Type) -> &TypeNode {
        &self.nodes[of.0 as usize]
    }

    pub fn unknown(&mut self) -> Type {
        self.add(TypeNode::Unknown { level: self.level, is_numeric: false })
    }

    /// An unknown that no `let` generalises.
    pub fn pinned(&mut self) -> Type {
        self.add(TypeNode::Unknown { level: 1, is_numeric: false })
    }

    pub fn numeric(&mut self) -> Type {
        self.add(TypeNode::Unknown { level: self.level, is_numeric: true })
    }

    pub fn rigid(&mut self, name: Sym, is_numeric: bool) -> Type {
        self.add(TypeNode::Rigid { name, is_numeric })
    }

    pub fn applied(&mut self, head: Head, arguments: Vec<Type>) -> Type {
        self.add(TypeNode::Applied(head, arguments))
    }

    pub fn list(&mut self, item: Type) -> Type {
        self.applied(Head::List, vec![item])
    }

    pub fn function(&mut self, arguments: &[Type], result: Type) -> Type {
        arguments.iter().rev().fold(result, |result, &argument| self.applied(Head::Arrow, vec![argument, result]))
    }

    fn find(&self, mut of: Type) -> Type {
        while let TypeNode::Link(next) = self.node(of) {
            of = *next;
        }
        of
    }

    pub fn parts(&self, of: Type) -> Option<(Head, &[Type])> {
        match self.node(self.find(of)) {
            TypeNode::Applied(head, arguments) => Some((*head, arguments)),
            _ => None,
        }
    }

    pub fn head(&self, of: Type) -> Option<Head> {
        self.parts(of).map(|(head, _)| head)
    }

    /// The arguments of a type that has, or can be given, this head.
    pub fn open(&mut self, of: Type, head: Head, arity: usize) -> Option<Vec<Type>> {
        if let Some((own, arguments)) = self.parts(of) {
            return (own == head && arguments.len() == arity).then(|| arguments.to_vec());
        }
        let arguments: Vec<_> = (0..arity).map(|_| self.unknown()).collect();
        let shape = self.applied(head, arguments.clone());
        self.unify(of, shape).ok().map(|()| arguments)
    }

    pub fn unify(&mut self, left: Type, right: Type) -> Result<(), Mismatch> {
        let (left, right) = (self.find(left), self.find(right));
        // Linking the younger to the older keeps chains short.
        let (left, right) = if left.0 > right.0 { (left, right) } else { (right, left) };
        match (self.node(left), self.node(right)) {
            _ if left == right => Ok(()),
            (&TypeNode::Unknown { level, is_numeric }, _) => self.bind(left, level, is_numeric, right),
            (_, &TypeNode::Unknown { level, is_numeric }) => self.bind(right, level, is_numeric, left),
            (TypeNode::Applied(head, ours), TypeNode::Applied(other, theirs))
                if head == other && ours.len() == theirs.len() =>
            {
                let pairs: Vec<_> = ours.iter().copied().zip(theirs.iter().copied()).collect();
                deep(|| pairs.into_iter().try_for_each(|(ours, theirs)| self.unify(ours, theirs)))?;
                self.nodes[left.0 as usize] = TypeNode::Link(right);
                Ok(())
            }
            _ => Err(Mismatch::Different),
        }
    }

    /// Links an unknown to a type. One walk over the type does the occurs check, and lowers its unknowns to this level.
    fn bind(&mut self, unknown: Type, level: u32, is_numeric: bool, to: Type) -> Result<(), Mismatch> {
        match &mut self.nodes[to.0 as usize] {
            TypeNode::Unknown { is_numeric: theirs, .. } => *theirs |= is_numeric,
            TypeNode::Applied(Head::Int | Head::Float, _) | TypeNode::Rigid { is_numeric: true, .. } => {}
            _ if is_numeric => return Err(Mismatch::NotNumeric),
            _ => {}
        }
        let (mut pending, mut seen) = (vec![to], FxHashSet::default());
        while let Some(part) = pending.pop() {
            let part = self.find(part);
            match &mut self.nodes[part.0 as usize] {
                _ if part == unknown => return Err(Mismatch::Infinite),
                TypeNode::Unknown { level: theirs, .. } => *theirs = level.min(*theirs),
                TypeNode::Applied(_, arguments) if !arguments.is_empty() && seen.insert(part) => {
                    pending.extend(&*arguments)
                }
                _ => {}
            }
        }
        self.nodes[unknown.0 as usize] = TypeNode::Link(to);
        Ok(())
    }

    /// Generalises the unknowns that are deeper than a level. Level zero is for a whole function, and generalises rigid
    /// variables too.
    pub fn generalise(&self, of: Type, level: u32) -> Scheme {
        let mut parts = Vec::new();
        self.add_part(of, level, &mut parts, &mut FxHashMap::default());
        Scheme(parts)
    }

    fn add_part(&self, of: Type, outer: u32, parts: &mut Vec<Part>, placed: &mut FxHashMap<Type, u32>) -> u32 {
        let of = self.find(of);
        if let Some(&position) = placed.get(&of) {
            return position;
        }
        let part = match *self.node(of) {
            TypeNode::Unknown { level, is_numeric } if level > outer => Part::Any { is_numeric },
            TypeNode::Rigid { is_numeric, .. } if outer == 0 => Part::Any { is_numeric },
            TypeNode::Applied(head, ref arguments) => Part::Applied(
                head,
                deep(|| arguments.iter().map(|&argument| self.add_part(argument, outer, parts, placed)).collect()),
            ),
            _ => Part::Outer(of),
        };
        parts.push(part);
        *placed.entry(of).or_insert(parts.len() as u32 - 1)
    }

    pub fn instantiate(&mut self, scheme: &Scheme) -> Type {
        let mut made: Vec<Type> = Vec::with_capacity(scheme.0.len());
        for part in &scheme.0 {
            made.push(match part {
                Part::Any { is_numeric } => self.add(TypeNode::Unknown { level: self.level, is_numeric: *is_numeric }),
                Part::Outer(outer) => *outer,
                Part::Applied(head, arguments) => {
                    self.applied(*head, arguments.iter().map(|&position| made[position as usize]).collect())
                }
            });
        }
        made[made.len() - 1]
    }

    /// Several types, with the same names for the same unknowns.
    pub fn show<const N: usize>(&self, types: [Type; N], symbols: &Symbols) -> [String; N] {
        let rigid = self.nodes.iter().filter_map(|node| match node {
            TypeNode::Rigid { name, .. } => Some(symbols.name(*name).to_owned()),
            _ => None,
        });
        let mut printer = TypePrinter { types: self, symbols, names: FxHashMap::default(), taken: rigid.collect() };
        types.map(|shown| {
            let mut out = ShortText::new(600);
            let is_cut_short = printer.write(shown, Precedence::Top, &mut out).is_err();
            out.text + if is_cut_short { "…" } else { "" }
        })
    }
}

/// Where a type is being written, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Top,
    BeforeArrow,
    Argument,
}

struct TypePrinter<'a> {
    types: &'a Types,
    symbols: &'a Symbols,
    names: FxHashMap<Type, String>,
    taken: FxHashSet<String>,
}

impl TypePrinter<'_> {
    fn write(&mut self, shown: Type, precedence: Precedence, out: &mut ShortText) -> fmt::Result {
        let shown = self.types.find(shown);
        let (head, arguments) = match self.types.node(shown) {
            TypeNode::Applied(head, arguments) => (*head, arguments),
            TypeNode::Rigid { name, .. } => return out.write_str(self.symbols.name(*name)),
            unknown => {
                return out.write_str(self.name(shown, matches!(unknown, TypeNode::Unknown { is_numeric: true, .. })));
            }
        };
        let needs_parentheses = match head {
            Head::Arrow => precedence >= Precedence::BeforeArrow,
            Head::Tuple => false,
            _ => precedence == Precedence::Argument && !arguments.is_empty(),
        };
        out.write_str(if needs_parentheses { "(" } else { "" })?;
        match head {
            Head::Arrow => {
                self.write(arguments[0], Precedence::BeforeArrow, out)?;
                out.write_str(" -> ")?;
                self.write(arguments[1], Precedence::Top, out)?;
            }
            Head::Tuple => {
                out.write_str("{")?;
                for (index, &argument) in arguments.iter().enumerate() {
                    out.write_str(if index > 0 { ", " } else { "" })?;
                    self.write(argument, Precedence::Top, out)?;
                }
                out.write_str("}")?;
            }
            _ => {
                match head {
                    Head::Declared { name, .. } => out.write_str(self.symbols.name(name))?,
                    _ => out.write_str(&format!("{head:?}").to_lowercase())?,
                }
                for &argument in arguments {
                    out.write_str(" ")?;
                    self.write(argument, Precedence::Argument, out)?;
                }
            }
        }
        out.write_str(if needs_parentheses { ")" } else { "" })
    }

    fn name(&mut self, unknown: Type, is_numeric: bool) -> &str {
        let numbered = |number: usize| if number == 0 { "num".to_owned() } else { format!("num{number}") };
        self.names.entry(unknown).or_insert_with(|| {
            let mut names = (0..).map(if is_numeric { numbered } else { letter_name });
            names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
        })
    }
}

/// Whether a type variable of this name stands for `int` or `float`: `num`, `num1`, …
pub fn is_numeric_name(name: &str) -> bool {
    name.strip_prefix("num").is_some_and(|rest| rest.bytes().all(|digit| digit.is_ascii_digit()))
}
