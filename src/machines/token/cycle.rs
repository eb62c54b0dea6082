//! The processor cycle: running one token, an instruction at a time.
//!
//! 1. **Fetch** a token from the pool. Drop it if another token has already solved a goal that wanted only one answer.
//! 2. **Install** its environment in this processor's binding array.
//! 3. **Run** its instructions. `ENTER-UNIFY` makes a context for a clause's variables, and unifies the head. A call
//!    links a *continuation frame* that says where to go on afterwards, unless it is the last call. `RETURN` goes on
//!    from the first frame. `PAR-CHOICE` goes straight to the clause if only one can match.
//! 4. **Stop** when the token fails, gives an answer, or *forks* into one new token for each clause that can match. It
//!    also stops at the end of the quantum, and goes back into the pool.
//!
//! Take the query `p(X), q(X)` with the facts `p(1). p(2). q(2).`:
//!
//! ```text
//! token 1   FIRST-CALL p(X)    links a frame for "then q(X)"
//!           PAR-CHOICE         forks tokens 2 and 3, which share that frame and the environment
//! token 2   ENTER-UNIFY p(1)   binds X = 1, in its own branch only
//!           RETURN             goes on from the frame
//!           LAST-CALL q(X)
//!           PAR-CHOICE         no clause can match, so the token is dropped
//! token 3   ENTER-UNIFY p(2)   first the processor removes X = 1, if it was the one that ran token 2
//!           …                  q(2) matches, and a RETURN reaches the root frame: the answer is X = 2
//! ```
//!
//! Frames are counted references. When the last token lets go of the root frame, there are no more answers.
//!
//! Most functions here take the running token and return it. They return `None` if it has stopped.

use super::Token;
use super::bags::Bag;
use super::code::{Instruction, Target};
use super::engines::EngineGoal;
use super::frames::{Frame, FrameKind};
use super::memory::{Address, Context, Molecule, Row, TrailMark};
use super::processor::Processor;
use crate::ir::{Mode, ProcId};
use crate::term::{Cell, Closed, Tag};
use std::sync::Arc;

/// What a token does first, when it is taken from the pool.
pub enum Action<'c> {
    /// Go on at an instruction, with these parameters in this context.
    Run(Address<'c>, Context, Row<'c>),
    /// Call the query.
    Start(ProcId, Box<[Molecule<'c>]>),
    /// Ask an engine for its next answer.
    ResumeEngine(Box<EngineGoal<'c>>),
    /// Unify a term with the list of all the solutions of a goal.
    Collected(Box<(Molecule<'c>, Closed)>),
}

impl<'c> Action<'c> {
    /// Drops the action of a token that will never run. An engine in it runs its cleanup goals first.
    pub fn abandon(self) {
        if let Action::ResumeEngine(goal) = self {
            goal.abandon();
        }
    }
}

/// The token that is running. Its environment is the one in the processor's binding array.
pub struct RunningToken<'c> {
    pub pc: Address<'c>,
    /// The context of the parameters, until `ENTER-UNIFY` makes the clause's own.
    pub context: Context,
    pub parameters: Row<'c>,
    pub continuation: Arc<Frame<'c>>,
}

impl<'c> RunningToken<'c> {
    /// A token whose goal has just been solved.
    pub fn returning(continuation: Arc<Frame<'c>>) -> RunningToken<'c> {
        RunningToken { pc: Address::of_return(), context: 0, parameters: Row::EMPTY, continuation }
    }

    /// Links a frame in front of the others.
    pub fn link(self, kind: FrameKind<'c>) -> RunningToken<'c> {
        RunningToken { continuation: Frame::new(kind, Some(self.continuation)), ..self }
    }

    /// The frames for a goal that is to come back to this instruction.
    fn into_continuation(self) -> Arc<Frame<'c>> {
        match self.pc.instruction() {
            Instruction::Return => self.continuation,
            _ => Frame::new(FrameKind::Resume(self.pc, self.context), Some(self.continuation)),
        }
    }
}

impl<'c> Processor<'c> {
    /// `INIT-CALL`: makes the first token, whose only frame is the root.
    pub(super) fn init_call(&mut self) {
        let (report, mut rest) =
            self.environment.instantiate(&self.code.input).pair().expect("a job's input is a pair");
        let (mut arguments, mut value) = (Vec::new(), Molecule::constant(Cell::TRUE));
        while let Some((argument, tail)) = rest.pair() {
            arguments.push(argument);
            rest = tail;
        }
        if self.returns(self.run.query) {
            value = Molecule::variable(self.environment.new_context(1));
            arguments.push(value);
        }
        let root = Frame::new(FrameKind::Root(Box::new([value, report])), None);
        self.suspend(Action::Start(self.run.query, arguments.into()), root);
        self.tokens_made += 1;
    }

    /// Puts the running token back in the pool.
    pub(super) fn suspend(&mut self, action: Action<'c>, continuation: Arc<Frame<'c>>) {
        let (environment, branch) = self.environment.suspend();
        self.send_token(Token {
            action,
            environment,
            branch,
            number: self.running,
            name: self.running_name,
            continuation,
        });
    }

    /// Whether a call's last parameter takes a value that the procedure returns.
    pub(super) fn returns(&self, procedure: ProcId) -> bool {
        self.run.program.procedure(procedure).heading.mode.is_some_and(Mode::returns)
    }

    /// Runs a token until it ends, forks, or has used up the quantum.
    pub(super) fn run_token(&mut self, token: Token<'c>) {
        let Token { action, environment, branch, number, name, continuation } = token;
        self.running_name = name;
        self.running = if self.is_traced && number == 0 { self.new_token_number() } else { number };
        if continuation.is_aborted(&self.run.aborts) {
            self.tokens_aborted += 1;
            self.note_token("is aborted");
            action.abandon();
            return self.release(continuation);
        }
        self.environment.move_to(environment, branch);
        let mut next = match action {
            Action::Run(pc, context, parameters) => Some(RunningToken { pc, context, parameters, continuation }),
            Action::Start(procedure, arguments) => self.call_with(procedure, None, &arguments, continuation),
            Action::ResumeEngine(goal) => self.resume_engine(goal, continuation),
            Action::Collected(collected) => {
                let (list, solutions) = *collected;
                let succeeds = self.environment.unify_with_closed(list, &solutions);
                self.after_unification(succeeds, RunningToken::returning(continuation))
            }
        };
        while let Some(token) = next {
            next = if self.is_traced { self.cycle::<true>(token) } else { self.cycle::<false>(token) };
        }
    }

    /// The inner loop, which has only the usual cases. It is compiled twice, so that untraced runs pay nothing for
    /// tracing.
    fn cycle<const TRACED: bool>(&mut self, mut token: RunningToken<'c>) -> Option<RunningToken<'c>> {
        loop {
            self.fuel -= 1;
            if self.fuel < 0 {
                self.suspend(Action::Run(token.pc, token.context, token.parameters), token.continuation);
                return None;
            }
            let succeeds = match token.pc.instruction() {
                Instruction::Return => return self.return_to_frame(token),
                Instruction::ParChoice(choice) => {
                    let Some(only) = self.only_candidate(choice, &token) else { return self.choose(choice, token) };
                    token.pc = token.pc.offset(only);
                    continue;
                }
                Instruction::EnterUnify { variables, head } => {
                    let (caller, context) = (token.context, self.environment.new_context(*variables));
                    (token.pc, token.context) = (token.pc.offset(1), context);
                    self.environment.unify_rows((head.row(), context), (token.parameters, caller))
                }
                Instruction::Call { position, target, parameters, .. } => {
                    let next = if position.is_last() { Address::of_return() } else { token.pc.offset(1) };
                    if let Target::Fragment(_, quick) = target
                        && let Some(succeeds) = self.environment.run_quickly(quick, token.context)
                    {
                        token.pc = next;
                        succeeds
                    } else {
                        self.statistics.calls += 1;
                        token.parameters = parameters.row();
                        if TRACED {
                            self.note_call(target, &token);
                        }
                        if !position.is_last() {
                            token.continuation =
                                Frame::new(FrameKind::Resume(next, token.context), Some(token.continuation));
                        }
                        let Some(pc) = self.code_of(target, token.pc) else { return self.call(target, token) };
                        token.pc = pc;
                        continue;
                    }
                }
            };
            if !succeeds || !self.environment.deferred().is_empty() {
                return self.after_unification(succeeds, token);
            }
        }
    }

    #[inline(always)]
    fn code_of(&mut self, target: &Target, here: Address<'c>) -> Option<Address<'c>> {
        match *target {
            Target::Procedure(procedure) => self.entry(procedure),
            Target::Relation(offset) => Some(here.offset(offset)),
            _ => None,
        }
    }

    /// Ends the token if a unification has failed, and has an engine finish one that was partly deferred.
    pub(super) fn after_unification(&mut self, succeeds: bool, token: RunningToken<'c>) -> Option<RunningToken<'c>> {
        if !succeeds {
            self.note_token("fails");
            self.release(token.continuation);
            return None;
        } else if !self.environment.deferred().is_empty() {
            return self.unify_in_engine(token.into_continuation());
        }
        Some(token)
    }

    /// Makes a call that is more than a jump.
    #[inline(never)]
    fn call(&mut self, target: &Target, token: RunningToken<'c>) -> Option<RunningToken<'c>> {
        let RunningToken { pc, context, parameters, .. } = token;
        match *target {
            Target::Procedure(procedure) | Target::Fragment(procedure, _) => self.call_engine(procedure, token),
            Target::Relation(_) => unreachable!("it has code"),
            Target::OneOf(offset) => {
                Some(RunningToken { pc: pc.offset(offset), ..token }.link(FrameKind::Commit(TrailMark::NO_VARIABLES)))
            }
            Target::All(offset) => {
                let [template, list] = [2, 1].map(|back| parameters.get(parameters.len() - back, context));
                let bag = Bag::new(template, list, self.environment.duplicate());
                let goal = RunningToken { pc: pc.offset(offset), parameters: parameters.without_last(), ..token };
                Some(goal.link(FrameKind::Collect(bag)))
            }
            Target::Closure { mode, otherwise } => {
                let given: Vec<_> = parameters.molecules(context).collect();
                match self.completed_by(given[0], given.len() - 1, mode) {
                    Some(callee) => self.call_with(callee, Some(given[0]), &given[1..], token.continuation),
                    None => self.call_with(otherwise, None, &given, token.continuation),
                }
            }
        }
    }

    /// The procedure of a closure, if this many more arguments are just what it lacks.
    fn completed_by(&self, closure: Molecule<'c>, more: usize, mode: Mode) -> Option<ProcId> {
        let closure = self.environment.resolve(closure);
        if !closure.is_compound() && !closure.is(Tag::Atom) {
            return None;
        }
        let callee = ProcId(closure.key().name().as_function()?).in_mode(mode);
        let arity = self.run.program.procedure(callee).heading.arity + usize::from(mode.returns());
        (arity == closure.arguments().len() + more).then_some(callee)
    }

    /// Calls a procedure with the arguments that a closure holds, if there is one, and then some more. A clause wants
    /// all its parameters in one context, so they are bound to the variables of a new one.
    fn call_with(
        &mut self,
        procedure: ProcId,
        closure: Option<Molecule<'c>>,
        more: &[Molecule<'c>],
        continuation: Arc<Frame<'c>>,
    ) -> Option<RunningToken<'c>> {
        let held = closure.map_or(0, |closure| self.environment.resolve(closure).arguments().len());
        let Some((pc, parameters)) = self.entry(procedure).zip(Row::variables(held + more.len())) else {
            return self.start_engine(procedure, closure, more, continuation);
        };
        let context = self.environment.bind_arguments(closure, more);
        Some(RunningToken { pc, context, parameters, continuation })
    }

    /// Where a procedure's code starts, or `None` if only an engine can run it.
    #[inline(always)]
    pub(super) fn entry(&mut self, procedure: ProcId) -> Option<Address<'c>> {
        let version = self.run.program.procedure(procedure).version();
        match self.entries.get(procedure.0 as usize) {
            Some(&Some((known, address))) if known == version => address,
            _ => self.look_up(procedure),
        }
    }

    fn look_up(&mut self, procedure: ProcId) -> Option<Address<'c>> {
        let (version, code) = self.run.pool.tokens.get(&self.run.program, procedure);
        let (index, address) = (procedure.0 as usize, code.map(|code| self.code.keep(code).entry()));
        self.entries.resize(self.entries.len().max(index + 1), None);
        self.entries[index] = Some((version, address));
        address
    }
}
