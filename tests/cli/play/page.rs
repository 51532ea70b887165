//! The page, in real Chromium.

use serde_json::json;

use super::Server;
use super::chromium::Chromium;
use crate::scratch::{OPENING, Scratch};

const HOSTILE: &str = r#"</script><img src=x onerror="window.intruder = 1">"#;

const MINI: &str = "-####-\n-OO..-\n.ooxxY\n-...X-\n-####-";

fn square(name: &str, class: &str) -> String {
    format!("[data-square={name}]{class}")
}

fn wait_for_prompt(page: &mut Chromium, words: &str) {
    page.wait(&format!("document.getElementById('prompt').textContent.includes({words:?})"));
}

fn wait_for_piece(page: &mut Chromium, name: &str, piece: &str) {
    page.wait(&format!("document.querySelector('[aria-label=\"{name}, {piece}\"]')"));
}

fn paste(page: &mut Chromium, text: &str) {
    page.click("#open");
    page.value("document.getElementById('pasted').select()");
    page.call("Input.insertText", json!({"text": text}));
    page.click("#load");
}

/// The text of the game or the position.
fn saved(page: &mut Chromium, which: &str) -> String {
    page.click("#save");
    page.wait("document.getElementById('saving').open");
    let text = page.text(&format!("#saved-{which}"));
    page.click("#saving .close");
    text
}

fn set_player(page: &mut Chromium, side: &str, player: &str) {
    page.value(&format!("(x => (x.value = '{player}', x.dispatchEvent(new Event('change'))))(document.getElementById('{side}'))"));
}

#[test]
#[ignore = "needs chromium"]
fn a_whole_game_is_won_against_the_engine_by_following_the_values() {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, "instances/games/win-in-3.pf --timeout 20");
    let mut page = Chromium::open(&server.address, 1200);
    set_player(&mut page, "black", "strong");
    page.value("document.getElementById('depth').value = 3");
    page.click("#show-values");
    for depth in [3, 2, 1] {
        page.wait(&format!("document.querySelector('#options .value')?.textContent == 'W{depth}'"));
        for (number, step) in page.text("#options .turn").split(' ').enumerate() {
            let (from, to) = step.split_once('-').unwrap();
            let steps_before = page.value("game.line.shown");
            if number % 2 == 0 {
                page.click(&square(from, ".movable"));
                page.click(&square(to, ".target"));
            } else {
                page.drag(&square(from, ".movable"), &square(to, ""));
            }
            page.wait(&format!("game.line.shown > {steps_before}"));
        }
    }
    wait_for_prompt(&mut page, "White wins");
    page.click("#review");
    page.wait("document.getElementById('review-note').textContent == '0 mistakes found.'");

    let game = saved(&mut page, "game");
    let review = scratch.write("game.pf", &game).json("analyse game.pf --saved --depth 3");
    let depths: Vec<_> = review["turns"].as_array().unwrap().iter().map(|turn| &turn["depth"]).collect();
    assert_eq!(depths, [3, 2, 2, 1, 1]);
    page.click("#back-turn");
    page.wait("document.querySelector('#options .value')?.textContent == 'W1'");
    page.click("#restart");
    page.wait("!document.querySelector('#history li')");
    paste(&mut page, &game);
    wait_for_prompt(&mut page, "White wins");
    page.assert_clean(&server.address);
}

#[test]
#[ignore = "needs chromium"]
fn two_people_play_by_touch_and_keyboard_on_a_phone() {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, OPENING);
    let mut page = Chromium::open(&server.address, 360);
    set_player(&mut page, "black", "person");
    assert_eq!(
        page.value(
            "[document.documentElement.scrollWidth, document.getElementById('stage').scrollWidth <= 360]"
        ),
        json!([360, true])
    );
    page.touch(&[&square("d1", ".movable")]);
    page.touch(&[&square("a2", ".target")]);
    wait_for_piece(&mut page, "a2", "white king");
    page.touch(&[&square("d3", ".movable"), &square("c3", "")]);
    wait_for_prompt(&mut page, "White must push");

    page.value("document.querySelector('[data-square=a2]').focus()");
    ["ArrowRight", "ArrowRight", "Enter", "ArrowRight", "Enter"].into_iter().for_each(|key| page.press(key));
    wait_for_piece(&mut page, "d2", "anchored white king");
    wait_for_prompt(&mut page, "Black: up to 2 moves");
    scratch.run(&format!("show {OPENING} d1-a2,d3-c3,c2-d2 -o after.pf")).exits(0);
    assert_eq!(saved(&mut page, "position"), scratch.read("after.pf"));
    page.press("z");
    wait_for_piece(&mut page, "c2", "white king");
    page.press("y");
    wait_for_piece(&mut page, "c2", "empty");
    page.value("document.body.replaceChildren()");
    page.call("Page.reload", json!({}));
    wait_for_piece(&mut page, "d2", "anchored white king");
    page.assert_clean(&server.address);
}

#[test]
#[ignore = "needs chromium"]
fn a_position_is_pasted_and_set_up_and_its_text_stays_text() {
    let scratch = Scratch::new();
    scratch.write("hostile.pf", format!("; {HOSTILE}\n{MINI}"));
    let server = Server::start(&scratch, "hostile.pf");
    let mut page = Chromium::open(&server.address, 1200);
    assert_eq!(page.text("#comments"), HOSTILE);
    paste(&mut page, HOSTILE);
    page.wait("document.getElementById('open-error').textContent.includes('<img')");
    page.click("#opening .close");
    assert_eq!(page.value("[window.intruder, document.images.length]"), json!([null, 0]));

    paste(&mut page, "#O.x");
    wait_for_piece(&mut page, "c1", "black pawn");
    page.click("#set-up");
    page.click("#tool-square");
    page.click("[data-place='3,0']");
    wait_for_piece(&mut page, "d1", "empty");
    for (tool, piece) in [("black-king", "black king"), ("anchor", "anchored black king")] {
        page.click(&format!("#tool-{tool}"));
        page.click(&square("d1", ""));
        wait_for_piece(&mut page, "d1", piece);
    }
    page.click("#tool-rail");
    page.value("document.querySelector('[data-place=\"d1 right\"]').focus()");
    page.press("Enter");
    page.wait("document.querySelector('.rail[data-place=\"d1 right\"]')");
    page.click("#start");
    wait_for_prompt(&mut page, "White has no push");
    assert_eq!(
        saved(&mut page, "position").parse::<pushfight::game::Position>().unwrap(),
        "#O.xY#".parse().unwrap()
    );
    page.assert_clean(&server.address);
}
