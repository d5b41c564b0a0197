//! The one secret of a job: a self-signed certificate and its private key.
//!
//! Both ends of a connection present that certificate and trust no other, so mutual TLS proves
//! that each holds the key.

use std::sync::Arc;

use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::{RootCertStore, ServerConfig};
use tonic::transport::{Certificate, ClientTlsConfig, Identity};

/// The first line of a key file, before its format's version.
const HEADING: &str = "amcr key, format ";
const FORMAT_VERSION: &str = "1";
/// Stands in for a host name, so that one key serves on any machine.
const SUBJECT: &str = "amcr";

/// Has no `Debug`, so that it cannot end up in a log.
pub struct Key {
    text: String,
    server: Arc<ServerConfig>,
}

#[derive(Debug, thiserror::Error)]
pub enum KeyError {
    #[error("it is not an amcr key")]
    NotAKey,
    #[error("it is from a newer version of amcr")]
    Newer,
    #[error("it is damaged")]
    Damaged,
    #[error("the system could not make a key: {0}")]
    Generate(#[from] rcgen::Error),
}

impl Key {
    pub fn generate() -> Result<Self, KeyError> {
        let made = rcgen::generate_simple_self_signed([SUBJECT.to_owned()])?;
        Self::parse(&format!(
            "{HEADING}{FORMAT_VERSION}\n{}{}",
            made.cert.pem(),
            made.signing_key.serialize_pem()
        ))
    }

    pub fn parse(text: &str) -> Result<Self, KeyError> {
        let text = text.trim_start_matches('\u{feff}').trim_start();
        match text.lines().next().and_then(|line| line.trim().strip_prefix(HEADING)) {
            None => Err(KeyError::NotAKey),
            Some(FORMAT_VERSION) => Ok(Self {
                server: server_config(text).ok_or(KeyError::Damaged)?,
                text: text.to_owned(),
            }),
            Some(_) => Err(KeyError::Newer),
        }
    }

    /// The contents of a key file.
    pub fn secret_text(&self) -> &str {
        &self.text
    }

    pub fn server_config(&self) -> Arc<ServerConfig> {
        Arc::clone(&self.server)
    }

    pub fn client_config(&self) -> ClientTlsConfig {
        ClientTlsConfig::new()
            .domain_name(SUBJECT)
            .ca_certificate(Certificate::from_pem(&self.text))
            .identity(Identity::from_pem(&self.text, &self.text))
    }
}

fn server_config(pem: &str) -> Option<Arc<ServerConfig>> {
    let certificate = CertificateDer::from_pem_slice(pem.as_bytes()).ok()?;
    let private_key = PrivateKeyDer::from_pem_slice(pem.as_bytes()).ok()?;
    let mut trusted = RootCertStore::empty();
    trusted.add(certificate.clone()).ok()?;
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but needs no C library")]
    let provider = Arc::new(ring::default_provider());
    let verifier =
        WebPkiClientVerifier::builder_with_provider(trusted.into(), Arc::clone(&provider))
            .build()
            .ok()?;
    let mut config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .ok()?
        .with_client_cert_verifier(verifier)
        .with_single_cert(vec![certificate], private_key)
        .ok()?;
    config.alpn_protocols = vec![b"h2".to_vec()];
    Some(Arc::new(config))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_opens_after_a_trip_through_windows() {
        let text = Key::generate().unwrap().text;
        assert!(Key::parse(&format!("\u{feff}{}", text.replace('\n', "\r\n"))).is_ok());
    }

    #[test]
    fn anything_else_is_refused_with_its_cause() {
        let (ours, other) = (Key::generate().unwrap().text, Key::generate().unwrap().text);
        let private_part = |text: &str| text.find("-----BEGIN PRIVATE").unwrap();
        let mismatched =
            format!("{}{}", &ours[..private_part(&ours)], &other[private_part(&other)..]);
        assert!(matches!(Key::parse("sample\tgene"), Err(KeyError::NotAKey)));
        assert!(matches!(Key::parse(&ours.replace("format 1", "format 2")), Err(KeyError::Newer)));
        assert!(matches!(Key::parse(&ours[..ours.len() - 60]), Err(KeyError::Damaged)));
        assert!(matches!(Key::parse(&mismatched), Err(KeyError::Damaged)));
    }
}
