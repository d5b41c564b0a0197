//! Simulations, scores, the ALT baseline and the studies, as users run them.

#[path = "../support/mod.rs"]
mod support;

mod alt;
mod inference;
mod score;
mod simulate;
mod simulations;
mod splits;

use serde_json::Value;

use support::Sandbox;

#[track_caller]
fn json(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.succeed(&format!("{arguments} --json"))).unwrap()
}

/// A study's results for one method.
#[track_caller]
fn result<'a>(study: &'a Value, method: &str) -> &'a Value {
    study["results"].as_array().unwrap().iter().find(|row| row["method"] == method).unwrap()
}

#[track_caller]
fn mean(score: &Value) -> f64 {
    score["mean"].as_f64().unwrap()
}
