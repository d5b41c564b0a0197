use std::fs;

use tempfile::TempDir;

use super::*;

const TASKS: u8 = 3;
/// As they finish.
const BLOCKS: [usize; 3] = [2, 0, 1];

fn answer(task: u8, block: usize) -> Vec<u8> {
    vec![task; 7 * block]
}

/// Runs a job to its end. Returns how many shards it took from the journal, and the journal's
/// length after each that it computed.
fn run(path: &Path, job: &str, first_task: u8) -> (usize, Vec<usize>) {
    let mut journal = Journal::open(path, job.as_bytes()).unwrap();
    let (mut resumed, mut ends) = (0, Vec::new());
    for task in first_task..first_task + TASKS {
        let (id, mut known) = (TaskId([task; 16]), Vec::new());
        let take = |block, found: &[u8]| {
            assert_eq!(found, answer(task, block));
            known.push(block);
            true
        };
        journal.replay(id, BLOCKS.len(), take).unwrap();
        resumed += known.len();
        for block in BLOCKS.into_iter().filter(|block| !known.contains(block)) {
            journal.append(id, block as u32, &answer(task, block)).unwrap();
            ends.push(fs::metadata(path).unwrap().len() as usize);
        }
    }
    (resumed, ends)
}

/// A finished journal's folder, path, bytes and the ends of its records.
fn finished() -> (TempDir, PathBuf, Vec<u8>, Vec<usize>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("journal");
    let (resumed, ends) = run(&path, "job", 0);
    assert_eq!((resumed, ends.len()), (0, 9));
    let whole = fs::read(&path).unwrap();
    (folder, path, whole, ends)
}

/// Each `spoil(bytes, at)` must leave the records before `at`, and a run must mend the file.
fn assert_keeps_what_precedes(spoil: impl Fn(&mut Vec<u8>, usize)) {
    let (_folder, path, whole, ends) = finished();
    for at in 0..whole.len() {
        let mut bytes = whole.clone();
        spoil(&mut bytes, at);
        fs::remove_file(&path).unwrap();
        fs::write(&path, bytes).unwrap();
        assert_eq!(run(&path, "job", 0).0, ends.partition_point(|&end| end <= at), "byte {at}");
        assert!(fs::read(&path).unwrap() == whole, "byte {at}");
    }
}

#[test]
fn a_journal_cut_at_any_byte_keeps_every_whole_record() {
    assert_keeps_what_precedes(|bytes, at| bytes.truncate(at));
}

#[test]
fn damage_to_any_byte_ends_the_journal_there() {
    assert_keeps_what_precedes(|bytes, at| bytes[at] ^= 0x80);
}

#[test]
fn a_whole_journal_leaves_nothing_to_compute() {
    let (_folder, path, ..) = finished();
    assert_eq!(run(&path, "job", 0), (9, Vec::new()));
}

#[test]
fn nothing_is_taken_from_another_job_or_other_tasks() {
    let (_folder, path, ..) = finished();
    assert_eq!(run(&path, "other job", 0).0, 0);
    assert_eq!(run(&path, "other job", 1).0, 0);
    assert_eq!(run(&path, "other job", 1).0, 9);
}

#[test]
fn a_refused_answer_goes_with_all_that_was_built_on_it() {
    let (_folder, path, ..) = finished();
    let mut journal = Journal::open(&path, b"job").unwrap();
    journal.replay(TaskId([0; 16]), BLOCKS.len(), |block, _| block != BLOCKS[1]).unwrap();
    assert_eq!(run(&path, "job", 0).0, 1);
}

#[test]
fn a_record_too_short_to_name_its_shard_is_refused() {
    let body = [0; size_of::<Hash>() + 3];
    let record = [&(body.len() as u32).to_le_bytes()[..], &hash(&body), &body].concat();
    assert!(read_record(&mut record.as_slice()).unwrap().is_none());
}

/// Two parts, each with a part of one task within it and a task of its own. It is stopped before
/// the step with this number. Returns the shards that it resumed and those that it computed.
fn run_parts(path: &Path, mut steps: usize) -> (usize, usize) {
    fn part(
        journal: &mut Journal,
        id: u8,
        counts: &mut (usize, usize),
        steps: &mut usize,
    ) -> Option<()> {
        let mut is_recalled = false;
        let take = |outcome: &[u8]| {
            is_recalled = outcome == [id];
            is_recalled
        };
        counts.0 += journal.recall(TaskId([!id; 16]), take).unwrap();
        if is_recalled {
            return Some(());
        }
        if id < 10 {
            part(journal, id + 10, counts, steps)?;
        }
        let mut known = 0;
        let take = |_, _: &[u8]| {
            known += 1;
            true
        };
        journal.replay(TaskId([id; 16]), BLOCKS.len(), take).unwrap();
        counts.0 += known;
        for &block in &BLOCKS[known..] {
            *steps = steps.checked_sub(1)?;
            journal.append(TaskId([id; 16]), block as u32, &[id; 1000]).unwrap();
            counts.1 += 1;
        }
        *steps = steps.checked_sub(1)?;
        journal.conclude(&[id]).ok()
    }
    let (mut journal, mut counts) = (Journal::open(path, b"job").unwrap(), (0, 0));
    (0..2).try_for_each(|id| part(&mut journal, id, &mut counts, &mut steps));
    counts
}

#[test]
fn a_finished_part_leaves_only_its_outcome_and_no_stop_loses_a_shard() {
    for steps in 0..=16 {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("journal");
        let (_, computed) = run_parts(&path, steps);
        assert!(fs::metadata(&path).unwrap().len() < 3500, "one task, and a few outcomes");
        assert_eq!(run_parts(&path, usize::MAX), (computed, 12 - computed));
        assert!(fs::metadata(&path).unwrap().len() < 200);
        assert_eq!(run_parts(&path, 0), (12, 0));
    }
}
