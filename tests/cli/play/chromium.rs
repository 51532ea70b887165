//! Headless Chromium, driven over a pipe with its DevTools protocol, so that input is as real as a person's.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Chromium {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    sent: u64,
    /// The messages that were not replies.
    events: Vec<Value>,
    _profile: tempfile::TempDir,
}

impl Chromium {
    /// A window of this width, with a touch screen if it is narrow.
    pub fn open(address: &str, width: u32) -> Self {
        let profile = tempfile::tempdir().unwrap();
        let mut command = Command::new("sh");
        // The protocol is spoken on descriptors 3 and 4.
        command.args(["-c", r#"exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"]);
        command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
        command.args([
            "--disable-background-networking",
            "--disable-component-update",
            "--remote-debugging-pipe",
        ]);
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        // Chromium refuses to start as root with its sandbox.
        command.args((profile.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
        let mut process =
            command.arg("about:blank").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut browser =
            Self { process, replies, session: None, sent: 0, events: Vec::new(), _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let session =
            browser.call("Target.attachToTarget", json!({"targetId": target["targetId"], "flatten": true}));
        browser.session = Some(session["sessionId"].clone());
        for domain in ["Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let is_phone = width < 600;
        let screen = json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": is_phone});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.call("Emulation.setTouchEmulationEnabled", json!({"enabled": is_phone}));
        browser.call("Page.navigate", json!({"url": address}));
        browser.wait("document.querySelector('.piece')");
        browser
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut message = json!({"id": self.sent, "method": method, "params": params});
        self.session.iter().for_each(|session| message["sessionId"] = session.clone());
        write!(self.process.stdin.as_mut().unwrap(), "{message}\0").expect("chromium is on PATH");
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            let reply: Value =
                serde_json::from_slice(bytes.strip_suffix(&[0]).expect("chromium is on PATH")).unwrap();
            if reply["id"] == self.sent {
                assert!(reply["error"].is_null(), "{method}: {reply}");
                return reply["result"].clone();
            }
            self.events.push(reply);
        }
    }

    pub fn value(&mut self, expression: &str) -> Value {
        let result = self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        assert!(result["exceptionDetails"].is_null(), "{expression}: {result}");
        result["result"]["value"].clone()
    }

    pub fn text(&mut self, selector: &str) -> String {
        let text =
            self.value(&format!("(x => x.value || x.textContent)(document.querySelector({selector:?}))"));
        text.as_str().unwrap().into()
    }

    #[track_caller]
    pub fn wait(&mut self, condition: &str) {
        let start = Instant::now();
        while self.value(&format!("Boolean({condition})")) != true {
            assert!(
                start.elapsed() < PATIENCE,
                "never {condition}: {}",
                self.value("document.body.innerText")
            );
            std::thread::sleep(Duration::from_millis(40));
        }
    }

    /// The middle of an element, once there is one.
    #[track_caller]
    fn middle(&mut self, selector: &str) -> Value {
        self.wait(&format!("document.querySelector({selector:?})?.checkVisibility()"));
        self.value(&format!(
            "(x => (x.scrollIntoView({{block: 'nearest'}}), x = x.getBoundingClientRect(), \
             {{x: x.x + x.width / 2, y: x.y + x.height / 2}}))(document.querySelector({selector:?}))"
        ))
    }

    fn mouse(&mut self, kind: &str, at: &Value) {
        let event = json!({"type": kind, "x": at["x"], "y": at["y"], "button": "left", "clickCount": 1});
        self.call("Input.dispatchMouseEvent", event);
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let at = self.middle(selector);
        self.mouse("mousePressed", &at);
        self.mouse("mouseReleased", &at);
    }

    #[track_caller]
    pub fn drag(&mut self, from: &str, to: &str) {
        let (from, to) = (self.middle(from), self.middle(to));
        for (kind, at) in [("mousePressed", &from), ("mouseMoved", &to), ("mouseReleased", &to)] {
            self.mouse(kind, at);
        }
    }

    /// Puts a finger on the first element, slides it over the others, and lifts it.
    #[track_caller]
    pub fn touch(&mut self, selectors: &[&str]) {
        for (number, selector) in selectors.iter().enumerate() {
            let kind = if number == 0 { "touchStart" } else { "touchMove" };
            let at = self.middle(selector);
            self.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": [at]}));
        }
        self.call("Input.dispatchTouchEvent", json!({"type": "touchEnd", "touchPoints": []}));
    }

    pub fn press(&mut self, key: &str) {
        let text = if key == "Enter" { "\r" } else { "" };
        self.call("Input.dispatchKeyEvent", json!({"type": "keyDown", "key": key, "text": text}));
        self.call("Input.dispatchKeyEvent", json!({"type": "keyUp", "key": key}));
    }

    /// Asserts that no script failed, that the page broke no policy, and that it asked nothing of another address.
    pub fn assert_clean(&self, address: &str) {
        for event in &self.events {
            let url = event["params"]["request"]["url"].as_str().unwrap_or(address);
            assert!(url.starts_with(address) || url.starts_with("data:"), "{event}");
            assert!(
                event["method"] != "Runtime.exceptionThrown"
                    && event["params"]["entry"]["source"] != "security",
                "{event}"
            );
        }
    }
}

impl Drop for Chromium {
    /// Chromium ends when its pipe closes.
    fn drop(&mut self) {
        let _ = self.process.wait();
    }
}
