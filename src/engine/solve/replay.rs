//! Checks a line against the plain rules and the value that it is said to show.

use super::SolveQuery;
use crate::game::{Arrangements, MoveLimit, Position, Solution, Value, push_attempts};
use crate::runtime::Error;

/// That the loser is stuck has no witness. It is checked on arrangements with this many squares in all.
const STUCK_CHECK_SQUARES: usize = 2_000_000;

pub(super) fn check(start: &Position, query: &SolveQuery, solution: &Solution) -> Result<(), Error> {
    let (winner, depth) = match solution.value {
        Value::Win(depth) => (start.mover(), depth),
        Value::Loss(depth) => (start.mover().other(), depth),
        Value::Draw | Value::Undecided => return Ok(()),
    };
    let rejected =
        |fault: String| Error::Rejected(format!("the line for a {} was rejected: {fault}", solution.value));
    let mut position = start.clone();
    let mut won = None;
    let mut turns = 0;
    for turn in &solution.line {
        if won.is_some() {
            return Err(rejected(format!("{turn} comes after the end of the game")));
        }
        turns += u32::from(position.mover() == winner);
        let played =
            position.play_within(turn, query.moves).map_err(|illegal| rejected(illegal.to_string()))?;
        (won, position) = (played.winner(), played.position);
    }
    if won.or_else(|| is_stuck(&position, query.moves).then(|| position.mover().other())) != Some(winner) {
        return Err(rejected(format!("it does not end in a win for {winner}")));
    }
    if turns > depth || (turns < depth && query.depth.is_some()) {
        return Err(rejected(format!("{winner} has {turns} turns in it")));
    }
    Ok(())
}

fn is_stuck(position: &Position, moves: MoveLimit) -> bool {
    let enemy = Some(position.mover().other());
    // Each arrangement and each push takes a copy of the board.
    let most = 1 + STUCK_CHECK_SQUARES / position.board().cell_count();
    let arrangements = Arrangements::new(position, moves).take(most);
    let mut pushes =
        arrangements.flat_map(|(arrangement, _)| push_attempts(arrangement)).take(4 * most).flatten();
    position.pushers().next().is_none() || pushes.all(|(_, played)| played.winner() == enemy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corrupted_lines_are_rejected() {
        let accepts = |board: &str, value, line: &[&str]| {
            let solution = Solution { value, line: line.iter().map(|turn| turn.parse().unwrap()).collect() };
            check(&board.parse().unwrap(), &SolveQuery::new(MoveLimit::AtMost(1)).depth(3), &solution).is_ok()
        };
        assert!(accepts("#O..x", Value::Win(1), &["a1-c1,c1-d1"]));
        assert!(!accepts("#O..x", Value::Win(1), &["a1-b1,b1-c1,c1-d1"]), "too many moves");
        assert!(!accepts("#O..x", Value::Win(2), &["a1-c1,c1-d1"]), "the wrong depth");
        assert!(!accepts("#O..x", Value::Loss(1), &["a1-c1,c1-d1"]), "the wrong winner");
        assert!(!accepts("#O..x", Value::Win(1), &["a1-c1,c1-d1", "c1-d1"]), "a turn after the end");
        assert!(!accepts("#O..x", Value::Loss(0), &[]), "the mover is not stuck");
        assert!(accepts("#o..x", Value::Loss(0), &[]));
    }
}
