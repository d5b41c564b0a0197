//! `amcr inspect`

use std::fs;

use serde_json::{Map, Value};

use crate::support::{Sandbox, assert_mentions, shared_data};

#[test]
fn a_lone_table_says_which_orientation_it_assumed() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "id,a,b,c\nm1,1,NA,3\nm2,4,5,-6.5\n");
    assert_mentions(
        &sandbox.succeed("inspect t.csv"),
        &[
            "table (comma-separated), samples in rows (assumed",
            "2 samples: m1, m2",
            "3 variables: a, b, c",
            "1 value of 1 variable",
            "from -6.5 to 5.0",
        ],
    );
    let found: Value =
        serde_json::from_str(&sandbox.succeed("inspect t.csv --samples-in columns --json"))
            .unwrap();
    let keys = [
        "samples",
        "variables",
        "missing",
        "sum",
        "first_sample",
        "first_variable",
        "samples_in_assumed",
    ];
    assert_eq!(
        Value::from_iter(keys.map(|key| found[key].clone())).to_string(),
        r#"[3,2,1,6.5,"a","m1",false]"#
    );
    assert_mentions(&sandbox.refuse("inspect absent.csv"), &["absent.csv: no such file"]);
}

#[test]
#[ignore = "needs the public sample files"]
fn public_files_are_read_as_established_readers_read_them() {
    let (sandbox, mut checked) = (Sandbox::new(), 0);
    let folders = fs::read_dir(shared_data("formats")).unwrap();
    for entry in folders.filter_map(|folder| fs::read_dir(folder.unwrap().path()).ok()).flatten() {
        let path = entry.unwrap().path();
        let Some(file) = path.to_str().unwrap().strip_suffix(".expected.json") else { continue };
        let output = sandbox.command("inspect --json").arg(file).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        let expected: Map<_, _> = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        for (key, value) in &expected {
            assert_eq!(&found[key], value, "{key} of {file}");
        }
        checked += 1;
    }
    assert!(checked >= 18, "only {checked} files were found");
}
