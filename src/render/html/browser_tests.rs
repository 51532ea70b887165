//! Drives pages in headless Chromium. Run with `cargo test -- --ignored`.

use std::process::Command;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Scene;
use crate::game::{Position, Square, Turn};
use crate::render::samples::{self, HOSTILE, STANDARD};
use Gesture::{Click, Drag, Key, Wheel};

/// The side of the bottom-left part of a board whose pieces are compared.
const CORNER: u32 = 8;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Gesture {
    Click(&'static str),
    Key(&'static str),
    Wheel(i32),
    Drag(i32),
}

/// What the page shows after a gesture.
#[derive(Debug, Deserialize)]
struct Sight {
    letters: String,
    summary: String,
    turn: String,
    heading: String,
    scale: f64,
    left: f64,
    intruders: i32,
}

fn drive(scene: &Scene, gestures: &[Gesture]) -> Vec<Sight> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let page = scene.draw(crate::render::Medium::Html);
    let json = serde_json::to_string(gestures).unwrap();
    let driver = include_str!("driver.js");
    std::fs::write(
        &path,
        format!("{page}<script>const gestures = {json}, corner = {CORNER};\n{driver}</script>"),
    )
    .unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--window-size=1200,900",
    ]);
    chromium.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // Chromium refuses to start as root with its sandbox. A new file belongs to the user who runs the test.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    let output = chromium.arg("--dump-dom").arg(&path).output().expect("chromium is on PATH");
    let dom = String::from_utf8_lossy(&output.stdout);
    let report = dom.split_once("<body>sights: ").and_then(|(_, rest)| rest.split_once("</body>"));
    let (report, _) =
        report.unwrap_or_else(|| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
    serde_json::from_str(&html_escape::decode_html_entities(report)).unwrap()
}

/// The letters of the corner at the start and after each step, by the plain rules.
fn by_the_rules(mut position: Position, line: &[Turn]) -> Vec<String> {
    let letters = |position: &Position| {
        let board = position.board();
        let places = (0..board.height().min(CORNER)).cartesian_product(0..board.width().min(CORNER));
        places.map(|(row, column)| position.tile(Square::new(column, row)).letter()).collect()
    };
    let mut all = vec![letters(&position)];
    for turn in line {
        for &step in turn.moves() {
            position.make_move(step).unwrap();
            all.push(letters(&position));
        }
        position.make_push(turn.push()).unwrap();
        all.push(letters(&position));
    }
    all
}

#[test]
#[ignore = "needs chromium"]
fn buttons_and_keys_show_the_positions_of_the_plain_rules() {
    let large = samples::crowd(60, &["........", "..OX.X..", "..XO.O..", "........"]);
    for position in [STANDARD, &large] {
        let (instance, line) = samples::game(position, 4);
        let expected = by_the_rules(instance.position.clone(), &line);
        let forwards = (1..=13).map(|made| ([Click("next-step"), Key("ArrowRight")][made % 2], made.min(12)));
        let backwards =
            (0..12).rev().map(|made| ([Click("previous-step"), Key("ArrowLeft")][made % 2], made));
        let jumps = [
            (Key("ArrowLeft"), 0),
            (Click("next-turn"), 3),
            (Key("ArrowRight"), 4),
            (Key("ArrowDown"), 6),
            (Key("End"), 12),
            (Click("previous-turn"), 9),
            (Key("ArrowLeft"), 8),
            (Key("ArrowUp"), 6),
            (Key("Home"), 0),
            (Click("last"), 12),
            (Click("first"), 0),
        ];
        let (gestures, steps): (Vec<_>, Vec<usize>) = forwards.chain(backwards).chain(jumps).unzip();
        let sights = drive(&samples::hostile(instance, &line), &gestures);
        for (sight, made) in sights.iter().zip_eq(steps) {
            assert_eq!(sight.letters, expected[made], "after {made} steps");
            assert_eq!(sight.turn, line[made.saturating_sub(1) / 3].to_string());
            assert!(sight.heading.starts_with(HOSTILE));
            assert_eq!(sight.intruders, 0);
        }
        assert_eq!(sights[5].summary, "Turn 2 of 4: Black pushed. White to move");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_large_board_zooms_pans_and_names_the_winner() {
    let scene = samples::scene(&samples::crowd(300, &["o..", "xO."]), &["b1-a1"]);
    let gestures = [
        Key("0"),
        Click("zoom-in"),
        Key("+"),
        Wheel(-200),
        Drag(50),
        Key("d"),
        Key("-"),
        Click("fit"),
        Key("End"),
    ];
    let [whole, button, key, wheel, drag, panned, out, fitted, end] =
        drive(&scene, &gestures).try_into().unwrap();
    assert!(whole.scale < button.scale && button.scale < key.scale && key.scale < wheel.scale);
    assert!((drag.left - wheel.left - 50.0).abs() < 0.01 && panned.left < drag.left);
    assert!(out.scale < wheel.scale);
    assert_eq!((fitted.scale, fitted.left), (whole.scale, whole.left));
    assert_eq!(end.summary, "Turn 1 of 1: White pushed. White wins: a black pawn falls");
}
