//! `amcr fit`

use std::path::Path;

use amcr_engine::cluster::Children;
use amcr_engine::{Dataset, Event, Outcome, Settings, counted, grouped};
use tracing::{info, warn};

use super::check;
use crate::args::FitFlags;
use crate::failure::Failure;
use crate::program::Program;
use crate::signals::FitInterrupts;
use crate::spelling::as_flag;
use crate::terminal::{self, ProgressDisplay};

pub(crate) fn fit(flags: &FitFlags, program: &Program) -> Result<(), Failure> {
    let settings = Settings { remedies: flags.remedies.remedies(), ..flags.model.settings() };
    let (settings, filters) = (settings.check()?, flags.input.filters(&flags.top));
    filters.check()?;
    let children = Children::default();
    let interrupts = FitInterrupts::watch(children.ender())?;
    let deployment = flags.cluster.deployment();
    let place = deployment.open(&settings, &children, |worker| program.worker(worker))?;
    info!("reading the inputs");
    // The workers end first, or they would report that they have lost the coordinator.
    let sources = flags.positions.added_to(flags.remedies.added_to(flags.input.sources()));
    let sources = deployment.applied_to(sources).observed_by(terminal::reading_display());
    let data = Dataset::read(sources, &filters).inspect_err(|_| children.ender()())?;

    let observer = observer(flags.cluster.listen.is_some(), &children, interrupts.clone());
    let place = place.writing_to(&flags.out).replacing(flags.force).spelt_by(as_flag);
    let job = amcr_engine::start(data, settings, place.observed_by(observer))?;
    interrupts.job_has_started(job.canceller());
    terminal::print(describe(&job.wait()?, &flags.out));
    Ok(())
}

fn observer(
    others_can_join: bool,
    children: &Children,
    interrupts: FitInterrupts,
) -> impl FnMut(Event) + Send + use<> {
    let (mut display, end_children) = (ProgressDisplay::new(others_can_join), children.ender());
    move |event| match event {
        Event::Progress(progress) => display.show(progress),
        Event::Warning(warning) => warn!("{warning}"),
        Event::Note(note) => info!("{note}"),
        Event::Over => {
            interrupts.job_is_over();
            terminal::clear_progress();
            end_children();
        }
        _ => {}
    }
}

fn describe(outcome: &Outcome, folder: &Path) -> String {
    let counts = outcome.counts();
    let warnings = match outcome.warnings().len() {
        0 => String::new(),
        count => format!(", with {} in summary.json", counted(count, "warning")),
    };
    let units = outcome.units().map(|units| format!(", as {units}")).unwrap_or_default();
    let tests = counts.pairs_passed.zip(counts.edges_passed).map(|(pairs, edges)| {
        format!(
            "The test passes {}, with {} of the edges among them.\n",
            counted(pairs, "pair"),
            grouped(edges)
        )
    });
    let modules =
        counts.modules.map(|count| format!("{} of responses.\n", counted(count, "module")));
    let cis = counts.genes_passed.zip(counts.genes_tested).map(|(passed, tested)| {
        let sets = counted(counts.credible_sets.unwrap_or(0), "credible set");
        format!(
            "A local effect in {} of {}, with {sets}.\n",
            grouped(passed),
            counted(tested, "gene")
        )
    });
    let trans = counts.trans_passed.zip(counts.hotspots).map(|(pairs, hotspots)| {
        format!(
            "The trans test passes {}, with {}.\n",
            counted(pairs, "pair"),
            counted(hotspots, "hotspot")
        )
    });
    let inference: String = [tests, modules, cis, trans].into_iter().flatten().collect();
    let checks = check::describe(outcome.checks(), outcome.fixes());
    format!(
        "Fitted {} on {} in {}{units}.\n{} from {} to {}.\n{} between responses.\n{inference}{checks}Results are in {}{warnings}.",
        counted(counts.responses_fitted, "response"),
        counted(counts.covariates_fitted, "covariate"),
        counted(counts.samples, "sample"),
        counted(counts.coefficients, "coefficient"),
        counted(counts.covariates_selected, "covariate"),
        counted(counts.responses_with_covariates, "response"),
        counted(counts.edges, "edge"),
        folder.display(),
    )
}
