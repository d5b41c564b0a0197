//! Jobs spread over real processes on loopback, and what happens when those fail.

#[path = "../support/mod.rs"]
mod support;

mod job;
mod peer;
mod process;

mod broadcast;
mod faults;
mod invariance;
mod large_messages;
mod local_workers;
mod membership;
mod resume;
mod security;
