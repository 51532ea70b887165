//! The example in `docs/regression.md`.

use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, MateQuery};

#[test]
fn the_corridor_takes_two_moves() -> Result<(), pushfight::Error> {
    let position: Position = "#.O.o.x".parse()?;
    let query = MateQuery::new(MoveLimit::Unlimited).fewest();
    let answer = pushfight::mate(&position, &query, &Budget::default())?;
    insta::assert_snapshot!(format!("{:?} {:?}", answer.verdict, answer.moves()), @"Yes Some(2)");
    Ok(())
}
