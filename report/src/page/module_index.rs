//! The modules' part of the JSON that the search reads. Each has a record:
//!
//! ```text
//! [explained, covariates, [response, centrality, …], [covariate, members, expected, q-value, …]]
//! ```
//!
//! Every member is there, so that every response knows its module. Only covariates are cut short.

use std::fmt::{self, Display, Formatter};

use amcr_common::inference::{Driver, Module};

use super::json::comma;
use crate::numbers::{Rounded, hundredths};
use crate::q_value::QValue;

const DRIVERS_BUDGET: usize = 300_000;
/// The most that a driver's four numbers take.
const DRIVER_BYTES: usize = 32;
const MOST_DRIVERS: usize = 50;

pub(super) struct ModuleIndex<'a> {
    modules: &'a [Module],
    /// How many covariates each module keeps.
    most_drivers: usize,
    /// Of the covariates' own records, which a driver needs for its name.
    pub(super) bytes_of_covariates: usize,
}

impl<'a> ModuleIndex<'a> {
    /// `record_bytes` gives the size of a covariate's record.
    pub(super) fn new(modules: &'a [Module], record_bytes: impl Fn(usize) -> usize) -> Self {
        let mut index = Self { modules, most_drivers: 0, bytes_of_covariates: 0 };
        let mut spent = 0;
        for rank in 0..MOST_DRIVERS {
            let drivers = || modules.iter().filter_map(|module| module.drivers.get(rank));
            let records: usize = drivers().map(|driver| record_bytes(driver.covariate)).sum();
            spent += records + DRIVER_BYTES * drivers().count();
            if spent > DRIVERS_BUDGET {
                break;
            }
            index.most_drivers += 1;
            index.bytes_of_covariates += records;
        }
        index
    }

    pub(super) fn covariates(&self) -> impl Iterator<Item = usize> {
        self.modules.iter().flat_map(|module| self.drivers(module)).map(|driver| driver.covariate)
    }

    /// How many covariates each module keeps, unless each keeps all.
    pub(super) fn drivers_cut_to(&self) -> Option<usize> {
        let is_cut = self.modules.iter().any(|module| module.drivers.len() > self.most_drivers);
        is_cut.then_some(self.most_drivers)
    }

    fn drivers(&self, module: &'a Module) -> impl Iterator<Item = &'a Driver> {
        module.drivers.iter().take(self.most_drivers)
    }
}

impl Display for ModuleIndex<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (m, module) in self.modules.iter().enumerate() {
            write!(f, "{}[{},{},[", comma(m), hundredths(module.explained), module.drivers.len())?;
            for (i, member) in module.members.iter().enumerate() {
                write!(f, "{}{},{}", comma(i), member.response, hundredths(member.centrality))?;
            }
            f.write_str("],[")?;
            for (i, driver) in self.drivers(module).enumerate() {
                let Driver { covariate, members, expected, q_value, .. } = *driver;
                let (expected, q_value) = (Rounded(expected), QValue::exact(q_value).in_json());
                write!(f, "{}{covariate},{members},{expected},{q_value}", comma(i))?;
            }
            f.write_str("]]")?;
        }
        Ok(())
    }
}
