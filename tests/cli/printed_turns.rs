//! Replays the turns that the manual prints, by the plain rules.
//!
//! Of several good turns an engine may find any, so the manual's turn need not be the one that a run prints. It must
//! instead do what the text beside it says.

use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::game::{MoveLimit, Position, Turn};
use pushfight::{Budget, Value, brute};

use crate::scratch::Scratch;

/// The commands whose turns are replayed. Any other must print exactly the turns that the manual shows.
const REPLAYED: [&str; 4] = ["mate", "decode", "solve", "analyse"];

/// Fails with the reason.
type Checked = Result<(), String>;

/// The words of some text or JSON. Only the commas of a turn stay.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| letter.is_whitespace() || "\":[]{}".contains(letter));
    words.map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}

fn turns(text: &str) -> Vec<Turn> {
    words(text).filter_map(|word| word.parse().ok()).collect()
}

/// The word after the first of these keys.
fn after<'a>(text: &'a str, keys: &[&str]) -> Option<&'a str> {
    words(text).skip_while(|word| !keys.contains(word)).nth(1)
}

/// The subcommand and the arguments of the last `pushfight` in a line of shell, if its turns are replayed.
fn invocation(command: &str) -> Option<(&str, &str)> {
    let (_, rest) = command.rsplit_once("pushfight ")?;
    rest.split(['|', ';', '>']).next()?.split_once(' ').filter(|(name, _)| REPLAYED.contains(name))
}

pub fn is_replayed(command: &str) -> bool {
    invocation(command).is_some()
}

/// Checks the turns that are shown under a command, which has been run in this folder.
pub fn replay(scratch: &Scratch, command: &str, shown: &str) -> Checked {
    let Some((name, arguments)) = invocation(command).filter(|_| !turns(shown).is_empty()) else {
        return Ok(());
    };
    let answers = match arguments.contains("--batch") {
        true => shown.lines().map(|row| (after(row, &["position"]).or(words(row).next()), row)).collect(),
        false => vec![(words(arguments).next(), shown)],
    };
    for (file, answer) in answers.into_iter().filter(|(_, answer)| !turns(answer).is_empty()) {
        let file = file.ok_or("the position must be the first argument")?;
        let mut game: Instance = match name {
            "decode" => exported_position(&scratch.read(file)),
            _ => scratch.run(&format!("show {file} --json")).exits(0).out,
        }
        .parse()
        .unwrap();
        let given = after(arguments, &["--moves"]).map(|moves| moves.parse().unwrap());
        game.moves = given.or(arguments.contains("--fewest").then_some(MoveLimit::Unlimited)).or(game.moves);
        let depth = after(arguments, &["--depth"]).map(|depth| depth.parse().unwrap());
        match name {
            "solve" => check_line(&game, answer)?,
            "analyse" => check_analysis(game, depth, answer)?,
            _ => check_mate(&game, answer)?,
        }
    }
    Ok(())
}

/// The position in an export's comments.
fn exported_position(export: &str) -> String {
    let rows = export.lines().filter_map(|line| line.split_once(" board: |")?.1.strip_suffix('|'));
    format!("moves: {}\n{}", after(export, &["moves"]).unwrap(), rows.format("\n"))
}

fn ensure(holds: bool, fault: String) -> Checked {
    if holds { Ok(()) } else { Err(fault) }
}

/// The turn must push an enemy piece off, with the number of moves that the answer gives.
fn check_mate(game: &Instance, answer: &str) -> Checked {
    let turn = turns(answer).into_iter().exactly_one().map_err(|_| "a mate is one turn")?;
    let played =
        game.position.play_within(&turn, game.move_limit()).map_err(|illegal| illegal.to_string())?;
    ensure(played.winner() == Some(game.position.mover()), format!("{turn} does not mate"))?;
    let stated = after(answer, &["with", "moves"]).unwrap_or_default();
    ensure(stated == turn.move_count().to_string(), format!("{turn} does not have {stated} moves"))
}

/// The line must end in the win that the answer gives, and each of the winner's turns must keep it within the depth.
fn check_line(game: &Instance, answer: &str) -> Checked {
    let depth: u32 =
        after(answer, &["in", "depth"]).and_then(|depth| depth.parse().ok()).ok_or("no depth")?;
    let mover = game.position.mover();
    let is_win = words(answer).find(|word| ["win", "loss"].contains(word)) == Some("win");
    let winner = if is_win { mover } else { mover.other() };
    let mut position = game.position.clone();
    let mut turns_left = depth;
    let line = turns(answer);
    for (turn, played) in line.iter().zip(game.play(&line).map_err(|illegal| illegal.to_string())?) {
        if position.mover() == winner {
            let value = turn_value(&position, turn, game.move_limit(), Some(turns_left))?;
            ensure(matches!(value, Value::Win(_)), format!("{turn} is no win in {turns_left}"))?;
            turns_left -= 1;
        }
        if played.winner().is_some() {
            return ensure(played.winner() == Some(winner), format!("{turn} drops a piece of the winner's"));
        }
        position = played.position;
    }
    let is_stuck =
        brute::value(&position, game.move_limit(), Some(0), &Budget::default()) == Ok(Value::Loss(0));
    ensure(is_stuck && position.mover() != winner, "the line ends before the game does".into())
}

/// Each turn must have the value that stands with it. A review numbers its turns, and plays each after the last.
fn check_analysis(mut game: Instance, depth: Option<u32>, answer: &str) -> Checked {
    for row in answer.lines() {
        for part in row.split("best:") {
            for turn in turns(part) {
                let value = turn_value(&game.position, &turn, game.move_limit(), depth)?;
                let is_stated = format!(" {part} ").contains(&format!(" {value} "));
                ensure(is_stated, format!("{turn} is a {value}"))?;
            }
        }
        if words(row).next().is_some_and(|number| number.ends_with('.')) {
            game = game.after(&game.position.play(&turns(row)[0]).unwrap());
        }
    }
    Ok(())
}

/// What a turn is worth to its player, by brute force.
fn turn_value(
    position: &Position,
    turn: &Turn,
    moves: MoveLimit,
    depth: Option<u32>,
) -> Result<Value, String> {
    let played = position.play_within(turn, moves).map_err(|illegal| illegal.to_string())?;
    let value = match played.winner() {
        Some(winner) if winner == position.mover() => Value::Win(1),
        Some(_) => Value::Loss(0),
        None => match brute::value(&played.position, moves, depth, &Budget::default()).unwrap() {
            Value::Loss(turns) => Value::Win(turns + 1),
            Value::Win(turns) => Value::Loss(turns),
            neither => neither,
        },
    };
    let is_too_deep = value.depth().zip(depth).is_some_and(|(needed, allowed)| needed > allowed);
    Ok(if is_too_deep { Value::Undecided } else { value })
}

#[test]
fn a_turn_that_does_not_do_what_is_said_is_caught() {
    let scratch = Scratch::with(&[("row.pf", "#.O.o.x")]);
    scratch.run("encode mate row.pf -o row.cnf").exits(0);
    let mate = "yes: White mates with 2 moves (search)\nd1-e1,b1-d1,d1-e1";
    let json = r#"{"position":"row.pf","answer":"yes","turn":"d1-e1,b1-d1,d1-e1","moves":2}"#;
    let loss = "loss in 1: Black is to move, and White wins (search)\nd2-c2\nb2-b1,a1-b1";
    let listing = "White has 4 turns\nwin in 3    a2-c1,d2-c2\nloss in 2   a2-b1,d2-c2";
    let review = "1. White a2-b1,d2-c2  loss in 2   best: win in 3 by a2-c1,d2-c2  ?? threw away a win";
    for (command, shown, [right, wrong], fault) in [
        ("mate row.pf", mate, ["d1-e1,b1-d1,d1-e1", "b1-c1,c1-d1"], "does not mate"),
        ("mate row.pf", mate, ["with 2", "with 1"], "does not have 1 moves"),
        ("mate row.pf --fewest", mate, ["d1-e1,b1", "d1-e1,b1-a1,a1"], "does not have 2 moves"),
        ("mate --batch list --json", json, ["b1-d1,d1-e1", "b1-c1,c1-d1"], ""),
        ("decode row.cnf out", mate, ["d1-e1,b1", "d1-e1,b1-a1,a1"], "3 moves"),
        ("solve instances/games/black-loses.pf", loss, ["\nb2-b1,a1-b1", ""], "ends before the game does"),
        ("solve instances/games/black-loses.pf", loss, ["loss in", "win in"], "is no win in 1"),
        ("analyse instances/games/win-in-3.pf", listing, ["a2-c1", "a2-a1"], "is a loss in 1"),
        ("analyse instances/games/win-in-3.pf a2-b1,d2-c2", review, ["a2-c1", "a2-b1"], "is a loss in 2"),
    ] {
        let command = format!("pushfight {command}");
        assert_eq!(replay(&scratch, &command, shown), Ok(()), "{command}");
        let found = replay(&scratch, &command, &shown.replace(right, wrong)).expect_err(wrong);
        assert!(found.contains(fault), "{command}: {found}");
    }
}
