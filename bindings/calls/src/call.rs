//! Work on a thread of its own, which the interpreter polls.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use amcr_engine::{Canceller, Check, Error, Event, Spelling, printable, respell};
use nix::sys::signal::{SigSet, Signal};

use crate::log;

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;
/// A few computations cannot be stopped midway. They are then left to end by themselves.
const WAIT_AFTER_CANCELLING: Duration = Duration::from_secs(1);

pub enum Message {
    /// Something that is going as it should.
    Note(String),
    /// About the workers or the folder, and so of no bearing on the results.
    Trouble(String),
    Warning(String),
    Check(Check),
}

/// What has happened since the last.
#[derive(Default)]
pub struct Update {
    pub is_over: bool,
    /// What is being done, with how much of it is done and how much there is.
    pub progress: Option<(String, u64, u64)>,
    pub messages: Vec<Message>,
}

#[derive(Default)]
struct State {
    update: Update,
    /// By their messages, until those come as warnings.
    checks: HashMap<String, Check>,
    is_cancelled: bool,
    cancellers: Vec<Canceller>,
}

/// The work's way to its caller.
#[derive(Clone, Default)]
pub(crate) struct Line(Arc<(Mutex<State>, Condvar)>);

impl Line {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Until the work is over, at most.
    fn state_after(&self, wait: Duration) -> MutexGuard<'_, State> {
        let waited = self.0.1.wait_timeout_while(self.state(), wait, |state| !state.update.is_over);
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Lets the caller stop what this stops.
    pub(crate) fn obey(&self, canceller: Canceller) -> Canceller {
        let mut state = self.state();
        if state.is_cancelled {
            canceller.cancel();
        }
        state.cancellers.push_mut(canceller).clone()
    }

    fn cancel(&self) {
        let mut state = self.state();
        state.is_cancelled = true;
        state.cancellers.iter().for_each(Canceller::cancel);
    }

    pub(crate) fn tell(&self, event: Event) {
        let State { update, checks, .. } = &mut *self.state();
        match event {
            Event::Reading(reading) => {
                let name =
                    printable(&reading.file.file_name().unwrap_or_default().to_string_lossy());
                let [done, all] = [reading.bytes_read, reading.bytes.unwrap_or(reading.bytes_read)]
                    .map(|bytes| bytes.div_ceil(1_000_000));
                update.progress = Some((format!("reading {name} (MB)"), done, all));
            }
            Event::Progress(progress) => {
                let waiting = if progress.workers == 0 { " (waiting for workers)" } else { "" };
                let task = format!("{}{waiting}", progress.task);
                update.progress = Some((task, progress.shards_done as u64, progress.shards as u64));
            }
            Event::Check(check) => _ = checks.insert(check.message.clone(), check.clone()),
            Event::Warning(text) => update.messages.push(match checks.remove(text) {
                Some(check) => Message::Check(check),
                None => Message::Warning(text.to_owned()),
            }),
            Event::Note(note) => update.messages.push(Message::Note(note.to_owned())),
            _ => {}
        }
    }

    pub(crate) fn listener(&self) -> impl FnMut(Event) + Send + use<> {
        let line = self.clone();
        move |event| line.tell(event)
    }
}

/// Dropping it cancels the work.
pub struct Call<T> {
    line: Line,
    answer: Arc<Mutex<Option<Result<T, Error>>>>,
    spelling: Spelling,
}

impl<T: Send + 'static> Call<T> {
    pub(crate) fn start(
        spelling: Spelling,
        work: impl FnOnce(&Line) -> Result<T, Error> + Send + 'static,
    ) -> Result<Self, Error> {
        log::start_keeping();
        let call = Self { line: Line::default(), answer: Arc::default(), spelling };
        let (line, answer) = (call.line.clone(), Arc::clone(&call.answer));
        let run = move || {
            // A lost worker or a limit on files would otherwise end the interpreter, or have R raise
            // an error on a thread that is not its own. The engine's threads inherit this.
            let _ = SigSet::from_iter([Signal::SIGPIPE, Signal::SIGXFSZ]).thread_block();
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&line))).unwrap_or_else(|cause| {
                let text = cause.downcast_ref::<String>().map(String::as_str);
                let text = text.or(cause.downcast_ref::<&str>().copied()).unwrap_or("a panic");
                Err(Error::failed(format!("a fault in amcr itself: {}", printable(text))))
            });
            *answer.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            line.state().update.is_over = true;
            line.0.1.notify_all();
        };
        let thread = std::thread::Builder::new().name("call".to_owned()).stack_size(STACK_BYTES);
        thread.spawn(run).map(|_| call).map_err(Error::of_threads)
    }

    /// Returns as soon as the work is over, or else after `wait`.
    pub fn poll(&self, wait: Duration) -> Update {
        let update = &mut self.line.state_after(wait).update;
        let logged = log::take_lines().into_iter().map(|(is_warning, line)| {
            let line = respell(&line, self.spelling);
            if is_warning { Message::Trouble(line) } else { Message::Note(line) }
        });
        let messages = logged.chain(update.messages.drain(..)).collect();
        Update { is_over: update.is_over, progress: update.progress.take(), messages }
    }

    /// Once, after an update has said that it is over.
    pub fn answer(&self) -> Result<T, Error> {
        let answer = self.answer.lock().unwrap_or_else(PoisonError::into_inner).take();
        answer.unwrap_or_else(|| Err(Error::failed("the call has no answer")))
    }

    /// Stops the work unless it is over, and waits a moment for it to let go of its folder and port.
    pub fn cancel(&self) {
        self.line.cancel();
        drop(self.line.state_after(WAIT_AFTER_CANCELLING));
    }
}

impl<T> Drop for Call<T> {
    fn drop(&mut self) {
        self.line.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error() {
        let call = Call::<()>::start(|mention| mention.to_string(), |_| panic!("a slip")).unwrap();
        while !call.poll(Duration::from_secs(60)).is_over {}
        assert_eq!(call.answer().unwrap_err().to_string(), "a fault in amcr itself: a slip");
    }
}
