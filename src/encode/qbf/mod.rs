//! "The mover wins within N turns" as a quantified formula.
//!
//! The mover's turns are existential variables, and must be legal. The opponent's are universal, so they may describe
//! no legal turn at all. The mover then wins by pointing out the fault, which is called a *foul*. An opponent who is
//! stuck can only foul, so a turn of the opponent's follows even the mover's last one.
//!
//! After a mate or a foul, the rest of the game must not matter. So each sets a *waiver*, a literal that is added to
//! every later clause. The last clause is the last waiver alone. `encodings/qbf.md` works through an example.

pub(super) mod mirror;
mod numbers;
pub(super) mod requirements;

use itertools::Itertools;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::step::MovableArea;
use super::turn::legal_turn;
use crate::encode::cnf::{Quantifier, Sink};
use crate::game::{Direction, Position};

/// How many steps a king is followed by [`deny_easy_turns`].
const EASY_STEPS: u32 = 4;

/// With fewer sequences of moves in a reply, a solver is quicker to try them all than to learn the mirrored rules.
const FEWEST_MIRRORED_REPLIES: u64 = 2_000;

/// No solver could finish a formula with more variables than this, so the smaller form is then the better one.
const MOST_MIRRORED_VARIABLES: u64 = 1 << 20;

/// How the opponent states a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Replies {
    /// By a few binary numbers. A solver then meets the replies one by one.
    Numbers,
    /// By every variable of a legal turn and of the position after it. One mate then answers many replies.
    /// The sink must have no gates.
    Mirrored,
}

impl Replies {
    /// The form that suits a solver of QDIMACS better.
    pub(crate) fn suited_to(position: &Position, moves: u32, depth: u32) -> Self {
        let cells = || position.board().cells();
        let foe = position.mover().other();
        let pieces = cells().filter(|&cell| position.holds(cell, foe)).count() as u64;
        let holes = cells().filter(|&cell| position.is_hole(cell)).count() as u64;
        let are_many = (pieces * holes).saturating_pow(moves) >= FEWEST_MIRRORED_REPLIES;
        let fits = size(position, moves, depth, Self::Mirrored) <= MOST_MIRRORED_VARIABLES;
        if depth > 1 && are_many && fits { Self::Mirrored } else { Self::Numbers }
    }

    /// An upper bound on the variables for each square, for each move and push of a round.
    fn variables_per_square(self) -> u64 {
        match self {
            Self::Numbers => 96,
            Self::Mirrored => 192,
        }
    }
}

/// An upper bound on the variables that [`encode`] makes.
pub(crate) fn size(position: &Position, moves: u32, depth: u32, replies: Replies) -> u64 {
    let area = position.board().area() as u64;
    let factors = [area, u64::from(moves) + 1, depth.into(), replies.variables_per_square()];
    factors.into_iter().fold(1, u64::saturating_mul)
}

/// Writes the formula to the sink. An error from `between_turns` stops it.
pub(crate) fn encode<E>(
    position: &Position,
    moves: u32,
    depth: u32,
    replies: Replies,
    sink: &mut dyn Sink,
    between_turns: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    let board = position.board();
    let mut builder = Builder::new(sink);
    let cells = board.cells().collect_vec();
    let area = MovableArea::of(position, &cells);
    let mut frame = Frame::constant(position);
    builder.sink().quantify(Quantifier::Exists);
    for round in 1..=depth {
        between_turns()?;
        let own = legal_turn(&mut builder, area, &mut frame, moves);
        builder.waive_if([own.wins], format_args!("won"));
        frame = own.result(&mut builder, board, &frame);
        builder.prefix = format!("turn {}: ", 2 * round);
        if round == depth {
            deny_easy_turns(&mut builder, area, &frame, moves);
            match replies {
                Replies::Numbers => numbers::any_turn(&mut builder, area, &mut frame, moves),
                Replies::Mirrored => mirror::any_model(&mut builder, |builder| {
                    legal_turn(builder, area, &mut frame.clone(), moves)
                }),
            };
            break;
        }
        let occupied = reply(&mut builder, area, &mut frame, moves, replies);
        builder.prefix = format!("turn {}: ", 2 * round + 1);
        builder.choices.clear();
        if let Some(occupied) = occupied.filter(|_| round + 1 == depth) {
            let mates =
                builder.unwaived(|builder| requirements::mate(builder, area, &frame, &occupied, moves));
            builder.waive_if([mates], format_args!("mated"));
        }
    }
    // The turns have run out, so something must have waived this.
    builder.clause([]);
    Ok(())
}

/// States any turn of the opponent's, requires that it is not a mate, and updates `frame` to its result.
///
/// If the reply is mirrored, the opponent also states which squares are occupied afterwards, and those are returned.
fn reply(
    builder: &mut Builder,
    area: MovableArea,
    frame: &mut Frame,
    moves: u32,
    replies: Replies,
) -> Option<Plane> {
    let board = area.board;
    if replies == Replies::Numbers {
        let push = numbers::any_turn(builder, area, frame, moves);
        builder.clause([!push.wins]);
        *frame = push.result(builder, board, frame);
        return None;
    }
    let (wins, occupied, next) = mirror::any_model(builder, |builder| {
        let mut frame = frame.clone();
        let push = legal_turn(builder, area, &mut frame, moves);
        let next = push.result(builder, board, &frame);
        (push.wins, next.occupied(builder, board), next)
    });
    builder.clause([!wins]);
    *frame = next;
    Some(occupied)
}

/// Requires that no king of the opponent's can push after walking a few steps.
///
/// The mover's last turn must mate or leave the opponent stuck, so this is implied. Stating it spares a solver nearly
/// all of the innermost universal block.
fn deny_easy_turns(builder: &mut Builder, area: MovableArea, frame: &Frame, moves: u32) {
    let MovableArea { board, cells, .. } = area;
    let occupied = frame.occupied(builder, board);
    let kings =
        Plane::on(board, cells, |x| builder.and(&[frame.own[x], frame.king[x]], format_args!("own king")));
    let mut reached = kings.clone();
    for _ in (0..EASY_STEPS).filter(|_| moves > 0) {
        reached = Plane::on(board, cells, |cell| {
            let beside = builder.or(board.neighbours(cell).map(|x| reached[x]), format_args!("king beside"));
            builder.or_and(reached[cell], [beside, !occupied[cell]], format_args!("king reaches"))
        });
    }
    for direction in Direction::ALL {
        // Whether a piece can be pushed onto each square. Its value depends on the square ahead.
        let mut yields = Plane::empty(board);
        let foremost_first = cells.iter().copied().sorted_by(|a, b| match direction {
            Direction::Up | Direction::Right => b.cmp(a),
            Direction::Down | Direction::Left => a.cmp(b),
        });
        for cell in foremost_first {
            let ahead = board.beside(cell, direction);
            // A king may have come from the square ahead, and then there is nothing to push.
            builder.clause([!reached[cell], !occupied[ahead], kings[ahead], !yields[ahead]]);
            let onwards = if board.is_open(cell, direction) { frame.foe[cell] } else { yields[ahead] };
            yields[cell] =
                builder.or_and(!occupied[cell], [!frame.anchor[cell], onwards], format_args!("yields"));
        }
    }
}
