//! Where the console listens, and for whom.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::{fmt, io};

const TOKEN_LENGTHS: std::ops::RangeInclusive<usize> = 16..=256;

/// Where the console listens, and for whom.
#[derive(Clone)]
#[non_exhaustive]
pub struct ServerSettings {
    /// Loopback port 8080 by default. Port 0 takes any free one.
    pub address: SocketAddr,
    /// The secret that every request for the mission must carry. Needed off loopback.
    pub token: Option<String>,
    /// Names by which browsers may reach this machine, besides `localhost` and its addresses.
    pub hosts: Vec<String>,
}

/// Why the console does not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServerError {
    /// It would be open to the network without a token.
    #[error(
        "{0} is not a loopback address, so the console needs a token (`openssl rand -hex 16` makes one)"
    )]
    TokenNeeded(SocketAddr),
    /// The token could be guessed, or would not survive in a link.
    #[error("the token must be 16 to 256 letters, digits, or any of - . _ ~")]
    UnfitToken,
    /// A listed host could never match, since it is more than a name.
    #[error("the host {0:?} must be a bare name, with no scheme, port or wildcard")]
    UnfitHost(String),
    /// The address is taken, or is not this machine's.
    #[error("cannot listen on {0}: {1}")]
    CannotListen(SocketAddr, io::Error),
}

impl Default for ServerSettings {
    fn default() -> Self {
        Self { address: (Ipv4Addr::LOCALHOST, 8080).into(), token: None, hosts: Vec::new() }
    }
}

/// Leaves the token out of logs.
impl fmt::Debug for ServerSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerSettings")
            .field("address", &self.address)
            .field("hosts", &self.hosts)
            .finish_non_exhaustive()
    }
}

impl ServerSettings {
    /// Checks the hosts and the token, and that there is one where it is needed.
    pub fn validate(&self) -> Result<(), ServerError> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._~".contains(c);
        let is_fit = |host: &&String| host.chars().all(is_plain) || host.parse::<IpAddr>().is_ok();
        if let Some(host) = self.hosts.iter().find(|host| !is_fit(host)) {
            return Err(ServerError::UnfitHost(host.clone()));
        }
        match &self.token {
            None if self.address.ip().is_loopback() => Ok(()),
            None => Err(ServerError::TokenNeeded(self.address)),
            Some(token) if TOKEN_LENGTHS.contains(&token.len()) && token.chars().all(is_plain) => {
                Ok(())
            }
            Some(_) => Err(ServerError::UnfitToken),
        }
    }
}
