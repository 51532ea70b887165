//! One position, or a list of them with one result a line, in order.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use itertools::Itertools;
use pushfight::format::{Instance, Label, List, ListEntry};
use pushfight::game::Turn;
use pushfight::render::Scene;
use pushfight::{Budget, CrowdMember, Error, Shard, Stop};
use serde::Serialize;

use super::exit::Exit;
use super::options::{self, Limits, POSITION_HELP};
use super::picture::{self, Figure, Picture};
use super::progress::Progress;

/// An answer, ready to be printed.
pub(super) struct Printable<A> {
    pub(super) answer: A,
    pub(super) known: bool,
    /// Why the answer, or its check, was not finished.
    pub(super) stop: Option<Stop>,
    /// The answer in one line, without its turns.
    pub(super) summary: String,
    pub(super) turns: Vec<Turn>,
    /// A remark on the answer, for standard error.
    pub(super) note: Option<String>,
}

#[derive(Debug, Args)]
pub(super) struct Cases {
    #[arg(help = POSITION_HELP, required_unless_present = "batch", allow_negative_numbers = true)]
    position: Option<PathBuf>,
    /// Answer for each line of this file, which starts with a position or is a JSON object; - for standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["position", "picture"])]
    batch: Option<PathBuf>,
    /// Take only every Nth position of the batch, from the Ith
    #[arg(long, value_name = "I/N", conflicts_with = "position")]
    shard: Option<Shard>,
    /// Print JSON, one object for each position
    #[arg(long)]
    json: bool,
    /// Add the seconds that each answer took to its JSON
    #[arg(long, requires = "json")]
    time: bool,
    /// Draw the answer in this .svg, .tikz, .tex or .html file
    #[arg(long, value_name = "FILE")]
    picture: Option<Picture>,
    #[command(flatten)]
    figure: Figure,
}

/// A line of a batch's JSON.
#[derive(Serialize)]
struct JsonLine<'a, A> {
    #[serde(flatten)]
    label: &'a Label,
    #[serde(flatten)]
    result: A,
}

/// An answer, with the time that it took if that was asked for.
#[derive(Serialize)]
struct Timed<A> {
    #[serde(flatten)]
    answer: A,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
}

#[derive(Serialize)]
struct Fault {
    answer: &'static str,
    error: String,
}

/// A shard's entries of a list, each with its place in the whole list, from 0.
pub(super) fn entries(list: &List, shard: Shard) -> Vec<(u64, ListEntry<'_>)> {
    let mut listed = list.entries().peekable();
    if listed.peek().is_none() {
        super::note(format_args!("{} lists no position", list.name()));
    }
    (0..).zip(listed).filter(|&(place, _)| shard.holds(place)).collect()
}

impl Cases {
    pub(super) fn is_batch(&self) -> bool {
        self.batch.is_some()
    }

    pub(super) fn run<A: Serialize + Send>(
        &self,
        limits: &Limits,
        ask: impl Fn(&Instance, &Budget) -> Result<Printable<A>, Error> + Sync,
    ) -> Result<Exit, Error> {
        let ask = |instance: &Instance, budget: &Budget| {
            let start = self.time.then(Instant::now);
            let Printable { answer, known, stop, summary, turns, note } = ask(instance, budget)?;
            let seconds = start.map(|start| start.elapsed().as_micros() as f64 / 1e6);
            Ok(Printable { answer: Timed { answer, seconds }, known, stop, summary, turns, note })
        };
        self.figure.check(self.picture.as_ref().map(Picture::path))?;
        if let Some(file) = &self.batch {
            return self.run_batch(file, limits, ask);
        }
        let argument = self.position.clone().unwrap_or_default();
        let instance = options::position(&argument)?;
        let budget = limits.question(&limits.start());
        let progress = Progress::start(None, &budget);
        let printable = ask(&instance, &budget)?;
        drop(progress);
        printable.note.iter().for_each(super::note);
        super::print(|out| match self.json {
            true => writeln!(out, "{}", super::json(&printable.answer)),
            false => writeln!(out, "{}", printable.summary)
                .and(printable.turns.iter().try_for_each(|x| writeln!(out, "{x}"))),
        })?;
        if let Some(file) = &self.picture {
            let title = format!("{}: {}", picture::title(argument), printable.summary);
            file.write_scene(Scene::new(&title, &instance, &printable.turns)?, &self.figure)?;
        }
        Ok(if printable.known { Exit::Answered } else { Exit::Unknown })
    }

    fn run_batch<A: Serialize + Send>(
        &self,
        file: &Path,
        limits: &Limits,
        ask: impl Fn(&Instance, &Budget) -> Result<Printable<A>, Error> + Sync,
    ) -> Result<Exit, Error> {
        let list = List::read(file)?;
        let entries = entries(&list, self.shard.unwrap_or_default());
        let run = limits.start();
        let progress = Progress::start(Some(entries.len() as u64), &run);
        let answer = |&(_, entry): &(u64, ListEntry), each: &Budget, member: &mut CrowdMember| {
            let (label, instance) = list.open(entry);
            let printable = instance.and_then(|instance| {
                if !instance.notes().is_empty() {
                    progress.aside(|| options::tell_notes(&instance));
                }
                // Threads that clone one budget for each quick answer would slow each other down.
                let case = || match limits.timeout {
                    Some(_) => ask(&instance, &limits.case(each)),
                    None => ask(&instance, each),
                };
                member.run(case, |result| matches!(result, Ok(Printable { stop: Some(Stop::Memory), .. })))
            });
            if let Ok(Printable { note: Some(note), .. }) = &printable {
                progress.aside(|| super::note(format_args!("{}: {note}", label.text())));
            }
            self.row(&label, printable)
        };
        let mut exit = Exit::Answered;
        let mut is_read = true;
        let mut text = String::new();
        let printed = pushfight::map_in_order(&entries, &run, answer, |rows| {
            text.clear();
            let mut count = 0;
            for (line, result) in rows {
                text.extend([&line, "\n"]);
                exit = exit.max(result.unwrap_or_else(|error| progress.aside(|| Exit::report(&error))));
                count += 1;
            }
            progress.advance(count);
            is_read = progress.aside(|| super::print_plain(&text))?;
            Ok(is_read)
        })?;
        Ok(if is_read && printed < entries.len() { exit.max(Exit::Unknown) } else { exit })
    }

    /// The line for one position of a batch, and how it went.
    fn row<A: Serialize>(
        &self,
        label: &Label,
        printable: Result<Printable<A>, Error>,
    ) -> (String, Result<Exit, Box<Error>>) {
        match printable {
            Ok(Printable { answer, known, summary, turns, .. }) => {
                let line = match self.json {
                    true => super::json(&JsonLine { label, result: answer }),
                    false => {
                        let mut row = label.row(&[&summary, &words(&turns)]);
                        row.truncate(row.trim_end().len());
                        row
                    }
                };
                (line, Ok(if known { Exit::Answered } else { Exit::Unknown }))
            }
            Err(error) => {
                let cause = error.headline();
                let line = match self.json {
                    true => super::json(&JsonLine { label, result: Fault { answer: "error", error: cause } }),
                    false => label.row(&[&format!("error: {cause}")]),
                };
                (line, Err(error.into()))
            }
        }
    }
}

/// The turns, with spaces between them.
fn words(turns: &[Turn]) -> String {
    const USUAL_BYTES: usize = 32;
    let mut text = String::with_capacity(USUAL_BYTES * turns.len());
    // Writing to a string cannot fail.
    let _ = write!(text, "{}", turns.iter().format(" "));
    text
}
