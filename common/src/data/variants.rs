//! The way between the input's variants, duplicates included, and the covariates that are fitted.

use std::sync::Arc;

use super::windows::{Placement, Windows};
use super::{Prepared, Status};
use crate::kernels::dot;

/// A column of the input, as a multiple of a covariate of the dataset.
#[derive(Clone, Copy)]
pub(crate) struct Variant {
    pub(crate) column: usize,
    pub(crate) covariate: usize,
    pub(crate) scale: f64,
}

impl Prepared {
    /// Gives each response its window. Nothing may share the dataset yet.
    #[doc(hidden)]
    pub fn place(&mut self, placement: Placement) {
        let positions = placement.genome.variants.iter().enumerate();
        let mut placed: Vec<_> = positions
            .filter_map(|(column, place)| {
                Some(((*place)?, column, self.variant(column)?.covariate))
            })
            .collect();
        placed.sort();
        self.by_position = placed.iter().map(|&(_, column, _)| column).collect();
        let variants: Vec<_> = placed.iter().map(|&(place, _, j)| (place, j as u32)).collect();
        let genes = self.responses.columns.iter().map(|&column| placement.genome.genes[column]);
        let data = Arc::get_mut(&mut self.data).expect("it is placed before it is shared");
        data.windows = Some(Windows::new(&variants, genes, placement));
    }

    /// `None` if nothing that is fitted stands for that column of X.
    pub(crate) fn variant(&self, column: usize) -> Option<Variant> {
        let x = &self.covariates;
        let original = match self.covariate_statuses()[column] {
            Status::Used => column,
            Status::SameAs(original) => original,
            _ => return None,
        };
        let size = x.moments[column].deviation / x.moments[original].deviation;
        Some(Variant {
            column,
            covariate: x.columns.binary_search(&original).ok()?,
            scale: if x.are_mirrored[column] { -size } else { size },
        })
    }

    /// The columns of X in the window of a response of the dataset, in order of position.
    pub(crate) fn columns_in_window(&self, response: usize) -> &[usize] {
        self.data.windows.as_ref().map_or(&[], |windows| &self.by_position[windows.range(response)])
    }

    /// Those of them that one covariate stands for.
    pub(crate) fn copies_in_window(
        &self,
        response: usize,
        covariate: usize,
    ) -> impl Iterator<Item = usize> {
        let covariates = self.data.windows.iter().flat_map(move |all| all.variants(response));
        let columns = self.columns_in_window(response).iter().zip(covariates);
        columns.filter(move |&(_, &j)| j as usize == covariate).map(|(&column, _)| column)
    }

    /// What a covariate's effect on a response is reported as: the first of its copies in the
    /// response's window, if there is one, so that a local effect never passes for a distant one.
    pub(crate) fn variant_for(&self, response: usize, covariate: usize) -> Variant {
        let column = self.copies_in_window(response, covariate).min();
        self.variant(column.unwrap_or(self.covariates.columns[covariate])).expect("it is fitted")
    }

    /// The squared correlation of two columns of X as they are fitted; 0 if either is not.
    pub(crate) fn linkage(&self, first: usize, second: usize) -> f64 {
        let unit = |column| Some(self.data.covariates.unit(self.variant(column)?.covariate));
        unit(first).zip(unit(second)).map_or(0.0, |(a, b)| dot(&a, &b).powi(2))
    }
}
