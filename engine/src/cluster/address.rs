//! `HOST:PORT`.

use amcr_common::wording::{Setting, excerpt};

use crate::error::{Error, out_of_range};

pub(super) fn check_address(setting: Setting, address: &str) -> Result<(), Error> {
    match address.rsplit_once(':') {
        Some((host, port))
            if !host.is_empty() && !host.contains('/') && port.parse::<u16>().is_ok() =>
        {
            Ok(())
        }
        _ => {
            let given = format!("'{}'", excerpt(address));
            Err(out_of_range(setting, given, "a host and a port, such as node1:7070"))
        }
    }
}
