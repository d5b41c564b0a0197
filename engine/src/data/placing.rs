//! Where a dataset's variants and genes lie, for a job that asks.

use amcr_common::loci::Genome;
use amcr_formats::input::Placement;

use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Placing {
    /// With an entry for each covariate and each response of the dataset.
    pub(crate) genome: Genome,
    /// Only for a job that uses the positions.
    pub(crate) warnings: Vec<String>,
    /// Whether a location file or a list was given.
    pub(crate) is_from_files: bool,
    chromosome_keys: Vec<String>,
    refusal: Option<Error>,
}

impl Placing {
    pub(super) fn new(placement: Placement, is_from_files: bool) -> Self {
        let Placement { genome, keys, warnings, refusal } = placement;
        let refusal = refusal.map(Error::from);
        Self { genome, warnings, is_from_files, chromosome_keys: keys, refusal }
    }

    /// The genome, unless no variant shares a chromosome with a gene.
    pub(crate) fn usable(&self) -> Result<&Genome, Error> {
        self.refusal.clone().map_or(Ok(&self.genome), Err)
    }

    /// Of the positions as they were understood, however the files were saved.
    pub(crate) fn digest(&self) -> String {
        Placement::digest(&self.genome, &self.chromosome_keys)
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::Placing;
    use crate::{Array, Dataset, ErrorKind, Filters, Setting, Sources};

    /// Of three variables each, of which the last vary most.
    fn sources() -> Sources {
        let values = || Array2::from_shape_fn((12, 3), |(i, j)| (i * (j + 1)) as f64);
        Sources::new(Array::new(values()).with_names(["a", "b", "c"]), values())
    }

    fn placing(sources: Sources, filters: &Filters) -> Placing {
        Dataset::read(sources, filters).unwrap().description.placing.clone()
    }

    #[test]
    fn positions_follow_the_variables_that_the_filters_keep() {
        let listed = |first: &str| {
            sources()
                .with_x_positions(vec![("c", first, 30), ("a", "7", 10), ("b", "2", 20)])
                .with_y_positions(vec![("y3", "1", 5), ("y2", "1", 0), ("y1", "9", 1)])
        };
        let filters = Filters { top_x: Some(2), top_y: Some(2), ..Filters::default() };
        let found = placing(listed("chr1"), &filters);
        let genome = found.usable().unwrap();
        assert_eq!(genome.chromosomes, ["chr1", "2"]);
        let distances = [(1, 1), (0, 1), (1, 0)].map(|(j, k)| genome.distance(j, k));
        assert_eq!(distances, [Some(25), None, None]);
        assert!(found.is_from_files && found.warnings[0].contains("1 of 2 genes (y2)"));
        assert_eq!(found.digest(), placing(listed("1"), &filters).digest());
    }

    #[test]
    fn data_without_positions_is_refused_only_when_they_are_asked_for() {
        let found = placing(sources(), &Filters::default());
        assert!(!found.is_from_files && found.genome.variants == [None; 3]);
        let error = found.usable().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Refused);
        assert!(error.settings().eq([Setting::XPositions, Setting::YPositions]));
    }
}
