//! The corners of the rules, on the plain rules of `show` and on every engine.

use crate::scratch::Scratch;

/// Checks what `show` says of a turn, and that no engine finds a mate within its moves.
fn corner(board: &str, turn: &str, code: i32, words: &str) {
    let scratch = Scratch::new();
    let run = scratch.write("board.pf", board).run(&format!("show board.pf {turn}")).exits(code);
    assert!(run.out.contains(words) || run.err.contains(words), "{run:#?}");
    for engine in ["auto", "search", "sat", "ilp"] {
        let command = format!("mate board.pf --engine {engine} --moves {}", turn.matches(',').count());
        assert_eq!(scratch.json(&command)["answer"], "no", "{command}\n{board}");
    }
}

#[test]
fn a_push_must_move_a_piece() {
    corner("O.x", "a1-b1", 2, "a push must move a piece");
}

#[test]
fn a_pawn_cannot_push() {
    corner("ox", "a1-b1", 2, "cannot push");
}

#[test]
fn an_anchor_anywhere_in_the_line_blocks_it() {
    for (board, anchor) in [("OYxx", "b1"), ("OxYx", "c1"), ("OxxY", "d1")] {
        corner(board, "a1-b1", 2, &format!("the anchored king on {anchor} blocks"));
    }
    corner("XoPo", "a1-b1", 2, "the anchored king on c1 blocks");
}

#[test]
fn a_rail_at_the_end_of_any_line_blocks_it() {
    corner("Ox#", "a1-b1", 2, "the rail beyond b1 blocks");
    corner("Oxox#x", "a1-b1", 2, "the rail beyond d1 blocks");
    corner("Oxx\nrail: c1 right", "a1-b1", 2, "the rail beyond c1 blocks");
}

#[test]
fn an_empty_square_ends_the_line() {
    corner("Ox.x", "a1-b1", 0, "Black to move");
}

#[test]
fn a_gap_in_the_board_ends_the_line() {
    corner("Oo-x", "a1-b1", 0, "A white pawn falls: Black wins");
    let scratch = Scratch::new();
    scratch.write("board.pf", "Ox-Y#");
    for engine in ["search", "classes", "sat", "ilp"] {
        assert_eq!(
            scratch.json(&format!("mate board.pf --moves unlimited --engine {engine}"))["turn"],
            "a1-b1"
        );
    }
}

#[test]
fn dropping_your_own_piece_loses() {
    corner("Oxo", "a1-b1", 0, "A white pawn falls: Black wins");
    let scratch = Scratch::new();
    scratch.write("board.pf", "Oxo");
    for engine in ["search", "sat", "ilp"] {
        let answer = scratch.json(&format!("solve board.pf --engine {engine}"));
        assert!(answer["answer"] == "loss" && answer["depth"] == 0, "{answer}");
    }
}

#[test]
fn a_move_needs_a_path_of_empty_squares() {
    corner("Oo.x#", "a1-c1,c1-d1", 2, "no path of empty squares");
    corner("O-.x", "a1-c1,c1-d1", 2, "no path of empty squares");
}

#[test]
fn a_turn_has_a_limit_and_a_game_has_an_end() {
    let scratch = Scratch::new();
    scratch.write("board.pf", "moves: 1\nO..x");
    scratch.run("show board.pf a1-b1,b1-c1,c1-d1").fails(2, "the limit is 1");
    scratch.run("show board.pf a1-c1,c1-d1 d1-c1").fails(2, "White has already won");
    scratch.run("show board.pf d1-b1,b1-a1").fails(2, "White is to move");
}
