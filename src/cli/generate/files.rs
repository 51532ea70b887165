//! Writes the positions of a family into a folder.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use itertools::Itertools;
use pushfight::{Budget, CrowdMember, Error, Shard, files};

use super::sizes::Grade;
use crate::cli::exit::Exit;
use crate::cli::options::Limits;
use crate::cli::progress::Progress;
use crate::cli::{count, note, print};

/// A family may be huge, so only this many of its positions are listed at a time.
const FILES_AT_ONCE: usize = 1 << 16;

#[derive(Debug, Args)]
pub(super) struct Files {
    /// How many positions the family has of each size
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    count: u64,
    /// The same seed gives the same files
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The folder to write them in
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Put the size in each file's name, so that other sizes can share the folder; several sizes imply it
    #[arg(long)]
    sized_names: bool,
    /// Write only every Nth position, from the Ith
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    limits: Limits,
}

/// What became of one position.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Its file is new, or is as it was.
    Written,
    /// Its file had other content before.
    Replaced,
    LeftOut,
}

impl Files {
    pub(super) fn write(&self, name: &str, grades: &[Grade]) -> Result<Exit, Error> {
        std::fs::create_dir_all(&self.output).map_err(Error::io("create", &self.output))?;
        let has_sized_names = self.sized_names || grades.len() > 1;
        let shard = self.shard.unwrap_or_default();
        let places = shard.places(self.count.saturating_mul(grades.len() as u64));
        let run = self.limits.start();
        let progress = Progress::start(Some(places.len() as u64), &run);
        let make = |&place: &u64, each: &Budget, _: &mut CrowdMember| {
            let grade = &grades[(place / self.count) as usize];
            let number = place % self.count + 1;
            let size = if has_sized_names { format!("-{}", grade.label) } else { String::new() };
            let file = self.output.join(format!("{name}{size}-{}-{number:06}.pf", self.seed));
            let outcome = self.write_one(grade, number, &file, &self.limits.case(each));
            progress.advance(1);
            (file, outcome)
        };
        let mut exit = Exit::Answered;
        let mut replaced: u64 = 0;
        for chunk in &places.chunks(FILES_AT_ONCE) {
            pushfight::map_in_order(&chunk.collect_vec(), &run, make, |made| {
                for (file, outcome) in made {
                    let outcome = outcome?;
                    replaced += u64::from(outcome == Outcome::Replaced);
                    if outcome != Outcome::LeftOut || !run.is_interrupted() {
                        exit = exit.max(progress.aside(|| report(&file, outcome))?);
                    }
                }
                Ok(true)
            })?;
            if run.is_interrupted() {
                exit = Exit::Unknown;
                break;
            }
        }
        if replaced > 0 && !has_sized_names {
            let remedy = "with --sized-names, families of different sizes can share a folder";
            progress.aside(|| note(format_args!("replaced {}; {remedy}", count(replaced, "file"))));
        }
        Ok(exit)
    }

    fn write_one(&self, grade: &Grade, number: u64, file: &Path, budget: &Budget) -> Result<Outcome, Error> {
        let Some(instance) = grade.family.instance(self.seed, number, budget)? else {
            return Ok(Outcome::LeftOut);
        };
        let text = instance.to_string();
        let differs = file.is_file() && !std::fs::read(file).is_ok_and(|earlier| earlier == text.as_bytes());
        files::write_file(file, |out| out.write_all(text.as_bytes()))?;
        Ok(if differs { Outcome::Replaced } else { Outcome::Written })
    }
}

/// Prints the name of a file that was written, and notes what else the user should know.
fn report(file: &Path, outcome: Outcome) -> Result<Exit, Error> {
    let name = file.display();
    if outcome == Outcome::LeftOut {
        let earlier = if file.exists() { "; an earlier file of that name is still there" } else { "" };
        note(format_args!(
            "{name} was left out: its answer was not found in the time and memory given{earlier}"
        ));
        return Ok(Exit::Unknown);
    }
    if outcome == Outcome::Replaced {
        note(format_args!("replaced {name}, which had other content"));
    }
    print(|out| writeln!(out, "{name}")).map(|()| Exit::Answered)
}
