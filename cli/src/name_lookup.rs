//! Host names in a binary that has glibc linked into it.
//!
//! `nsswitch.conf` may name plug-ins, such as `myhostname` or `sss`. They are shared libraries,
//! which bring a second glibc into a static process and can crash it. So such a process uses only
//! the hosts file and DNS, which are built in, and leaves the plug-ins to the system's `getent`.

use std::ffi::CStr;
use std::fs;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::process::{Command, Stdio};

use amcr_engine::printable;
use tracing::{info, warn};

/// Keeps every look-up of this process away from plug-ins. Call it before any thread starts.
///
/// `address` is the command's `HOST:PORT`. If only a plug-in knows the host, it becomes a number.
pub(crate) fn avoid_plug_ins(address: Option<&mut String>) {
    let nsswitch = fs::read_to_string("/etc/nsswitch.conf").unwrap_or_default();
    let services = host_services(&nsswitch);
    restrict_hosts_to(built_in(&services));

    let Some(address) = address else { return };
    let Some((host, Ok(port))) = address.rsplit_once(':').map(|(host, port)| (host, port.parse()))
    else {
        return;
    };
    let has_plug_ins = services.iter().any(|service| !matches!(*service, "files" | "dns"));
    let is_localhost = host.eq_ignore_ascii_case("localhost");
    // A name that resolves stays a name, so that a worker follows a coordinator that moves.
    if !(has_plug_ins || is_localhost) || address.to_socket_addrs().is_ok() {
        return;
    }
    let (loopback, name) = (Ipv4Addr::LOCALHOST.into(), printable(host));
    match is_localhost.then_some(loopback).or_else(|| ask_getent(host)) {
        Some(ip) => {
            info!("{name} is in neither /etc/hosts nor DNS, and is taken to be {ip}");
            *address = SocketAddr::new(ip, port).to_string();
        }
        None => warn!(
            "found no address for {name} in /etc/hosts, in DNS or with `getent ahosts`; \
             if the name is right, give the machine's IP address in its place"
        ),
    }
}

/// The words of the `hosts:` line, without the actions in brackets.
fn host_services(nsswitch: &str) -> Vec<&str> {
    let mut lines = nsswitch.lines().filter_map(|line| line.split('#').next()?.split_once(':'));
    let (_, line) = lines.rfind(|(database, _)| database.trim() == "hosts").unwrap_or_default();
    let outside_brackets = line.split(['[', ']']).step_by(2);
    outside_brackets.flat_map(str::split_whitespace).collect()
}

/// The system's own choice if it has no plug-in. Otherwise both, as a plug-in may stand for either.
fn built_in(services: &[&str]) -> &'static CStr {
    match services {
        ["files"] => c"files",
        ["dns"] => c"dns",
        ["dns", "files"] => c"dns files",
        _ => c"files dns",
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "glibc has no other way to overrule nsswitch.conf")]
fn restrict_hosts_to(services: &'static CStr) {
    use std::ffi::{c_char, c_int};

    unsafe extern "C" {
        fn __nss_configure_lookup(database: *const c_char, services: *const c_char) -> c_int;
    }
    // SAFETY: The declaration is that of <nss.h>. Both strings end in a NUL, are only read, and
    // last for ever. No other thread exists yet, so no look-up is reading the list that it replaces.
    let status = unsafe { __nss_configure_lookup(c"hosts".as_ptr(), services.as_ptr()) };
    if status != 0 {
        warn!("cannot set up the look-up of host names; give IP addresses in their place");
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn restrict_hosts_to(_: &'static CStr) {}

fn ask_getent(host: &str) -> Option<IpAddr> {
    let mut getent = Command::new("getent");
    let output = getent.args(["--", "ahosts", host]).stdin(Stdio::null()).output().ok()?;
    preferred_address(&String::from_utf8_lossy(&output.stdout))
}

/// The first of IPv4 if there is one, since most coordinators listen on 0.0.0.0.
fn preferred_address(listing: &str) -> Option<IpAddr> {
    let addresses = listing.lines().filter_map(|line| line.split_whitespace().next()?.parse().ok());
    addresses.min_by_key(IpAddr::is_ipv6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_built_in_services_are_used_and_in_the_systems_order() {
        for (nsswitch, services) in [
            ("", c"files dns"),
            ("passwd: sss\nhosts: files # dns\n", c"files"),
            ("# hosts: files\n hosts :\tdns [ !UNAVAIL = return ] files\n", c"dns files"),
            ("hosts: myhostname files", c"files dns"),
            ("hosts: resolve [!UNAVAIL=return] sss", c"files dns"),
        ] {
            assert_eq!(built_in(&host_services(nsswitch)), services, "{nsswitch:?}");
        }
    }

    #[test]
    fn the_first_address_of_ipv4_is_preferred() {
        let listing = "::1   STREAM node\n::1   DGRAM\n127.0.0.2 STREAM\n127.0.0.3 STREAM\n";
        assert_eq!(preferred_address(listing), "127.0.0.2".parse().ok());
        assert_eq!(preferred_address("fe80::1%2 STREAM node\n::1 STREAM\n"), "::1".parse().ok());
        assert_eq!(preferred_address(""), None);
    }
}
