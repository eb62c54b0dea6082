//! Skeletons, and the molecules and rows that borrow from them.
//!
//! A skeleton is laid out like a term in a heap, with the same tags. But its pointers are addresses, and its variables
//! are numbers that count from the start of a context. So it is made of [`Word`]s, which cannot be mistaken for cells.

use crate::ir::{Term, Var, deep};
use crate::machines::token::accounting::Charge;
use crate::term::control::Steps;
use crate::term::{Cell, Closed, Tag};
use rustc_hash::FxHashMap;
use std::marker::PhantomData;
use std::sync::LazyLock;

/// The number of the first variable of one use of a skeleton, such as one call of a clause.
pub type Context = usize;

/// A tagged word of a skeleton. What its tag promises is always there, in memory with the same owner:
///
/// | Tag | The other bits |
/// | --- | --- |
/// | `Int`, `Atom`, `Header` | are those of the cell |
/// | `Ref` | are the number of a variable |
/// | `List` | point at a head and a tail |
/// | `Struct` | point at a functor, and as many arguments as that says |
/// | `Boxed` | point at a blob header, and as many bytes as that says |
/// | `Watched` | point at a variable, and the records of the goals that wait for it |
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, align(8))]
struct Word(u64);

const TAG_BITS: u64 = 7;

impl Word {
    const fn immediate(cell: Cell) -> Word {
        debug_assert!(cell.is_immediate());
        Word(Cell::immediate(cell.bits()).bits())
    }

    const fn variable(number: usize) -> Word {
        Word((number as u64) << 3 | Tag::Ref as u64)
    }

    fn pointer(tag: Tag, target: *const Word) -> Word {
        Word(target.expose_provenance() as u64 | tag as u64)
    }

    #[inline(always)]
    fn target(self) -> *const Word {
        std::ptr::with_exposed_provenance((self.0 & !TAG_BITS) as usize)
    }
}

/// A term: a word of a skeleton, and the context that its variables are in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Molecule<'a> {
    word: Word,
    context: Context,
    skeleton: PhantomData<&'a [Word]>,
}

impl<'a> Molecule<'a> {
    /// What a binding array holds for a variable that is unbound, and that no goal waits for. It is not a term.
    pub(super) const UNBOUND: Molecule<'a> = Molecule::new(Word(Tag::Header as u64), 0);

    /// The caller chooses the lifetime, so it must be one for which the word's skeleton is borrowed.
    #[inline(always)]
    const fn new(word: Word, context: Context) -> Molecule<'a> {
        Molecule { word, context, skeleton: PhantomData }
    }

    /// A small integer or an atom.
    #[inline(always)]
    pub const fn constant(cell: Cell) -> Molecule<'a> {
        Molecule::new(Word::immediate(cell), 0)
    }

    #[inline(always)]
    pub const fn variable(number: usize) -> Molecule<'a> {
        Molecule::new(Word::variable(number), 0)
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        Tag::of(self.word.0)
    }

    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        self.word.0 & TAG_BITS == tag as u64
    }

    #[inline(always)]
    pub fn is_var(self) -> bool {
        self.is(Tag::Ref)
    }

    #[inline(always)]
    pub fn is_compound(self) -> bool {
        self.is(Tag::List) || self.is(Tag::Struct)
    }

    /// The number of the variable that it is, if it is one.
    #[inline(always)]
    pub fn number(self) -> Option<usize> {
        self.is_var().then(|| self.context + (self.word.0 >> 3) as usize)
    }

    /// What a switch compares: the functor of a compound, the header of a blob, or else the integer or atom itself. It
    /// means nothing for a variable.
    #[inline(always)]
    pub fn key(self) -> Cell {
        match self.tag() {
            Tag::List => Cell::PAIR,
            // SAFETY: the word points at a header, which was copied unchanged from a cell.
            Tag::Struct | Tag::Boxed => unsafe { *self.word.target().cast() },
            _ => Cell::immediate(self.word.0),
        }
    }

    /// Its arguments. It has none unless it is compound.
    #[inline(always)]
    pub fn arguments(self) -> impl DoubleEndedIterator<Item = Molecule<'a>> + ExactSizeIterator {
        let words: &'a [Word] = match self.tag() {
            // SAFETY: the word points at a head and a tail, which live for `'a`.
            Tag::List => unsafe { std::slice::from_raw_parts(self.word.target(), 2) },
            // SAFETY: the word points at a functor and its arguments, which live for `'a`.
            Tag::Struct => unsafe { std::slice::from_raw_parts(self.word.target().add(1), self.key().arity()) },
            _ => &[],
        };
        Row(words).molecules(self.context)
    }

    /// Its head and tail, if it is a list pair.
    #[inline(always)]
    pub fn pair(self) -> Option<(Molecule<'a>, Molecule<'a>)> {
        let mut parts = self.is(Tag::List).then(|| self.arguments())?;
        parts.next().zip(parts.next())
    }

    /// Its header and bytes, if it is a float, a big integer or a string.
    pub fn blob(self) -> Option<&'a [Cell]> {
        // SAFETY: the word points at a whole blob, which was copied unchanged from cells and lives for `'a`.
        let blob = || unsafe { std::slice::from_raw_parts(self.word.target().cast(), self.key().blob_cells()) };
        self.is(Tag::Boxed).then(blob)
    }

    /// The records of the goals that wait, if this is what a binding array holds for a watched variable.
    pub(super) fn records(self) -> Option<Molecule<'a>> {
        // SAFETY: the word points at a variable and its records, which live for `'a`.
        self.is(Tag::Watched).then(|| Molecule::new(unsafe { *self.word.target().add(1) }, self.context))
    }
}

/// Some terms side by side, such as the parameters of a call. Their context is kept apart from them.
#[derive(Clone, Copy)]
pub struct Row<'a>(&'a [Word]);

impl<'a> Row<'a> {
    pub const EMPTY: Row<'a> = Row(&[]);

    /// The first `count` variables of a context, unless that is more than 1,024.
    pub fn variables(count: usize) -> Option<Row<'a>> {
        static VARIABLES: LazyLock<Vec<Word>> = LazyLock::new(|| (0..1024).map(Word::variable).collect());
        VARIABLES.get(..count).map(Row)
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn get(self, position: usize, context: Context) -> Molecule<'a> {
        Molecule::new(self.0[position], context)
    }

    pub fn without_last(self) -> Row<'a> {
        Row(&self.0[..self.0.len() - 1])
    }

    #[inline(always)]
    pub fn molecules(self, context: Context) -> impl DoubleEndedIterator<Item = Molecule<'a>> + ExactSizeIterator {
        self.0.iter().map(move |&word| Molecule::new(word, context))
    }
}

/// The skeleton of a closed term, such as an engine's answer.
pub struct Skeleton {
    _words: Vec<Word>,
    root: Word,
    variables: usize,
    /// The variables that goals wait for, each with what a binding array holds for it.
    watched: Vec<(usize, Word)>,
    _charge: Charge,
}

impl Skeleton {
    pub(super) fn new(term: &Closed) -> Skeleton {
        // Each word is at the index of its cell, so this check is what makes the promises of `Word` true.
        assert!(term.is_well_formed(), "a closed term points outside itself");
        let cells = term.cells();
        let mut words: Vec<Word> = Vec::with_capacity(cells.len());
        let (start, mut numbers, mut watched) = (words.as_ptr(), FxHashMap::default(), Vec::new());
        let mut convert = |cell: Cell| {
            let cell = term.resolve(cell);
            let pointer = || Word::pointer(cell.tag(), start.wrapping_add(cell.index()));
            if !cell.is_var() {
                return if cell.is_pointer() { pointer() } else { Word(cell.bits()) };
            }
            let next = numbers.len();
            let number = *numbers.entry(cell).or_insert(next);
            if number == next && cell.is(Tag::Watched) {
                watched.push((number, pointer()));
            }
            Word::variable(number)
        };
        let mut steps = Steps::default();
        while let Some(&cell) = cells.get(words.len()) {
            steps.step();
            if cell.is_blob() {
                words.extend(cells[words.len()..][..cell.blob_cells()].iter().map(|raw| Word(raw.bits())));
            } else {
                words.push(convert(cell));
            }
        }
        let (root, _charge) = (convert(term.root), Charge::new(term.bytes() + size_of::<Skeleton>()));
        Skeleton { _words: words, root, variables: numbers.len(), watched, _charge }
    }

    pub(super) fn variables(&self) -> usize {
        self.variables
    }

    pub(super) fn root(&self, context: Context) -> Molecule<'_> {
        Molecule::new(self.root, context)
    }

    pub(super) fn watched(&self, context: Context) -> impl Iterator<Item = (usize, Molecule<'_>)> {
        self.watched.iter().map(move |&(number, word)| (context + number, Molecule::new(word, context)))
    }
}

/// The skeleton of one term in code.
pub struct CodeTerm {
    root: Word,
    _parts: Option<Box<Parts>>,
}

/// The skeletons of a clause's head, or of a call's parameters.
pub struct CodeRow {
    roots: Box<[Word]>,
    _parts: Option<Box<Parts>>,
}

impl CodeTerm {
    #[inline(always)]
    pub fn at(&self, context: Context) -> Molecule<'_> {
        Molecule::new(self.root, context)
    }
}

impl CodeRow {
    #[inline(always)]
    pub fn row(&self) -> Row<'_> {
        Row(&self.roots)
    }
}

/// The memory that the roots of a `CodeTerm` or a `CodeRow` point into.
#[derive(Default)]
struct Parts {
    compounds: Vec<Vec<Word>>,
    literals: Vec<Skeleton>,
}

/// Makes the skeletons of one clause, and numbers its variables in the order in which it meets them.
#[derive(Default)]
pub struct Variables(FxHashMap<Var, usize>);

impl Variables {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn term(&mut self, term: &Term) -> CodeTerm {
        let mut parts = None;
        CodeTerm { root: self.word(term, &mut parts), _parts: parts }
    }

    pub fn row(&mut self, terms: &[Term]) -> CodeRow {
        let mut parts = None;
        CodeRow { roots: terms.iter().map(|term| self.word(term, &mut parts)).collect(), _parts: parts }
    }

    fn word(&mut self, term: &Term, parts: &mut Option<Box<Parts>>) -> Word {
        match term {
            Term::Const(constant) => Word::immediate(*constant),
            Term::Var(variable) => {
                let next = self.0.len();
                Word::variable(*self.0.entry(*variable).or_insert(next))
            }
            Term::Literal(literal) => {
                let skeleton = Skeleton::new(literal);
                let root = skeleton.root;
                parts.get_or_insert_default().literals.push(skeleton);
                root
            }
            Term::Compound(compound) => {
                let (functor, arity) = (compound.functor, compound.arguments.len());
                assert!(functor.arity() == arity, "a compound has its functor's arity");
                let (tag, mut words) = if functor == Cell::PAIR {
                    (Tag::List, Vec::new())
                } else {
                    (Tag::Struct, vec![Word(functor.bits())])
                };
                deep(|| words.extend(compound.arguments.iter().map(|argument| self.word(argument, parts))));
                let pointer = Word::pointer(tag, words.as_ptr());
                parts.get_or_insert_default().compounds.push(words);
                pointer
            }
        }
    }
}
