//! Writes a simulation's samples and its truth.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use amcr_formats::FileError;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::description::{DESCRIPTION, Description};
use super::tables::{BETA, COVARIATES, OMEGA, RESPONSES, Series, write_truth};
use crate::simulation::{DECIMALS, Design, Sample, Simulation};

/// In the order in which they are put in place: a folder that has the last is complete.
const FILES: [&str; 5] = ["x.tsv", "y.tsv", BETA, OMEGA, DESCRIPTION];
/// Holds the files until all are written.
const UNFINISHED: &str = ".amcr-simulating";

/// What [`write_simulation`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// Nothing, because the folder holds this very simulation.
    Before,
    /// It drew a truth with this many coefficients and edges.
    Now { coefficients: usize, edges: usize },
}

/// Why a simulation is not in its folder.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    /// Nothing was changed.
    #[error(transparent)]
    Refused(FileError),
    /// A file could not be written after the work had begun.
    #[error(transparent)]
    Midway(FileError),
}

/// Draws `design` into the folder `out`. Files of another origin are replaced only by `force`.
/// `on_start` is called once it is clear that there is something to draw.
pub fn write_simulation(
    design: Design,
    seed: u64,
    out: &Path,
    force: bool,
    pool: &ThreadPool,
    on_start: impl FnOnce(),
) -> Result<Written, WriteError> {
    let description = Description::new(design, seed);
    if !force
        && let Some(name) = FILES.iter().find(|name| out.join(name).symlink_metadata().is_ok())
    {
        let is_repeat = Description::read(out).is_ok_and(|found| found == description);
        if is_repeat && FILES.iter().all(|name| out.join(name).is_file()) {
            return Ok(Written::Before);
        }
        let error = FileError::in_file(out, format!("this folder already holds {name}"))
            .with_help("choose another `out`, or replace what is there with `force`");
        return Err(WriteError::Refused(error));
    }
    let work = out.join(UNFINISHED);
    let cannot_write = |cause| FileError::of_write(out, "the simulation", &cause);
    fs::create_dir_all(&work).map_err(|cause| WriteError::Refused(cannot_write(cause)))?;

    on_start();
    let simulation = Simulation::new(design, seed);
    let written = write_samples(&simulation, design, pool, &work)
        .and_then(|()| write_truth(&simulation, &work))
        .and_then(|()| description.write(&work))
        .and_then(|()| move_into_place(&work, out));
    let _ = fs::remove_dir_all(&work);
    written.map_err(|cause| WriteError::Midway(cannot_write(cause)))?;

    let edges = simulation.omega().upper_triangle().count() - design.q;
    Ok(Written::Now { coefficients: simulation.beta().len(), edges })
}

fn move_into_place(work: &Path, out: &Path) -> io::Result<()> {
    // An old description must never stand beside new data.
    if out.join(DESCRIPTION).exists() {
        fs::remove_file(out.join(DESCRIPTION))?;
    }
    FILES.iter().try_for_each(|name| fs::rename(work.join(name), out.join(name)))
}

/// One batch a thread at a time, so that neither matrix is ever held whole.
fn write_samples(
    simulation: &Simulation,
    design: Design,
    pool: &ThreadPool,
    folder: &Path,
) -> io::Result<()> {
    let start = |name: &str, series: Series, count: usize| {
        let mut file = BufWriter::new(File::create(folder.join(name))?);
        write!(file, "sample")?;
        (0..count).try_for_each(|index| write!(file, "\t{}", series.name(index)))?;
        writeln!(file).map(|()| file)
    };
    let mut files = [start("x.tsv", COVARIATES, design.p)?, start("y.tsv", RESPONSES, design.q)?];
    let batches: Vec<usize> = (0..simulation.batches()).collect();
    let mut sample = 0;
    for round in batches.chunks(pool.current_num_threads()) {
        let lines = |&batch: &usize| simulation.batch(batch).into_iter().map(cells);
        let drawn: Vec<_> = pool.install(|| round.par_iter().flat_map_iter(lines).collect());
        for lines in drawn {
            sample += 1;
            for (file, line) in files.iter_mut().zip(lines) {
                write!(file, "s{sample}")?;
                file.write_all(&line)?;
            }
        }
    }
    files.iter_mut().try_for_each(Write::flush)
}

/// A sample's line of each file, after its ID.
fn cells(sample: Sample) -> [Vec<u8>; 2] {
    let mut x: Vec<u8> = sample.x.iter().flat_map(|&one| [b'\t', b'0' + u8::from(one)]).collect();
    let mut y = Vec::with_capacity(11 * sample.y.len());
    for &value in &sample.y {
        y.push(b'\t');
        push_decimal(&mut y, value);
    }
    x.push(b'\n');
    y.push(b'\n');
    [x, y]
}

/// Several times as fast as `{:.6}`, which would take most of the time of a large simulation.
fn push_decimal(line: &mut Vec<u8>, value: f64) {
    let mut rest = (value.abs() * f64::from(10_u32.pow(DECIMALS)) + 0.5) as u64;
    let (mut text, mut start) = ([b'.'; 24], 24);
    let point = text.len() - 1 - DECIMALS as usize;
    while rest > 0 || start >= point {
        start -= 1;
        if start != point {
            text[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
    }
    if value < 0.0 {
        line.push(b'-');
    }
    line.extend_from_slice(&text[start..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        for value in [0.0, 1e-6, -1e-6, 0.5, -0.999_999, 1.0, 10.000_01, -1_234.567_891] {
            let mut line = Vec::new();
            push_decimal(&mut line, value);
            assert_eq!(String::from_utf8(line).unwrap(), format!("{value:.6}"));
        }
    }
}
