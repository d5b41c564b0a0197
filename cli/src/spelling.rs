//! The engine names settings, and the users of the command know them as flags.

use amcr_engine::{Mention, respell};

pub(crate) fn as_flag(mention: Mention) -> String {
    let flag = format!("--{}", mention.setting.name().replace('_', "-"));
    match mention.value {
        // Otherwise a name would be taken for the next flag.
        Some(value) if value.starts_with('-') && value.parse::<f64>().is_err() => {
            format!("{flag}={}", quoted(value))
        }
        Some(value) => format!("{flag} {}", quoted(value)),
        None => flag,
    }
}

/// So that it can be pasted into a shell, whatever a user has called a variable.
fn quoted(value: &str) -> String {
    if value.chars().all(|c| c.is_alphanumeric() || "_-+.,:=/@%".contains(c)) {
        return value.to_owned();
    }
    let shown = value.chars().map(|c| match c {
        '\'' => r"'\''".to_owned(),
        _ if c.is_control() => format!(r"'$'\u{:04x}''", u32::from(c)),
        _ => c.to_string(),
    });
    format!("'{}'", shown.collect::<String>())
}

pub(crate) fn in_flags(message: &str) -> String {
    respell(message, as_flag)
}
