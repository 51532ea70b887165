//! Sweeps a reduction that is a closure, and shrinks the first input on which it is wrong.

use pushfight::Budget;
use pushfight::reduce::q3sat::{self, Formula};
use pushfight::verify::q3sat::{Q3sat, Size};
use pushfight::verify::{Judge, Options};

fn main() -> Result<(), pushfight::Error> {
    // The paper's reduction, with a slip: it forgets the first clause.
    let options = Options::default().engines([Judge::Search]).reduction_with(|formula: Formula| {
        let shorter =
            Formula::new(formula.prefix().to_vec(), formula.clauses().iter().skip(1).cloned().collect())?;
        Ok(q3sat::board(&shorter)?.instance().clone())
    });
    let check = Q3sat::new(options);
    let mut formulas = Size::new(3, 4)?.draws(1).take(100);
    match formulas.find_map(|formula| check.smallest_failure(&formula, &Budget::default())) {
        Some(formula) => println!("the reduction is wrong for:\n{formula}"),
        None => println!("no formula shows a fault"),
    }
    Ok(())
}
