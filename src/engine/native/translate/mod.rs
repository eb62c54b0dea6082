//! From engine instructions to Cranelift's code, in one forward pass along the paths that have run.
//!
//! *Threaded* code is a handler like the interpreter's own. It starts at any instruction, and ends by
//! jumping to another handler. The *nested* form of a procedure is a machine function: arguments and
//! results travel in registers, and it writes no frame unless it has to exit. Then each nested call
//! writes its frame as it returns, and the engine goes on as if it had made them all.
//!
//! Slots stay in registers, and choice points are put off, for as long as possible (`path`).

mod calls;
mod choices;
mod closures;
mod emit;
mod inline;
mod numbers;
mod path;
mod retreat;
mod sorting;
mod switches;
mod tasks;
mod terms;

use super::fields::Vector;
use super::plan::{Plan, Step, StepId};
use super::profile::Seen;
use super::review::Review;
use crate::engine::Program;
use crate::engine::code::{Op, Operand};
use crate::ir::{Orders, ProcId};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{Block, Function, StackSlot, Value};
use path::{Branch, Path};
use retreat::Retreats;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    Threaded(StepId),
    Nested,
}

/// What a procedure does on its usual paths.
pub struct Survey {
    /// Whether a nested form could follow them all, if it could those of its callees.
    pub is_deterministic: bool,
    pub callees: Vec<ProcId>,
}

struct Translator<'a, 'b> {
    cursor: FuncCursor<'a>,
    program: &'a Program,
    /// `None` during a survey.
    review: Option<&'a mut Review<'b>>,
    form: Form,
    /// The parameter of threaded code. Nested code has it in the pinned register.
    engine: Option<Value>,
    trail: Vector,
    choices: Vector,
    path: Path,
    is_reachable: bool,
    walk: Walk<'a>,
    retreats: Retreats,
    /// Where a last call of the procedure itself goes.
    restart: Option<Block>,
    task_area: Option<StackSlot>,
    survey: Survey,
    wanted: Vec<StepId>,
    /// Whether the very first instruction is left to the interpreter.
    is_needless: bool,
}

/// The state of the pass over one procedure.
struct Walk<'a> {
    plan: &'a Plan,
    step: StepId,
    arrivals: Vec<Vec<Branch>>,
    /// For a procedure that is being inlined.
    inlining: Option<inline::Inlining>,
}

impl<'a> Walk<'a> {
    fn new(plan: &'a Plan, inlining: Option<inline::Inlining>) -> Walk<'a> {
        Walk { plan, step: 0, arrivals: plan.steps.iter().map(|_| Vec::new()).collect(), inlining }
    }
}

pub fn survey(program: &Program, plan: &Plan) -> Survey {
    Translator::new(&mut Function::new(), program, None, plan, Form::Nested).run().survey
}

/// With the steps that the code leaves the interpreter to arrive at.
pub fn translate(review: &mut Review, plan: &Plan, form: Form) -> (Option<Function>, Vec<StepId>) {
    let mut function = Function::new();
    let Translator { wanted, is_needless, .. } =
        Translator::new(&mut function, review.program, Some(review), plan, form).run();
    ((!is_needless).then_some(function), wanted)
}

impl<'a, 'b> Translator<'a, 'b> {
    fn new(
        function: &'a mut Function,
        program: &'a Program,
        review: Option<&'a mut Review<'b>>,
        plan: &'a Plan,
        form: Form,
    ) -> Self {
        Translator {
            cursor: FuncCursor::new(function),
            program,
            review,
            form,
            engine: None,
            trail: Vector::trail(),
            choices: Vector::choices(),
            path: Path::new(plan.slots),
            is_reachable: true,
            walk: Walk::new(plan, None),
            retreats: Retreats::default(),
            restart: None,
            task_area: None,
            survey: Survey { is_deterministic: true, callees: Vec::new() },
            wanted: Vec::new(),
            is_needless: false,
        }
    }

    fn run(mut self) -> Self {
        self.walk.step = if let Form::Threaded(start) = self.form { start } else { 0 };
        self.prologue();
        self.follow_paths();
        self
    }

    /// Translates the current step, and all that it leads to.
    fn follow_paths(&mut self) {
        let first = self.walk.step;
        for id in first..self.walk.plan.steps.len() {
            self.walk.step = id;
            if id > first {
                let arrivals = std::mem::take(&mut self.walk.arrivals[id]);
                self.merge(arrivals, self.step().live);
            }
            if self.is_reachable {
                self.instruction();
            }
            if self.is_reachable {
                self.go_to(self.step().next.expect("a final instruction ends its path"));
            }
        }
    }

    fn step(&self) -> &'a Step {
        &self.walk.plan.steps[self.walk.step]
    }

    fn operand(&self, position: usize) -> Operand {
        self.step().instruction.operands[position]
    }

    fn ignores_profile(&self) -> bool {
        self.program.native.tuning.ignores_profile
    }

    fn seen(&self, position: usize) -> Seen {
        if self.ignores_profile() { Seen::ANY } else { self.step().profile.operand(position) }
    }

    /// Whether a step is to have code. The way to any other is an exit.
    fn is_taken(&self, step: StepId) -> bool {
        match &self.walk.inlining {
            Some(inlining) => inlining.steps[step],
            None => self.ignores_profile() || self.walk.plan.steps[step].profile.runs() > 0,
        }
    }

    fn is_label_taken(&self, label: usize) -> bool {
        self.is_taken(self.step().targets[label])
    }

    fn is_usual(&self) -> bool {
        self.step().profile.runs() >= self.program.native.tuning.usual_runs
    }

    fn go_to(&mut self, step: StepId) {
        if self.is_reachable && !self.is_taken(step) {
            self.path.is_dirty.then(|| self.checkpoint_at(step));
            self.exit();
        }
        self.keep_choice_ahead_of(step);
        let branch = self.park();
        self.walk.arrivals[step].extend(branch);
    }

    fn send(&mut self, branches: impl IntoIterator<Item = Branch>, label: usize) {
        for branch in branches {
            self.resume(branch);
            self.go_to(self.step().targets[label]);
        }
    }

    /// Goes on only if the condition holds.
    fn go_on_if(&mut self, condition: Value, label: usize) {
        let (yes, no) = self.split(condition);
        self.send([no], label);
        self.resume(yes);
    }

    fn instruction(&mut self) {
        if self.path.is_dirty {
            self.checkpoint();
        }
        match self.step().instruction.op {
            Op::Move => self.copy(),
            Op::Literal => self.literal(),
            Op::MakeList | Op::MakeStruct => self.make(),
            Op::GetList | Op::GetStruct => self.get(),
            Op::Unify => self.unify_operands(),
            Op::Argument => self.argument(),
            Op::Functor => self.functor(),
            Op::Skeleton => self.skeleton(),
            Op::Differ => self.differ(),
            Op::SwitchList => self.switch_list(),
            Op::MatchConst => self.match_constant(),
            Op::MatchStruct => self.match_struct(),
            Op::Switch => self.switch(),
            Op::Unpack => self.unpack(),
            Op::IfEqual => self.if_equal(),
            Op::IfOrder => self.if_order(),
            Op::IfKind => self.if_kind(),
            Op::IfLess => self.compare(Orders::LESS),
            Op::IfAtMost => self.compare(Orders::AT_MOST),
            Op::IfSame => self.compare(Orders::EQUAL),
            Op::IfUnequal => self.compare(Orders::UNEQUAL),
            Op::Foresee => self.foresee(),
            Op::Add | Op::Subtract | Op::Multiply | Op::Modulo | Op::Binary => self.binary(),
            Op::Unary => self.unary(),
            Op::Call | Op::LastCall | Op::Apply | Op::LastApply => self.call_instruction(),
            Op::Return | Op::Proceed => self.give(),
            Op::Try | Op::Watch => self.try_else(),
            Op::Retry => self.retry(),
            Op::Trust => self.trust(),
            Op::Fail => self.fail(),
            Op::Mark => self.mark(),
            Op::Cut => self.cut(),
            Op::Commit => self.commit(),
            Op::Fork | Op::PCall => self.fork(),
            Op::Wait => self.wait(),
            Op::Join | Op::Cancel => self.join(),
            Op::Builtin => self.builtin(),
            Op::Transfer
            | Op::Catch
            | Op::Uncatch
            | Op::Prune
            | Op::SoftCut
            | Op::SoftCommit
            | Op::Delegate
            | Op::Await => self.hand_over(),
            Op::Jump | Op::Enlarge | Op::Count | Op::Enter | Op::Resume | Op::Leave => {
                unreachable!("a plan has no such step")
            }
        }
    }
}
