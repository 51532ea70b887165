//! Listens, and answers each request on a thread of its own, so that thinking holds up nothing else.

use std::io::{self, Cursor, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use tiny_http::{Header, Request, Response};

use super::adviser::Adviser;
use super::api::Api;
use super::game::check_size;
use super::guard::{Guard, MOST_BODY_BYTES, Refusal, Route, TOO_LARGE, secret};
use crate::direct::tablebase::Table;
use crate::engine::analyse::saved_turns;
use crate::format::Instance;
use crate::runtime::{Budget, Error};

/// How often the server checks whether it should stop.
const POLL: Duration = Duration::from_millis(100);

const THINKING_TIME: Duration = Duration::from_secs(3);

/// To skip the body of a refused request, tiny_http allocates one buffer of the length that the request claims. If that
/// length is above this limit, the connection is abandoned instead.
const MOST_SKIPPED_BYTES: usize = 64 << 20;

/// The server of the page. It listens on loopback alone, and serves no file from disk.
pub struct PlayServer {
    http: tiny_http::Server,
    guard: Guard,
    first: Instance,
    table: Option<Table>,
    thinking_time: Duration,
}

struct Site {
    guard: Guard,
    api: Api,
    page: String,
    /// The Content Security Policy, which lets the page run only its own script and talk only to this server.
    policy: String,
}

impl PlayServer {
    /// Listens on this port, or on any free one for 0. The page opens on this position, and the game saved in it.
    pub fn listen(first: Instance, port: u16) -> Result<Self, Error> {
        check_size(&first.position)?;
        first.play(&saved_turns(&first)?)?;
        let failed = |source| Error::Io { action: format!("listen on port {port}"), source };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let guard = Guard::new(listener.local_addr().map_err(failed)?.port())?;
        let http = tiny_http::Server::from_listener(listener, None)
            .map_err(|error| failed(io::Error::other(error)))?;
        Ok(Self { http, guard, first, table: None, thinking_time: THINKING_TIME })
    }

    /// Takes exact values from this table, which must cover the first position. It is not used for other games.
    pub fn table(self, table: Table) -> Result<Self, Error> {
        table.covers(&self.first.position, self.first.move_limit())?;
        Ok(self.table_where_it_suits(table))
    }

    /// Takes exact values from this table in any game that it covers.
    pub fn table_where_it_suits(self, table: Table) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Lets the engine think this long about a turn, in place of 3 s. Values and reviews get ten times as long.
    pub fn thinking_time(self, thinking_time: Duration) -> Self {
        Self { thinking_time, ..self }
    }

    /// The address of the page. It holds the token, without which nothing is served.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// Serves until the budget is interrupted or its time is up. Its threads and memory are the engine's.
    pub fn run(self, budget: &Budget) -> Result<(), Error> {
        let Self { http, guard, first, table, thinking_time } = self;
        let nonce = secret()?;
        let engine = budget.child();
        let page = format!(
            include_str!("page/page.html"),
            nonce = nonce,
            style = include_str!("page/page.css"),
            script = concat!(
                include_str!("page/board.js"),
                include_str!("page/game.js"),
                include_str!("page/advice.js"),
                include_str!("page/setup.js"),
                include_str!("page/controls.js"),
            ),
        );
        let policy = format!(
            "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; \
             img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
        );
        let api = Api { first, adviser: Adviser::new(table, thinking_time, engine.clone()) };
        let site = Arc::new(Site { guard, api, page, policy });
        let mut outcome = Ok(());
        while outcome.is_ok() && !budget.is_interrupted() && budget.time_left() != Some(Duration::ZERO) {
            outcome = http.recv_timeout(POLL).map(|request| {
                let site = site.clone();
                // Without a thread the request is dropped, which answers it with an error.
                request.map(|request| std::thread::Builder::new().spawn(move || site.serve(request)));
            });
        }
        engine.interrupt();
        outcome.map_err(|source| Error::Io { action: "accept a connection".into(), source })
    }
}

impl Site {
    fn serve(&self, mut request: Request) {
        let response = match self.guard.admit(&request) {
            Ok(Route::Page) => Ok(self.response(200, "text/html", self.page.clone())),
            Ok(Route::Api) => body(&mut request).map(|body| match self.api.answer(&body) {
                Ok(answer) => self.response(200, "application/json", answer.to_string()),
                Err(error) => {
                    self.response(400, "application/json", json!({"error": error.to_string()}).to_string())
                }
            }),
            Err(refusal) => Err(refusal),
        };
        let response = response
            .unwrap_or_else(|Refusal(status, reason)| self.response(status, "text/plain", reason.into()));
        if request.body_length().is_some_and(|length| length > MOST_SKIPPED_BYTES) {
            std::mem::forget(request.upgrade("HTTP/1.1", response));
        } else {
            // A client that has gone needs no answer.
            let _ = request.respond(response);
        }
    }

    fn response(&self, status: u16, kind: &str, text: String) -> Response<Cursor<Vec<u8>>> {
        let headers = [
            ("Content-Type", &format!("{kind}; charset=utf-8")[..]),
            ("Content-Security-Policy", &self.policy),
            ("X-Content-Type-Options", "nosniff"),
            ("Referrer-Policy", "same-origin"),
            ("Cache-Control", "no-store"),
        ]
        .map(|(name, value)| Header::from_bytes(name, value).expect("the headers are ASCII"));
        let response = Response::from_data(text).with_status_code(status).with_chunked_threshold(usize::MAX);
        headers.into_iter().fold(response, Response::with_header)
    }
}

/// Reads a request's body. One that is sent in chunks states no length, so the limit is enforced here too.
fn body(request: &mut Request) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    match request.as_reader().take(MOST_BODY_BYTES as u64 + 1).read_to_end(&mut bytes) {
        Ok(..=MOST_BODY_BYTES) => Ok(bytes),
        Ok(_) => Err(TOO_LARGE),
        Err(_) => Err(Refusal(400, "the request's body cannot be read")),
    }
}
