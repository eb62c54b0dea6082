//! Engine code as `:code` shows it.

use super::{Detail, Instruction, Label, Line, Operand};
use crate::engine::Program;
use crate::ir::Linker;
use crate::term::{Cell, Closed};
use rustc_hash::FxHashMap;

pub fn listing(lines: &[Line], program: &Program, is_prolog: bool) -> String {
    let lines: Vec<_> = super::layout::arrange(lines).into_iter().map(|line| &lines[line]).collect();
    let labels = lines.iter().filter_map(|line| line.label());
    let lister = Lister { program, is_prolog, numbers: labels.zip(1..).collect() };
    let show = |line: &Line| match line {
        Line::Label(label) | Line::Alternative { label, .. } => format!("  {}:\n", lister.label(label)),
        Line::Instruction(instruction) => {
            let text = format!("    {:<12}{}", format!("{:?}", instruction.op), lister.arguments(instruction));
            format!("{}\n", text.trim_end())
        }
    };
    lines.into_iter().map(show).collect()
}

struct Lister<'a> {
    program: &'a Program,
    is_prolog: bool,
    numbers: FxHashMap<Label, usize>,
}

impl Lister<'_> {
    fn label(&self, label: &Label) -> String {
        format!("L{}", self.numbers[label])
    }

    fn arguments(&self, instruction: &Instruction) -> String {
        let operands = instruction.operands.iter().map(|operand| match operand {
            Operand::Slot(slot) => format!("r{slot}"),
            Operand::First(slot) => format!("r{slot}!"),
            Operand::Const(constant) => self.key(*constant),
        });
        let labels: Vec<_> = instruction.labels.iter().map(|label| self.label(label)).collect();
        let parts = [
            self.detail(&instruction.detail),
            operands.collect::<Vec<_>>().join(", "),
            instruction.result.map_or(String::new(), |slot| format!("=> r{slot}!")),
            if labels.is_empty() { String::new() } else { format!("-> {}", labels.join(" ")) },
        ];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }

    fn key(&self, key: Cell) -> String {
        match key.is_immediate() {
            true => self.program.brief(&Closed::build(|_| key), key, self.is_prolog),
            false => format!("{}/{}", self.program.symbols().name(key.name()), key.arity()),
        }
    }

    fn detail(&self, detail: &Detail) -> String {
        match detail {
            Detail::None | Detail::Effort(_) => String::new(),
            Detail::Functor(functor) => self.key(*functor),
            Detail::Function(name) => self.program.symbols().name(*name).trim_start_matches('$').to_owned(),
            Detail::Orders(orders) => orders.name().to_owned(),
            Detail::Kinds(kinds) => kinds.name().to_owned(),
            Detail::Literal(literal) => self.program.brief(literal, literal.root, self.is_prolog),
            Detail::Procedure(id) => self.program.title(*id),
            Detail::Closure(mode, _) => format!("{mode:?}").to_lowercase(),
            Detail::Table(keys) => {
                format!("{{{}}}", keys.iter().map(|key| self.key(*key)).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
