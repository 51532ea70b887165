//! The manifest of a folder of exports, which several shards may write at once.
//!
//! No lock is used, as network file systems may have none. Instead a shard first puts its rows in a hidden *piece* of its
//! own. It then writes the manifest from all the pieces, and does so again for as long as that would change it. Whichever
//! shard writes last has therefore seen every piece, and no row is lost.
//!
//! A shard that has finished renames its piece to say so. When all have, the pieces are deleted.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::runtime::{Error, Shard, output};

const NAME: &str = "manifest.tsv";
const COLUMNS: [&str; 8] =
    ["file", "expected", "optimum", "moves", "depth", "position", "variables", "clauses"];

/// A piece is named `.manifest-2-of-3`, with one of these endings.
const PIECE: &str = ".manifest-";
const WORKING: &str = "new";
const FINISHED: &str = "done";

struct Piece {
    path: PathBuf,
    shard: Shard,
    is_finished: bool,
}

/// Writes the manifest, with these rows for this shard's positions. The rows of other shards stay.
pub(super) fn write(folder: &Path, rows: &[String], shard: Shard) -> Result<(), Error> {
    let (number, count) = shard.number_and_count();
    // The pieces of an earlier run with other shards are out of date, and so is this shard's own.
    let is_stale = |piece: &Piece| piece.shard == shard || piece.shard.number_and_count().1 != count;
    remove(pieces(folder)?.into_iter().filter(is_stale));
    let [working, finished] =
        [WORKING, FINISHED].map(|state| folder.join(format!("{PIECE}{number}-of-{count}.{state}")));
    output::write_file(&working, |out| rows.iter().try_for_each(|row| writeln!(out, "{row}")))?;

    let path = folder.join(NAME);
    loop {
        let present = fs::read_to_string(&path).unwrap_or_default();
        let merged = merged(folder, &present)?;
        if merged == present {
            break;
        }
        output::write_file(&path, |out| out.write_all(merged.as_bytes()))?;
    }

    fs::rename(&working, &finished).map_err(Error::io("write", &finished))?;
    let finished = pieces(folder)?.into_iter().filter(|piece| piece.is_finished).collect_vec();
    if finished.len() as u64 == count {
        remove(finished);
    }
    Ok(())
}

/// The text of the manifest: the rows of all the pieces, and the present rows of the shards that have no piece.
fn merged(folder: &Path, present: &str) -> Result<String, Error> {
    let mut rows = Vec::new();
    let mut shards = Vec::new();
    for piece in pieces(folder)? {
        // Its shard may have renamed it since the folder was listed.
        let text = fs::read_to_string(&piece.path)
            .or_else(|_| fs::read_to_string(piece.path.with_extension(FINISHED)));
        if let Some(text) = text.ok().filter(|_| !shards.contains(&piece.shard)) {
            rows.extend(text.lines().map(String::from));
            shards.push(piece.shard);
        }
    }
    let heading = COLUMNS.join("\t");
    let (present_heading, present_rows) = present.split_once('\n').unwrap_or_default();
    let is_kept = |row: &&str| {
        place(row).is_some_and(|place| !shards.iter().any(|shard| shard.holds(place)))
            && row.split('\t').next().is_some_and(|file| folder.join(file).is_file())
    };
    // A manifest of an earlier release lacks the last columns.
    if heading.starts_with(present_heading) {
        let padded = |row: &str| row.split('\t').pad_using(COLUMNS.len(), |_| "-").join("\t");
        rows.extend(present_rows.lines().filter(is_kept).map(padded));
    }
    rows.sort_by_key(|row| place(row));
    Ok([heading].into_iter().chain(rows).map(|row| row + "\n").collect())
}

/// The place of a row's position in its list, from 0. A file's name starts with it, counted from 1.
fn place(row: &str) -> Option<u64> {
    row.split('-').next()?.parse::<u64>().ok()?.checked_sub(1)
}

fn pieces(folder: &Path) -> Result<Vec<Piece>, Error> {
    let piece = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (shard, state) = name.strip_prefix(PIECE)?.split_once('.')?;
        let shard = shard.replace("-of-", "/").parse().ok()?;
        [WORKING, FINISHED].contains(&state).then(|| Piece {
            path: entry.path(),
            shard,
            is_finished: state == FINISHED,
        })
    };
    Ok(fs::read_dir(folder).map_err(Error::io("read", folder))?.flatten().filter_map(piece).collect())
}

/// Another shard may have removed them already.
fn remove(pieces: impl IntoIterator<Item = Piece>) {
    pieces.into_iter().for_each(|piece| _ = fs::remove_file(piece.path));
}
