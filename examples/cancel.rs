//! Asks a hard question with a time limit, watches its progress, and cancels it from another thread.

use std::thread;
use std::time::Duration;

use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, SolveQuery};

fn main() -> Result<(), pushfight::Error> {
    let opening: Position = ".OX.....oxY....Oox.....OX.".parse()?;
    let budget = Budget::default().with_time_limit(Duration::from_secs(60));
    let watched = budget.clone();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(200));
        println!("working on: {}", watched.status());
        watched.interrupt();
    });
    let answer = pushfight::solve(&opening, &SolveQuery::new(MoveLimit::STANDARD), &budget)?;
    println!("stopped: {:?}; nobody wins within depth {:?}", answer.stop, answer.ruled_out);
    Ok(())
}
