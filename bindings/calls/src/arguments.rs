//! The settings of one call, by name.

use amcr_engine::{Error, Setting, excerpt};

use crate::value::{Value, Wanted};

#[derive(Default)]
pub struct Arguments {
    given: Vec<(Setting, Value)>,
    /// Those that the call has looked for.
    #[cfg(test)]
    pub(crate) asked: Vec<Setting>,
}

impl Arguments {
    /// Leave out a setting that is to keep its default.
    pub fn add(&mut self, name: &str, value: Value) -> Result<(), Error> {
        let likeness = |setting: &&Setting| strsim::osa_distance(setting.name(), name);
        let nearest = *Setting::ALL.iter().min_by_key(likeness).expect("there are settings");
        if nearest.name() != name {
            let error = Error::refused(format!("there is no setting '{}'", excerpt(name)));
            return Err(error.with_help(format!("the nearest is {nearest}")));
        }
        if self.has(nearest) {
            return Err(Error::refused(format!("{nearest} is given twice")));
        }
        self.given.push((nearest, value));
        Ok(())
    }

    fn has(&self, setting: Setting) -> bool {
        self.given.iter().any(|(own, _)| *own == setting)
    }

    pub(crate) fn take<T>(
        &mut self,
        setting: Setting,
        convert: impl FnOnce(Value) -> Result<T, Wanted>,
    ) -> Result<Option<T>, Error> {
        #[cfg(test)]
        self.asked.push(setting);
        let Some(at) = self.given.iter().position(|(own, _)| *own == setting) else {
            return Ok(None);
        };
        let (_, value) = self.given.remove(at);
        let shown = value.shown();
        let refusal =
            |wanted| Error::refused(format!("{setting} is {shown}, and must be {wanted}"));
        convert(value).map(Some).map_err(refusal)
    }

    pub(crate) fn require<T>(
        &mut self,
        setting: Setting,
        convert: impl FnOnce(Value) -> Result<T, Wanted>,
    ) -> Result<T, Error> {
        self.take(setting, convert)?.ok_or_else(|| Error::refused(format!("{setting} is needed")))
    }

    pub(crate) fn flag(&mut self, setting: Setting) -> Result<bool, Error> {
        self.take(setting, Value::flag).map(Option::unwrap_or_default)
    }

    /// Refuses any that was not taken. `call` is such as "a prediction".
    pub(crate) fn finish(&self, call: &str) -> Result<(), Error> {
        self.given.first().map_or(Ok(()), |(setting, _)| {
            Err(Error::refused(format!("{setting} is no setting of {call}")))
        })
    }
}
