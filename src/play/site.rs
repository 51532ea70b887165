//! Answers requests: with the page, or with the reply to one of its questions.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::{Request, Response};
use serde_json::json;

use super::api::Api;
use super::guard::{Guard, MOST_BODY_BYTES, Refusal, Route, TOO_LARGE, secret};
use crate::render::stage;
use crate::runtime::{Budget, Error};

/// How long a client may take over the headers of a request, or over its body. An idle connection ends after this too.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

const SCRIPT: &str = concat!(
    include_str!("page/basics.js"),
    include_str!("page/tree.js"),
    include_str!("page/surface.js"),
    include_str!("page/session.js"),
    include_str!("page/values.js"),
    include_str!("page/turns.js"),
    include_str!("page/editor.js"),
    include_str!("page/files.js"),
    include_str!("page/main.js"),
);

pub(super) struct Site {
    guard: Guard,
    api: Arc<Api>,
    budget: Budget,
    page: String,
    /// The Content Security Policy, which lets the page run only its own script and talk only to this server.
    policy: String,
}

/// Ends the work on a question when nobody waits for its answer any more.
struct Question(Budget);

impl Drop for Question {
    fn drop(&mut self) {
        self.0.interrupt();
    }
}

impl Site {
    pub(super) fn new(guard: Guard, api: Api, budget: Budget) -> Result<Self, Error> {
        let nonce = secret()?;
        let page = format!(
            include_str!("page/page.html"),
            nonce = nonce,
            style = include_str!("page/page.css"),
            stage = stage::SCRIPT,
            script = SCRIPT
        );
        let policy = format!(
            "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; \
             img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
        );
        Ok(Self { guard, api: api.into(), budget, page, policy })
    }

    /// A body that is sent in chunks states no length, so the limit is enforced here too.
    pub(super) async fn admit(
        &self,
        request: Request<Incoming>,
        peer: SocketAddr,
    ) -> Result<(Route, Bytes), Refusal> {
        let (head, body) = request.into_parts();
        let route = self.guard.admit(&head, peer)?;
        match tokio::time::timeout(PATIENCE, Limited::new(body, MOST_BODY_BYTES).collect()).await {
            Ok(Ok(body)) => Ok((route, body.to_bytes())),
            Ok(Err(error)) if error.is::<LengthLimitError>() => Err(TOO_LARGE),
            Ok(Err(_)) => Err(Refusal(400, "the request's body cannot be read")),
            Err(_) => Err(Refusal(408, "the request's body did not come in time")),
        }
    }

    pub(super) async fn respond(&self, admitted: Result<(Route, Bytes), Refusal>) -> Response<String> {
        let response = match admitted {
            Ok((Route::Page, _)) => Ok(self.response(200, "text/html", self.page.clone())),
            Ok((Route::Launch, _)) => {
                let mut response = self.response(303, "text/plain", String::new());
                response
                    .headers_mut()
                    .insert("Location", self.guard.address().parse().expect("the address is ASCII"));
                Ok(response)
            }
            Ok((route, body)) => self.answer(route, body).await,
            Err(refusal) => Err(refusal),
        };
        response.unwrap_or_else(|Refusal(status, reason)| self.response(status, "text/plain", reason.into()))
    }

    /// Each question has a thread and a budget of its own, so that none holds up another or ends it.
    async fn answer(&self, route: Route, body: Bytes) -> Result<Response<String>, Refusal> {
        let question = Question(self.budget.child());
        let budget = question.0.clone();
        let api = self.api.clone();
        let (sender, receiver) = tokio::sync::oneshot::channel();
        let work = move || {
            sender
                .send(if route == Route::Open { api.open(&body) } else { api.answer(&body, &budget) })
                .is_ok()
        };
        std::thread::Builder::new()
            .spawn(work)
            .map_err(|_| Refusal(503, "the server cannot start a thread"))?;
        Ok(match receiver.await.map_err(|_| Refusal(500, "the server failed on this question"))? {
            Ok(answer) => self.response(200, "application/json", answer.to_string()),
            Err(error) => {
                self.response(400, "application/json", json!({"error": error.to_string()}).to_string())
            }
        })
    }

    fn response(&self, status: u16, kind: &str, text: String) -> Response<String> {
        let builder = Response::builder()
            .status(status)
            .header("Content-Type", format!("{kind}; charset=utf-8"))
            .header("Content-Security-Policy", &self.policy)
            .header("X-Content-Type-Options", "nosniff")
            .header("Referrer-Policy", "same-origin")
            .header("Cache-Control", "no-store");
        builder.body(text).expect("the headers are ASCII")
    }
}
