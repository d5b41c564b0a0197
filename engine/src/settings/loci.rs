//! What is asked of the loci.

use amcr_common::wording::Setting;
use serde_json::{Value, json};

use super::choices::{Method, Settings};
use crate::error::{Error, out_of_range, refuse_if};

const DEFAULT_WINDOW: u64 = 1_000_000;
const DEFAULT_LEVEL: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LociRequest {
    pub(crate) window: u64,
    pub(crate) level: f64,
    pub(crate) cis_only: bool,
    pub(crate) nominal: bool,
}

impl LociRequest {
    pub(super) fn of(settings: &Settings) -> Result<Option<Self>, Error> {
        let &Settings { loci, window, cis_only, nominal, .. } = settings;
        let is_asked = loci || cis_only || nominal;
        refuse_if(
            window.is_some() && !is_asked,
            "only loci have a window",
            "add `loci`, or leave out `window`",
        )?;
        if window == Some(0) {
            return Err(out_of_range(Setting::Window, 0, "1 base or more"));
        }
        refuse_if(
            cis_only && settings.method == Method::Alt,
            "`method: alt` offers every covariate to every response",
            "leave out `cis_only`, or `method`",
        )?;
        let level = settings.fdr.unwrap_or(DEFAULT_LEVEL);
        Ok(is_asked.then_some(Self {
            window: window.unwrap_or(DEFAULT_WINDOW),
            level,
            cis_only,
            nominal,
        }))
    }

    /// This is part of a job's identity.
    pub(super) fn recorded(self) -> [(Setting, Value); 4] {
        [
            (Setting::Loci, json!(true)),
            (Setting::Window, json!(self.window)),
            (Setting::CisOnly, json!(self.cis_only.then_some(true))),
            (Setting::Nominal, json!(self.nominal.then_some(true))),
        ]
    }
}
