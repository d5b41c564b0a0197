//! The engine names settings, and the users of the command know them as flags.

use amcr_engine::{Mention, respell};

pub(crate) fn as_flag(mention: Mention) -> String {
    let flag = format!("--{}", mention.setting.name().replace('_', "-"));
    match mention.value {
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

pub(crate) fn in_flags(message: &str) -> String {
    respell(message, as_flag)
}
