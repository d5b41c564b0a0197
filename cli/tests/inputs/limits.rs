//! Files past a limit are refused with exit 2, by a process that is short of memory.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Write;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::{Sandbox, assert_mentions};

/// `limit` is for `ulimit`. Returns standard error.
#[track_caller]
fn refuse_within(sandbox: &Sandbox, limit: &str, arguments: &str) -> String {
    let script = format!("ulimit {limit} && exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_amcr")]).current_dir(sandbox.path(""));
    let output = shell.output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{errors}");
    errors
}

/// `start`, then `piece` again and again for so many MiB.
fn bomb(start: &str, piece: &str, mebibytes: usize) -> Vec<u8> {
    let member = |text: &str| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    [member(start), member(&piece.repeat((1 << 20) / piece.len())).repeat(mebibytes)].concat()
}

#[test]
fn gigabytes_in_a_small_gzip_file_are_refused() {
    let sandbox = Sandbox::new();
    let row = "1\t".repeat(999) + "1\n";
    for (limit, file, cause) in [
        ("-v 1000000", bomb("id\t", "a", 4096), "line's length is past the limit of 256 MiB"),
        ("-v 200000", bomb("id\t", "a", 4096), "line's length is past the limit of memory"),
        ("-v 200000", bomb("id\ta\n", "\n", 4096), "blank lines and comments are past the limit"),
        ("-v 200000", bomb("", "\0", 4096), "binary"),
        ("-v 200000", bomb("", &row, 4096), "does not fit in the"),
        ("-d 100000", bomb("id\ta\n", "m\t1\n", 4096), "does not fit in the"),
    ] {
        sandbox.write("bomb.gz", file);
        assert_mentions(&refuse_within(&sandbox, limit, "inspect bomb.gz"), &["bomb.gz", cause]);
    }
}

/// A file of zeros, which takes no room on the disk.
fn write_npy(sandbox: &Sandbox, name: &str, rows: u64, columns: u64) {
    let header =
        format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let mut file = File::create(sandbox.path(name)).unwrap();
    file.write_all(&[b"\x93NUMPY\x01\0\x76\0", format!("{header:<117}\n").as_bytes()].concat())
        .unwrap();
    file.set_len(128 + rows * columns).unwrap();
}

#[test]
fn a_job_too_large_for_the_memory_is_refused_before_it_starts() {
    let sandbox = Sandbox::new();
    write_npy(&sandbox, "huge.npy", 1000, 200_000);
    write_npy(&sandbox, "large.npy", 1000, 12_000);
    write_npy(&sandbox, "small.npy", 1000, 2);
    for (y, cause) in
        [("huge.npy", "does not fit in the"), ("large.npy", "the fit needs about 321 MiB")]
    {
        let arguments = format!("fit --x small.npy --y {y} --threads 1 --out out");
        assert_mentions(&refuse_within(&sandbox, "-d 400000", &arguments), &[cause, "more memory"]);
        assert!(!sandbox.path("out").exists());
    }
}
