//! The engine names settings, and the users of each package know them as arguments.

use amcr_engine::{Error, Mention, Setting, respell};

pub trait Language {
    const ASSIGN: &str;

    fn name(setting: Setting) -> &'static str {
        setting.name()
    }

    fn list(values: &[String]) -> String;

    fn by_name(values: &[(&str, String)]) -> String;

    /// A setting with its value is code that can be pasted into a call.
    fn spell(Mention { setting, value, .. }: Mention) -> String {
        let Some(value) = value else { return format!("`{}`", Self::name(setting)) };
        let parts = || value.split(',');
        let per_file: Option<Vec<_>> = parts()
            .map(|part| part.split_once('=').map(|(role, value)| (role, quoted(value))))
            .collect();
        let is_plain_number = value.parse().is_ok_and(f64::is_finite);
        let written = match (setting, per_file) {
            (Setting::Categorical, _) => Self::list(&parts().map(quoted).collect::<Vec<_>>()),
            (Setting::NaValue, _) | (_, None) if !is_plain_number => quoted(value),
            (_, Some(per_file)) => Self::by_name(&per_file),
            (_, None) => value.to_owned(),
        };
        format!("{}{}{written}", Self::name(setting), Self::ASSIGN)
    }
}

/// Both languages read a string of JSON.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub struct Python;

impl Language for Python {
    const ASSIGN: &str = "=";

    fn name(setting: Setting) -> &'static str {
        if setting == Setting::Lambda { "lambda_" } else { setting.name() }
    }

    fn list(values: &[String]) -> String {
        format!("[{}]", values.join(", "))
    }

    fn by_name(values: &[(&str, String)]) -> String {
        let pairs: Vec<_> =
            values.iter().map(|(name, value)| format!("\"{name}\": {value}")).collect();
        format!("{{{}}}", pairs.join(", "))
    }
}

pub struct R;

impl Language for R {
    const ASSIGN: &str = " = ";

    fn list(values: &[String]) -> String {
        format!("c({})", values.join(", "))
    }

    fn by_name(values: &[(&str, String)]) -> String {
        let pairs: Vec<_> =
            values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        Self::list(&pairs)
    }
}

/// The message with its remedy.
pub fn explained<L: Language>(error: &Error) -> String {
    let help = error.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    respell(&format!("{error}{help}"), L::spell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_written_as_each_language_takes_them() {
        let message = "`lambda` `min_mac: 5` `tune: cv` `categorical: 1,a\"b` `sheet: x=A,y=B`";
        assert_eq!(
            respell(message, Python::spell),
            r#"`lambda_` min_mac=5 tune="cv" categorical=["1", "a\"b"] sheet={"x": "A", "y": "B"}"#
        );
        assert_eq!(
            respell(message, R::spell),
            r#"`lambda` min_mac = 5 tune = "cv" categorical = c("1", "a\"b") sheet = c(x = "A", y = "B")"#
        );
    }
}
