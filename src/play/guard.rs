//! Decides which requests are answered.
//!
//! Any program on the machine, and any page in its browser, can send requests to a port on loopback. The token keeps
//! out those that have not seen the printed address. The check of `Host` keeps out a site that points its own name at
//! loopback, and that of `Origin` a page from another site.

use tiny_http::{Method, Request};

use crate::runtime::Error;

pub(super) const MOST_BODY_BYTES: usize = 1 << 20;

/// Browsers send every cookie that any server on this machine has set, so this is generous.
const MOST_HEAD_BYTES: usize = 64 << 10;

/// A status, and the reason in words.
pub(super) struct Refusal(pub(super) u16, pub(super) &'static str);

pub(super) const TOO_LARGE: Refusal = Refusal(413, "the request is too large");

/// All that is served.
pub(super) enum Route {
    Page,
    Api,
}

#[derive(Debug)]
pub(super) struct Guard {
    port: u16,
    token: String,
}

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
        Ok(Self { port, token: secret()? })
    }

    pub(super) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    pub(super) fn admit(&self, request: &Request) -> Result<Route, Refusal> {
        let values = |name: &'static str| {
            request
                .headers()
                .iter()
                .filter(move |header| header.field.equiv(name))
                .map(|header| header.value.as_str())
        };
        let sizes =
            request.headers().iter().map(|header| header.field.as_str().len() + header.value.len() + 4);
        if request.url().len() + sizes.sum::<usize>() > MOST_HEAD_BYTES {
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
        let path = request.url().split('?').next().unwrap_or_default();
        let mut segments = path.splitn(3, '/').skip(1);
        if !self.is_token(segments.next().unwrap_or_default()) {
            return Err(Refusal(403, "open the whole address that `pushfight play` printed"));
        }
        if request.body_length().is_some_and(|length| length > MOST_BODY_BYTES) {
            return Err(TOO_LARGE);
        }
        match (segments.next().unwrap_or_default(), request.method()) {
            ("", Method::Get | Method::Head) => Ok(Route::Page),
            ("api", Method::Post) => Ok(Route::Api),
            ("" | "api", _) => Err(Refusal(405, "the method is not allowed")),
            _ => Err(Refusal(404, "there is no such page")),
        }
    }

    /// Whether a host, with its port, is this server.
    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }

    /// Compares in a time that does not depend on where a guess first goes wrong, so that timing reveals nothing.
    fn is_token(&self, guess: &str) -> bool {
        let differences =
            guess.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| std::hint::black_box(all | a ^ b));
        guess.len() == self.token.len() && differences == 0
    }
}
