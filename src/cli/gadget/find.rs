//! `pushfight gadget find`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, value_parser};
use pushfight::gadget::{self, Coverage, Gadget, GadgetSpace, Hunt, Model, PassageCoverage, PassageHunt};
use pushfight::{Budget, Error, Shard, Stop, files};
use serde::Serialize;

use crate::cli::exit::Exit;
use crate::cli::options::Limits;
use crate::cli::picture::{self, Picture};
use crate::cli::progress::Progress;
use crate::cli::{count, json, note, print, save};

/// Search small drawings, the smallest first, for a gadget that wastes White's moves or keeps a given contract
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("wanted").args(["wastes", "like"]).required(true), after_help = "\
Examples:
  pushfight gadget find --wastes 3 -o three.pf
  pushfight gadget find --wastes 1 --squares 5
  pushfight gadget find --like 'symmetric self-closing door' -o door.pf

Exit codes: 0 a gadget, or none in the space that is named; 2 bad input; 3 out of time or memory.")]
pub(super) struct Find {
    /// The moves that it must take from White on every turn
    #[arg(long, value_name = "C", value_parser = value_parser!(u32).range(1..), allow_negative_numbers = true)]
    wastes: Option<u32>,
    /// Keep the contract of this gadget file, or the `transition:` lines of this file, or be the gadget of this name
    #[arg(long, value_name = "FILE|NAME")]
    like: Option<PathBuf>,
    /// The most squares [default: 12; 8 for one move; 10 for a passage]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), allow_negative_numbers = true)]
    squares: Option<u32>,
    /// The most holes [default: 3, or any for one move]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    holes: Option<u32>,
    /// The most black pawns [default: 0, or any for one move]
    #[arg(long, value_name = "N")]
    black_pawns: Option<u32>,
    /// The most black kings [default: 1, or 2 for one move]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    black_kings: Option<u32>,
    /// Require that Black has a move to spare on every turn, as the Q3SAT board needs
    #[arg(long)]
    spare_move: bool,
    /// Sets the order of the boards of each size
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Take only every Nth board, from the Ith
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write the gadget as a gadget file (.pf) or as a picture (.svg, .tikz, .tex, .html)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct HuntResult {
    /// `found`, `none` or `unknown`.
    answer: &'static str,
    gadget: Option<String>,
    covered: Covered,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<Stop>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum Covered {
    Wasting(Coverage),
    Passages(PassageCoverage),
}

impl Find {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let file = self.output.as_deref().filter(|file| file.as_os_str() != "-");
        file.map(|file| files::checked_ending(file, &["pf", "svg", "tikz", "tex", "html", "htm"]))
            .transpose()?;
        let budget = self.limits.question(&self.limits.start());
        let progress = Progress::start(None, &budget);
        let model = self.model(&budget)?;
        let (gadget, covered, stop) = self.search(&model, &budget)?;
        drop(progress);
        if let Some((gadget, file)) = gadget.as_ref().zip(file) {
            match Picture::of(file) {
                Some(picture) => picture.write(&picture::title(file), &gadget.board(1)?, &[])?,
                None => save(Some(file), |out| write!(out, "{gadget}"))?,
            }
        }
        if gadget.as_ref().is_some_and(|gadget| !gadget.has_door()) {
            note("no door fits this gadget, so it cannot join a board");
        }
        let answer = if gadget.is_some() { "found" } else { stop.map_or("none", |_| "unknown") };
        let result = HuntResult { answer, gadget: gadget.map(|gadget| gadget.to_string()), covered, stop };
        print(|out| match (&result.gadget, stop) {
            _ if self.json => writeln!(out, "{}", json(&result)),
            (Some(_), _) if file.is_some() => Ok(()),
            (Some(gadget), _) => write!(out, "{gadget}"),
            (None, Some(stop)) => {
                writeln!(out, "unknown: {stop}\ncovered so far: {}", self.coverage(covered))
            }
            (None, None) => {
                match model {
                    Model::Wastes(moves) => {
                        writeln!(out, "none: no gadget in this space wastes {}", count(moves, "move"))?
                    }
                    _ => writeln!(out, "none: no drawing in this space keeps the contract")?,
                }
                writeln!(out, "covered: {}", self.coverage(covered))
            }
        })?;
        Ok(if stop.is_some() { Exit::Unknown } else { Exit::Answered })
    }

    fn model(&self, budget: &Budget) -> Result<Model, Error> {
        let Some(like) = &self.like else { return Ok(Model::Wastes(self.wastes.unwrap_or(1))) };
        Model::from_argument(like, budget)
    }

    fn search(
        &self,
        model: &Model,
        budget: &Budget,
    ) -> Result<(Option<Gadget>, Covered, Option<Stop>), Error> {
        let shard = self.shard.unwrap_or_default();
        match model {
            &Model::Wastes(moves) => {
                let Hunt { gadget, covered, stop, .. } =
                    gadget::find(self.space(moves), self.seed, shard, budget)?;
                Ok((gadget, Covered::Wasting(covered), stop))
            }
            Model::Passage(wanted)
                if self.holes.or(self.black_pawns).or(self.black_kings).is_none() && !self.spare_move =>
            {
                let PassageHunt { gadget, covered, stop, .. } = gadget::find_like(
                    wanted,
                    self.squares.unwrap_or(wanted.usual_squares()),
                    self.seed,
                    shard,
                    budget,
                )?;
                Ok((gadget, Covered::Passages(covered), stop))
            }
            _ => Err(Error::Usage(
                "--holes, --black-pawns, --black-kings and --spare-move are for a gadget that wastes moves"
                    .into(),
            )),
        }
    }

    fn space(&self, wastes: u32) -> GadgetSpace {
        let mut space = GadgetSpace::new(wastes);
        space.squares = self.squares.unwrap_or(space.squares);
        space.holes = self.holes.unwrap_or(space.holes);
        space.black_pawns = self.black_pawns.unwrap_or(space.black_pawns);
        space.black_kings = self.black_kings.unwrap_or(space.black_kings);
        space.spare_move = self.spare_move;
        space
    }

    fn coverage(&self, covered: Covered) -> String {
        let (space, boards, placements) = match covered {
            Covered::Wasting(Coverage { space, boards, placements, .. }) => {
                (space.to_string(), boards, placements)
            }
            Covered::Passages(PassageCoverage { squares, boards, placements, .. }) => {
                let space = format!(
                    "connected boards of up to {squares} squares, with rails all round, any white pawns and any doors"
                );
                (space, boards, placements)
            }
        };
        let share =
            if self.shard.is_some_and(|shard| shard != Shard::default()) { "this shard's " } else { "" };
        format!("{share}{space}\n{}, {}", count(boards, "board"), count(placements, "placement"))
    }
}
