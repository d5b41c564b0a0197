//! Stages and their answers, to and from the messages of `stages.proto`.

use amcr_common::{Answer, Column, Entry, Loss, Refit, Regressors, Stage, Tally};

use crate::ProtocolError::{self, Malformed};
use crate::wire::{self, stage};

const MOST_PENALTIES: usize = 1000;

impl From<Answer> for wire::Answer {
    fn from(answer: Answer) -> Self {
        Self {
            columns: Some(flatten(&answer.columns)),
            refits: answer.refits.into_iter().map(Into::into).collect(),
            tallies: answer.tallies.into_iter().map(Into::into).collect(),
            errors: answer.errors,
            unconverged: answer.unconverged,
        }
    }
}

impl TryFrom<wire::Answer> for Answer {
    type Error = ProtocolError;

    fn try_from(answer: wire::Answer) -> Result<Self, ProtocolError> {
        Ok(Self {
            columns: unflatten(answer.columns.unwrap_or_default())?,
            refits: answer.refits.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?,
            tallies: answer.tallies.into_iter().map(Into::into).collect(),
            errors: answer.errors,
            unconverged: answer.unconverged,
        })
    }
}

pub(crate) fn flatten(columns: &[Column]) -> wire::Columns {
    let (indices, values) =
        columns.iter().flatten().map(|entry| (entry.index, entry.value)).unzip();
    wire::Columns {
        sizes: columns.iter().map(|column| column.len() as u32).collect(),
        indices,
        values,
    }
}

pub(crate) fn unflatten(columns: wire::Columns) -> Result<Vec<Column>, ProtocolError> {
    if columns.sizes.iter().map(|&size| u64::from(size)).sum::<u64>()
        != columns.indices.len() as u64
    {
        return Err(Malformed("the sizes of its columns do not add up"));
    }
    let mut entries = entries(columns.indices, columns.values)?;
    Ok(columns.sizes.iter().map(|&size| entries.by_ref().take(size as usize).collect()).collect())
}

fn entries(
    indices: Vec<u32>,
    values: Vec<f64>,
) -> Result<impl Iterator<Item = Entry>, ProtocolError> {
    if indices.len() != values.len() {
        return Err(Malformed("its indices and values differ in number"));
    }
    Ok(indices.into_iter().zip(values).map(|(index, value)| Entry { index, value }))
}

impl From<Tally> for wire::Tally {
    fn from(Tally { loss, covariates, neighbours }: Tally) -> Self {
        Self { loss, covariates, neighbours }
    }
}

impl From<wire::Tally> for Tally {
    fn from(wire::Tally { loss, covariates, neighbours }: wire::Tally) -> Self {
        Self { loss, covariates, neighbours }
    }
}

impl From<Refit> for wire::Refit {
    fn from(refit: Refit) -> Self {
        let (indices, coefficients) =
            refit.coefficients.iter().map(|entry| (entry.index, entry.value)).unzip();
        Self { indices, coefficients, std_errors: refit.std_errors, variance: refit.variance }
    }
}

impl TryFrom<wire::Refit> for Refit {
    type Error = ProtocolError;

    fn try_from(refit: wire::Refit) -> Result<Self, ProtocolError> {
        let coefficients = entries(refit.indices, refit.coefficients)?.collect();
        Ok(Self { coefficients, std_errors: refit.std_errors, variance: refit.variance })
    }
}

impl From<Stage> for wire::Stage {
    fn from(stage: Stage) -> Self {
        use stage::Kind;
        let (kind, on, penalties) = match stage {
            Stage::ScaledLasso(on) => (Kind::ScaledLasso, Some(on), Vec::new()),
            Stage::TuneLasso { on, path } => (Kind::TuneLasso, Some(on), path),
            Stage::Lasso { on, path, capped: false } => (Kind::Lasso, Some(on), path),
            Stage::Lasso { on, path, capped: true } => (Kind::CappedLasso, Some(on), path),
            Stage::Candidates => (Kind::Candidates, None, Vec::new()),
            Stage::TuneAdaptive { grid, loss: Loss::Penalised } => {
                (Kind::TuneAdaptivePenalised, None, grid)
            }
            Stage::TuneAdaptive { grid, loss: Loss::Refitted } => {
                (Kind::TuneAdaptiveRefitted, None, grid)
            }
            Stage::Adaptive { penalties } => (Kind::Adaptive, None, penalties.to_vec()),
            Stage::Refit => (Kind::Refit, None, Vec::new()),
            Stage::TuneWidened => (Kind::TuneWidened, None, Vec::new()),
            Stage::Widened => (Kind::Widened, None, Vec::new()),
        };
        Self { kind: kind.into(), on_neighbours: on == Some(Regressors::Neighbours), penalties }
    }
}

impl TryFrom<wire::Stage> for Stage {
    type Error = ProtocolError;

    fn try_from(stage: wire::Stage) -> Result<Self, ProtocolError> {
        use stage::Kind;
        let (kind, penalties) = (stage.kind(), stage.penalties);
        if penalties.len() > MOST_PENALTIES || !penalties.iter().all(|&penalty| penalty >= 0.0) {
            return Err(Malformed("no such penalties"));
        }
        let on = if stage.on_neighbours { Regressors::Neighbours } else { Regressors::Covariates };
        Ok(match kind {
            Kind::Unspecified => return Err(Malformed("no such stage")),
            Kind::ScaledLasso => Self::ScaledLasso(on),
            Kind::TuneLasso => Self::TuneLasso { on, path: penalties },
            Kind::Lasso | Kind::CappedLasso => {
                Self::Lasso { on, path: penalties, capped: kind == Kind::CappedLasso }
            }
            Kind::Candidates => Self::Candidates,
            Kind::TuneAdaptivePenalised => {
                Self::TuneAdaptive { grid: penalties, loss: Loss::Penalised }
            }
            Kind::TuneAdaptiveRefitted => {
                Self::TuneAdaptive { grid: penalties, loss: Loss::Refitted }
            }
            Kind::Adaptive => Self::Adaptive {
                penalties: penalties
                    .try_into()
                    .map_err(|_| Malformed("not a pair of penalties"))?,
            },
            Kind::Refit => Self::Refit,
            Kind::TuneWidened => Self::TuneWidened,
            Kind::Widened => Self::Widened,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_that_claim_more_than_they_hold_are_refused() {
        let columns =
            wire::Columns { sizes: vec![u32::MAX, 2], indices: vec![0], values: vec![1.0] };
        assert!(unflatten(columns).is_err());
    }
}
