//! A formula's board, and the values that a game on it gives to the variables.

use super::Variable;
use crate::format::Instance;
use crate::game::{Area, MoveLimit, Square, Step, Turn};

/// The board of a formula, on which White wins exactly if the formula is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Q3satBoard {
    pub(super) instance: Instance,
    /// For the formula's own variables, outermost first.
    pub(super) settings: Vec<SettingPushes>,
    /// The white king's first square.
    pub(super) start: Square,
    /// The king's square when it has passed the last clause.
    pub(crate) reward_entrance: Square,
}

/// The pushes that show how a variable is set: one at the end of either row of its gadget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SettingPushes {
    pub(super) variable: Variable,
    pub(super) to_true: Step,
    pub(super) to_false: Step,
}

impl SettingPushes {
    /// A row with enough holes takes the king to the gadget's fourth column from the right.
    pub(super) fn new(variable: Variable, gadget: Area) -> Self {
        let column = gadget.high.column() - 3;
        let along = |row| Step { from: Square::new(column - 1, row), to: Square::new(column, row) };
        Self { variable, to_true: along(gadget.low.row()), to_false: along(gadget.low.row() + 1) }
    }

    fn value(self, push: Step) -> Option<bool> {
        [self.to_true, self.to_false].contains(&push).then_some(push == self.to_true)
    }
}

impl Q3satBoard {
    /// The position, with its gadgets named for pictures.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The values that a game from this position sets, outermost first. `line` has both players' turns.
    ///
    /// A variable is set once the king has walked the whole of one of its rows, and reading ends when a move
    /// takes the king off its walk. Variables that are in no clause have no gadget and get no value, and
    /// none does if the variable gadgets are not the built-in ones.
    /// [`Formula::evaluate`](super::Formula::evaluate) judges the result.
    pub fn assignment(&self, line: &[Turn]) -> Vec<(Variable, bool)> {
        // With no moves, Black's king walks too, and no king can be taken off its walk.
        let both_walk = self.instance.move_limit() == MoveLimit::AtMost(0);
        let mut king = self.start;
        let pushes = line.iter().step_by(if both_walk { 1 } else { 2 }).map(Turn::push);
        let mut walk =
            pushes.take_while(|push| both_walk || std::mem::replace(&mut king, push.to) == push.from);
        let read =
            |setting: &SettingPushes| Some((setting.variable, walk.find_map(|push| setting.value(push))?));
        self.settings.iter().map_while(read).collect()
    }
}
