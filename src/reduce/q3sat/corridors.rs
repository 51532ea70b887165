//! A second board for a formula, made of corridors one square wide. It serves for every number of moves a turn, 0
//! included. `docs/methods/corridors.md` draws it, and proves that White wins on it exactly if the formula is true.
//!
//! A king walks a corridor by pushing one pawn ahead of it. Each variable has a *stage*, where the walk forks and fills
//! the row of one literal. Each clause has a column, down which the white king must push once.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::line::SettingPushes;
use super::sketch::{Place, Sketch, Walker};
use super::wasting_section::WastingSection;
use super::{Formula, Gadgets, Literal, Q3satBoard, Quantifier, Variable};
use crate::format::{Instance, Mark};
use crate::gadget::harness::{KING, PAWN};
use crate::game::Direction::{Down, Left, Right, Up};
use crate::game::{Area, Colour, MoveLimit, Piece, Step, Tile};
use crate::runtime::Error;

const BLACK_PAWN: Tile = Tile::Piece(Piece::pawn(Colour::Black));
const BLACK_KING: Tile = Tile::Piece(Piece::king(Colour::Black));

/// With fewer holes in a row than this, the corridors of a stage would touch.
const FEWEST_HOLES: i64 = 3;

/// A literal's row. Its pawns start at `start`, and run towards the clauses.
struct Row {
    literal: Literal,
    start: Place,
}

/// The squares at which a king leaves the rows of a variable.
struct Exits {
    variable: Variable,
    lower: Place,
    upper: Place,
}

/// The walk of one king through the stages, drawn from left to right.
struct Walk {
    sketch: Sketch,
    /// The king, which has just walked to the right.
    king: Walker,
    /// The holes in each row.
    holes: i64,
    rows: Vec<Row>,
    exits: Vec<Exits>,
}

impl Walk {
    fn new(king: Tile, holes: i64) -> Self {
        let mut sketch = Sketch::default();
        sketch.put((0, 0), king);
        let king = Walker::at((0, 0)).leg(&mut sketch, Right, 2);
        Self { sketch, king, holes, rows: Vec::new(), exits: Vec::new() }
    }

    /// A stage in which the king picks the row.
    fn own_fork(&mut self, variable: Variable) {
        let upper = self.king.leg(&mut self.sketch, Up, 2);
        self.stage(variable, self.king, 0, upper);
    }

    /// A stage in which a black pawn in a niche bars one of the rows.
    fn guarded_fork(&mut self, variable: Variable) {
        let sketch = &mut self.sketch;
        let fork = self.king.leg(sketch, Up, 3).leg(sketch, Right, 4);
        let (x, y) = fork.place;
        sketch.put((x + 2, y), PAWN);
        sketch.run((x, y + 2), Right, 3, Tile::Empty);
        sketch.run((x + 3, y), Up, 3, Tile::Empty);
        sketch.put((x + 3, y + 2), BLACK_PAWN);
        let lower = fork.steps(Right, 1).leg(sketch, Down, 2);
        let upper = fork.leg(sketch, Up, 1).leg(sketch, Left, 2).leg(sketch, Up, 3);
        sketch.put((lower.place.0 + 1, lower.place.1), PAWN);
        self.stage(variable, lower, 1, upper);
    }

    /// The two rows of a variable, and the corridors that join again after them. The lower king has its pawn beside it,
    /// and walks `free` squares before it meets its row.
    fn stage(&mut self, variable: Variable, lower: Walker, free: i64, upper: Walker) {
        let sketch = &mut self.sketch;
        sketch.run(lower.place, Right, free + 2, Tile::Empty);
        let lower_exit = lower.steps(Right, free + self.holes);
        let crossing = upper.leg(sketch, Right, lower_exit.place.0 - upper.place.0);
        let upper_exit = crossing.steps(Right, self.holes);
        let rise = upper.place.1 - lower.place.1 + 2;
        let junction = lower_exit.leg(sketch, Up, rise).leg(sketch, Right, self.holes);
        let corner = junction.leg(sketch, Up, 2);
        // The king from the upper row brings a second pawn, which needs one more square.
        upper_exit.leg(sketch, Up, 5);
        self.king = corner.leg(sketch, Right, 2);
        // A row is filled when its literal is false.
        let starts = [(false, lower.steps(Right, free + 2)), (true, crossing.steps(Right, 2))];
        self.rows.extend(
            starts.map(|(positive, start)| Row { literal: variable.literal(positive), start: start.place }),
        );
        self.exits.push(Exits { variable, lower: lower_exit.place, upper: upper_exit.place });
    }

    /// A stage with no choice, which takes as many pushes as one with a fork, and ends at the same place.
    fn idle(&mut self) {
        let sketch = &mut self.sketch;
        sketch.run(self.king.place, Right, 2 * self.holes + 2, Tile::Empty);
        self.king = self.king.steps(Right, 2 * self.holes).leg(sketch, Up, 6).leg(sketch, Right, 2);
    }
}

pub(super) fn board(gadgets: &Gadgets, original: &Formula) -> Result<Q3satBoard, Error> {
    let formula = original.normalised();
    let moves = i64::from(gadgets.moves);
    let holes = (i64::from(formula.stretch()) - 1).max(FEWEST_HOLES);
    let mut white = Walk::new(KING, holes);
    let mut black = (moves == 0).then(|| Walk::new(BLACK_KING, holes));
    let mut names = Vec::new();
    for &(quantifier, variable) in &formula.prefix {
        let before = white.king.place;
        match (quantifier, &mut black) {
            (Quantifier::Exists, black) => {
                white.own_fork(variable);
                black.iter_mut().for_each(Walk::idle);
            }
            (Quantifier::Forall, Some(black)) => {
                black.own_fork(variable);
                white.idle();
            }
            (Quantifier::Forall, None) => white.guarded_fork(variable),
        }
        names.push((
            before,
            (white.king.place.0 - 1, white.king.place.1 - 1),
            format!("{quantifier} {variable}"),
        ));
    }

    let Walk { mut sketch, king, mut rows, mut exits, .. } = white;
    let clauses = formula.clauses.len() as i64;
    let mut walker = king.leg(&mut sketch, Up, clauses.max(2)).leg(&mut sketch, Right, 3);
    let first_column = walker.place.0;
    for number in 1..=clauses {
        let (x, y) = walker.place;
        sketch.run((x, 0), Up, y, PAWN);
        names.push(((x, 0), (x, y), format!("clause {number}")));
        walker = walker.steps(Down, 1).leg(&mut sketch, Right, if number < clauses { 2 } else { 3 });
    }
    // Each further leg has a pawn that White would have to move away, to reach the reward in one turn.
    for side in [Up, Right].into_iter().cycle().take(moves as usize | 1) {
        walker = walker.leg(&mut sketch, side, 2);
    }
    let reward = walker.steps(Right, 2).place;
    sketch.put(walker.steps(Right, 1).place, PAWN);
    sketch.put(reward, BLACK_PAWN);
    names.push((walker.place, reward, "reward".into()));

    let spare_holes = first_column + 2 * clauses;
    let end = spare_holes + holes;
    rows.iter().for_each(|row| sketch.run(row.start, Right, end - row.start.0, PAWN));
    if let Some(mut black) = black {
        // Black has pushes for as long as White's walk can last.
        black.king.leg(&mut black.sketch, Up, walker.pushes - king.pushes + 4);
        let start = end.max(reward.0) + 3 + black.king.place.0;
        let mirrored = |(x, y): Place| (start - x, y);
        sketch.add(black.sketch, mirrored);
        for Row { literal, start } in black.rows {
            let start = mirrored(start);
            sketch.run(start, Left, start.0 - first_column + 1, PAWN);
            rows.push(Row { literal, start });
        }
        let mirrored = |own: &Exits| Exits { lower: mirrored(own.lower), upper: mirrored(own.upper), ..*own };
        exits.extend(black.exits.iter().map(mirrored));
        exits.sort_by_key(|exits| exits.lower.1);
        // Pawns that no push can shift make the board connected.
        sketch.run((0, -2), Right, start + 1, PAWN);
        [(0, -1), (start, -1)].into_iter().for_each(|place| sketch.put(place, PAWN));
    }
    let heights: FxHashMap<Literal, i64> = rows.iter().map(|row| (row.literal, row.start.1)).collect();
    for (clause, x) in formula.clauses.iter().zip((first_column..).step_by(2)) {
        clause.iter().for_each(|literal| sketch.dig((x, heights[literal])));
    }
    let uses = formula.clauses.iter().flatten().counts();
    for Row { literal, start } in &rows {
        let spare = holes - uses.get(literal).map_or(0, |&count| count as i64);
        (0..spare).for_each(|number| sketch.dig((spare_holes + number, start.1)));
    }

    let section = (moves > 0).then(|| WastingSection::of(gadgets));
    if let Some(section) = &section {
        let bottom = -moves - 1 - i64::from(section.height());
        sketch.run((0, -1), Down, -bottom - i64::from(section.row), PAWN);
        sketch.reserve((1, bottom), section.width(), section.height());
    }
    let (mut setup, square) = sketch.finish()?;
    setup.open(square(reward), Right);
    let region =
        |(low, high, name)| Mark::Region { area: Area { low: square(low), high: square(high) }, name };
    let mut marks = names.into_iter().map(region).collect_vec();
    let area = section.map(|section| section.stamp(&mut setup, 1));
    marks.extend(area.map(|area| Mark::Region { area, name: "move-wasting".into() }));

    let mut instance = Instance::from(setup.build().map_err(|cause| Error::Usage(cause.to_string()))?);
    instance.comments.push("White wins exactly if this formula is true:".into());
    instance.comments.extend(formula.to_string().lines().map(str::to_owned));
    instance.moves = Some(MoveLimit::AtMost(gadgets.moves.into()));
    instance.marks = marks;
    let leaving = |(x, y): Place| Step { from: square((x, y)), to: square((x, y + 1)) };
    let own = exits.iter().filter(|exits| Some(exits.variable) <= original.highest_variable());
    let settings = own.map(|exits| SettingPushes {
        variable: exits.variable,
        to_true: leaving(exits.lower),
        to_false: leaving(exits.upper),
    });
    Ok(Q3satBoard {
        instance,
        settings: settings.collect(),
        start: square((0, 0)),
        reward_entrance: square(walker.place),
    })
}
