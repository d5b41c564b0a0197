//! Worker processes on this machine, none of which outlives its parent.

use std::io::{self, BufRead, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustix::process::Signal;

use super::key::Key;
use crate::error::Error;

/// Ends the key on a child's standard input, which then stays open as long as the parent lives.
const END_OF_KEY: u8 = 0;

/// Ends them when it is dropped.
#[derive(Default)]
pub struct Children(Arc<Mutex<Vec<Child>>>);

impl Children {
    /// `command` starts a worker that calls [`become_child`].
    pub(crate) fn start(&self, count: usize, mut command: Command, key: &Key) -> Result<(), Error> {
        let mut start_one = || -> io::Result<()> {
            let mut running = lock(&self.0);
            let child = running.push_mut(
                command
                    .stdin(Stdio::piped())
                    .stdout(Stdio::null())
                    // Ctrl-C then reaches the parent alone, which would otherwise see workers die first.
                    .process_group(0)
                    .spawn()?,
            );
            let mut stdin = child.stdin.as_ref().expect("it is piped");
            stdin.write_all(&[key.secret_text().as_bytes(), &[END_OF_KEY]].concat())
        };
        (0..count)
            .try_for_each(|_| start_one())
            .map_err(|cause| Error::failed(format!("cannot start a worker process: {cause}")))
    }

    /// No one else can join, so the job would wait for ever.
    pub(crate) fn abort_when_all_are_gone(&self, abort: impl Fn(String) + Send + 'static) {
        let children = Arc::clone(&self.0);
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(Duration::from_millis(100));
                let statuses: Option<Vec<_>> = lock(&children)
                    .iter_mut()
                    .map(|child| child.try_wait().ok().flatten())
                    .collect();
                if let Some(statuses) = statuses {
                    // There are none if they were ended on purpose.
                    if let Some(status) = statuses.last() {
                        let is_killed = status.signal() == Some(Signal::KILL.as_raw());
                        let guess = if is_killed { ", perhaps for lack of memory" } else { "" };
                        abort(format!("every worker process has ended ({status}){guess}"));
                    }
                    return;
                }
            }
        });
    }

    /// Ends them, from any thread.
    pub fn ender(&self) -> impl Fn() + Send + use<> {
        let children = Arc::clone(&self.0);
        move || end(&children)
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        end(&self.0);
    }
}

fn end(children: &Mutex<Vec<Child>>) {
    let mut running = lock(children);
    // They hold nothing that is not recomputed, and SIGKILL also ends one that is stopped.
    running.iter_mut().for_each(|child| _ = child.kill());
    running.drain(..).for_each(|mut child| _ = child.wait());
}

fn lock(children: &Mutex<Vec<Child>>) -> MutexGuard<'_, Vec<Child>> {
    children.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The child's side: takes the key, and arranges to end even if the parent is killed.
pub fn become_child() -> Result<Key, Error> {
    // Unlike the thread below, this works on a process that is stopped.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_parent_process_death_signal(Some(Signal::KILL));

    let mut text = Vec::new();
    io::stdin().lock().read_until(END_OF_KEY, &mut text).map_err(Error::refused)?;
    text.pop();
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    });
    Key::parse(&String::from_utf8_lossy(&text))
        .map_err(|cause| Error::refused(format!("standard input: {cause}")))
}
