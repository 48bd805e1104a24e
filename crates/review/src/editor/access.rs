//! Access control: only the annotator's own page may use the server.

use std::net::IpAddr;

use axum::http::uri::Authority;
use axum::http::{HeaderMap, header};

/// 128 random bits in hexadecimal.
pub(super) fn random_token() -> Result<String, getrandom::Error> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

pub(super) struct AccessRules {
    /// The first segment of every path. It keeps out other users of the machine, and other sites.
    pub token: String,
    /// What `--host` named, and the address that was bound for it.
    pub host: String,
    pub address: IpAddr,
}

impl AccessRules {
    /// Checks a request. The error is the message for the client.
    pub fn check(&self, path: &str, headers: &HeaderMap) -> Result<(), &'static str> {
        let host = headers.get(header::HOST).and_then(|own| own.to_str().ok());
        let Some(host) = host.filter(|host| self.is_own_host(host)) else {
            return Err("The Host header does not name this server.");
        };
        let mut origins = headers.get_all(header::ORIGIN).iter();
        if origins.any(|origin| *origin != format!("http://{host}")) {
            return Err("Requests from other sites are refused.");
        }
        if !self.is_token(path.split('/').nth(1).unwrap_or_default()) {
            return Err(
                "Open the whole address that `flexia review` printed. It changes on each run.",
            );
        }
        Ok(())
    }

    /// Any other host name could belong to a site that uses DNS rebinding. The port is not checked,
    /// since a tunnel may change it.
    fn is_own_host(&self, host: &str) -> bool {
        let Some(authority) = host
            .parse::<Authority>()
            .ok()
            .filter(|_| !host.contains('@'))
        else {
            return false;
        };
        let name = authority.host().trim_matches(['[', ']']);
        match name.parse::<IpAddr>() {
            Ok(ip) => ip.is_loopback() || ip == self.address || self.address.is_unspecified(),
            Err(_) => {
                name.eq_ignore_ascii_case("localhost") || name.eq_ignore_ascii_case(&self.host)
            }
        }
    }

    /// Compares in constant time, so that timing does not reveal how much of the token is right.
    fn is_token(&self, text: &str) -> bool {
        let pairs = text.bytes().zip(self.token.bytes());
        text.len() == self.token.len() && pairs.fold(0, |bits, (a, b)| bits | (a ^ b)) == 0
    }
}
