//! The calls that a package can make. Each refuses wrong settings before it starts.

use std::sync::Arc;
use std::time::Duration;

use amcr::Program;
use amcr_engine::cluster::{self, Children, Key, WorkerSettings};
use amcr_engine::{
    Canceller, Dataset, Error, Event, Examination, Predictions, Setting, Spelling, respell,
    thread_count,
};

use crate::arguments::Arguments;
use crate::call::{Call, Line};
use crate::fitted::Fitted;
use crate::request;
use crate::value::Value;

pub enum Answer {
    Fitted(Arc<Fitted>),
    Examined(Examination),
    Predicted(Predictions),
    Nothing,
}

type Started = Result<Call<Answer>, Error>;

/// `program` starts local workers.
pub fn fit(given: &mut Arguments, spelling: Spelling, program: Program) -> Started {
    let (sources, by_genotypes) = request::sources(given)?;
    let (filters, remedies) = (request::filters(given)?, request::remedies(given, by_genotypes)?);
    let (settings, deployment) = (request::settings(given, remedies)?, request::deployment(given)?);
    let (out, force) = (given.take(Setting::Out, Value::path)?, given.flag(Setting::Force)?);
    given.finish("a fit")?;
    if settings.nominal && out.is_none() {
        return Err(Error::refused("the results of `nominal` are too large to keep in memory")
            .with_help("give `out` a folder for them"));
    }
    let settings = settings.check()?;
    // The interpreter may change its folder while the job runs.
    let out = out.map(std::path::absolute).transpose().map_err(Error::refused)?;
    Call::start(spelling, move |line| {
        let children = Children::default();
        let mut place = deployment.open(&settings, &children, |worker| program.worker(worker))?;
        let sources = deployment.applied_to(sources).observed_by(line.listener());
        // The workers end first, or they would report that they have lost the coordinator.
        let data = watched(line, || Dataset::read(sources, &filters));
        let data = data.inspect_err(|_| children.ender()())?;
        if let Some(folder) = &out {
            place = place.writing_to(folder).replacing(force);
        }
        let (mut tell, end_children) = (line.listener(), children.ender());
        let place = place.spelt_by(spelling).observed_by(move |event| match event {
            Event::Over => end_children(),
            other => tell(other),
        });
        let job = amcr_engine::start(data, settings, place)?;
        line.obey(job.canceller());
        Ok(Answer::Fitted(Fitted::new(job.wait()?, out).into()))
    })
}

pub fn check(given: &mut Arguments, spelling: Spelling) -> Started {
    let (sources, by_genotypes) = request::sources(given)?;
    let (filters, remedies) = (request::filters(given)?, request::remedies(given, by_genotypes)?);
    let threads = thread_count(given.take(Setting::Threads, Value::whole)?)?;
    given.finish("a check")?;
    remedies.check()?;
    Call::start(spelling, move |line| {
        let sources = sources.on_threads(threads.get()).observed_by(line.listener());
        let examine =
            || amcr_engine::examine(Dataset::read(sources, &filters)?, &remedies, spelling);
        let found = watched(line, examine)?;
        found.checks.iter().for_each(|check| line.tell(Event::Check(check)));
        found.warnings.iter().for_each(|warning| line.tell(Event::Warning(warning)));
        if remedies.strict {
            found.refuse_any_check()?;
        }
        Ok(Answer::Examined(found))
    })
}

pub fn predict(fitted: Arc<Fitted>, given: &mut Arguments, spelling: Spelling) -> Started {
    let samples = request::new_samples(given)?;
    given.finish("a prediction")?;
    Call::start(spelling, move |line| {
        let predictions = watched(line, || fitted.outcome().model()?.predict(samples))?;
        for warning in predictions.warnings.iter().chain(&predictions.remark_on_units()) {
            line.tell(Event::Warning(&respell(warning, spelling)));
        }
        Ok(Answer::Predicted(predictions))
    })
}

/// Solves shards for a coordinator elsewhere.
pub fn work(given: &mut Arguments, spelling: Spelling) -> Started {
    let mut settings = WorkerSettings::new(given.require(Setting::Connect, Value::text)?);
    let key = given.require(Setting::Key, Value::path)?;
    settings.threads = given.take(Setting::Threads, Value::whole)?;
    settings.wait = given.take(Setting::Wait, Value::whole)?.unwrap_or(settings.wait);
    settings.shared_folder = given.take(Setting::SharedFolder, Value::path)?;
    given.finish("a worker")?;
    settings.check()?;
    Call::start(spelling, move |line| {
        let canceller = line.obey(Canceller::default());
        let key = Key::read_once_there(key, Duration::from_secs(settings.wait), &canceller)?;
        cluster::work(&settings, &key, &canceller).map(|()| Answer::Nothing)
    })
}

fn watched<T>(line: &Line, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    line.obey(Canceller::default()).watch(work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_of_the_engine_is_one_of_a_fit_or_of_a_worker() {
        let mut given = Arguments::default();
        // The last is no setting of a fit, so nothing starts.
        for name in ["x", "y", "connect"] {
            given.add(name, Value::Text("text".to_owned())).unwrap();
        }
        let program = Program { start: vec!["unused".into()], is_static_glibc: false };
        let refusal = fit(&mut given, |mention| mention.to_string(), program).err().unwrap();
        assert_eq!(refusal.to_string(), "`connect` is no setting of a fit");
        let lacking = Setting::ALL.iter().filter(|setting| !given.asked.contains(setting));
        assert_eq!(lacking.collect::<Vec<_>>(), [&Setting::Connect]);
    }
}
