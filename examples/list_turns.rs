//! Builds a position in code, and lists its moves, pushes and turns.

use pushfight::game::{Colour, Direction, MoveLimit, Piece, Setup};

fn main() -> Result<(), pushfight::Error> {
    let position = Setup::rectangle(4, 2)?
        .with_piece("b1".parse()?, Piece::king(Colour::White))?
        .with_piece("c1".parse()?, Piece::pawn(Colour::Black))?
        .with_open_edge("c1".parse()?, Direction::Down)?
        .position()?;
    println!("{position}");
    position.legal_moves().for_each(|step| println!("move {step}"));
    position.legal_pushes().for_each(|(step, _)| println!("push {step}"));
    for (turn, played) in position.turns(MoveLimit::STANDARD) {
        println!("turn {turn}{}", if played.winner().is_some() { ", which mates" } else { "" });
    }
    Ok(())
}
