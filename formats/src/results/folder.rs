//! Claims a folder for one job, and fills it so that it is never seen half done.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use amcr_common::wording::Setting;
use amcr_report::Report;

use super::description::describe;
use super::findings::Results;
use super::lock::{Lock, lock};
use super::nominal;
use super::summary::{FORMAT_VERSION, JobIdentity, Run, SUMMARY, Summary};
use super::tables::{TABLES, is_on_request, writes};
use super::writing::{Contents, write_file, write_files, write_json};
use crate::FileError;

/// Holds all that belongs to a job until it is done.
const UNFINISHED: &str = ".amcr-unfinished";
const JOB: &str = "job.json";
const JOURNAL: &str = "journal";
const LOCK: &str = "lock";

/// Every file that a fit may write but its nominal results, with the summary last.
pub fn result_files() -> impl Iterator<Item = &'static str> {
    let tables = TABLES.iter().map(|(name, _)| *name);
    tables.chain(amcr_report::FILES.iter().map(|(name, _)| *name)).chain([SUMMARY])
}

/// Those that this job writes, or removes as another job's. Users keep tables of their own called
/// `factors.tsv` or `modules.tsv` beside their results, so such a name is at stake only for a job that
/// writes it.
pub fn files_at_stake(job: &JobIdentity, folder: &Path) -> Vec<String> {
    let named = result_files().filter(|&name| !is_on_request(name) || writes(job, name));
    let nominal = job.has(Setting::Nominal).then(|| nominal::files_in(folder));
    named.map(str::to_owned).chain(nominal.into_iter().flatten()).collect()
}

/// Those of these results, with the summary last.
fn files_of(summary: &Summary) -> impl Iterator<Item = &str> {
    summary.nominal_files().chain(portable_files(summary).map(|name| name as &str))
}

/// The same without the nominal results, which may be gigabytes.
#[doc(hidden)]
pub fn portable_files(summary: &Summary) -> impl Iterator<Item = &'static str> {
    result_files().filter(|name| writes(&summary.job, name))
}

pub enum Opened {
    /// The folder already has this job's results.
    Finished(Box<Summary>),
    Claimed(Folder),
}

pub struct Folder {
    path: PathBuf,
    job: JobIdentity,
    lock: File,
    threads: usize,
}

impl Folder {
    /// Changes nothing unless it claims the folder. Even with `force`, older results stay until
    /// the new ones are ready.
    pub fn open(path: &Path, job: JobIdentity, force: bool) -> Result<Opened, FileError> {
        Self::open_patiently(path, job, force, || false)?.ok_or_else(|| in_use(path))
    }

    /// While the folder is locked from elsewhere, it tries again as long as `wait` says to. `None`
    /// if that gives up.
    #[doc(hidden)]
    pub fn open_patiently(
        path: &Path,
        job: JobIdentity,
        force: bool,
        mut wait: impl FnMut() -> bool,
    ) -> Result<Option<Opened>, FileError> {
        let work = path.join(UNFINISHED);
        let cannot_write = |cause| FileError::of_write(path, "the results", &cause);
        let lock = loop {
            if let Some(summary) = finished(path, &job, force)? {
                remove_leftovers(&work, &job);
                return Ok(Some(Opened::Finished(Box::new(summary))));
            }
            fs::create_dir_all(&work).map_err(cannot_write)?;
            match lock(&work.join(LOCK)).map_err(cannot_write)? {
                Lock::Taken(lock) => break lock,
                Lock::HeldHere => return Err(in_use(path)),
                Lock::HeldElsewhere if wait() => {}
                Lock::HeldElsewhere => return Ok(None),
            }
        };
        // The run that last held the lock may have finished since the first look.
        if let Some(summary) = finished(path, &job, force)? {
            drop(lock);
            remove_leftovers(&work, &job);
            return Ok(Some(Opened::Finished(Box::new(summary))));
        }
        match read_json::<JobIdentity>(&work.join(JOB)) {
            Some(other) if other == job => {}
            Some(other) if !force => {
                return Err(occupied(
                    path,
                    &format!("an unfinished job with {}", difference(&other, &job)),
                ));
            }
            _ => write_json(&work.join(JOB), &job).map_err(cannot_write)?,
        }
        Ok(Some(Opened::Claimed(Self { path: path.to_owned(), job, lock, threads: 1 })))
    }

    /// To be filled on so many threads.
    #[doc(hidden)]
    pub fn on_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn job(&self) -> &JobIdentity {
        &self.job
    }

    /// A place for the job's progress, which goes when the job is done. What is there may be from
    /// a job that this one replaces.
    pub fn journal(&self) -> PathBuf {
        self.path.join(UNFINISHED).join(JOURNAL)
    }

    /// `run` is called again once the other files are written, so that it can count their time.
    pub fn finish(
        self,
        results: &Results,
        n: usize,
        run: impl Fn() -> Run,
    ) -> Result<Summary, FileError> {
        let written = self.write_aside(results, n, run);
        self.publish(written)
    }

    /// Fills it with the same job's results from another folder.
    #[doc(hidden)]
    pub fn finish_as_copy(self, original: &Path) -> Result<(), FileError> {
        let (work, summary) = (self.path.join(UNFINISHED), Summary::read(original)?);
        let mut copied = Ok(());
        for name in files_of(&summary) {
            let path = original.join(name);
            let mut file = File::open(&path).map_err(|cause| FileError::in_file(&path, cause))?;
            copied = copied.and_then(|()| {
                write_file(&work.join(name), |out| io::copy(&mut file, out).map(drop))
            });
        }
        self.publish(copied.map(|()| summary)).map(drop)
    }

    fn publish(self, written: io::Result<Summary>) -> Result<Summary, FileError> {
        let work = self.path.join(UNFINISHED);
        match written.and_then(|summary| self.move_into_place(&summary).map(|()| summary)) {
            Ok(summary) => {
                // NFS cannot remove a file that is open.
                drop(self.lock);
                let _ = fs::remove_dir_all(work);
                Ok(summary)
            }
            Err(cause) => {
                // The disk may be full, and the journal has all that it takes to write them again.
                let names = result_files().map(str::to_owned).chain(nominal::files_in(&work));
                names.for_each(|name| _ = fs::remove_file(work.join(name)));
                Err(FileError::of_write(&self.path, "the results", &cause))
            }
        }
    }

    fn write_aside(
        &self,
        results: &Results,
        n: usize,
        run: impl Fn() -> Run,
    ) -> io::Result<Summary> {
        let mut summary = Summary::new(self.job.clone(), results, n, run());
        self.write_all_but_summary(results, &summary)?;
        summary.run = run();
        write_json(&self.path.join(UNFINISHED).join(SUMMARY), &summary)?;
        Ok(summary)
    }

    fn write_all_but_summary(&self, results: &Results, summary: &Summary) -> io::Result<()> {
        let (work, description) = (self.path.join(UNFINISHED), describe(results, summary));
        let report = &LazyLock::new(|| Report::new(&description));
        let mut files: Vec<(&str, Contents)> = Vec::new();
        for (name, table) in TABLES.into_iter().filter(|(name, _)| writes(&self.job, name)) {
            files.push((name, Box::new(move |out| table(results, out))));
        }
        for (name, file) in amcr_report::FILES {
            files.push((name, Box::new(move |out| file(report, out))));
        }
        write_files(&work, files, self.threads)?;
        // These take long to work out, and only on this thread can the job be cancelled meanwhile.
        nominal::files(results).into_iter().try_for_each(|(name, responses)| {
            write_file(&work.join(name), |out| nominal::write(results, &responses, out))
        })
    }

    /// An old summary goes first and the new one comes last, so it never describes a mixture.
    fn move_into_place(&self, summary: &Summary) -> io::Result<()> {
        let work = self.path.join(UNFINISHED);
        let replaced = read_json::<Summary>(&self.path.join(SUMMARY));
        if self.path.join(SUMMARY).exists() {
            fs::remove_file(self.path.join(SUMMARY))?;
        }
        let always = result_files().filter(|name| !is_on_request(name)).map(|name| name as &str);
        for name in always.chain(replaced.iter().flat_map(files_of)) {
            if !files_of(summary).any(|ours| ours == name) && self.path.join(name).exists() {
                fs::remove_file(self.path.join(name))?;
            }
        }
        files_of(summary).try_for_each(|name| fs::rename(work.join(name), self.path.join(name)))?;
        // The results are whole by now, whatever becomes of this.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Of a run that was killed just after it had put the results in place, or that found them there.
/// Another job's journal stays.
fn remove_leftovers(work: &Path, job: &JobIdentity) {
    let is_ours = read_json::<JobIdentity>(&work.join(JOB)).is_none_or(|theirs| theirs == *job);
    if is_ours && work.exists() && matches!(lock(&work.join(LOCK)), Ok(Lock::Taken(_))) {
        let _ = fs::remove_dir_all(work);
    }
}

/// The summary, if this job is done; an error, if there is something that it may not replace.
fn finished(path: &Path, job: &JobIdentity, force: bool) -> Result<Option<Summary>, FileError> {
    let obstacle = match read_json::<Summary>(&path.join(SUMMARY)) {
        Some(summary) if summary.format_version > FORMAT_VERSION => {
            "results from a newer version of amcr".to_owned()
        }
        Some(summary) if summary.job != *job => {
            format!("results with {}", difference(&summary.job, job))
        }
        Some(summary) => {
            let is_whole = files_of(&summary).all(|name| path.join(name).is_file());
            let is_outdated = force && summary.amcr_version != env!("CARGO_PKG_VERSION");
            return Ok((is_whole && !is_outdated).then_some(summary));
        }
        // Tables without a summary are an unfinished job's own, if it was stopped as it moved them.
        None if !path.join(SUMMARY).exists() && path.join(UNFINISHED).join(JOB).exists() => {
            return Ok(None);
        }
        None => match files_at_stake(job, path).iter().find(|name| path.join(name).exists()) {
            Some(name) => format!("a {name} that is not part of results that this amcr can read"),
            None => return Ok(None),
        },
    };
    if force { Ok(None) } else { Err(occupied(path, &obstacle)) }
}

fn difference(theirs: &JobIdentity, ours: &JobIdentity) -> &'static str {
    if theirs.input_digests == ours.input_digests { "other settings" } else { "other inputs" }
}

fn in_use(path: &Path) -> FileError {
    FileError::in_file(path, "another run of amcr is using this folder")
        .with_help("wait for it, or choose another `out`")
}

fn occupied(path: &Path, by: &str) -> FileError {
    FileError::in_file(path, format!("this folder holds {by}"))
        .with_help("choose another `out`, or replace what is there with `force`")
}

fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}
