//! A running `amcr`, followed through its JSON log.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};
use serde_json::Value;

/// Only a test that has already failed waits this long.
pub(crate) const FOR_EVER: Duration = Duration::from_secs(120);

/// Killed when it is dropped.
pub(crate) struct Process {
    child: Child,
    lines: Receiver<String>,
    /// The lines that have been read.
    log: Vec<Value>,
    /// The indices of those that [`Self::wait_for`] has returned.
    returned: Vec<usize>,
}

impl Process {
    pub(crate) fn start(mut command: Command) -> Self {
        command.arg("--log-format=json").stdin(Stdio::null());
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        std::thread::spawn(move || {
            stderr.lines().map_while(Result::ok).for_each(|line| _ = sender.send(line));
        });
        Self { child, lines, log: Vec::new(), returned: Vec::new() }
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
        if signal == Signal::STOP {
            waitid(WaitId::Pid(self.pid()), WaitIdOptions::STOPPED).unwrap();
        }
    }

    /// The first line with this in its message that has not been returned before.
    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) -> Value {
        let deadline = Instant::now() + FOR_EVER;
        let mut at = 0;
        loop {
            let has_line = at < self.log.len() || self.read_line(deadline);
            assert!(has_line, "it ended without {text:?}:\n{}", self.log_text());
            let message = self.log[at]["message"].as_str().unwrap_or_default();
            if message.contains(text) && !self.returned.contains(&at) {
                self.returned.push(at);
                return self.log[at].clone();
            }
            at += 1;
        }
    }

    /// Waits until it has ended, and so has any child that shares its log. `None` is for an end by
    /// a signal. Returns the log.
    #[track_caller]
    pub(crate) fn exits_with(mut self, code: impl Into<Option<i32>>) -> Vec<Value> {
        let deadline = Instant::now() + FOR_EVER;
        while self.read_line(deadline) {}
        assert_eq!(self.child.wait().unwrap().code(), code.into(), "{}", self.log_text());
        std::mem::take(&mut self.log)
    }

    /// Returns its error and the help that goes with it.
    #[track_caller]
    pub(crate) fn fails_with(self, code: i32) -> String {
        let log = self.exits_with(code);
        let error = log.iter().find(|line| line["level"] == "ERROR").expect("it says why");
        ["message", "help"].map(|field| error[field].as_str().unwrap_or_default()).join("\n")
    }

    #[track_caller]
    pub(crate) fn kill(self) {
        self.signal(Signal::KILL);
        self.exits_with(None);
    }

    /// False at the log's end.
    #[track_caller]
    fn read_line(&mut self, deadline: Instant) -> bool {
        match self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(line) => {
                let parsed = serde_json::from_str(&line);
                self.log.push(parsed.unwrap_or_else(|_| panic!("not JSON: {line}")));
                true
            }
            Err(RecvTimeoutError::Disconnected) => false,
            Err(RecvTimeoutError::Timeout) => panic!("it hangs:\n{}", self.log_text()),
        }
    }

    fn log_text(&self) -> String {
        self.log.iter().map(|line| format!("{line}\n")).collect()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
