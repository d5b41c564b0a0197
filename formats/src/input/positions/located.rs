//! The positions of the variables of X, or of Y.

use amcr_common::wording::{Setting, excerpt};

use super::in_names;
use crate::input::readers::base_or_unknown;
use crate::input::sites::Sites;
use crate::input::table::Table;

pub struct Located {
    pub(super) noun: &'static str,
    /// The one that gives these variables a location file.
    pub(super) setting: Setting,
    /// Where the positions were looked for, as messages show it.
    pub(super) origin: String,
    pub(super) sites: Sites,
    pub(super) warnings: Vec<String>,
}

impl Located {
    /// `names` are those of the table's variables, made distinct.
    pub(in crate::input) fn variants(table: &Table, names: &[String]) -> Self {
        let mut located = Self::of(table, "variant", Setting::XPositions);
        if !located.sites.has_any()
            && let Some(sites) = in_names::sites(names)
            && let Some((name, position)) =
                names.iter().zip(&sites.positions).find_map(|(name, &at)| Some((name, at?)))
        {
            located.warnings.push(format!(
                "{}: the variants' positions were taken from their names, so {} lies at {}",
                located.origin,
                excerpt(name),
                excerpt(&sites.shown(position))
            ));
            located.sites = sites;
        }
        located
    }

    pub(in crate::input) fn genes(table: &Table, _names: &[String]) -> Self {
        Self::of(table, "gene", Setting::YPositions)
    }

    fn of(table: &Table, noun: &'static str, setting: Setting) -> Self {
        let (origin, mut sites, mut warnings) = (table.file(), Sites::default(), Vec::new());
        if let Some((all, warning)) = &table.grid.sites {
            sites = all.select(table.variables.iter().copied());
            warnings.extend(warning.iter().map(|warning| format!("{origin}: {warning}")));
        } else {
            for &variable in &table.variables {
                match table.variant(variable).and_then(|variant| variant.locus.rsplit_once(':')) {
                    Some((chromosome, base)) => sites.push(chromosome, base_or_unknown(base)),
                    None => sites.positions.push(None),
                }
            }
        }
        Self { noun, setting, origin, sites, warnings }
    }

    /// Only the variables at these places, in this order.
    pub fn keep(&mut self, variables: &[usize]) {
        self.sites = self.sites.select(variables.iter().copied());
    }
}
