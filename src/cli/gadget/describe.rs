//! `pushfight gadget describe`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::gadget::{Behaviour, Breach, Entrance, Gadget, Playthrough, Ruling, Waste, Way};
use pushfight::render::{Medium, Scene};
use pushfight::{Error, Stop, files};
use serde::Serialize;

use crate::cli::exit::Exit;
use crate::cli::options::{Limits, note_unchecked};
use crate::cli::picture::{self, Picture};
use crate::cli::progress::Progress;
use crate::cli::{count, json, print};

/// Work out the ways through a drawing, who chooses, what is pushed out, and how many moves are forced
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight gadget describe instances/gadgets/universal.pf --size 2
  pushfight gadget describe instances/gadgets/wastes-4.pf --way 1 -o play.html

Exit codes: 0 described, 1 the file's contract fails, 2 bad input, 3 no answer in the time or memory given.")]
pub(super) struct Describe {
    /// A gadget file, which needs no contract, or - for standard input
    file: PathBuf,
    /// The size n of a drawing that stretches [default: 1, or the nearest that it has]
    #[arg(long, value_name = "N")]
    size: Option<u32>,
    /// Draw the gadget in this .svg, .tikz or .html file, with the line that breaks its contract if one does
    #[arg(short, long, visible_alias = "picture", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Play the way with this number in the picture; a move-wasting gadget has one [default: 1 in a page]
    #[arg(long, value_name = "N", requires = "output")]
    way: Option<NonZeroUsize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct Description<'a> {
    name: &'a str,
    size: u32,
    #[serde(flatten)]
    behaviour: Option<&'a Behaviour>,
    contract: Option<ContractResult<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<Stop>,
}

#[derive(Serialize)]
struct ContractResult<'a> {
    states: String,
    /// Null if unknown.
    holds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(flatten)]
    play: Option<&'a Playthrough>,
}

impl Describe {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let picture = self.output.as_deref().map(|file| {
            let wrong =
                || Error::Usage(format!("{}: the name must end in .svg, .tikz or .html", file.display()));
            Picture::of(file).ok_or_else(wrong)
        });
        let picture = picture.transpose()?;
        let gadget = Gadget::read(&self.file)?;
        let name = self.file.display().to_string();
        note_unchecked(gadget.instance().statements());
        let size = self.size.unwrap_or(1.clamp(*gadget.sizes().start(), *gadget.sizes().end()));
        let board = gadget.board(size)?;
        let budget = self.limits.question(&self.limits.start());
        let progress = Progress::start(None, &budget);
        let states = gadget.contract(size).ok();
        let ruling =
            states.as_ref().map(|_| gadget.check(size, &budget)).transpose()?.map(|checked| checked.ruling);
        let described = gadget.describe(size, &budget)?;
        drop(progress);
        let (holds, breach, stop) = match &ruling {
            Some(Ruling::Holds) => (Some(true), None, None),
            Some(Ruling::Broken(breach)) => (Some(false), Some(&**breach), None),
            Some(Ruling::Unknown(stop)) => (None, None, Some(*stop)),
            None => (None, None, None),
        };
        let contract = states.map(|states| ContractResult {
            states,
            holds,
            reason: breach.map(|breach| breach.reason.as_str()),
            play: breach.map(|breach| &breach.play),
        });
        let behaviour = described.as_ref().ok();
        let stop = stop.or(described.as_ref().err().copied());
        let description = Description { name: &name, size, behaviour, contract, stop };
        if let Some(picture) = picture {
            let play = self.chosen_play(behaviour, breach)?;
            let (board, line) = play.map_or((&board, &[][..]), |play| (&play.board, &play.line));
            picture.write(&picture::title(&name), board, line)?;
        }
        print(|out| match self.json {
            true => writeln!(out, "{}", json(&description)),
            false => description.write(&board, out),
        })?;
        Ok(match (breach, stop) {
            (Some(_), _) => Exit::Failed,
            (None, Some(_)) => Exit::Unknown,
            (None, None) => Exit::Answered,
        })
    }

    fn chosen_play<'a>(
        &self,
        behaviour: Option<&'a Behaviour>,
        breach: Option<&'a Breach>,
    ) -> Result<Option<&'a Playthrough>, Error> {
        let plays = behaviour.into_iter().flat_map(Behaviour::plays).collect_vec();
        let medium = self.output.as_deref().and_then(|file| Medium::of_ending(&files::ending(file)));
        match (self.way, breach) {
            (Some(way), _) if behaviour.is_some() => {
                let missing =
                    || Error::Usage(format!("--way {way}: there are {}", count(plays.len() as u64, "way")));
                plays.get(way.get() - 1).copied().map(Some).ok_or_else(missing)
            }
            (_, Some(breach)) => Ok(Some(&breach.play)),
            _ => Ok(plays.first().copied().filter(|_| medium == Some(Medium::Html))),
        }
    }
}

impl Description<'_> {
    fn write(&self, board: &Instance, out: &mut dyn Write) -> io::Result<()> {
        // The line of a move-wasting gadget has a corridor of its own length.
        let waste = self.behaviour.and_then(|behaviour| behaviour.wasting.as_ref()?.play.as_ref());
        write_board(waste.map_or(board, |play| &play.board), out)?;
        if let Some(behaviour) = self.behaviour {
            behaviour.wasting.iter().try_for_each(|waste| write_waste(waste, out))?;
            let mut numbers = 1..;
            behaviour.entrances.iter().try_for_each(|entrance| write_ways(entrance, &mut numbers, out))?;
        }
        if let Some(ContractResult { states, holds, reason, play }) = &self.contract {
            let result = holds.map_or("is unknown", |holds| if holds { "holds" } else { "FAILS" });
            writeln!(out, "\nThe contract {result}: {states}")?;
            reason.iter().try_for_each(|reason| writeln!(out, "{reason}."))?;
            if let Some(play) = play {
                write_board(&play.board, out)?;
                write_line(play, out)?;
            }
        }
        self.stop.iter().try_for_each(|stop| writeln!(out, "\nunknown: {stop}"))
    }
}

fn write_board(board: &Instance, out: &mut dyn Write) -> io::Result<()> {
    Scene::new("", board, &[]).map_err(io::Error::other)?.write(Medium::Terminal, out)
}

fn write_line(play: &Playthrough, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "line: {}", play.line.iter().join(" "))
}

fn write_waste(waste: &Waste, out: &mut dyn Write) -> io::Result<()> {
    match (waste.wastes, waste.forced_moves) {
        (Some(moves), _) => writeln!(out, "\nIt wastes {} of White's on every turn.", count(moves, "move"))?,
        (None, forced) => {
            writeln!(
                out,
                "\nIt is no move-wasting gadget for 1 to {} a turn.",
                count(waste.moves_tried, "move")
            )?;
            match forced {
                Some(moves) => {
                    writeln!(out, "White needs {} to escape mate on the first turn.", count(moves, "move"))?
                }
                None => writeln!(out, "White cannot escape mate on the first turn.")?,
            }
        }
    }
    if let Some(spare) = waste.black_spare_moves {
        writeln!(out, "Black pushes here, and has {} to spare.", count(spare, "move"))?;
    }
    waste.reason.iter().try_for_each(|reason| writeln!(out, "{reason}."))?;
    waste.play.iter().try_for_each(|play| write_line(play, out))
}

fn write_ways(
    entrance: &Entrance,
    numbers: &mut dyn Iterator<Item = u32>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Entrance { door, chooser, ways, .. } = entrance;
    match chooser {
        _ if ways.is_empty() => return writeln!(out, "\nFrom {door} there is no way."),
        Some(chooser) => writeln!(out, "\nFrom {door}, {chooser} chooses.")?,
        None => writeln!(out, "\nFrom {door}, neither player chooses alone.")?,
    }
    let forced_by = |way: &Way| match (way.white_can_force, way.black_can_force) {
        (true, true) => "both",
        (true, false) => "White",
        (false, true) => "Black",
        (false, false) => "neither",
    };
    let width = ways.iter().map(|way| way.to_string().chars().count()).max().unwrap_or(0);
    writeln!(out, "     {:width$}  can force it  pushes  forced pushes", "way")?;
    ways.iter().zip(numbers).try_for_each(|(way, number)| {
        let text = way.to_string();
        let pushes = way.pushes;
        let forced = way.forced_pushes;
        writeln!(out, "{number:>3}  {text:width$}  {:12}  {pushes:<6}  {forced}", forced_by(way))
    })
}
