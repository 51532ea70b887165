//! Headless Chromium and Firefox, driven by WebDriver's commands, so that input is as real as a person's. Chromium takes
//! them through chromedriver, and Firefox through its own Marionette port.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(90);

pub const ENTER: char = '\u{e007}';
pub const ESCAPE: char = '\u{e00c}';
pub const RIGHT: char = '\u{e014}';
const CONTROL: char = '\u{e009}';

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Make {
    Chromium,
    Firefox,
}

enum Link {
    Chromedriver { port: u16, session: String },
    Marionette(BufReader<TcpStream>),
}

pub struct Browser {
    process: Child,
    link: Link,
    _profile: tempfile::TempDir,
}

fn eventually<T>(what: impl std::fmt::Display, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "never {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

fn read_packet(stream: &mut BufReader<TcpStream>) -> Value {
    let mut length = Vec::new();
    stream.read_until(b':', &mut length).unwrap();
    let mut packet = vec![0; String::from_utf8(length).unwrap().trim_end_matches(':').parse().unwrap()];
    stream.read_exact(&mut packet).unwrap();
    serde_json::from_slice(&packet).unwrap()
}

impl Browser {
    /// A window of this width. A narrow one is a phone's, though Firefox has a least width of its own.
    pub fn open(make: Make, address: &str, width: u32) -> Self {
        let profile = tempfile::tempdir().unwrap();
        let path = profile.path().to_owned();
        let log = std::fs::File::create(path.join("log")).unwrap();
        let mut command = Command::new(if make == Make::Chromium { "chromedriver" } else { "firefox-esr" });
        command.stdin(Stdio::null()).stdout(log).stderr(Stdio::null()).process_group(0).env("HOME", &path);
        let mut browser;
        if make == Make::Chromium {
            let process = command.arg("--port=0").spawn().expect("chromedriver is on PATH");
            let port = eventually("a port", || {
                std::fs::read_to_string(path.join("log"))
                    .ok()?
                    .split_once("successfully on port ")?
                    .1
                    .split_once('.')?
                    .0
                    .parse()
                    .ok()
            });
            let flags = "headless disable-gpu disable-quic no-first-run disable-sync disable-background-networking \
                         disable-component-update";
            let mut flags: Vec<String> = flags.split(' ').map(String::from).collect();
            flags.extend([
                format!("user-data-dir={}/data", path.display()),
                format!("window-size={width},900"),
            ]);
            // Chromium refuses to start as root with its sandbox.
            flags.extend((path.metadata().unwrap().uid() == 0).then(|| "no-sandbox".into()));
            let mut options = json!({"args": flags});
            if width < 600 {
                options["mobileEmulation"] =
                    json!({"deviceMetrics": {"width": width, "height": 700, "pixelRatio": 1, "touch": true}});
            }
            browser = Self {
                process,
                link: Link::Chromedriver { port, session: String::new() },
                _profile: profile,
            };
            let made = browser.call(
                "",
                "",
                json!({"capabilities": {"alwaysMatch": {"goog:chromeOptions": options}}}),
            );
            browser.link =
                Link::Chromedriver { port, session: format!("/{}", made["sessionId"].as_str().unwrap()) };
        } else {
            std::fs::write(path.join("user.js"), r#"user_pref("marionette.port", 0);"#).unwrap();
            let process = command
                .args(["--headless", "--marionette", "--profile"])
                .arg(&path)
                .spawn()
                .expect("firefox-esr is on PATH");
            let port: u16 = eventually("a port", || {
                std::fs::read_to_string(path.join("MarionetteActivePort")).ok()?.trim().parse().ok()
            });
            let mut stream = BufReader::new(TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap());
            read_packet(&mut stream);
            browser = Self { process, link: Link::Marionette(stream), _profile: profile };
            browser.call("NewSession", "", json!({}));
            browser.call("SetWindowRect", "", json!({"width": width, "height": 900}));
        }
        browser.visit(address);
        browser
    }

    /// A command, by Marionette's name for it and by its path in WebDriver.
    fn call(&mut self, name: &str, path: &str, parameters: Value) -> Value {
        let mut reply = match &mut self.link {
            Link::Marionette(stream) => {
                let packet = json!([0, 1, format!("WebDriver:{name}"), parameters]).to_string();
                stream.get_mut().write_all(format!("{}:{packet}", packet.len()).as_bytes()).unwrap();
                let mut reply = read_packet(stream);
                assert!(reply[2].is_null(), "{name} {parameters}: {reply}");
                reply[3].take()
            }
            Link::Chromedriver { port, session } => {
                let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, *port)).unwrap();
                let body = parameters.to_string();
                let head = format!(
                    "POST /session{session}{path} HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\nContent-Length: {}",
                    body.len()
                );
                stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
                let mut stream = BufReader::new(stream);
                stream.by_ref().lines().find(|line| line.as_ref().unwrap().is_empty());
                serde_json::Deserializer::from_reader(stream).into_iter::<Value>().next().unwrap().unwrap()
            }
        };
        let value = reply.get_mut("value").map(Value::take).unwrap_or(reply);
        assert!(value.get("error").is_none(), "{name} {parameters}: {value}");
        value
    }

    /// Loads a page, and from then on notes its scripts' failures and the breaches of its policy.
    pub fn visit(&mut self, address: &str) {
        self.call("Navigate", "/url", json!({"url": address}));
        self.value(
            "['error', 'unhandledrejection', 'securitypolicyviolation'].forEach((kind) => addEventListener(kind, (event) => \
             document.body.dataset.faults = `${kind} ${event.message ?? event.reason ?? event.violatedDirective}`))",
        );
        self.wait("document.querySelector('#world rect, #world use')");
    }

    pub fn value(&mut self, expression: &str) -> Value {
        self.call(
            "ExecuteScript",
            "/execute/sync",
            json!({"script": format!("return ({expression}) ?? null"), "args": []}),
        )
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

    #[track_caller]
    pub fn wait_for_text(&mut self, selector: &str, words: &str) {
        self.wait(&format!("document.querySelector({selector:?})?.textContent.includes({words:?})"));
    }

    /// The middle of an element, once there is one.
    #[track_caller]
    pub fn middle(&mut self, selector: &str) -> [i64; 2] {
        self.wait(&format!("document.querySelector({selector:?})?.checkVisibility()"));
        let middle = self.value(&format!(
            "(x => (x.scrollIntoView({{block: 'nearest'}}), x = x.getBoundingClientRect(), \
             [x.x + x.width / 2, x.y + x.height / 2].map(Math.round)))(document.querySelector({selector:?}))"
        ));
        serde_json::from_value(middle).unwrap()
    }

    /// Each pointer goes down at its first point, passes the others, and comes up.
    pub fn stroke(&mut self, kind: &str, pointers: &[&[[i64; 2]]]) {
        let source = |(number, points): (usize, &&[[i64; 2]])| {
            let mut actions: Vec<_> = points
                .iter()
                .map(|[x, y]| json!({"type": "pointerMove", "x": x, "y": y, "duration": 0}))
                .collect();
            actions.insert(1, json!({"type": "pointerDown", "button": 0}));
            actions.push(json!({"type": "pointerUp", "button": 0}));
            json!({"type": "pointer", "id": format!("{kind} {number}"), "parameters": {"pointerType": kind}, "actions": actions})
        };
        self.call(
            "PerformActions",
            "/actions",
            json!({"actions": pointers.iter().enumerate().map(source).collect::<Vec<_>>()}),
        );
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        self.drag("mouse", &[selector]);
    }

    #[track_caller]
    pub fn drag(&mut self, kind: &str, selectors: &[&str]) {
        let mut points = Vec::new();
        for selector in selectors {
            points.push(self.middle(selector));
        }
        self.stroke(kind, &[&points]);
    }

    fn keys(&mut self, events: impl IntoIterator<Item = (&'static str, char)>) {
        let actions: Vec<_> =
            events.into_iter().map(|(kind, key)| json!({"type": kind, "value": key})).collect();
        self.call(
            "PerformActions",
            "/actions",
            json!({"actions": [{"type": "key", "id": "keyboard", "actions": actions}]}),
        );
    }

    /// Presses the keys in turn, with no pause.
    pub fn press(&mut self, keys: impl IntoIterator<Item = char>) {
        self.keys(keys.into_iter().flat_map(|key| [("keyDown", key), ("keyUp", key)]));
    }

    pub fn press_with_control(&mut self, key: char) {
        self.keys([("keyDown", CONTROL), ("keyDown", key), ("keyUp", key), ("keyUp", CONTROL)]);
    }

    pub fn choose_file(&mut self, id: &str, file: &std::path::Path) {
        let element = self.value(&format!("document.getElementById({id:?})"));
        let element = element.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.call(
            "ElementSendKeys",
            &format!("/element/{element}/value"),
            json!({"id": element, "text": file}),
        );
    }

    /// Asserts that no script failed, that the page broke no policy, and that it asked nothing of another address.
    pub fn assert_clean(&mut self, address: &str) {
        assert_eq!(self.value("document.body.dataset.faults"), Value::Null);
        let asked = self.value("performance.getEntriesByType('resource').map((entry) => entry.name)");
        assert!(
            asked.as_array().unwrap().iter().all(|url| url.as_str().unwrap().starts_with(address)),
            "{asked}"
        );
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = Command::new("sh").args(["-c", &format!("kill -KILL -{}", self.process.id())]).status();
        let _ = self.process.wait();
    }
}
