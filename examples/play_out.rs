//! Plays a game to its end, with the best turn for each side.

use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, Outcome, SolveQuery};

fn main() -> Result<(), pushfight::Error> {
    let mut position: Position = include_str!("../instances/games/win-in-3.pf").parse()?;
    let query = SolveQuery::new(MoveLimit::AtMost(1)).depth(3);
    while position.winner().is_none() {
        let answer = pushfight::solve(&position, &query, &Budget::default())?.known()?;
        let Some(turn) = answer.line.first() else { break };
        println!("{} plays {turn}", position.mover());
        position = position.play(turn)?.position;
    }
    // A player with no turn that keeps their pieces on the board has lost too.
    println!("{} wins", position.winner().unwrap_or(position.mover().other()));
    Ok(())
}
