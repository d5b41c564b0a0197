//! Messages to bytes and back. Whatever is decoded is also checked.

use std::env::consts::{ARCH, OS};
use std::sync::LazyLock;

use amcr_common::arithmetic::signature;
use amcr_common::sharding::Shard;
use prost::Message;

use super::error::ProtocolError::{self, Malformed};
use super::error::{PROTOCOL_VERSION, RELEASE};
use super::wire::{self, order, report};
use crate::messages::{Assignment, BroadcastId, DataId, Hello, Order, Report, Ticket};

const LONGEST_TEXT: usize = 500;
const MOST_THREADS: u32 = 4096;

static ARITHMETIC: LazyLock<u64> = LazyLock::new(signature);

fn platform() -> String {
    format!("{ARCH} {OS}")
}

impl Order {
    pub fn encode(self) -> Vec<u8> {
        let kind = match self {
            Self::Solve(Assignment { ticket, broadcast, shard }) => {
                order::Kind::Shard(wire::Shard {
                    ticket: Some(ticket.into()),
                    broadcast: Some(broadcast.into()),
                    stage: shard.stage,
                    first_response: shard.responses.start as u32,
                    response_count: shard.responses.len() as u32,
                    request: shard.request,
                })
            }
            Self::Finished => order::Kind::Finished(wire::Empty {}),
            Self::Abandoned(reason) => order::Kind::Abandoned(reason),
        };
        wire::Order { kind: Some(kind) }.encode_to_vec()
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, ProtocolError> {
        Ok(match required(wire::Order::decode(bytes)?.kind)? {
            order::Kind::Shard(shard) => {
                let first = shard.first_response as usize;
                Self::Solve(Assignment {
                    ticket: required(shard.ticket)?.into(),
                    broadcast: required(shard.broadcast)?.try_into()?,
                    shard: Shard {
                        stage: shard.stage,
                        responses: first..first + shard.response_count as usize,
                        request: shard.request,
                    },
                })
            }
            order::Kind::Finished(_) => Self::Finished,
            order::Kind::Abandoned(reason) => Self::Abandoned(printable(&reason)),
        })
    }
}

impl Hello {
    pub fn encode(self) -> Vec<u8> {
        let threads = self.threads.min(MOST_THREADS as usize) as u32;
        let hello = wire::Hello {
            protocol: PROTOCOL_VERSION,
            release: RELEASE.to_owned(),
            platform: platform(),
            arithmetic: *ARITHMETIC,
            name: self.name,
            threads,
        };
        wire::Report { kind: Some(report::Kind::Hello(hello)) }.encode_to_vec()
    }

    /// With whether the worker rounds as this machine does. One of another platform must. Releases
    /// have taken any of the same platform, such as a processor without a fused multiply-add.
    pub fn decode(bytes: &[u8]) -> Result<(Self, bool), ProtocolError> {
        let Some(report::Kind::Hello(hello)) = wire::Report::decode(bytes)?.kind else {
            return Err(Malformed("the first message is not a hello"));
        };
        if hello.protocol != PROTOCOL_VERSION || hello.release != RELEASE {
            return Err(ProtocolError::Version {
                release: printable(&hello.release),
                protocol: hello.protocol,
            });
        }
        let rounds_alike = hello.arithmetic == *ARITHMETIC;
        if !rounds_alike && hello.platform != platform() {
            let worker = printable(&hello.platform);
            return Err(ProtocolError::Arithmetic { worker, coordinator: platform() });
        }
        let threads = hello.threads.clamp(1, MOST_THREADS) as usize;
        Ok((Self { name: printable(&hello.name), threads }, rounds_alike))
    }
}

impl Report {
    pub fn encode(self) -> Vec<u8> {
        let kind = match self {
            Self::Heartbeat => report::Kind::Heartbeat(wire::Empty {}),
            Self::Leaving => report::Kind::Leaving(wire::Empty {}),
            Self::Failed { ticket, reason } => {
                report::Kind::Failed(wire::Failed { ticket: Some(ticket.into()), reason })
            }
            Self::Solved { ticket, answer, seconds } => {
                report::Kind::Solved(wire::Solved { ticket: Some(ticket.into()), seconds, answer })
            }
        };
        wire::Report { kind: Some(kind) }.encode_to_vec()
    }

    /// The coordinator still has to see whether an answer fits its shard.
    pub fn decode(bytes: &[u8]) -> Result<Self, ProtocolError> {
        Ok(match required(wire::Report::decode(bytes)?.kind)? {
            report::Kind::Hello(_) => return Err(Malformed("a second hello")),
            report::Kind::Heartbeat(_) => Self::Heartbeat,
            report::Kind::Leaving(_) => Self::Leaving,
            report::Kind::Failed(failed) => Self::Failed {
                ticket: required(failed.ticket)?.into(),
                reason: printable(&failed.reason),
            },
            report::Kind::Solved(solved) => Self::Solved {
                ticket: required(solved.ticket)?.into(),
                seconds: Some(solved.seconds)
                    .filter(|seconds| (0.0..1e9).contains(seconds))
                    .ok_or(Malformed("no such duration"))?,
                answer: solved.answer,
            },
        })
    }
}

fn required<T>(field: Option<T>) -> Result<T, ProtocolError> {
    field.ok_or(Malformed("a field is missing"))
}

/// A peer's text ends up in logs, where it must not pass for more lines.
fn printable(text: &str) -> String {
    text.chars().take(LONGEST_TEXT).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

impl From<Ticket> for wire::Ticket {
    fn from(Ticket { task, block }: Ticket) -> Self {
        Self { task, block }
    }
}

impl From<wire::Ticket> for Ticket {
    fn from(wire::Ticket { task, block }: wire::Ticket) -> Self {
        Self { task, block }
    }
}

impl From<BroadcastId> for wire::BroadcastId {
    fn from(BroadcastId { data, beta }: BroadcastId) -> Self {
        let DataId { digest, samples, held_out, p, q, n } = data;
        Self {
            data_digest: digest.to_vec(),
            samples,
            held_out,
            p,
            q,
            n,
            beta_digest: beta.to_vec(),
        }
    }
}

impl TryFrom<wire::BroadcastId> for BroadcastId {
    type Error = ProtocolError;

    fn try_from(id: wire::BroadcastId) -> Result<Self, ProtocolError> {
        let digest = |bytes: Vec<u8>| {
            bytes.try_into().map_err(|_| Malformed("a digest has the wrong length"))
        };
        let wire::BroadcastId { data_digest, samples, held_out, p, q, n, beta_digest } = id;
        if p == 0 || q == 0 || p.checked_add(q).is_none() || !(1..=samples).contains(&n) {
            return Err(Malformed("no data has that shape"));
        }
        Ok(Self {
            data: DataId { digest: digest(data_digest)?, samples, held_out, p, q, n },
            beta: digest(beta_digest)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved() -> Report {
        let answer = vec![0, 1, 255];
        Report::Solved { ticket: Ticket { task: 2, block: 5 }, answer, seconds: 0.25 }
    }

    #[test]
    fn reports_arrive_exactly_as_sent() {
        let failed = Report::Failed { ticket: Ticket { task: 0, block: 0 }, reason: "why".into() };
        for report in [solved(), failed, Report::Heartbeat, Report::Leaving] {
            assert_eq!(Report::decode(&report.clone().encode()), Ok(report));
        }
    }

    #[test]
    fn a_report_cut_short_is_refused() {
        let bytes = solved().encode();
        assert!((0..bytes.len()).all(|length| Report::decode(&bytes[..length]).is_err()));
    }

    #[test]
    fn a_hello_from_another_protocol_or_release_is_refused() {
        for (protocol, release) in [(PROTOCOL_VERSION + 1, RELEASE), (PROTOCOL_VERSION, "0.0.1")] {
            let hello = wire::Hello { protocol, release: release.into(), ..Default::default() };
            let bytes = wire::Report { kind: Some(report::Kind::Hello(hello)) }.encode_to_vec();
            let refusal = ProtocolError::Version { release: release.into(), protocol };
            assert_eq!(Hello::decode(&bytes), Err(refusal));
        }
    }

    #[test]
    fn a_name_cannot_forge_a_line_of_the_log() {
        let hello = Hello { name: "a\nb\x1b[2J".into(), threads: 0 };
        assert_eq!(
            Hello::decode(&hello.encode()),
            Ok((Hello { name: "a b [2J".into(), threads: 1 }, true))
        );
    }

    #[test]
    fn a_worker_of_another_platform_is_refused_only_if_it_rounds_differently() {
        let rounds_alike = |platform: String, arithmetic| {
            let (protocol, release) = (PROTOCOL_VERSION, RELEASE.to_owned());
            let hello =
                wire::Hello { protocol, release, platform, arithmetic, ..Default::default() };
            let bytes = wire::Report { kind: Some(report::Kind::Hello(hello)) }.encode_to_vec();
            Hello::decode(&bytes).map(|(_, rounds_alike)| rounds_alike)
        };
        assert_eq!(rounds_alike("other".into(), signature()), Ok(true));
        assert_eq!(rounds_alike(platform(), !signature()), Ok(false));
        let refusal = rounds_alike("other".into(), !signature()).unwrap_err().to_string();
        assert!(refusal.contains("(other) rounds") && refusal.contains(ARCH), "{refusal}");
    }
}
