//! The owner of a run's code, and processors and messages that are packed together with it.
//!
//! Processors borrow code, but the threads that run them take only values that borrow nothing. So the borrow is
//! extended to `'static` here, and whatever holds it is *sealed*: kept in a private field, beside an `Arc` of the
//! owner. The processor's own methods are written for any lifetime, so they cannot keep a borrow anywhere but in the
//! processor and its messages.

use super::skeleton::Skeleton;
use crate::machines::Statistics;
use crate::machines::crew::{Mail, Member, Progress, Readiness};
use crate::machines::timeline::Mark;
use crate::machines::token::code::Code;
use crate::machines::token::processor::{Processor, TokenMessage};
use crate::term::Closed;
use std::sync::Arc;
use std::time::Duration;

/// What any token of a run may point into. It only grows, so code that is redefined meanwhile stays valid.
pub struct RunCode {
    codes: boxcar::Vec<Arc<Code>>,
    /// The query's arguments.
    pub input: Skeleton,
}

impl RunCode {
    pub fn keep(&self, code: Arc<Code>) -> &Code {
        &self.codes[self.codes.push(code)]
    }
}

// Fields are dropped in order, so in both of these the owner goes last.
pub struct SealedProcessor {
    processor: Box<Processor<'static>>,
    owner: Arc<RunCode>,
}

pub struct SealedMessage {
    message: TokenMessage<'static>,
    owner: Arc<RunCode>,
}

/// This compiles only while a processor is a member for every lifetime, and not just for `'static`.
const _: for<'c> fn(Processor<'c>) -> Box<dyn Send + 'c> = |processor| {
    fn any_member<'c>(member: impl Member<Message = TokenMessage<'c>> + 'c) -> Box<dyn Send + 'c> {
        Box::new(member)
    }
    any_member(processor)
};

/// Makes the owner of a run's code, and seals the processors that `make` builds on it.
pub fn seal(input: &Closed, make: impl for<'c> FnOnce(&'c RunCode) -> Vec<Processor<'c>>) -> Vec<SealedProcessor> {
    let owner = Arc::new(RunCode { codes: boxcar::Vec::new(), input: Skeleton::new(input) });
    // SAFETY: `make` works for any lifetime, so the borrow can end up only in the processors. They and their messages
    // are never let out of this file, and each is dropped before the `Arc` that is beside it.
    let code: &'static RunCode = unsafe { &*Arc::as_ptr(&owner) };
    let seal = |processor| SealedProcessor { processor: Box::new(processor), owner: owner.clone() };
    make(code).into_iter().map(seal).collect()
}

impl Member for SealedProcessor {
    type Message = SealedMessage;

    fn mark(sealed: &SealedMessage) -> Option<Mark> {
        <Processor as Member>::mark(&sealed.message)
    }

    fn receive(&mut self, sealed: SealedMessage) {
        assert!(Arc::ptr_eq(&self.owner, &sealed.owner), "a message stays in its own run");
        Member::receive(&mut *self.processor, sealed.message);
    }

    fn work(&mut self, mail: &mut Mail<SealedMessage>) -> Readiness {
        let mut own = Mail::default();
        let readiness = Member::work(&mut *self.processor, &mut own);
        for (to, message) in own.messages {
            mail.messages.push((to, SealedMessage { message, owner: self.owner.clone() }));
        }
        mail.outcomes.append(&mut own.outcomes);
        mail.tasks.append(&mut own.tasks);
        readiness
    }

    fn progress(&self) -> Progress {
        Member::progress(&*self.processor)
    }

    fn finish(&mut self, busy: Duration, statistics: &mut Statistics) {
        Member::finish(&mut *self.processor, busy, statistics);
    }
}
