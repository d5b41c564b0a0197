//! Only holders of the key get into a job, and only with the same version.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::pin::Pin;

use amcr_proto::wire::coordinator_server::{self, CoordinatorServer};
use amcr_proto::wire::{self, FetchRequest, Frame};
use amcr_proto::{Key, Order, Report, frames};
use prost::Message;
use tokio_stream::Stream;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Certificate, ClientTlsConfig, Identity, Server, ServerTlsConfig};
use tonic::{Code, Request, Response, Status, Streaming};

use crate::job::Job;
use crate::peer::{Peer, connect, runtime};
use crate::support::{Sandbox, assert_mentions};

fn identity(key: &Key) -> Identity {
    Identity::from_pem(key.secret_text(), key.secret_text())
}

#[test]
fn a_key_is_private_and_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.succeed("keygen job.key");
    let key = sandbox.read("job.key");
    assert_eq!(sandbox.path("job.key").metadata().unwrap().mode() & 0o777, 0o600);
    assert_mentions(&sandbox.refuse("keygen job.key"), &["already exists"]);
    assert_eq!(sandbox.read("job.key"), key);
}

#[test]
fn a_key_that_all_may_read_gets_a_warning_and_no_log_shows_it() {
    let job = Job::new();
    std::fs::set_permissions(job.sandbox.path("job.key"), PermissionsExt::from_mode(0o644))
        .unwrap();
    let (mut fit, address) = job.listen("out", "--workers 1");
    fit.wait_for("chmod 600");
    let shown =
        format!("{address} {:?} {}", fit.exits_with(0), job.sandbox.read("out/summary.json"));
    let key = job.sandbox.read("job.key");
    assert!(key.lines().filter(|line| line.len() == 64).all(|line| !shown.contains(line)));
}

/// Without a refusal, the worker would go on trying for longer than a test may take.
#[test]
fn a_worker_with_another_key_is_refused_at_once() {
    let job = Job::new();
    job.sandbox.succeed("keygen other.key");
    let (mut fit, address) = job.listen("out", "");
    let error = job.start_worker(&address, "--key other.key --wait 3600").fails_with(1);
    assert_mentions(&error, &["refused", "same key", "--key"]);
    fit.wait_for("refused a peer");
    job.worker(&address).exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn the_data_goes_to_no_client_without_the_key() {
    let job = Job::new();
    let (_fit, address) = job.listen("out", "");
    let mut member = Peer::join(&address, &job.key(), 1);
    let request =
        FetchRequest { digests: vec![member.next_assignment().broadcast.data.digest.to_vec()] };
    let gets_data = |tls| {
        let fetch = async { connect(&address, tls).await?.fetch(request.clone()).await };
        runtime().block_on(fetch).is_ok()
    };
    // The coordinator shows its certificate to whoever asks.
    let trusting = ClientTlsConfig::new()
        .domain_name("amcr")
        .ca_certificate(Certificate::from_pem(job.key().secret_text()));
    assert!(gets_data(Some(trusting.clone().identity(identity(&job.key())))));
    assert!(!gets_data(Some(trusting.clone().identity(identity(&Key::generate().unwrap())))));
    assert!(!gets_data(Some(trusting)));
    assert!(!gets_data(None));
}

#[test]
fn a_coordinator_refuses_another_protocol() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "");
    let hello = wire::Hello { protocol: 999, ..Default::default() };
    let hello = wire::Report { kind: Some(wire::report::Kind::Hello(hello)) }.encode_to_vec();
    let refusal = Peer::greet(&address, &job.key(), hello).err().unwrap();
    assert_eq!(refusal.code(), Code::FailedPrecondition);
    assert_mentions(refusal.message(), &["protocol 999", env!("CARGO_PKG_VERSION")]);
    fit.wait_for("refused a worker");
}

#[test]
fn a_report_without_end_costs_its_sender_the_connection() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "");
    let mut peer = Peer::join(&address, &job.key(), 1);
    let ticket = peer.next_assignment().ticket;
    peer.send(Report::Failed { ticket, reason: "x".repeat(257 << 20) }.encode());
    assert_mentions(fit.wait_for("a worker left")["cause"].as_str().unwrap(), &["too long"]);
}

/// A coordinator that gives every worker this order, or this refusal, and zeros as any broadcast.
struct Fake(Result<Order, Status>);

type Frames = Pin<Box<dyn Stream<Item = Result<Frame, Status>> + Send>>;

fn reply(message: Vec<u8>) -> Result<Response<Frames>, Status> {
    Ok(Response::new(Box::pin(tokio_stream::iter(frames(message).map(Ok)))))
}

#[tonic::async_trait]
impl coordinator_server::Coordinator for Fake {
    type WorkStream = Frames;
    type FetchStream = Frames;

    async fn work(&self, _: Request<Streaming<Frame>>) -> Result<Response<Frames>, Status> {
        reply(self.0.clone()?.encode())
    }

    async fn fetch(&self, _: Request<FetchRequest>) -> Result<Response<Frames>, Status> {
        reply(vec![0; 1000])
    }
}

/// What a real worker says as it exits.
fn error_of_worker_with(fake: Fake, job: &Job) -> String {
    let runtime = runtime();
    let _context = runtime.enter();
    let socket = TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap();
    let address = socket.local_addr().unwrap().to_string();
    let tls = ServerTlsConfig::new().identity(identity(&job.key()));
    let server = Server::builder().tls_config(tls).unwrap();
    runtime.spawn(server.serve_with_incoming(CoordinatorServer::new(fake), socket));
    job.start_worker(&address, "--key job.key --wait 3600").fails_with(1)
}

#[test]
fn a_worker_that_is_refused_for_its_version_exits_at_once() {
    let job = Job::new();
    for refusal in [Status::failed_precondition("another protocol"), Status::unimplemented("")] {
        let error = error_of_worker_with(Fake(Err(refusal)), &job);
        assert_mentions(&error, &["refused", "another protocol", "one version of amcr"]);
    }
}

#[test]
fn a_worker_solves_nothing_on_data_that_fails_its_digest() {
    let job = Job::new();
    let (_fit, address) = job.listen("out", "");
    let order = Order::Solve(Peer::join(&address, &job.key(), 1).next_assignment());
    assert_mentions(&error_of_worker_with(Fake(Ok(order)), &job), &["does not match its digest"]);
}
