//! Starts calls, and lets R poll them.

use std::ffi::OsString;
use std::time::Duration;

use amcr_calls::engine::{Setting, Spelling};
use amcr_calls::{Answer, Language, Message, Program, R};
use extendr_api::prelude::*;

use crate::arguments::arguments;
use crate::fitted::{contents, thawed};
use crate::objects::{of_check, outcome, text, texts};

const SPELLING: Spelling = R::spell;

type Call = ExternalPtr<amcr_calls::Call<Answer>>;

fn program(start: Vec<String>) -> Program {
    Program { start: start.into_iter().map(OsString::from).collect(), is_static_glibc: false }
}

/// `start` runs the command in another R.
#[extendr]
fn start_fit(settings: List, start: Vec<String>) -> List {
    outcome(|| amcr_calls::fit(&mut arguments(&settings)?, SPELLING, program(start)).map(Call::new))
}

#[extendr]
fn start_check(settings: List) -> List {
    outcome(|| amcr_calls::check(&mut arguments(&settings)?, SPELLING).map(Call::new))
}

#[extendr]
fn start_prediction(snapshot: List, settings: List) -> List {
    outcome(|| {
        let fitted = thawed(&snapshot)?.into();
        amcr_calls::predict(fitted, &mut arguments(&settings)?, SPELLING).map(Call::new)
    })
}

#[extendr]
fn start_work(settings: List) -> List {
    outcome(|| amcr_calls::work(&mut arguments(&settings)?, SPELLING).map(Call::new))
}

#[extendr]
fn call_poll(call: Call, seconds: f64) -> List {
    let update = call.poll(Duration::from_secs_f64(seconds));
    let said = update.messages.iter().map(|message| match message {
        Message::Note(own) => list!(kind = "note", message = text(own)),
        Message::Trouble(own) => list!(kind = "trouble", message = text(own)),
        Message::Warning(own) => list!(kind = "warning", message = text(own)),
        Message::Check(check) => list!(kind = "check", check = of_check(check)),
    });
    let progress = update.progress.map_or(().into(), |(task, done, all)| {
        Robj::from(list!(task = text(&task), done = done as f64, all = all as f64))
    });
    list!(is_over = update.is_over, progress = progress, said = List::from_values(said))
}

#[extendr]
fn call_cancel(call: Call) {
    call.cancel();
}

#[extendr]
fn call_answer(call: Call) -> List {
    outcome(|| match call.answer()? {
        Answer::Fitted(fitted) => contents(&fitted),
        Answer::Examined(found) => Ok(list!(
            checks = List::from_values(found.checks.iter().map(of_check)),
            fixes = texts(&found.fixes)
        )),
        Answer::Predicted(predicted) => Ok(list!(
            samples = texts(&predicted.samples),
            responses = texts(&predicted.responses),
            values = predicted.values.t().iter().map(|&own| Rfloat::from(own)).collect::<Doubles>()
        )),
        Answer::Nothing => Ok(list!()),
    })
}

#[extendr]
fn command(start: Vec<String>, arguments: Vec<String>) -> i32 {
    amcr_calls::run_command(&program(start), arguments.into_iter().map(OsString::from)).into()
}

/// The names of all the engine's.
#[extendr]
fn settings() -> Strings {
    Setting::ALL.iter().map(|setting| setting.name()).collect()
}

extendr_module! {
    mod calls;
    fn start_fit;
    fn start_check;
    fn start_prediction;
    fn start_work;
    fn call_poll;
    fn call_cancel;
    fn call_answer;
    fn command;
    fn settings;
}
