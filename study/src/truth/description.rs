//! `truth.json`, which says what was drawn.

use std::fmt::{self, Display};
use std::num::NonZeroU32;
use std::path::Path;
use std::{fs, io};

use amcr_common::wording::excerpt;
use amcr_formats::FileError;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::simulation::{Design, Model};

pub(super) const DESCRIPTION: &str = "truth.json";

/// Of this file and the truth's tables. Raise it only when an older amcr would misread them.
const FORMAT_VERSION: u32 = 1;

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Description {
    format_version: u32,
    amcr_version: String,
    model: String,
    pub(super) n: usize,
    pub(super) p: usize,
    pub(super) q: usize,
    pub(super) seed: u64,
}

impl Description {
    pub(super) fn new(Design { model, n, p, q }: Design, seed: u64) -> Self {
        let (amcr_version, model) = (env!("CARGO_PKG_VERSION").into(), model.name().into());
        Self { format_version: FORMAT_VERSION, amcr_version, model, n, p, q, seed }
    }

    pub(super) fn read(folder: &Path) -> Result<Self, FileError> {
        let path = folder.join(DESCRIPTION);
        let unreadable = |cause: &dyn Display| {
            FileError::in_file(&path, format!("cannot read the truth: {cause}"))
                .with_help("name the `out` folder of an `amcr simulate` that has ended")
        };
        let bytes = fs::read(&path).map_err(|cause| unreadable(&cause))?;
        let json: Value = serde_json::from_slice(&bytes).map_err(|cause| unreadable(&cause))?;
        if json["format_version"].as_u64() > Some(FORMAT_VERSION.into()) {
            return Err(FileError::in_file(&path, "this is from a newer version of amcr")
                .with_help("upgrade amcr"));
        }
        serde_json::from_value(json).map_err(|cause| unreadable(&cause))
    }

    pub(super) fn write(&self, folder: &Path) -> io::Result<()> {
        fs::write(folder.join(DESCRIPTION), serde_json::to_string_pretty(self)? + "\n")
    }

    /// With `n` samples in place of its own. `None` for a model or a size that cannot be drawn.
    pub(super) fn design_with(&self, n: usize) -> Option<Design> {
        let size = |count: usize| {
            NonZeroU32::new(count.try_into().ok()?)
                .filter(|size| size.get() <= Design::LARGEST_SIZE)
        };
        let model: Model = self.model.parse().ok()?;
        Some(model.sized([size(n)?, size(self.p)?, size(self.q)?].map(Some)))
    }
}

impl Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "model {}, seed {}", excerpt(&self.model), self.seed)
    }
}
