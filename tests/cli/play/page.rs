//! The page, in real browsers.

use serde_json::json;

use super::Server;
use super::browser::{Browser, ENTER, ESCAPE, Make, RIGHT};
use crate::scratch::{OPENING, Scratch};

const HOSTILE: &str = r#"</script><img src=x onerror="window.intruder = 1">"#;

/// Makes a test of each function for each browser.
macro_rules! in_each_browser {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            #[ignore = "needs chromium and chromedriver"]
            fn chromium() {
                super::$test(super::Make::Chromium);
            }

            #[test]
            #[ignore = "needs firefox-esr"]
            fn firefox() {
                super::$test(super::Make::Firefox);
            }
        }
    )*};
}

in_each_browser!(
    a_lost_game_is_reviewed_and_no_action_loses_a_turn,
    the_boxed_game_starts_with_placing_and_outlives_the_server,
    two_people_play_by_touch_and_keyboard_on_a_phone,
    a_position_is_pasted_and_set_up_and_its_text_stays_text,
    a_stand_alone_page_zooms_by_pinching,
);

fn square(name: &str, class: &str) -> String {
    format!("[data-square={name}]{class}")
}

#[track_caller]
fn wait_for_piece(page: &mut Browser, name: &str, piece: &str) {
    page.wait(&format!("document.querySelector('[aria-label=\"{name}, {piece}\"]')"));
}

/// Plays steps by clicks and drags in turn.
#[track_caller]
fn play(page: &mut Browser, steps: &str) {
    for (number, (from, to)) in steps.split([' ', ',']).map(|step| step.split_once('-').unwrap()).enumerate()
    {
        if number % 2 == 0 {
            page.click(&square(from, ".movable"));
            page.click(&square(to, ".target"));
        } else {
            page.drag("mouse", &[&square(from, ".movable"), &square(to, "")]);
        }
        page.wait("!document.querySelector('.chosen')");
    }
}

/// Copies a text to the clipboard, and presses Ctrl+V on the page.
fn paste(page: &mut Browser, text: &str) {
    page.click("#open");
    page.value(&format!(
        "(x => (x.value = {}, x.focus(), x.select()))(document.getElementById('pasted'))",
        json!(text)
    ));
    page.press_with_control('c');
    page.press([ESCAPE]);
    page.wait("!document.getElementById('opening').open");
    page.press_with_control('v');
    page.wait("document.getElementById('opening').open");
    assert_eq!(page.text("#pasted"), text);
    page.click("#load");
}

/// The text of the game or the position.
fn saved(page: &mut Browser, which: &str) -> String {
    page.click("#save");
    page.wait("document.getElementById('saving').open");
    let text = page.text(&format!("#saved-{which}"));
    page.click("#saving button");
    text
}

fn choose(page: &mut Browser, id: &str, value: &str) {
    page.value(&format!(
        "(x => (x.value = '{value}', x.dispatchEvent(new Event('change'))))(document.getElementById('{id}'))"
    ));
}

fn a_lost_game_is_reviewed_and_no_action_loses_a_turn(make: Make) {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, "instances/games/win-in-3.pf --timeout 20");
    let mut page = Browser::open(make, &server.address, 1200);
    choose(&mut page, "black", "strong");
    page.click("#show-values");
    play(&mut page, "a2-b1,d2-c2");
    page.wait("document.querySelector('#options .value')?.textContent == 'L1'");
    let best = page.text("#options .turn");
    play(&mut page, &best);
    page.wait_for_text("#prompt", "Black wins");
    let lost = saved(&mut page, "game");
    let turns = lost.lines().find(|line| line.starts_with("; turns:")).unwrap();

    // Repeating one's own turn brings the engine's old answer.
    page.click("#restart");
    page.wait("!document.querySelector('#history .current')");
    play(&mut page, "a2-b1,d2-c2");
    page.wait("document.querySelector('#options .value')?.textContent == 'L1'");
    assert!(!saved(&mut page, "game").contains("variation"));

    page.click("#review");
    page.wait_for_text("#review-note", "1 mistake found. The values are exact.");
    page.click("#history .remark");
    for depth in [2, 1] {
        page.wait(&format!("document.querySelector('#options .value')?.textContent == 'W{depth}'"));
        page.click("#options .turn");
    }
    page.wait_for_text("#prompt", "White wins");
    let both = saved(&mut page, "game");
    assert!(both.contains(turns) && both.contains("; variation: a2-c1,d2-c2"), "{both}");
    page.click("#main-line");
    page.wait("document.getElementById('branch').hidden");
    assert_eq!(page.value("document.querySelectorAll('#history li').length"), 4);
    let review = scratch.write("game.pf", &both).json("analyse game.pf --saved --depth 1");
    assert_eq!(review["turns"][0]["mistake"], "threw-away-win");

    page.click("#new");
    page.wait_for_text("#prompt", "place your pieces");
    paste(&mut page, &both);
    page.wait_for_text("#prompt", "White wins");
    assert_eq!(saved(&mut page, "game"), both);
    page.assert_clean(&server.address);
}

fn the_boxed_game_starts_with_placing_and_outlives_the_server(make: Make) {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, "");
    let mut page = Browser::open(make, &server.address, 1200);
    page.click(&square("e2", ""));
    page.wait_for_text("#message", "e2 is not in White's area");
    for name in ["a2", "d1", "a2", "c2", "d4", "d2", "d3"] {
        page.click(&square(name, ""));
    }
    page.wait_for_text("#prompt", "White: up to 2 moves");
    assert_eq!(page.value("document.querySelectorAll('.piece').length"), 10);
    page.click(&square("d3", ".movable"));
    page.click(&square("h2", ""));
    page.wait_for_text("#message", "no path of empty squares");
    play(&mut page, "c2-c3");
    wait_for_piece(&mut page, "c3", "white king");
    page.click("#games");
    page.wait_for_text("#game-rows", "Standard board");
    page.press([ESCAPE]);
    page.assert_clean(&server.address);

    drop(server);
    let game = saved(&mut page, "game");
    assert!(game.starts_with("; placing: Od1,Oc2,Od4,od2,od3 ") && game.contains(" c2-c3\n"), "{game}");
    assert_eq!(scratch.write("game.pf", &game).json("mate game.pf")["answer"], "no");
    let server = Server::start(&scratch, "");
    page.visit(&server.address);
    page.wait_for_text("#prompt", "1 more move");
    assert_eq!(saved(&mut page, "game"), game);
}

fn two_people_play_by_touch_and_keyboard_on_a_phone(make: Make) {
    let scratch = Scratch::new();
    let server = Server::start(&scratch, OPENING);
    let mut page = Browser::open(make, &server.address, 360);
    choose(&mut page, "black", "person");
    page.wait_for_text("#prompt", "White");
    assert_eq!(page.value("document.documentElement.scrollWidth <= Math.max(360, outerWidth)"), true);
    let too_small = "[...document.querySelectorAll('button')].filter((x) => x.checkVisibility() && Math.min(x.offsetWidth, x.offsetHeight) < 44)";
    assert_eq!(page.value(&format!("{too_small}.length")), 0);
    page.drag("touch", &["#help"]);
    page.wait("document.getElementById('rules').open");
    assert_eq!(page.value("document.getElementById('rules').scrollTop"), 0);
    page.press([ESCAPE]);

    let [x, y] = page.middle(&square("d1", ".movable"));
    page.stroke("touch", &[&[[x, y], [x + 8, y + 3]]]);
    page.drag("touch", &[&square("a2", ".target")]);
    wait_for_piece(&mut page, "a2", "white king");
    page.drag("touch", &[&square("d3", ".movable"), &square("c3", "")]);
    page.wait_for_text("#prompt", "White must push");

    page.value("document.querySelector('[data-square=a2]').focus()");
    page.press([RIGHT, RIGHT, ENTER, RIGHT, ENTER]);
    page.wait_for_text("#prompt", "Black: up to 2 moves");
    page.press("zzzyy".chars());
    page.wait_for_text("#prompt", "White must push");
    page.press(['y']);
    wait_for_piece(&mut page, "d2", "anchored white king");
    assert_eq!(page.value("document.activeElement.dataset.square"), "d2");
    scratch.run(&format!("show {OPENING} d1-a2,d3-c3,c2-d2 -o after.pf")).exits(0);
    assert_eq!(saved(&mut page, "position"), scratch.read("after.pf"));
    page.assert_clean(&server.address);
    page.visit(&server.address);
    wait_for_piece(&mut page, "d2", "anchored white king");
}

fn a_position_is_pasted_and_set_up_and_its_text_stays_text(make: Make) {
    let scratch = Scratch::new();
    scratch.write("hostile.pf", format!("; {HOSTILE}\noO.x\n; @region b1 c1 {HOSTILE}"));
    let server = Server::start(&scratch, "hostile.pf");
    let mut page = Browser::open(make, &server.address, 1200);
    page.wait_for_text("#comments", HOSTILE);
    paste(&mut page, HOSTILE);
    page.wait_for_text("#open-error", "<img");
    page.press([ESCAPE]);
    paste(&mut page, &OPENING[1..]);
    page.wait_for_text("#open-error", "one square short");
    page.press([ESCAPE]);
    assert_eq!(page.value("[typeof window.intruder, document.images.length]"), json!(["undefined", 0]));

    page.click(&square("b1", ".movable"));
    page.click(&square("a1", ".target"));
    page.click("#spare");
    page.wait_for_text("#prompt", "White: up to 2");

    page.click("#set-up");
    page.click("#tool-square");
    let place = page.middle("[data-place='-1,0']");
    page.click("[data-place='-1,0']");
    wait_for_piece(&mut page, "e1", "black pawn");
    assert_eq!(page.middle(&square("a1", "")), place);
    page.click("#tool-black-king");
    page.click(&square("a1", ""));
    wait_for_piece(&mut page, "a1", "black king");
    page.click("#undo");
    wait_for_piece(&mut page, "a1", "empty");
    page.visit(&server.address);
    page.click("#tool-rail");
    page.click("[aria-label='e1 right, open']");
    page.wait("document.querySelector('.edge.rail')");
    page.click("#limit");
    page.press(['x']);
    page.click("#start");
    page.wait("document.getElementById('limit-error').textContent");
    page.value("document.getElementById('limit').value = 1");
    page.click("#start");
    page.wait_for_text("#prompt", "White: up to 1 move");
    let position = saved(&mut page, "position");
    assert!(
        position.contains(".oO.x#") && position.contains(&format!("@region c1 d1 {HOSTILE}")),
        "{position}"
    );

    scratch.run("show hostile.pf b1-c1,c1-d1 -o over.pf.gz").exits(0);
    page.click("#open");
    page.choose_file("file", &scratch.path("over.pf.gz"));
    page.wait_for_text("#prompt", "White wins");
    paste(&mut page, "#P.oX.");
    page.wait_for_text("#prompt", "Black is next");
    page.assert_clean(&server.address);
}

fn a_stand_alone_page_zooms_by_pinching(make: Make) {
    let scratch = Scratch::new();
    scratch.run("reduce q3sat instances/q3sat/paper.qdimacs -o board.html").exits(0);
    let mut page = Browser::open(make, &format!("file://{}", scratch.path("board.html").display()), 360);
    let lowest_name =
        "Math.max(...[...document.querySelectorAll('.tag')].map((x) => x.getBoundingClientRect().bottom))";
    assert_eq!(
        page.value(&format!(
            "{lowest_name} <= document.querySelector('#rulers text').getBoundingClientRect().top"
        )),
        true
    );
    let scale =
        |page: &mut Browser| page.value("document.getElementById('world').getCTM().a").as_f64().unwrap();
    let before = scale(&mut page);
    let [x, y] = page.middle("#stage");
    page.stroke(
        "touch",
        &[&[[x - 20, y], [x - 40, y], [x - 60, y]], &[[x + 20, y], [x + 40, y], [x + 60, y]]],
    );
    page.wait(&format!("document.getElementById('world').getCTM().a > {}", 2.0 * before));
    assert!(scale(&mut page) < 4.0 * before);
}
