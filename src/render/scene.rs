//! A line replayed through the plain rules, kept as what each step changes.

use itertools::Itertools;

use super::style::Style;
use crate::format::{Instance, Mark};
use crate::gadget::Playthrough;
use crate::game::{Colour, Direction, IllegalTurn, Piece, Position, Square, Step, Tile, Turn};
use crate::runtime::Error;

/// All that a picture shows: a title, a position with its file's comments and marks, and a line.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(super) title: String,
    pub(super) caption: Vec<String>,
    pub(super) marks: Vec<Mark>,
    pub(super) start: Position,
    pub(super) turns: Vec<Replayed>,
    /// Who had won before the line, which is then empty.
    winner: Option<Colour>,
    /// For a gadget, the row of the strip on which a player pushes "somewhere else". Figures leave it out.
    pub(super) strip_row: Option<u32>,
    pub(super) style: Style,
}

/// A legal turn.
#[derive(Clone, Debug)]
pub(super) struct Replayed {
    pub(super) turn: Turn,
    pub(super) mover: Colour,
    pub(super) moves: Vec<Action>,
    pub(super) push: Action,
    pub(super) fall: Option<Fall>,
}

/// A move or a push.
#[derive(Clone, Debug)]
pub(super) struct Action {
    pub(super) step: Step,
    /// The ends of the piece's path, and between them the squares where it turns.
    pub(super) route: Vec<Square>,
    /// The squares that change, each with what it holds afterwards.
    pub(super) changes: Vec<(Square, Tile)>,
}

/// A piece that leaves the board, with its last square.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fall {
    pub(super) piece: Piece,
    pub(super) square: Square,
    pub(super) direction: Direction,
}

impl Scene {
    /// Replays a line. Its turns may have any number of moves, whatever the instance's limit.
    pub fn new(title: &str, instance: &Instance, line: &[Turn]) -> Result<Self, Error> {
        if let Some(winner) = instance.winner().filter(|_| !line.is_empty()) {
            return Err(Error::Usage(format!("the game is over: {winner} has won")));
        }
        let mut position = instance.position.clone();
        let mut turns: Vec<Replayed> = Vec::with_capacity(line.len());
        for (number, turn) in (1usize..).zip(line) {
            let illegal = |cause: String| Error::Usage(format!("turn {number} is illegal: {cause}"));
            if let Some(fall) = turns.last().and_then(|last| last.fall) {
                return Err(illegal(format!("the game ended when a {} fell", fall.piece)));
            }
            turns.push(replay(&mut position, turn).map_err(|cause| illegal(cause.to_string()))?);
        }
        Ok(Self {
            title: title.to_owned(),
            caption: instance.comments.clone(),
            marks: instance.marks.iter().filter(|mark| mark.fits(position.board())).cloned().collect(),
            start: instance.position.clone(),
            turns,
            winner: instance.winner(),
            strip_row: None,
            style: Style::default(),
        })
    }

    /// A line through a gadget. Figures show only the gadget, and not the strip that stands for the rest of the board.
    pub fn of_gadget(title: &str, play: &Playthrough) -> Result<Self, Error> {
        Ok(Self { strip_row: Some(play.strip_row), ..Self::new(title, &play.board, &play.line)? })
    }

    pub(super) fn is_hidden(&self, square: Square) -> bool {
        self.strip_row == Some(square.row())
    }

    /// The marks that a figure shows.
    pub(super) fn figure_marks(&self) -> Vec<Mark> {
        let shown = |mark: &Mark| match mark {
            Mark::Region { area, .. } if self.is_hidden(area.low) => None,
            &Mark::Region { area, .. } if !self.style.labels.regions => {
                Some(Mark::Region { area, name: String::new() })
            }
            _ => Some(mark.clone()),
        };
        self.marks.iter().filter_map(shown).collect()
    }

    /// How things stand before the line, in a few words.
    pub(super) fn opening(&self) -> String {
        self.winner.map_or(to_move(self.start.mover()), |winner| format!("{winner} has won"))
    }

    /// The position before each turn, and the one after the last.
    pub(super) fn positions(&self) -> impl Iterator<Item = Position> {
        let mut turns = self.turns.iter();
        std::iter::successors(Some(self.start.clone()), move |position| {
            Some(position.play(&turns.next()?.turn).expect("the line has been replayed").position)
        })
    }
}

impl Replayed {
    /// How things stand after the turn, in a few words.
    pub(super) fn outcome(&self) -> String {
        match self.fall {
            Some(Fall { piece, .. }) => format!("{} wins: a {piece} falls", piece.colour.other()),
            None => to_move(self.mover.other()),
        }
    }
}

fn to_move(mover: Colour) -> String {
    format!("{mover} to move")
}

fn replay(position: &mut Position, turn: &Turn) -> Result<Replayed, IllegalTurn> {
    let mover = position.mover();
    let moves = turn.moves().iter().map(|&step| replay_move(position, step)).try_collect()?;
    let (push, fall) = replay_push(position, turn.push())?;
    Ok(Replayed { turn: turn.clone(), mover, moves, push, fall })
}

fn replay_move(position: &mut Position, step: Step) -> Result<Action, IllegalTurn> {
    let board = position.board();
    let ends = board.cell(step.from).zip(board.cell(step.to));
    let path = ends.and_then(|(from, to)| position.path(from, to)).unwrap_or_default();
    let bends = path
        .into_iter()
        .map(|cell| board.square(cell))
        .tuple_windows()
        .filter_map(|(a, b, c)| (a.column() != c.column() && a.row() != c.row()).then_some(b));
    let route = [step.from].into_iter().chain(bends).chain([step.to]).collect();
    position.make_move(step)?;
    Ok(Action { step, route, changes: [step.from, step.to].map(|at| (at, position.tile(at))).into() })
}

fn replay_push(position: &mut Position, step: Step) -> Result<(Action, Option<Fall>), IllegalTurn> {
    let direction = step.from.direction_to(step.to);
    let ahead = std::iter::successors(Some(step.from), |at| at.neighbour(direction?));
    // A push can change only the king's square, the row in front of it, the hole after that, and the old anchor.
    let row = ahead.take_while_inclusive(|&at| position.piece(at).is_some());
    let row = row.filter(|&at| position.board().contains(at)).collect_vec();
    let touched = row.iter().copied().chain(position.anchor());
    let before = touched.map(|at| (at, position.tile(at))).collect_vec();
    let fallen = position.make_push(step)?;
    let changed = before.into_iter().filter(|&(at, tile)| position.tile(at) != tile);
    let changes = changed.map(|(at, _)| (at, position.tile(at))).collect();
    let fall = fallen.and_then(|piece| Some(Fall { piece, square: *row.last()?, direction: direction? }));
    Ok((Action { step, route: vec![step.from, step.to], changes }, fall))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::Medium;
    use crate::render::samples::{self, STANDARD};

    #[test]
    fn changes_rebuild_each_position_of_a_game() {
        let (instance, line) = samples::game(STANDARD, 60);
        let mut position = instance.position.clone();
        let mut setup = instance.position.setup();
        assert_eq!(line.len(), 60);
        for replayed in Scene::new("", &instance, &line).unwrap().turns {
            for action in replayed.moves.iter().chain([&replayed.push]) {
                action.changes.iter().for_each(|&(square, tile)| setup.set(square, tile));
            }
            position = position.play(&replayed.turn).unwrap().position;
            assert_eq!(setup.build().unwrap(), position);
        }
    }

    #[test]
    fn a_route_bends_round_pieces() {
        let scene = samples::scene("....\nOo.x", &["a1-c1,c1-d1"]);
        assert_eq!(scene.turns[0].moves[0].route.iter().join(" "), "a1 a2 c2 c1");
        assert_eq!(scene.turns[0].outcome(), "White wins: a black pawn falls");
    }

    #[test]
    fn a_finished_game_names_its_winner_and_takes_no_turn() {
        let start: Instance = "OOx".parse().unwrap();
        let over = start.after(&start.position.play(&"a1-b1".parse().unwrap()).unwrap());
        for medium in [Medium::Text, Medium::Svg, Medium::Html, Medium::Tikz] {
            assert!(Scene::new("", &over, &[]).unwrap().draw(medium).contains("White has won"), "{medium:?}");
        }
        assert!(
            Scene::new("", &over, &samples::line(&["c1-b1"])).unwrap_err().to_string().contains("is over")
        );
    }

    #[test]
    fn dropping_your_own_piece_loses() {
        assert_eq!(samples::scene("oxO", &["c1-b1"]).turns[0].outcome(), "Black wins: a white pawn falls");
    }

    #[test]
    fn errors_name_the_turn() {
        for (line, message) in [
            (&["z9-a1,a1-b1"][..], "turn 1 is illegal: z9-a1: z9 is not on the board"),
            (&["a1-c1"], "turn 1 is illegal: a1-c1: a turn ends with a push"),
            (&["a1-b1", "c1-b1"], "turn 2 is illegal: c1-b1: the anchored king on b1"),
            (&["a2-b2", "b1-a1"], "turn 2 is illegal: the game ended when a black pawn fell"),
        ] {
            let error = Scene::new("", &"Ox\nOX.".parse().unwrap(), &samples::line(line)).unwrap_err();
            assert!(error.to_string().starts_with(message), "{error}");
        }
    }
}
