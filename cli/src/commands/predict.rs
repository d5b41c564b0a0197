//! `amcr predict`

use std::fs;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use amcr_formats::input::{Wanted, read_new_samples};
use amcr_formats::{Cell, StoredModel, counted, result_files, write_row};
use tracing::warn;

use crate::args::PredictFlags;
use crate::failure::Failure;
use crate::terminal;

pub(crate) fn predict(flags: &PredictFlags) -> Result<(), Failure> {
    refuse_to_replace_inputs(flags)?;
    let StoredModel { known, covariates, terms, responses, predictor } =
        StoredModel::read(&flags.fit)?;
    let wanted = Wanted { covariates: &covariates, known: &known, terms: &terms };
    let samples = read_new_samples(&flags.input.request(), &wanted)?;
    samples.warnings.iter().for_each(|warning| warn!("{warning}"));
    let predictions =
        predictor.predict(samples.x.view(), samples.adjust.as_ref().map(|terms| terms.view()));

    let table = |out: &mut dyn Write| {
        let names = responses.iter().map(|name| Cell::Text(name));
        write_row(out, [Cell::Text("sample")].into_iter().chain(names))?;
        samples.ids.iter().zip(predictions.columns()).try_for_each(|(id, values)| {
            write_row(
                out,
                [Cell::Text(id)].into_iter().chain(values.iter().copied().map(Cell::Number)),
            )
        })
    };
    let is_file = write_whole(&flags.out, table).map_err(|cause| {
        Failure::usage(format!("cannot write {}: {}", flags.out.display(), cause.kind()))
    })?;
    // Otherwise the table itself may have gone to standard output.
    if is_file {
        terminal::print(format_args!(
            "Predicted {} for {}, in {}.",
            counted(responses.len(), "response"),
            counted(samples.ids.len(), "sample"),
            flags.out.display()
        ));
    }
    Ok(())
}

fn refuse_to_replace_inputs(flags: &PredictFlags) -> Result<(), Failure> {
    let inode = |path: &Path| {
        let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some((file.dev(), file.ino()))
    };
    let Some(out) = inode(&flags.out) else { return Ok(()) };
    let given = [Some(flags.input.x.clone()), flags.input.adjust.clone()].into_iter().flatten();
    let mut inputs = given.chain(result_files().map(|name| flags.fit.join(name)));
    match inputs.find(|input| inode(input) == Some(out)) {
        Some(input) => {
            Err(Failure::usage(format!("the predictions would replace {}", input.display()))
                .help("choose another --out"))
        }
        None => Ok(()),
    }
}

/// A plain file appears whole or not at all. Returns false for a pipe, a device or a link, which
/// is written through.
fn write_whole(path: &Path, write: impl Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<bool> {
    let fill = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        write(&mut out).and_then(|()| out.flush())
    };
    if fs::symlink_metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fill(&fs::File::create(path)?).map(|()| false);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let file = tempfile::Builder::new()
        .permissions(fs::Permissions::from_mode(0o666))
        .tempfile_in(folder.unwrap_or(Path::new(".")))?;
    fill(file.as_file())?;
    file.persist(path)?;
    Ok(true)
}
