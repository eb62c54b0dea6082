//! Translation from engine instructions to Cranelift's code, in one forward pass along the paths that have run.
//!
//! The pass is a symbolic execution. It carries a [`Path`], which says what each slot holds at this point: a constant,
//! or a Cranelift value with the tags that it may have. For each step of the plan, in order:
//!
//! 1. Merge the paths that have arrived at the step. If there are none, it gets no code.
//! 2. Take a snapshot, if something has been done since the last one that a side exit cannot undo.
//! 3. Emit the instruction for the kinds of operand in its profile, with guards against the rest. A test that the path
//!    already decides emits nothing. Any other test splits the path.
//! 4. Send each resulting path on to its next step. If that step has never run, the path ends in a side exit.
//!
//! So in `SwitchList r0, r1!, r2!` followed by `Call len r2`, the tail of the list goes from the heap to a register and
//! on to the call. It is stored in the frame only if a side exit or a call needs it there.
//!
//! The code has one of two forms. *Threaded* code is a handler like the interpreter's own: it starts at any
//! instruction, works on engine frames, and ends by jumping to another handler. The *nested* form is a machine function
//! for a whole deterministic procedure (see `nested`).

mod builtins;
mod calls;
mod choices;
mod closures;
mod emit;
mod entry;
mod forks;
mod inline;
mod nested;
mod numbers;
mod path;
mod side_exits;
mod switches;
mod terms;
mod type_tests;
mod unification;

use super::budget::TRANSLATE_PER_INSTRUCTION;
use super::fields::VectorFields;
use super::plan::{Plan, PlanStep, StepId};
use super::profile::Seen;
use super::recompilation::Recompilation;
use crate::engine::Program;
use crate::engine::code::{Op, Operand};
use crate::ir::{Orders, ProcId};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{Block, Function, StackSlot, Value};
use path::{CodeBranch, Path};
use side_exits::SideExits;

/// Which piece of a procedure's native code is meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    /// The handler that starts at this step.
    Threaded(StepId),
    Nested,
}

/// What a procedure does on its usual paths.
pub struct Summary {
    /// Whether a nested form could follow all those paths, supposing that its callees have nested forms too.
    pub is_deterministic: bool,
    pub callees: Vec<ProcId>,
}

struct Translator<'a, 'b> {
    cursor: FuncCursor<'a>,
    program: &'a Program,
    /// `None` if the code will be thrown away, because only the summary is wanted.
    recompilation: Option<&'a mut Recompilation<'b>>,
    form: Form,
    /// The engine's address, which threaded code gets as a parameter. Nested code has it in the pinned register.
    engine: Option<Value>,
    trail: VectorFields,
    choices: VectorFields,
    path: Path,
    /// Whether there is a current path. It is false once the path has ended, split or been parked.
    is_reachable: bool,
    pass: Pass<'a>,
    side_exits: SideExits,
    /// Where a last call of the procedure itself jumps to.
    loop_head: Option<Block>,
    /// The place on the processor's stack where allocating helpers get their arguments.
    argument_area: Option<StackSlot>,
    summary: Summary,
    /// The steps at which control may arrive from other code, once this code has left.
    entry_points: Vec<StepId>,
    /// Whether the very first instruction is left to the interpreter, so that the piece would gain nothing.
    is_needless: bool,
}

/// How far the pass over one procedure has got. An inlined callee has a pass of its own.
struct Pass<'a> {
    plan: &'a Plan,
    step: StepId,
    /// For each later step, the branches that lead to it.
    arrivals: Vec<Vec<CodeBranch>>,
    /// For a procedure that is being inlined.
    inlining: Option<inline::Inlining>,
}

impl<'a> Pass<'a> {
    fn new(plan: &'a Plan, inlining: Option<inline::Inlining>) -> Pass<'a> {
        Pass { plan, step: 0, arrivals: plan.steps.iter().map(|_| Vec::new()).collect(), inlining }
    }
}

/// Finds what a procedure does by translating it, so that the answer cannot disagree with the translator.
pub fn summarise(program: &Program, plan: &Plan) -> Summary {
    Translator::new(&mut Function::new(), program, None, plan, Form::Nested).run().summary
}

/// Returns the code, unless it would gain nothing, and the entry points that it leads to.
pub fn translate(recompilation: &mut Recompilation, plan: &Plan, form: Form) -> (Option<Function>, Vec<StepId>) {
    let mut function = Function::new();
    let Translator { entry_points, is_needless, .. } =
        Translator::new(&mut function, recompilation.program, Some(recompilation), plan, form).run();
    ((!is_needless).then_some(function), entry_points)
}

impl<'a, 'b> Translator<'a, 'b> {
    fn new(
        function: &'a mut Function,
        program: &'a Program,
        recompilation: Option<&'a mut Recompilation<'b>>,
        plan: &'a Plan,
        form: Form,
    ) -> Self {
        Translator {
            cursor: FuncCursor::new(function),
            program,
            recompilation,
            form,
            engine: None,
            trail: VectorFields::trail(),
            choices: VectorFields::choices(),
            path: Path::new(plan.slots),
            is_reachable: true,
            pass: Pass::new(plan, None),
            side_exits: SideExits::default(),
            loop_head: None,
            argument_area: None,
            summary: Summary { is_deterministic: true, callees: Vec::new() },
            entry_points: Vec::new(),
            is_needless: false,
        }
    }

    fn run(mut self) -> Self {
        self.pass.step = if let Form::Threaded(start) = self.form { start } else { 0 };
        self.prologue();
        self.follow_paths();
        self.program.native.spend(self.cursor.func.dfg.num_insts() as u64 * TRANSLATE_PER_INSTRUCTION);
        self
    }

    /// Translates the current step, and all that it leads to.
    fn follow_paths(&mut self) {
        let first = self.pass.step;
        for id in first..self.pass.plan.steps.len() {
            self.pass.step = id;
            if id > first {
                let arrivals = std::mem::take(&mut self.pass.arrivals[id]);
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

    fn step(&self) -> &'a PlanStep {
        &self.pass.plan.steps[self.pass.step]
    }

    fn operand(&self, position: usize) -> Operand {
        self.step().instruction.operands[position]
    }

    fn ignores_profile(&self) -> bool {
        self.program.native.tuning.ignores_profile
    }

    /// What the operand at a position has been seen to be.
    fn seen(&self, position: usize) -> Seen {
        if self.ignores_profile() { Seen::ANY } else { self.step().profile.operand(position) }
    }

    /// Whether a step is to have code. A path to any other step ends in a side exit.
    fn is_taken(&self, step: StepId) -> bool {
        match &self.pass.inlining {
            Some(inlining) => inlining.steps[step],
            None => self.ignores_profile() || self.pass.plan.steps[step].profile.runs() > 0,
        }
    }

    fn is_label_taken(&self, label: usize) -> bool {
        self.is_taken(self.step().targets[label])
    }

    /// Whether the current step has run often enough to count as part of what the procedure usually does.
    fn is_usual(&self) -> bool {
        self.step().profile.runs() >= self.program.native.tuning.usual_runs
    }

    /// Ends the current path by sending it to a later step.
    fn go_to(&mut self, step: StepId) {
        if self.is_reachable && !self.is_taken(step) {
            if self.path.needs_snapshot {
                self.take_snapshot_at(step);
            }
            self.exit();
        }
        self.keep_choice_ahead_of(step);
        let branch = self.park();
        self.pass.arrivals[step].extend(branch);
    }

    /// Sends branches to one of the current instruction's labels.
    fn send(&mut self, branches: impl IntoIterator<Item = CodeBranch>, label: usize) {
        for branch in branches {
            self.resume(branch);
            self.go_to(self.step().targets[label]);
        }
    }

    /// Goes on if the condition holds, and else to one of the current instruction's labels.
    fn go_on_if(&mut self, condition: Value, label: usize) {
        let (yes, no) = self.split(condition);
        self.send([no], label);
        self.resume(yes);
    }

    fn instruction(&mut self) {
        if self.path.needs_snapshot {
            self.take_snapshot();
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
            Op::Return | Op::Proceed => self.return_instruction(),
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
            | Op::CallGoal
            | Op::Catch
            | Op::Uncatch
            | Op::Prune
            | Op::SoftCut
            | Op::SoftCommit
            | Op::Delegate
            | Op::Await => self.leave_to_interpreter(),
            Op::Jump | Op::Enlarge | Op::Count | Op::Enter | Op::Resume | Op::Leave => {
                unreachable!("a plan has no such step")
            }
        }
    }
}
