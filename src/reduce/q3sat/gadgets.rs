//! The gadgets from which the board is built: the files of `instances/gadgets`, or a user's own in their places.

use std::sync::LazyLock;

use itertools::Itertools;

use super::Quantifier;
use crate::format::Source;
use crate::gadget::{BUILT_IN, Drawing, Gadget, Role};
use crate::game::{Direction, MoveLimit};
use crate::runtime::Error;

static MODELS: LazyLock<Vec<Gadget>> = LazyLock::new(|| {
    let read =
        |&(name, text)| Gadget::from_source(&Source::new(name, text)).expect("a built-in file is sound");
    BUILT_IN.iter().map(read).collect()
});

/// A gadget for each role on the board of a formula, for a game with some number of moves a turn.
///
/// The default is the paper's board for two moves. Its gadgets are rebuilt from the paper's prose, and may differ
/// from its figures.
#[derive(Clone, Debug)]
pub struct Gadgets {
    /// In the order of [`Role::ALL`].
    passages: [Gadget; 5],
    /// The move-wasting gadget and its size. A game with no moves needs none.
    wasting: Option<(Gadget, u32)>,
    pub(crate) moves: u32,
    /// Whether corridors take the place of the passages.
    pub(crate) has_corridors: bool,
}

impl Default for Gadgets {
    fn default() -> Self {
        Self::for_moves(MoveLimit::STANDARD).expect("the paper's gadget is built in")
    }
}

impl Gadgets {
    /// The built-in gadgets for this many moves a turn, if one of them wastes as many. For 0 moves, the board has
    /// [corridors](Self::with_corridors).
    ///
    /// ```
    /// use pushfight::game::MoveLimit;
    /// use pushfight::reduce::q3sat::{self, Gadgets};
    ///
    /// let board = q3sat::board_from(&Gadgets::for_moves(MoveLimit::AtMost(7))?, &"e 1 0 1 0".parse()?)?;
    /// assert_eq!(board.instance().move_limit(), MoveLimit::AtMost(7));
    /// assert!(Gadgets::for_moves(MoveLimit::Unlimited).is_err());
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn for_moves(moves: MoveLimit) -> Result<Self, Error> {
        Self::with_own(moves, &[])
    }

    /// The same, with each of `own` in the place that its `role:` line names, or that of the move-wasting gadget.
    ///
    /// One with a `moves:` line serves only for that number, and then comes first. Each takes on the contract of its
    /// role. Nothing here checks that it keeps it.
    ///
    /// ```
    /// use pushfight::game::MoveLimit;
    /// use pushfight::reduce::q3sat::{self, Gadgets};
    ///
    /// let bridge = "role: bridge\nstretch: row 2\nsizes: 0 to 4\ndoor: a1 down in\ndoor: f3 right out\n\
    ///               .ooooo\n.o....\n..oooo\n..oooo";
    /// let gadgets = Gadgets::with_own(MoveLimit::STANDARD, &[bridge.parse()?])?;
    /// let board = q3sat::board_from(&gadgets, &"p cnf 0 0".parse()?)?;
    /// assert_eq!(board.instance().position.board().height(), 7);
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn with_own(moves: MoveLimit, own: &[Gadget]) -> Result<Self, Error> {
        let wastes = |gadget: &Gadget| gadget.wastes(*gadget.sizes().start()).is_some();
        if let Some(idle) = own.iter().find(|gadget| gadget.role.is_none() && !wastes(gadget)) {
            let roles = Role::ALL.iter().join(", ");
            return Err(
                idle.fault(format!("it needs `expect: wastes C`, or a `role:` line with one of {roles}"))
            );
        }
        let passages: Vec<Gadget> =
            Role::ALL.into_iter().map(|role| passage(role, moves, own)).try_collect()?;
        let passages = passages.try_into().expect("there is one for each role");
        if moves == MoveLimit::AtMost(0) {
            return match own.first() {
                Some(idle) => {
                    Err(idle.fault("the board for 0 moves is made of corridors, and takes no gadget"))
                }
                None => Ok(Self { passages, wasting: None, moves: 0, has_corridors: true }),
            };
        }
        let candidates = if own.iter().any(wastes) { own } else { &MODELS[..] };
        let fitting = candidates.iter().filter_map(|gadget| {
            Some((gadget, gadget.sizes().find(|&size| gadget.wastes(size) == Some(moves.cap()))?))
        });
        let fitting = fitting.at_most_one().map_err(|both| twice(both.map(|entry| entry.0)))?;
        let Some((wasting, wasting_size)) = fitting else {
            let known =
                candidates.iter().flat_map(|gadget| gadget.sizes().filter_map(|size| gadget.wastes(size)));
            let (least, most) = known.minmax().into_option().unwrap_or_default();
            let range = if least == most { least.to_string() } else { format!("from {least} to {most}") };
            let whose = if own.iter().any(wastes) { "those given" } else { "the built-in ones" };
            let count = if moves.cap() == 1 { "1 move".into() } else { format!("{moves} moves") };
            return Err(Error::Usage(format!(
                "there is no gadget that wastes {count} a turn; {whose} waste {range}"
            )));
        };
        if wasting.at(wasting_size).only_door().is_none() {
            return Err(wasting.fault("it needs one `door:`, at which it joins the board"));
        }
        Ok(Self {
            passages,
            wasting: Some((wasting.clone(), wasting_size)),
            moves: moves.cap(),
            has_corridors: false,
        })
    }

    /// Builds the board from corridors between walls, in place of the paper's passages in a rectangle of pawns. That
    /// board has a proof for each number of moves. It takes only a move-wasting gadget of the user's.
    ///
    /// ```
    /// use pushfight::game::MoveLimit;
    /// use pushfight::reduce::q3sat::{self, Gadgets};
    ///
    /// let gadgets = Gadgets::for_moves(MoveLimit::AtMost(3))?.with_corridors()?;
    /// let board = q3sat::board_from(&gadgets, &"a 1 0 1 -1 0".parse()?)?;
    /// assert_eq!(board.instance().move_limit(), MoveLimit::AtMost(3));
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn with_corridors(self) -> Result<Self, Error> {
        let moves = MoveLimit::AtMost(self.moves.into());
        match Role::ALL.into_iter().find(|&role| !self.passage(role).is_drawn_as(model(role, moves))) {
            Some(role) => {
                Err(self.passage(role).fault(format!("the board of corridors has no {role} gadget")))
            }
            None => Ok(Self { has_corridors: true, ..self }),
        }
    }

    pub(crate) fn passage(&self, role: Role) -> &Gadget {
        &self.passages[role as usize]
    }

    pub(super) fn variable(&self, quantifier: Quantifier) -> &Gadget {
        self.passage(if quantifier == Quantifier::Exists { Role::Existential } else { Role::Universal })
    }

    pub(super) fn wasting(&self) -> Drawing<'_> {
        let (gadget, size) = self.wasting.as_ref().expect("only a game with moves asks for it");
        gadget.at(*size)
    }

    /// Whether the board is the paper's, which needs no padding.
    pub(super) fn are_the_papers(&self) -> bool {
        self.moves == MoveLimit::STANDARD.cap() && !self.has_corridors
    }

    pub(super) fn have_built_in_variables(&self) -> bool {
        [Role::Existential, Role::Universal]
            .iter()
            .all(|&role| self.passage(role).is_drawn_as(model(role, MoveLimit::AtMost(self.moves.into()))))
    }
}

/// The gadget for a role in a game with this many moves a turn, if there is one among these.
fn cast(gadgets: &[Gadget], role: Role, moves: MoveLimit) -> Result<Option<&Gadget>, Error> {
    let stating = |limit| {
        gadgets
            .iter()
            .filter(|gadget| gadget.role == Some(role) && gadget.moves() == limit)
            .at_most_one()
            .map_err(twice)
    };
    Ok(stating(Some(moves))?.or(stating(None)?))
}

fn model(role: Role, moves: MoveLimit) -> &'static Gadget {
    cast(&MODELS, role, moves).ok().flatten().expect("each role has one built-in gadget")
}

fn passage(role: Role, moves: MoveLimit, own: &[Gadget]) -> Result<Gadget, Error> {
    let Some(gadget) = cast(own, role, moves)? else {
        return match own.iter().find(|gadget| gadget.role == Some(role)) {
            Some(idle) => Err(idle.fault(format!("its `moves:` line is not the board's {moves}"))),
            None => Ok(model(role, moves).clone()),
        };
    };
    let misfit = |cause| gadget.fault(format!("as the {role} gadget, {cause}"));
    let drawing = gadget.at(1);
    let is_open_above = |(square, _)| drawing.open_sides(square).contains(&Direction::Up);
    if role == Role::Reward && !drawing.tiles().any(is_open_above) {
        return Err(misfit("it needs an open edge that faces up".into()));
    }
    gadget.standing_in_for(model(role, moves)).map_err(misfit)
}

fn twice<'a>(gadgets: impl Iterator<Item = &'a Gadget>) -> Error {
    Error::Usage(format!("{} have the same role", gadgets.map(|gadget| &gadget.name).join(" and ")))
}
