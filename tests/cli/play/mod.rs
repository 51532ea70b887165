//! `play`. Every request goes to a server that the test has started on loopback.

mod browser;
mod page;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::Child;
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::scratch::{OPENING, Scratch};

struct Server {
    process: Child,
    address: String,
    port: u16,
    token: String,
}

impl Server {
    fn start(scratch: &Scratch, arguments: &str) -> Self {
        Self::of(scratch.command(&format!("play {arguments}")).spawn().unwrap())
    }

    fn of(mut process: Child) -> Self {
        let mut address = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let parts = address.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.split('/').next_tuple());
        let (port, token) = parts.unwrap_or_else(|| panic!("no address on loopback: {address}"));
        Self { process, port: port.parse().unwrap(), token: token.into(), address: address.trim().into() }
    }

    /// Sends a request, in which HOST and TOKEN stand for the server's own, and gives the status and the rest.
    fn send(&self, head: &str, body: &[u8]) -> (u16, String) {
        let head = head.replace("HOST", &format!("127.0.0.1:{}", self.port)).replace("TOKEN", &self.token);
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(100))).unwrap();
        stream
            .write_all(format!("{}\r\nConnection: close\r\n\r\n", head.replace('\n', "\r\n")).as_bytes())
            .unwrap();
        stream.write_all(body).unwrap();
        let mut stream = BufReader::new(stream);
        let mut response = String::new();
        stream.read_line(&mut response).unwrap();
        let status = response.split(' ').nth(1).unwrap().parse().unwrap();
        stream.read_to_string(&mut response).unwrap();
        (status, response)
    }

    fn ask(&self, question: Value) -> Value {
        let body = question.to_string();
        let head = format!(
            "POST /TOKEN/api HTTP/1.1\nHost: HOST\nOrigin: http://HOST\nContent-Length: {}",
            body.len()
        );
        serde_json::from_str(self.send(&head, body.as_bytes()).1.split_once("\r\n\r\n").unwrap().1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn line(start: &str, steps: &[&str]) -> Value {
    json!({"start": start, "steps": steps})
}

#[test]
fn only_the_page_is_served_and_only_to_its_own_address() {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, "");
    assert_ne!(server.token, Server::start(&scratch, "").token);
    let cases = [
        (200, "GET /TOKEN/ HTTP/1.1\nHost: HOST".into()),
        (200, format!("GET /TOKEN HTTP/1.1\nHost: localhost:{}", server.port)),
        (403, "GET / HTTP/1.1\nHost: HOST".into()),
        (403, "POST /api HTTP/1.1\nHost: HOST".into()),
        (403, "GET /TOKEN0/ HTTP/1.1\nHost: HOST".into()),
        (403, format!("GET /{}/ HTTP/1.1\nHost: HOST", "0".repeat(32))),
        (403, "GET /TOKEN/ HTTP/1.1".into()),
        (403, format!("GET /TOKEN/ HTTP/1.1\nHost: foreign.example:{}", server.port)),
        (403, "GET /TOKEN/ HTTP/1.1\nHost: HOST\nHost: foreign.example".into()),
        (403, "POST /TOKEN/api HTTP/1.1\nHost: HOST\nOrigin: http://foreign.example".into()),
        (403, "POST /TOKEN/api HTTP/1.1\nHost: HOST\nOrigin: http://HOST.foreign.example".into()),
        (403, "POST /TOKEN/api HTTP/1.1\nHost: HOST\nOrigin: http://127.0.0.1".into()),
        (403, "POST /TOKEN/api HTTP/1.1\nHost: HOST\nOrigin: null".into()),
        (404, "GET /TOKEN/instances/games/draw.pf HTTP/1.1\nHost: HOST".into()),
        (404, "GET /TOKEN/../instances/games/draw.pf HTTP/1.1\nHost: HOST".into()),
        (405, "GET /TOKEN/api HTTP/1.1\nHost: HOST".into()),
        (400, "POST /TOKEN/api HTTP/1.1\nHost: HOST".into()),
        (413, "POST /TOKEN/api HTTP/1.1\nHost: HOST\nContent-Length: 2000000".into()),
        (413, "POST /TOKEN/api HTTP/1.1\nHost: HOST\nContent-Length: 1000000000000000".into()),
        (431, format!("GET /TOKEN/ HTTP/1.1\nHost: HOST\nCookie: {}", "x".repeat(70_000))),
    ];
    for (expected, head) in cases {
        let (status, response) = server.send(&head, b"");
        assert_eq!(status, expected, "{head:.200}");
        assert!(!response.contains(&server.token));
    }
    let chunks = format!("100001\r\n{}\r\n0\r\n\r\n", " ".repeat(0x100001));
    assert_eq!(
        server.send("POST /TOKEN/api HTTP/1.1\nHost: HOST\nTransfer-Encoding: chunked", chunks.as_bytes()).0,
        413
    );
    // A text is never taken for the name of a file.
    assert!(server.ask(json!({"ask": "load", "text": "instances/games/draw.pf"}))["error"].is_string());
    assert!(server.ask(json!({"ask": "game", "id": "../../x"}))["error"].is_string());
    let (_, page) = server.send("GET /TOKEN/ HTTP/1.1\nHost: HOST", b"");
    assert!(page.contains("Content-Security-Policy: default-src 'none'") && !page.contains("src="));
}

#[test]
fn steps_are_judged_by_the_rules() {
    let server = Server::start(&Scratch::new(), "");
    let view = |start, steps: &[&str]| server.ask(json!({"ask": "view", "line": line(start, steps)}));
    assert_eq!(view("#O.x", &[])["legal"], json!([["a1", "b1", "move"]]));
    assert_eq!(view("#O.x", &["a1-b1", "b1-c1"])["result"]["winner"], "white");
    assert_eq!(view("#o.x", &[])["result"]["winner"], "black");
    assert_eq!(
        view("#OoxX.", &["a1-b1"])["pieces"]
            .as_array()
            .unwrap()
            .iter()
            .map(|piece| &piece["square"])
            .join(" "),
        r#""b1" "c1" "d1" "e1""#
    );
    for (steps, cause) in [
        (&["a1-b1", "b1-a1", "a1-b1"][..], "no move is left"),
        (&["a1-b1", "b1-c1", "c1-b1"], "White has already won"),
        (&["c1-b1"], "has no piece on c1"),
        (&["a1-c1"], "adjacent"),
        (&["a1-z9"], "not on the board"),
        (&["a1"], "is not a step"),
    ] {
        assert!(view("#O.x", steps)["error"].as_str().unwrap().contains(cause), "{steps:?}");
    }
    let far =
        json!({"ask": "edit", "start": "#O.x", "edit": {"change": "square", "x": 9, "y": -2_147_483_648}});
    assert!(server.ask(far)["error"].is_string());
}

#[test]
fn a_step_is_worth_the_best_turn_that_starts_with_it() {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, "");
    let file = "instances/games/win-in-3.pf";
    let options = server.ask(json!({"ask": "options", "line": line(&scratch.read(file), &[]), "depth": 3}));
    let listed = scratch.json(&format!("analyse {file} --depth 3"));
    let turns = listed["turns"].as_array().unwrap();
    let groups = options["groups"].as_array().unwrap();
    assert_eq!(groups.iter().map(|group| group["count"].as_u64().unwrap()).sum::<u64>(), turns.len() as u64);
    let first_step = turns[0]["turn"].as_str().unwrap().split(',').next().unwrap();
    let value = &options["steps"][first_step];
    assert_eq!((&value["answer"], &value["depth"]), (&json!("win"), &json!(3)));
    assert!(options["steps"].as_object().unwrap().values().any(|other| other["answer"] != "win"));
}

#[test]
fn no_question_holds_up_another_or_ends_it() {
    let server = Server::start(&Scratch::new(), "--timeout 1000");
    let body = json!({"ask": "reply", "line": line(OPENING, &[]), "depth": null, "seed": 0}).to_string();
    let mut endless = TcpStream::connect((Ipv4Addr::LOCALHOST, server.port)).unwrap();
    let Server { token, port, .. } = &server;
    write!(
        endless,
        "POST /{token}/api HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    for question in ["reply", "options", "review", "view"] {
        let answer =
            server.ask(json!({"ask": question, "line": line(OPENING, &["c2-d2"]), "depth": 1, "seed": 0}));
        assert!(answer["error"].is_null(), "{answer}");
    }
    endless.set_nonblocking(true).unwrap();
    assert_eq!(endless.read(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn many_connections_are_served_and_idle_or_oversized_ones_do_no_harm() {
    let scratch = Scratch::new();
    for descriptors in [60, 1024] {
        let server = Server::of(
            scratch.shell_command(&format!("ulimit -n {descriptors}; exec pushfight play")).spawn().unwrap(),
        );
        let connect = |number: usize| {
            let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, server.port)).unwrap();
            // The server may already have ended it.
            let _ = stream.write_all(
                ["", "GET /", &format!("GET / HTTP/1.1\r\nCookie: {}", "x".repeat(80_000))][number % 3]
                    .as_bytes(),
            );
            stream
        };
        let mut idle = (0..300).map(connect).collect_vec();
        std::thread::scope(|scope| {
            for _ in 0..if descriptors > 100 { 50 } else { 5 } {
                scope.spawn(|| {
                    assert_eq!(
                        server.ask(json!({"ask": "view", "line": line(OPENING, &[])}))["mover"],
                        "white"
                    )
                });
            }
        });
        if descriptors > 100 {
            idle[297].set_read_timeout(Some(Duration::from_secs(100))).unwrap();
            idle[297].read_to_end(&mut Vec::new()).expect("an idle connection is ended");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_launch_address_leads_to_the_page_once() {
    let server = pushfight::play::PlayServer::listen(OPENING.parse().unwrap(), 0).unwrap();
    let address = server.address();
    let launch = server.launch_address().unwrap();
    let (host, path) = launch.strip_prefix("http://").unwrap().split_once('/').unwrap();
    let budget = pushfight::Budget::default();
    let responses = std::thread::scope(|scope| {
        scope.spawn(|| server.run(&budget));
        let responses = [0; 2].map(|_| {
            let mut stream = TcpStream::connect(host)?;
            write!(stream, "GET /{path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n")?;
            std::io::read_to_string(stream)
        });
        budget.interrupt();
        responses.map(Result::unwrap)
    });
    assert!(
        responses[0].contains(&format!("Location: {address}")) && responses[1].starts_with("HTTP/1.1 403"),
        "{responses:?}"
    );
}

#[test]
fn a_game_that_two_tabs_change_becomes_two_games() {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, "--games games");
    let keep = |entry: &Value, turns: &str| {
        server.ask(json!({"ask": "keep", "entry": entry, "text": format!("; turns: {turns}\n{OPENING}")}))
    };
    let first = keep(&Value::Null, "c2-d2");
    assert_eq!(keep(&first, "d1-a2,c2-d2")["id"], first["id"]);
    assert_ne!(keep(&first, "d3-c3,c2-d2")["id"], first["id"]);
    assert_eq!(crate::scratch::files(&scratch.path("games")).len(), 2);
    assert_eq!(server.ask(json!({"ask": "first"}))["lines"][0]["turns"], json!([["d3-c3", "c2-d2"]]));
}

#[test]
fn a_saved_game_of_version_1_opens_and_show_says_that_it_has_turns() {
    let scratch = Scratch::new();
    scratch.write(
        "old.pf",
        format!("; variation: see my notes\n; turns: d3-c3,c2-d2 f3-f4,f2-f3,f4-e4\n{OPENING}"),
    );
    let first = Server::start(&scratch, "old.pf").ask(json!({"ask": "first"}));
    assert_eq!(
        first["lines"],
        json!([{"turns": [["d3-c3", "c2-d2"], ["f3-f4", "f2-f3", "f4-e4"]], "isComplete": true}])
    );
    assert_eq!(first["board"]["comments"], json!(["variation: see my notes"]));
    assert!(scratch.run("show old.pf").exits(0).err.contains("--saved"));
    scratch.run("show old.pf --saved -o after.pf").exits(0);
    scratch.run(&format!("show {OPENING} d3-c3,c2-d2 f3-f4,f2-f3,f4-e4 -o same.pf")).exits(0);
    assert_eq!(scratch.read("after.pf"), format!("; variation: see my notes\n{}", scratch.read("same.pf")));
}

#[test]
fn with_a_table_the_engine_places_as_well_as_can_be() {
    let scratch = Scratch::new();
    let start = "moves: 1\n-####-\n#Oo.x#\n-..X.-\n-####-";
    let listed = scratch.write("small.pf", start).json("setups small.pf --list");
    // The second server reads the values that the first has saved.
    for seed in 0..2 {
        let server = Server::start(&scratch, "small.pf");
        let mut steps: Vec<Value> = Vec::new();
        for _ in 0..2 {
            let line = json!({"start": start, "placing": true, "steps": steps});
            steps.extend(
                server.ask(json!({"ask": "reply", "line": line, "seed": seed}))["steps"]
                    .as_array()
                    .unwrap()
                    .clone(),
            );
        }
        let view =
            server.ask(json!({"ask": "view", "line": {"start": start, "placing": true, "steps": steps}}));
        let solved =
            scratch.write("placed.pf", view["position"].as_str().unwrap()).json("solve placed.pf --depth 20");
        let expected = if listed["answer"] == "draw" { json!("undecided") } else { listed["answer"].clone() };
        assert_eq!((&solved["answer"], &solved["depth"]), (&expected, &listed["depth"]));
    }
}

#[test]
fn a_table_gives_its_own_game_and_is_refused_for_another() {
    let scratch = Scratch::new();
    scratch
        .write("small.pf", "moves: 1\n-##-\nO.x.\n.o.Y\n-##-")
        .run("table small.pf -o small.table")
        .exits(0);
    scratch.run(&format!("play {OPENING} --table small.table")).fails(2, "for another board");
    let server = Server::start(&scratch, "--table small.table");
    scratch.write("first.pf", server.ask(json!({"ask": "first"}))["start"].as_str().unwrap());
    scratch.run("solve first.pf --table small.table").exits(0);
    scratch.run(&format!("play --port {}", server.port)).fails(2, "cannot listen on port");
}
