//! The program that holds the command: the binary, or an interpreter that has loaded it.

use std::ffi::OsString;
use std::process::Command;

use amcr_engine::cluster::WorkerSettings;

use crate::args::word;
use crate::terminal;

#[derive(Clone)]
pub struct Program {
    /// What starts it again, before the command's own arguments. It is never empty.
    pub start: Vec<OsString>,
    /// Whether it has glibc linked into it.
    pub is_static_glibc: bool,
}

impl Program {
    /// Starts a local worker.
    pub fn worker(&self, settings: &WorkerSettings) -> Command {
        let mut command = Command::new(&self.start[0]);
        command
            .args(&self.start[1..])
            .args(["worker", "--child", "--quiet", "--log-format", &word(terminal::log_format())])
            .args(["--connect", &settings.connect])
            .args(settings.threads.map(|count| format!("--threads={count}")))
            .args(settings.shared_folder.as_ref().map(|folder| {
                OsString::from_iter(["--shared-folder=".as_ref(), folder.as_os_str()])
            }));
        command
    }
}
