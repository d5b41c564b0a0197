//! What is made from the definitions of the flags.

use std::fs;

use crate::support::{Sandbox, assert_mentions, in_project};

#[test]
fn reference_of_commands_is_current() {
    assert!(
        Sandbox::new().succeed("reference")
            == fs::read_to_string(in_project("docs/commands.md")).unwrap(),
        "the flags have changed; run: cargo run -- reference > docs/commands.md"
    );
}

#[test]
fn completions_offer_commands_and_flags_but_no_hidden_command() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().succeed(&format!("completions {shell}"));
        assert_mentions(&script, &["keygen", "lambda-init", "quiet"]);
        assert!(!script.contains("man-pages"), "{shell}");
    }
}

#[test]
fn man_pages_describe_the_program_and_its_commands() {
    let sandbox = Sandbox::new();
    sandbox.succeed("man-pages man/man1");
    assert_mentions(&sandbox.read("man/man1/amcr.1"), &[r"amcr\-fit(1)"]);
    assert_mentions(&sandbox.read("man/man1/amcr-fit.1"), &[r"\-\-lambda", "Examples"]);
    assert_mentions(&sandbox.refuse("man-pages man/man1/amcr.1"), &["cannot write the man pages"]);
}
