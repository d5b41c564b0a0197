//! The estimators that can be compared.

use amcr_engine::{CheckedSettings, Error, Preset, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Selects nothing, and so predicts each response's mean.
    Mean,
    Sep,
    Alt,
    Paper,
    Default,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Sep => "sep",
            Self::Alt => "alt",
            Self::Paper => "paper",
            Self::Default => "default",
        }
    }

    /// As `amcr fit` runs it when no penalty is given. `shared` has the rule and the tuning.
    pub fn settings(self, shared: &Settings) -> Result<CheckedSettings, Error> {
        use amcr_engine::Method::{Alt, Sep};
        let shared = shared.clone();
        let settings = match self {
            Self::Mean => Settings {
                method: Sep,
                lambda_init: Some([f64::INFINITY; 2]),
                ..Settings::default()
            },
            Self::Sep => Settings { method: Sep, ..shared },
            Self::Alt => Settings { method: Alt, ..shared },
            Self::Paper => Settings { preset: Some(Preset::Paper), ..shared },
            Self::Default => shared,
        };
        settings.check().map(CheckedSettings::without_checks)
    }
}
