//! A fit as plain R objects, which hold no pointer and so survive `saveRDS`.

use std::path::Path;

use amcr_calls::engine::Error;
use amcr_calls::{Cells, Fitted, Snapshot};
use extendr_api::prelude::*;

use crate::objects::{Fallible, named, of_json, outcome, text};

pub(crate) fn contents(fitted: &Fitted) -> Fallible<List> {
    let table = |name: &str| {
        let columns = fitted.table(name)?.into_iter().map(|(name, cells)| (name, column(cells)));
        Ok((name.to_owned(), named(columns).into()))
    };
    let tables = fitted.outcome().table_names().map(table).collect::<Fallible<Vec<_>>>()?;
    let Snapshot { files, folder } = fitted.snapshot()?;
    let files = files.into_iter().map(|(name, bytes)| (name, Raw::from_bytes(&bytes).into()));
    let folder = folder.map_or(().into(), |folder| Robj::from(text(&folder.to_string_lossy())));
    Ok(list!(
        tables = named(tables),
        details = of_json(&fitted.outcome().summary()),
        snapshot = list!(files = named(files), folder = folder)
    ))
}

fn column(cells: Cells) -> Robj {
    match cells {
        Cells::Texts(all) => all
            .iter()
            .map(|own| own.as_deref().map_or(Rstr::na(), text))
            .collect::<Strings>()
            .into(),
        Cells::Numbers(all) => {
            all.iter().map(|own| own.map_or(Rfloat::na(), Rfloat::from)).collect::<Doubles>().into()
        }
        Cells::Counts(all) => {
            all.iter().map(|&own| Rint::from(own as i32)).collect::<Integers>().into()
        }
    }
}

pub(crate) fn thawed(snapshot: &List) -> Fallible<Fitted> {
    let read = || {
        let parts: Vec<_> = snapshot.values().collect();
        let [files, folder] = &parts[..] else { return None };
        let file =
            |(name, bytes): (&str, Robj)| Some((name.to_owned(), bytes.as_raw_slice()?.to_vec()));
        let files = files.as_list()?.iter().map(file).collect::<Option<_>>()?;
        Some(Snapshot { files, folder: folder.as_str().map(Into::into) })
    };
    Fitted::thaw(read().ok_or_else(|| Error::refused("the fit's snapshot is damaged"))?)
}

#[extendr]
fn fit_load(folder: &str) -> List {
    outcome(|| contents(&Fitted::open(Path::new(folder))?))
}

#[extendr]
fn fit_save(snapshot: List, folder: &str, force: bool) -> List {
    outcome(|| thawed(&snapshot)?.save(Path::new(folder), force))
}

extendr_module! {
    mod fitted;
    fn fit_load;
    fn fit_save;
}
