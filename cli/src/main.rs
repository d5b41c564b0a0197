//! The `amcr` binary.

use std::process::ExitCode;

fn main() -> ExitCode {
    let program = amcr::Program {
        start: vec![std::env::current_exe().unwrap_or_else(|_| "amcr".into()).into()],
        is_static_glibc: cfg!(all(
            target_os = "linux",
            target_env = "gnu",
            target_feature = "crt-static"
        )),
    };
    amcr::run(&program, std::env::args_os().skip(1)).into()
}
