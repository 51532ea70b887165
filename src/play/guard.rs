//! Decides which requests are answered.
//!
//! Any program on the machine, and any page in its browser, can send requests to a port on loopback. The token keeps
//! out those that have not seen the printed address. The check of `Host` keeps out a site that points its own name at
//! loopback, and that of `Origin` a page from another site.

use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hyper::Method;
use hyper::http::request::Parts;

use crate::runtime::Error;

pub(super) const MOST_BODY_BYTES: usize = 1 << 20;

/// Browsers send every cookie that any server on this machine has set, so this is generous.
pub(super) const MOST_HEAD_BYTES: usize = 64 << 10;

/// A status, and the reason in words.
pub(super) struct Refusal(pub(super) u16, pub(super) &'static str);

pub(super) const TOO_LARGE: Refusal = Refusal(413, "the request is too large");

/// All that is served.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Page,
    /// A question in JSON.
    Api,
    /// The bytes of a file to open.
    Open,
    /// The way to the page from the launch address.
    Launch,
}

#[derive(Debug)]
pub(super) struct Guard {
    port: u16,
    token: String,
    /// The secret of the launch address, and whether it has been used.
    ticket: String,
    has_launched: AtomicBool,
}

/// The system's list of connections, on Linux.
const CONNECTIONS: &str = "/proc/net/tcp";

/// 128 random bits, in hexadecimal.
pub(super) fn secret() -> Result<String, Error> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| Error::Io {
        action: "get random bytes".into(),
        source: std::io::Error::other(error.to_string()),
    })?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

impl Guard {
    pub(super) fn new(port: u16) -> Result<Self, Error> {
        Ok(Self { port, token: secret()?, ticket: secret()?, has_launched: false.into() })
    }

    pub(super) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    pub(super) fn launch_address(&self) -> Option<String> {
        let own = self.owner_of(self.port, 0);
        own.map(|_| format!("http://127.0.0.1:{}/{}/", self.port, self.ticket))
    }

    /// The user who has the socket from one port of loopback to another. A socket that listens goes to port 0.
    fn owner_of(&self, from: u16, to: u16) -> Option<String> {
        let loopback = u32::from_ne_bytes([127, 0, 0, 1]);
        let ends = [
            format!("{loopback:08X}:{from:04X}"),
            format!("{:08X}:{to:04X}", if to == 0 { 0 } else { loopback }),
        ];
        let list = std::fs::read_to_string(CONNECTIONS).ok()?;
        let mut rows = list.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        // A socket that has been closed has no inode, and is listed as the root user's.
        rows.find(|row| row.len() > 9 && row[1..3] == ends && row[9] != "0").map(|row| row[7].into())
    }

    fn may_launch(&self, guess: &str, peer: SocketAddr) -> bool {
        is_secret(guess, &self.ticket)
            && self
                .owner_of(peer.port(), self.port)
                .is_some_and(|user| Some(user) == self.owner_of(self.port, 0))
            && !self.has_launched.swap(true, Relaxed)
    }

    pub(super) fn admit(&self, request: &Parts, peer: SocketAddr) -> Result<Route, Refusal> {
        let values =
            |name| request.headers.get_all(name).iter().map(|value| value.to_str().unwrap_or_default());
        let sizes = request.headers.iter().map(|(name, value)| name.as_str().len() + value.len() + 4);
        if request.uri.path().len() + sizes.sum::<usize>() > MOST_HEAD_BYTES {
            return Err(Refusal(431, "the request's headers are too large"));
        }
        if values("Host").count() != 1 || !values("Host").all(|host| self.is_own(host)) {
            return Err(Refusal(403, "the request is for another host"));
        }
        if !values("Origin")
            .all(|origin| origin.strip_prefix("http://").is_some_and(|host| self.is_own(host)))
        {
            return Err(Refusal(403, "the request comes from another site"));
        }
        let mut segments = request.uri.path().splitn(3, '/').skip(1);
        let guess = segments.next().unwrap_or_default();
        if request.method == Method::GET && self.may_launch(guess, peer) {
            return Ok(Route::Launch);
        }
        if !is_secret(guess, &self.token) {
            return Err(Refusal(403, "open the whole address that `pushfight play` printed"));
        }
        if values("Content-Length")
            .any(|length| !length.parse().is_ok_and(|length: usize| length <= MOST_BODY_BYTES))
        {
            return Err(TOO_LARGE);
        }
        match (segments.next().unwrap_or_default(), &request.method) {
            ("", &Method::GET | &Method::HEAD) => Ok(Route::Page),
            ("api", &Method::POST) => Ok(Route::Api),
            ("open", &Method::POST) => Ok(Route::Open),
            ("" | "api" | "open", _) => Err(Refusal(405, "the method is not allowed")),
            _ => Err(Refusal(404, "there is no such page")),
        }
    }

    /// Whether a host, with its port, is this server.
    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }
}

/// Compares in a time that does not depend on where a guess first goes wrong, so that timing reveals nothing.
fn is_secret(guess: &str, secret: &str) -> bool {
    let differences =
        guess.bytes().zip(secret.bytes()).fold(0, |all, (a, b)| std::hint::black_box(all | a ^ b));
    guess.len() == secret.len() && differences == 0
}
