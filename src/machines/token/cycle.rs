//! The processor cycle.

use super::code::{Address, Instruction, Target};
use super::engines::Goal;
use super::environment::Mark;
use super::frames::{Bag, Frame, Kind};
use super::terms::{Context, Molecule, Row};
use super::{Processor, Token};
use crate::engine::Job;
use crate::ir::{Mode, ProcId};
use crate::term::{Cell, Closed, Tag};
use std::sync::Arc;

pub enum Work {
    Run(Address, Context, Row),
    /// `INIT-CALL`
    Start(ProcId, Box<[Molecule]>),
    /// To ask an engine for its next answer.
    Draw(Box<Goal>),
    /// To unify a term with the list of all the solutions of a goal.
    Collected(Box<(Molecule, Closed)>),
}

impl Work {
    pub fn abandon(self) {
        if let Work::Draw(goal) = self {
            goal.abandon();
        }
    }
}

/// The token that is running, whose environment is the processor's.
pub struct State {
    pub pc: Address,
    /// That of the parameters, until `ENTER-UNIFY` makes the clause's own.
    pub context: Context,
    pub parameters: Row,
    pub continuation: Arc<Frame>,
}

impl State {
    pub fn returning(continuation: Arc<Frame>) -> State {
        State { pc: Address::of_return(), context: 0, parameters: Row::EMPTY, continuation }
    }

    /// Links a frame in front of the others.
    pub fn link(self, kind: Kind) -> State {
        State { continuation: Frame::new(kind, Some(self.continuation)), ..self }
    }

    /// The frames for a goal that is to come back to this instruction.
    fn into_continuation(self) -> Arc<Frame> {
        match self.pc.instruction() {
            Instruction::Return => self.continuation,
            _ => Frame::new(Kind::Resume(self.pc, self.context), Some(self.continuation)),
        }
    }
}

impl Processor {
    pub(super) fn init_call(&mut self, job: &Job) {
        let input = self.environment.import(&job.input);
        let (report, mut rest) = (input.arguments().get(0, input.context), input.arguments().get(1, input.context));
        let (mut arguments, mut value) = (Vec::new(), Molecule::constant(Cell::TRUE));
        while rest.cell.is(Tag::List) {
            arguments.push(rest.arguments().get(0, rest.context));
            rest = rest.arguments().get(1, rest.context);
        }
        if self.returns(job.procedure) {
            value = Molecule::variable(self.environment.new_context(1));
            arguments.push(value);
        }
        let (work, continuation) =
            (Work::Start(job.procedure, arguments.into()), Frame::new(Kind::Root(Box::new([value, report])), None));
        self.put_down(work, continuation);
        self.tokens_made += 1;
    }

    pub(super) fn put_down(&mut self, work: Work, continuation: Arc<Frame>) {
        let (environment, branch) = self.environment.put_down();
        self.send_token(Token { work, environment, branch, number: self.running, continuation });
    }

    pub(super) fn returns(&self, procedure: ProcId) -> bool {
        self.shared.program.procedure(procedure).heading.mode.is_some_and(Mode::returns)
    }

    /// Runs a token until it ends, forks, or has used up the quantum.
    pub(super) fn run(&mut self, Token { work, environment, branch, number, continuation }: Token) {
        self.running = if self.is_traced && number == 0 { self.new_token_number() } else { number };
        if continuation.is_aborted(&self.shared.aborts) {
            self.tokens_aborted += 1;
            self.note_token("is aborted");
            work.abandon();
            return self.release(continuation);
        }
        self.environment.move_to(environment, branch);
        let mut next = match work {
            Work::Run(pc, context, parameters) => Some(State { pc, context, parameters, continuation }),
            Work::Start(procedure, arguments) => self.call_with(procedure, &arguments, continuation),
            Work::Draw(goal) => self.draw(goal, continuation),
            Work::Collected(collected) => {
                let list = self.environment.import(&collected.1);
                let succeeds = self.environment.unify(collected.0, list);
                self.after_unification(succeeds, State::returning(continuation))
            }
        };
        while let Some(state) = next {
            next = if self.is_traced { self.cycle::<true>(state) } else { self.cycle::<false>(state) };
        }
    }

    /// Runs instructions for as long as the token keeps its frames.
    fn cycle<const TRACED: bool>(&mut self, mut state: State) -> Option<State> {
        loop {
            self.fuel -= 1;
            if self.fuel < 0 {
                self.put_down(Work::Run(state.pc, state.context, state.parameters), state.continuation);
                return None;
            }
            let succeeds = match state.pc.instruction() {
                Instruction::Return => return self.give_back(state),
                Instruction::ParChoice(choice) => {
                    let Some(only) = self.only_candidate(choice, &state) else { return self.choose(choice, state) };
                    state.pc = state.pc.offset(only);
                    continue;
                }
                Instruction::EnterUnify { variables, head } => {
                    let (caller, context) = (state.context, self.environment.new_context(*variables));
                    (state.pc, state.context) = (state.pc.offset(1), context);
                    self.environment.unify_rows((*head, context), (state.parameters, caller))
                }
                Instruction::Call { place, target, parameters } => {
                    let next = if place.is_last() { Address::of_return() } else { state.pc.offset(1) };
                    if let Target::Fragment(_, quick) = target
                        && let Some(succeeds) = self.environment.run_quickly(quick, state.context)
                    {
                        state.pc = next;
                        succeeds
                    } else {
                        self.statistics.calls += 1;
                        state.parameters = *parameters;
                        if TRACED {
                            self.note_call(target, &state);
                        }
                        if !place.is_last() {
                            state.continuation =
                                Frame::new(Kind::Resume(next, state.context), Some(state.continuation));
                        }
                        let Some(pc) = self.code_of(target, state.pc) else { return self.call(target, state) };
                        state.pc = pc;
                        continue;
                    }
                }
            };
            if !succeeds || !self.environment.deferred.is_empty() {
                return self.after_unification(succeeds, state);
            }
        }
    }

    #[inline(always)]
    fn code_of(&mut self, target: &Target, here: Address) -> Option<Address> {
        match *target {
            Target::Procedure(procedure) => self.entry(procedure),
            Target::Relation(offset) => Some(here.offset(offset)),
            _ => None,
        }
    }

    pub(super) fn after_unification(&mut self, succeeds: bool, state: State) -> Option<State> {
        if !succeeds {
            self.note_token("fails");
            self.release(state.continuation);
            return None;
        } else if !self.environment.deferred.is_empty() {
            return self.unify_in_engine(state.into_continuation());
        }
        Some(state)
    }

    #[inline(never)]
    fn call(&mut self, target: &Target, state: State) -> Option<State> {
        let State { pc, context, parameters, .. } = state;
        match *target {
            Target::Procedure(procedure) | Target::Fragment(procedure, _) => self.hand_over(procedure, state),
            Target::Relation(_) => unreachable!("it has code"),
            Target::OneOf(offset) => {
                Some(State { pc: pc.offset(offset), ..state }.link(Kind::Commit(Mark::NO_VARIABLES)))
            }
            Target::All(offset) => {
                let [template, list] = [2, 1].map(|back| parameters.get(parameters.len() - back, context));
                let bag = Bag::new(template, list, self.environment.duplicate());
                Some(
                    State { pc: pc.offset(offset), parameters: parameters.without_last(), ..state }
                        .link(Kind::Collect(bag)),
                )
            }
            Target::Closure { mode, otherwise } => {
                let given: Vec<_> = parameters.molecules(context).collect();
                let closure = self.environment.resolve(given[0]);
                let own: Vec<_> =
                    closure.arguments().molecules(closure.context).chain(given[1..].iter().copied()).collect();
                let function = closure.cell.is_callable().then(|| closure.key().name().as_function()).flatten();
                let is_complete = |callee: &ProcId| {
                    self.shared.program.procedure(*callee).heading.arity + usize::from(mode.returns()) == own.len()
                };
                match function.map(|first| ProcId(first).in_mode(mode)).filter(is_complete) {
                    Some(callee) => self.call_with(callee, &own, state.continuation),
                    None => self.call_with(otherwise, &given, state.continuation),
                }
            }
        }
    }

    /// Calls with arguments that are not all of one context.
    fn call_with(&mut self, procedure: ProcId, arguments: &[Molecule], continuation: Arc<Frame>) -> Option<State> {
        let Some((pc, parameters)) = self.entry(procedure).zip(Row::variables(arguments.len())) else {
            return self.start_engine(procedure, arguments, continuation);
        };
        let context = self.environment.new_context(arguments.len());
        (context..).zip(arguments).for_each(|(variable, &argument)| self.environment.bind(variable, argument));
        Some(State { pc, context, parameters, continuation })
    }

    /// `None` for a procedure that only an engine can run.
    #[inline(always)]
    pub(super) fn entry(&mut self, procedure: ProcId) -> Option<Address> {
        let version = self.shared.program.procedure(procedure).version();
        match self.entries.get(procedure.0 as usize) {
            Some(Some((known, code))) if *known == version => code.as_ref().map(|code| code.entry()),
            _ => self.look_up(procedure),
        }
    }

    fn look_up(&mut self, procedure: ProcId) -> Option<Address> {
        let entry = self.catalogue().get(&self.shared.program, procedure);
        self.procedure = Some(procedure);
        self.shared.codes.lock().extend(entry.1.clone());
        self.entries.resize(self.entries.len().max(procedure.0 as usize + 1), None);
        self.entries[procedure.0 as usize].insert(entry).1.as_ref().map(|code| code.entry())
    }
}
