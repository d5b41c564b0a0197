//! `amcr predict`

use std::io::Write;

use amcr_formats::input::{Wanted, read_new_samples};
use amcr_formats::{Cell, StoredModel, counted, result_files, write_row};
use tracing::warn;

use crate::args::PredictFlags;
use crate::failure::Failure;
use crate::output::{refuse_to_replace, write_whole};
use crate::spelling::in_flags;
use crate::terminal;

pub(crate) fn predict(flags: &PredictFlags) -> Result<(), Failure> {
    let given = [Some(flags.input.x.clone()), flags.input.adjust.clone()].into_iter().flatten();
    let inputs = given.chain(result_files().map(|name| flags.fit.join(name)));
    refuse_to_replace(inputs, [flags.out.clone()], "the predictions")?;
    let StoredModel { known, covariates, terms, responses, predictor } =
        StoredModel::read(&flags.fit)?;
    let wanted = Wanted { covariates: &covariates, known: &known, terms: &terms };
    let samples = read_new_samples(&flags.input.request(), &wanted)?;
    samples.warnings.iter().for_each(|warning| warn!("{}", in_flags(warning)));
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
    let is_file = write_whole(&flags.out, "the predictions", table)?;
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
