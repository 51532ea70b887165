//! `play`. Every request goes to a server that the test has started on loopback.

mod chromium;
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
        let mut process = scratch.command(&format!("play {arguments}")).spawn().unwrap();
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
        // The server may leave a connection open rather than read a huge body.
        if status != 413 {
            stream.read_to_string(&mut response).unwrap();
        }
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
    json!({"start": start, "steps": steps, "shown": steps.len()})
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
fn thinking_holds_up_nothing_and_gives_way_to_a_new_question() {
    let server = Server::start(&Scratch::new(), "--timeout 1000");
    let reply = |depth: Option<u32>| {
        server.ask(json!({"ask": "reply", "line": line(OPENING, &[]), "depth": depth, "seed": 0}))
    };
    std::thread::scope(|scope| {
        let endless = scope.spawn(|| reply(None));
        std::thread::sleep(Duration::from_millis(300));
        assert_eq!(server.ask(json!({"ask": "view", "line": line(OPENING, &[])}))["mover"], "white");
        assert!(!endless.is_finished());
        while !endless.is_finished() {
            reply(Some(1));
        }
    });
    assert!(reply(Some(1))["steps"].is_array());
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
    scratch.write("first.pf", server.ask(json!({"ask": "load"}))["start"].as_str().unwrap());
    scratch.run("solve first.pf --table small.table").exits(0);
    scratch.run(&format!("play --port {}", server.port)).fails(2, "cannot listen on port");
}
