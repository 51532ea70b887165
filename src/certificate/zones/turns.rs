//! The turns from a zone: the hero's one, or all of the opponent's that matter.
//!
//! Moves are only ever made over squares whose content is certain, so they are the same in each position of the zone.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use super::push::UncertainPush;
use super::zone::{Tie, TieKind, Zone};
use crate::certificate::grid::{Ball, Filling, Grid};
use crate::certificate::listing::{Arrangement, Lister, OpenEdges};
use crate::certificate::pattern::{Pattern, read_path};
use crate::certificate::records::{ensure, rejected};
use crate::certificate::statement::Statement;
use crate::game::{Cell, Colour, Direction, MoveLimit};
use crate::runtime::{Halt, Meter};

pub(super) struct TurnAudit<'a> {
    moves: MoveLimit,
    /// The zone in hand.
    grid: Grid<'a>,
    open_edges: OpenEdges,
    lister: Lister,
    ball: Ball,
}

impl<'a> TurnAudit<'a> {
    pub(super) fn new(statement: &'a Statement) -> Self {
        let board = statement.position.board();
        Self {
            moves: statement.moves,
            grid: Grid::new(&statement.position),
            open_edges: OpenEdges::new(board),
            lister: Lister::new(board),
            ball: Ball::new(board),
        }
    }

    /// Takes a zone in hand, and says who is to move in it.
    pub(super) fn enter(&mut self, zone: &Zone, meter: &mut Meter) -> Result<Colour, Halt> {
        meter.spend(zone.work())?;
        let anchors = zone.kings.iter().copied().filter(|&king| zone.at(king).is(Filling::ANCHORED));
        let anchor = anchors.at_most_one().map_err(|_| rejected("the zone has two anchors"))?;
        zone.copy_to(&mut self.grid.cells);
        self.grid.restart(anchor);
        Ok(self.grid.mover)
    }

    /// Confirms that the mover can play a turn throughout the zone, and that it leads into `next` or else mates.
    pub(super) fn confirm_turn(&mut self, zone: &Zone, turn: &str, next: Option<&Zone>) -> Result<(), Halt> {
        let grid = &mut self.grid;
        let mut paths = turn.split(',');
        let (squares, sides) = read_path(grid.board, paths.next_back().unwrap_or_default())?;
        ensure!(paths.clone().count() <= self.moves.cap() as usize, "the turn has too many moves");
        for text in paths {
            let (path, _) = read_path(grid.board, text)?;
            let has_piece = grid.at(path[0]).is_within(Filling::loose(grid.mover));
            ensure!(has_piece && path[1..].iter().all(|&cell| grid.is_hole(cell)), "`{text}` may be illegal");
            grid.slide(path[0], path[path.len() - 1]);
        }
        let is_push = sides.len() == 1 && grid.at(squares[0]) == Filling::king(grid.mover);
        ensure!(is_push, "the turn does not end with the step of a king");
        let ties = zone.ties.iter().map(AsRef::as_ref).collect_vec();
        let push = UncertainPush::new(grid, &ties, squares[0], sides[0]);
        ensure!(!push.may_be_illegal, "the push may be illegal");
        if let Some(next) = next {
            ensure!(push.may_drop == Filling::NOTHING, "the push may drop a piece");
            let ties = push.make(grid, &ties);
            ensure!(next.includes(grid, &ties), "the turn may lead out of that zone");
        } else {
            let drops_enemy = push.may_drop.is_within(Filling::loose(grid.mover.other()));
            ensure!(drops_enemy && !push.may_be_quiet(), "the push may be no mate");
        }
        Ok(())
    }

    /// Confirms that the mover has no mate in the zone, and that each quiet turn leaves a threat standing or leads
    /// into one of `next`. The pawn of each `opened` pocket is tried on all its squares.
    pub(super) fn confirm_loss(
        &mut self,
        zone: &Zone,
        threats: &[&Pattern],
        opened: &[&Tie],
        next: &[&Zone],
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        ensure!(opened.len() <= zone.ties.len(), "more pockets are opened than the zone has ties");
        let (split, ties): (Vec<&Tie>, Vec<&Tie>) = (zone.ties.iter().map(AsRef::as_ref))
            .partition(|tie| tie.kind != TieKind::Gap && opened.contains(tie));
        ensure!(split.len() == opened.len(), "only the zone's own pockets can be opened");
        let kings = zone.kings.iter().copied().filter(|&king| self.grid.is_own(king)).collect_vec();
        let start = self.grid.now();
        let pawn = Filling::pawn(self.grid.mover);
        for places in split.iter().map(|pocket| &pocket.cells).multi_cartesian_product() {
            for (pocket, place) in split.iter().zip(places) {
                for cell in &pocket.cells {
                    self.grid.replace(*cell, if cell == place { pawn } else { Filling::HOLE });
                }
            }
            let pieces = if threats.is_empty() {
                self.mobile_pieces(&ties, meter)?
            } else {
                self.confirm_fence(threats, &kings, meter)?;
                Vec::new()
            };
            self.lister.list_on(
                &mut self.grid,
                &pieces,
                &kings,
                self.moves,
                meter,
                &mut |grid, at, ball, meter| {
                    if let Some(focus) = standing_threat(grid, threats, at, ball, meter)? {
                        return Ok(Some(focus));
                    }
                    ensure!(
                        threats.is_empty() || at.moves_left == 0,
                        "no threat stands after {}",
                        at.describe(grid)
                    );
                    confirm_pushes(grid, &ties, at, next, meter).map(|()| None)
                },
            )?;
            self.grid.take_back(start);
        }
        Ok(())
    }

    /// All the mover's pieces that could ever move in this turn, but for pawns that are sealed in their pockets.
    fn mobile_pieces(&mut self, ties: &[&Tie], meter: &mut Meter) -> Result<Vec<Cell>, Halt> {
        let grid = &self.grid;
        if self.moves.cap() == 0 {
            return Ok(Vec::new());
        }
        let is_wall = |cell: Cell| grid.at(cell).is_within(Filling::pieces_of(grid.mover.other()));
        let is_sealed = |pocket: &&&Tie| {
            let mut beside = pocket.cells.iter().flat_map(|&cell| grid.board.neighbours(cell));
            pocket.kind != TieKind::Gap && beside.all(|cell| pocket.has(cell) || is_wall(cell))
        };
        let sealed: FxHashSet<&Cell> =
            ties.iter().filter(is_sealed).flat_map(|pocket| &pocket.cells).collect();
        let may_move = |cell: &Cell| {
            grid.board.neighbours(*cell).any(|next| grid.at(next).is(Filling::HOLE)) && !sealed.contains(cell)
        };
        self.ball.measure(grid, &grid.own_cells().filter(may_move).collect_vec(), u32::MAX, meter)?;
        ensure!(
            self.ball.is_certain(grid),
            "the moves of {} are not the same throughout the zone",
            grid.mover
        );
        Ok(self.ball.members.iter().copied().filter(|&cell| grid.is_own(cell)).collect())
    }

    /// Confirms that no king can get to a square from which its push could mate, or disturb a threat.
    fn confirm_fence(&mut self, threats: &[&Pattern], kings: &[Cell], meter: &mut Meter) -> Result<(), Halt> {
        let grid = &self.grid;
        let mut guarded = self.open_edges.approaches(grid, self.moves.cap()).concat();
        let squares =
            threats.iter().flat_map(|threat| threat.cells()).sorted_unstable().dedup().collect_vec();
        for (&cell, side) in iproduct!(&squares, Direction::ALL) {
            guarded.extend(grid.sight(cell, side).take_while(|next| squares.binary_search(next).is_err()));
        }
        guarded.extend(squares);
        // Even with no moves, a king that stands on such a square must be found.
        self.ball.measure(grid, &guarded, self.moves.cap().max(1), meter)?;
        let is_near = kings.iter().any(|&king| self.ball.has(king));
        ensure!(!is_near, "a king may get in line with a threat, or to an approach");
        Ok(())
    }
}

/// The squares of the first threat that fits, and near which the remaining moves are certain.
fn standing_threat(
    grid: &Grid,
    threats: &[&Pattern],
    at: &Arrangement,
    ball: &mut Ball,
    meter: &mut Meter,
) -> Result<Option<Vec<Cell>>, Halt> {
    meter.spend(threats.len() as u64)?;
    for threat in threats.iter().filter(|threat| threat.fits(grid)) {
        if at.moves_left == 0 {
            return Ok(Some(Vec::new()));
        }
        let focus = threat.cells().collect_vec();
        ball.measure(grid, &focus, at.moves_left, meter)?;
        if ball.is_certain(grid) {
            return Ok(Some(focus));
        }
    }
    Ok(None)
}

/// Confirms that no push from this arrangement mates, and that each quiet one leads into one of `next`.
fn confirm_pushes(
    grid: &mut Grid,
    ties: &[&Tie],
    at: &Arrangement,
    next: &[&Zone],
    meter: &mut Meter,
) -> Result<(), Halt> {
    for step @ (king, direction) in at.pushes() {
        let push = UncertainPush::new(grid, ties, king, direction);
        meter.spend(1 + ties.len() as u64)?;
        let may_mate = push.may_drop.is(Filling::loose(grid.mover.other()));
        ensure!(!may_mate, "{} may mate by {}", grid.mover, at.turn(grid, step));
        if push.may_be_quiet() {
            let before = grid.now();
            let ties = push.make(grid, ties);
            let mut zones = next.iter();
            loop {
                let fault =
                    || rejected(format_args!("no zone holds all that {} leads to", at.turn(grid, step)));
                let zone = zones.next().ok_or_else(fault)?;
                meter.spend(zone.work())?;
                if zone.includes(grid, &ties) {
                    break;
                }
            }
            grid.take_back(before);
        }
    }
    Ok(())
}
