//! A job can be followed, cancelled and taken up again.

use std::path::Path;
use std::sync::mpsc;

use amcr_engine::ndarray::ArrayView1;
use amcr_engine::{
    CheckedSettings, Dataset, ErrorKind, Event, Filters, Job, Method, Place, Settings, Sources,
    Tune, fit, start,
};
use tempfile::TempDir;

use crate::support::*;

fn resampling() -> CheckedSettings {
    Settings { tune: Tune::Cv, folds: Some(2), stability: Some(2), ..Settings::default() }
        .check()
        .unwrap()
}

/// Cancelled as soon as the task with this number, from 1, has begun.
fn cancelled_in(task: usize, folder: &Path) -> Job {
    let ((reached, on_reaching), (go_on, on_going_on)) = (mpsc::channel(), mpsc::channel::<()>());
    let mut tasks = Vec::new();
    let place = Place::threads(2).writing_to(folder).observed_by(move |event| {
        if let Event::Progress(progress) = event
            && !tasks.contains(&progress.task)
        {
            tasks.push(progress.task.clone());
            if tasks.len() == task {
                reached.send(()).unwrap();
                let _ = on_going_on.recv();
            }
        }
    });
    let job = start(dataset(study(60, 40)), resampling(), place).unwrap();
    on_reaching.recv().unwrap();
    job.cancel();
    drop(go_on);
    job
}

#[test]
fn threads_and_the_calling_thread_give_the_same_tables() {
    let data = dataset(study(60, 40));
    let on_threads = start(data.clone(), resampling(), Place::threads(3)).unwrap().wait().unwrap();
    assert_same_tables(&fit(data, &resampling()).unwrap(), &on_threads);
}

#[test]
fn reading_tells_how_far_each_file_is() {
    let folder = TempDir::new().unwrap();
    let (x, y) = (folder.path().join("x.tsv"), folder.path().join("y.tsv"));
    for (path, values) in [(&x, noise(1, 400, 400)), (&y, noise(2, 400, 3))] {
        let line = |row: ArrayView1<f64>| row.iter().map(|value| format!("{value} ")).collect();
        std::fs::write(path, values.outer_iter().map(line).collect::<Vec<String>>().join("\n"))
            .unwrap();
    }
    let (sender, heard) = mpsc::channel();
    let sources = Sources::new(x.as_path(), y.as_path()).observed_by(move |event| {
        if let Event::Reading(reading) = event {
            sender.send(reading.clone()).unwrap();
        }
    });
    Dataset::read(sources, &Filters::default()).unwrap();
    let heard: Vec<_> = heard.try_iter().collect();
    for (path, reports) in [(x, 4), (y, 2)] {
        let size = path.metadata().unwrap().len();
        let own: Vec<_> = heard.iter().filter(|reading| reading.file == path).collect();
        assert!(own.len() >= reports && own.iter().all(|reading| reading.bytes == Some(size)));
        assert!(own.is_sorted_by_key(|reading| reading.bytes_read));
        assert_eq!((own[0].bytes_read, own[own.len() - 1].bytes_read), (0, size));
    }
}

#[test]
fn a_cancelled_job_goes_on_from_where_it_was_and_leaves_no_journal() {
    let expected = fit(dataset(study(60, 40)), &resampling()).unwrap();
    for task in [1, 2, 9, 20] {
        let folder = TempDir::new().unwrap();
        let error = cancelled_in(task, folder.path()).wait().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        let journal = folder.path().join(".amcr-unfinished/journal");
        assert!(journal.exists() && !folder.path().join("summary.json").exists());

        let place = Place::threads(1).writing_to(folder.path());
        let outcome = start(dataset(study(60, 40)), resampling(), place).unwrap().wait().unwrap();
        assert_same_tables(&expected, &outcome);
        // Forty responses are three shards.
        assert_eq!(outcome.resumed_shards() / 3, task - 1);
        assert!(!journal.parent().unwrap().exists());
    }
}

#[test]
fn a_job_that_is_dropped_lets_go_of_its_folder() {
    let folder = TempDir::new().unwrap();
    drop(cancelled_in(2, folder.path()));
    let place = Place::default().writing_to(folder.path());
    assert!(start(dataset(study(60, 40)), resampling(), place).unwrap().wait().is_ok());
}

#[test]
fn alt_can_be_cancelled_though_it_has_no_shards() {
    let (began, on_beginning) = mpsc::channel();
    let place = Place::default().observed_by(move |event| {
        if let Event::Note("ALT") = event {
            began.send(()).unwrap();
        }
    });
    let settings = Settings { method: Method::Alt, ..Settings::default() }.check().unwrap();
    let job = start(dataset(study(100, 600)), settings, place).unwrap();
    on_beginning.recv().unwrap();
    job.cancel();
    assert_eq!(job.wait().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn an_observer_hears_of_each_warning_then_of_progress_and_last_of_the_end() {
    let (mut x, y) = study(40, 20);
    x.column_mut(9).fill(1.0);
    let (sender, events) = mpsc::channel();
    let place = Place::threads(1).observed_by(move |event| {
        let _ = sender.send(match event {
            Event::Progress(progress) => format!("{}/{}", progress.shards_done, progress.shards),
            Event::Warning(text) => text.to_owned(),
            other => format!("{other:?}"),
        });
    });
    let job = start(dataset((x, y)), defaults(), place).unwrap();
    let events: Vec<_> = events.iter().collect();
    assert_eq!(events[..2], ["1 constant covariate set aside: x10", "0/2"]);
    assert_eq!(events[events.len() - 2..], ["2/2", "Over"]);
    assert_eq!((job.progress().shards_done, job.progress().workers), (2, 1));
    assert_eq!(job.wait().unwrap().warnings(), &events[..1]);
}
