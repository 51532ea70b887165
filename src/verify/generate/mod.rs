//! Families of positions with known answers, for testing and timing solvers.
//!
//! A position depends only on its family, the seed and its number. Counts decide which answers are worked out,
//! never the clock, so the same call gives the same text on every machine.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::verify::generate::Family;
//!
//! let family = Family::steiner(3, 4)?;
//! let instance = family.instance(7, 1, &Budget::default())?.expect("there is no time limit");
//! assert!(instance.to_string().contains("expect: fewest"));
//! # Ok::<(), pushfight::Error>(())
//! ```

mod field;
mod game;

use rand::{Rng, RngExt};

use self::field::Field;
use self::game::Game;
use super::{Checked, Doubt, Judge, engines, q3sat, require, steiner, sweep};
use crate::format::{Assertion, Instance};
use crate::game::{MoveLimit, Position, Value};
use crate::reduce;
use crate::runtime::{Budget, Error, limits};

/// Up to this many variables, the least depth of a formula's game is worked out.
const SOLVED_VARIABLES: usize = 8;

/// Formulas drawn in search of one with the wanted truth. Some sizes have only true ones.
const FORMULA_DRAWS: usize = 100;

/// Small games drawn in search of one with the wanted value. Some sizes have no win of a given depth.
const GAME_DRAWS: usize = 1000;

/// A kind of position, with its size.
#[derive(Clone, Copy, Debug)]
pub struct Family(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    Steiner(steiner::Size),
    Q3sat(q3sat::Size),
    Field(Field),
    Game(Game),
    Standard { depth: u32 },
}

impl Family {
    /// Boards of the Steiner reduction, for this many points on a square grid.
    pub fn steiner(points: u32, grid: u32) -> Result<Self, Error> {
        steiner::Size::new(points, grid).map(|size| Self(Kind::Steiner(size)))
    }

    /// Boards of the Q3SAT reduction, for formulas with three literals in a clause.
    pub fn q3sat(variables: u32, clauses: u32) -> Result<Self, Error> {
        q3sat::Size::new(variables, clauses).map(|size| Self(Kind::Q3sat(size)))
    }

    /// Small square fields of pawns with holes and black pawns strewn anywhere, which a king must cross.
    pub fn dense(side: u32, holes: u32) -> Result<Self, Error> {
        Field::dense(side, holes).map(|field| Self(Kind::Field(field)))
    }

    /// Wide square fields of pawns, which a king must cross by passing a few holes round itself.
    pub fn sliding(side: u32, holes: u32) -> Result<Self, Error> {
        Field::sliding(side, holes).map(|field| Self(Kind::Field(field)))
    }

    /// Small rectangular games with this many moves in a turn. White wins half of them in exactly this depth, and
    /// neither side wins the others within it.
    pub fn game(columns: u32, rows: u32, moves: u32, depth: u32) -> Result<Self, Error> {
        Game::new(columns, rows, moves, depth).map(|game| Self(Kind::Game(game)))
    }

    /// Positions of the standard board, half of them with a mate, each with its value within this depth.
    pub fn standard(depth: u32) -> Result<Self, Error> {
        limits::check_depth(depth).map(|()| Self(Kind::Standard { depth }))
    }

    /// The position with this number, with an `expect:` line for each answer that is known. It is `None` if the
    /// budget ends first.
    pub fn instance(self, seed: u64, number: u64, budget: &Budget) -> Result<Option<Instance>, Error> {
        let rng = &mut sweep::stream(seed, number);
        // Whether the answer is to be yes is drawn, so that a file's name does not give it away.
        let yes = rng.random();
        let made = match self.0 {
            Kind::Steiner(size) => {
                let points = size.largest(rng);
                reduce::steiner::check_size(&points)?;
                steiner_board(&points, yes, budget)
            }
            Kind::Q3sat(size) => q3sat_board(size, yes, rng, budget),
            Kind::Field(field) => field_board(field, yes, rng, budget),
            Kind::Game(game) => game_board(game, yes, rng, budget),
            Kind::Standard { depth } => standard_board(depth, yes, rng, budget),
        };
        match made {
            Ok(instance) => Ok(Some(instance)),
            Err(Doubt::Refuted(cause)) => Err(Error::Rejected(cause)),
            Err(Doubt::Unknown(_) | Doubt::Unusable(_)) => Ok(None),
        }
    }
}

/// Sets the limit to just enough moves for a yes, or else to one too few, where the question is hardest.
fn at_threshold(mut instance: Instance, fewest: u32, yes: bool) -> Instance {
    let moves = if yes { fewest } else { fewest.saturating_sub(1) };
    instance.moves = Some(MoveLimit::AtMost(moves.into()));
    instance.expectations =
        vec![Assertion::Mate(moves == fewest).into(), Assertion::Fewest(Some(fewest)).into()];
    instance
}

fn steiner_board(points: &reduce::steiner::PointSet, yes: bool, budget: &Budget) -> Checked<Instance> {
    let length = reduce::steiner::shortest_tree(points, budget)?.length();
    let board = reduce::steiner::board(points, length.saturating_sub((!yes).into()))?;
    Ok(at_threshold(board.instance().clone(), (length + reduce::steiner::EXTRA_MOVES) as u32, yes))
}

fn q3sat_board(size: q3sat::Size, yes: bool, rng: &mut impl Rng, budget: &Budget) -> Checked<Instance> {
    let mut draws = 0;
    let (formula, truth) = loop {
        let formula = size.largest(rng);
        let truth = formula.truth(budget)?;
        draws += 1;
        if truth == yes || draws == FORMULA_DRAWS {
            break (formula, truth);
        }
    };
    let mut instance = reduce::q3sat::board(&formula)?.instance().clone();
    instance.comments.push(format!("It is {truth}."));
    if formula.prefix().len() <= SOLVED_VARIABLES {
        let solve = |depth| Judge::Auto.solve(&instance.position, instance.move_limit(), depth, budget);
        let (found, _) = solve(None)?;
        require(matches!(found, Value::Win(_)) == truth, || format!("a {truth} formula gives a {found}"))?;
        instance.expectations = vec![Assertion::of_value(solve(found.depth())?.0, 0).into()];
    }
    Ok(instance)
}

fn field_board(field: Field, yes: bool, rng: &mut impl Rng, budget: &Budget) -> Checked<Instance> {
    let position = loop {
        let position = field.draw(rng);
        if Judge::Classes.mate(&position, MoveLimit::Unlimited, budget)?.is_some() {
            break position;
        }
    };
    if !field.is_small() {
        let mut instance = Instance::from(position);
        instance.moves = Some(MoveLimit::AtMost(field.likely_moves()));
        return Ok(instance);
    }
    let mate = Judge::Auto.fewest(&position, MoveLimit::Unlimited, budget)?;
    let mate = mate.ok_or_else(|| Doubt::Refuted("classes finds a mate, and auto none".into()))?;
    Ok(at_threshold(position.into(), mate.moves, yes))
}

fn game_board(game: Game, yes: bool, rng: &mut impl Rng, budget: &Budget) -> Checked<Instance> {
    let wanted = if yes { Assertion::Win(game.depth) } else { Assertion::Undecided(game.depth) };
    let mut draws = 0;
    loop {
        let mut instance = Instance::from(game.draw(rng));
        let (value, _) = Judge::Auto.solve(&instance.position, game.moves, Some(game.depth), budget)?;
        let found = Assertion::of_value(value, game.depth);
        draws += 1;
        if found == wanted || draws == GAME_DRAWS {
            instance.moves = Some(game.moves);
            instance.expectations = vec![found.into()];
            return Ok(instance);
        }
    }
}

fn standard_board(depth: u32, yes: bool, rng: &mut impl Rng, budget: &Budget) -> Checked<Instance> {
    let mates = |judge: Judge, position: &Position| {
        judge.mate(position, MoveLimit::STANDARD, budget).map(|mate| mate.is_some())
    };
    let mut instance = loop {
        let instance = engines::inputs::random_standard(rng);
        if mates(Judge::Search, &instance.position)? == yes {
            break instance;
        }
    };
    require(mates(Judge::Brute, &instance.position)? == yes, || "search and brute force differ".into())?;
    instance.expectations = vec![Assertion::Mate(yes).into()];
    if depth > 0 {
        let (value, _) = Judge::Auto.solve(&instance.position, MoveLimit::STANDARD, Some(depth), budget)?;
        instance.expectations.push(Assertion::of_value(value, depth).into());
    }
    Ok(instance)
}
