//! The games that have been played, each in a file of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use xxhash_rust::xxh3::xxh3_64;

use super::guard::secret;
use super::record::Record;
use crate::format::Source;
use crate::runtime::process::Workspace;
use crate::runtime::{Error, output};

/// The page lists this many games. Older ones stay in the folder.
const MOST_LISTED: usize = 200;

/// A game in the history, and a checksum of the version that a page has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) id: String,
    revision: String,
}

impl Entry {
    fn of(id: &str, text: &[u8]) -> Self {
        Self { id: id.into(), revision: format!("{:016x}", xxh3_64(text)) }
    }
}

pub(super) struct History {
    folder: PathBuf,
    _temporary: Option<Workspace>,
    /// The game on which a new tab opens. Its lock is held while a game is written.
    latest: Mutex<Option<String>>,
}

impl History {
    pub(super) fn open(folder: Option<PathBuf>, resumes: bool) -> Result<Self, Error> {
        let temporary = folder.is_none().then(Workspace::new).transpose()?;
        let folder =
            folder.or(temporary.as_ref().map(|temporary| temporary.path("games"))).unwrap_or_default();
        fs::create_dir_all(&folder).map_err(Error::io("create", &folder))?;
        let mut history = Self { folder, _temporary: temporary, latest: Mutex::default() };
        if resumes {
            history.latest = history.newest_first().into_iter().next().map(|(id, _)| id).into();
        }
        Ok(history)
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn latest(&self) -> Option<String> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// An id is hexadecimal, so it cannot name any other file.
    fn file(&self, id: &str) -> Result<PathBuf, Error> {
        match id.len() == 12 && id.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            true => Ok(self.folder.join(format!("game-{id}.pf"))),
            false => Err(Error::Usage("there is no such game".into())),
        }
    }

    fn newest_first(&self) -> Vec<(String, SystemTime)> {
        let game = |entry: fs::DirEntry| {
            let id = entry.file_name().to_str()?.strip_prefix("game-")?.strip_suffix(".pf")?.to_owned();
            Some((id, entry.metadata().ok()?.modified().ok()?))
        };
        let games = fs::read_dir(&self.folder).into_iter().flatten().flatten().filter_map(game);
        games.sorted_by(|a, b| b.1.cmp(&a.1)).collect()
    }

    pub(super) fn read(&self, id: &str) -> Result<(Record, Entry), Error> {
        let file = self.file(id)?;
        let bytes = Source::read_bytes(&file)?;
        let entry = Entry::of(id, &bytes);
        Ok((Record::from_source(&Source::from_bytes(file.display().to_string(), bytes))?, entry))
    }

    /// Replaces the version that the page had. If another tab has changed that game since, this becomes a new one.
    pub(super) fn keep(&self, before: Option<Entry>, text: &str) -> Result<Entry, Error> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let is_unchanged = |before: &Entry| {
            let stored = self.file(&before.id).ok().and_then(|file| fs::read(file).ok());
            stored.is_some_and(|stored| {
                stored == text.as_bytes() || Entry::of(&before.id, &stored).revision == before.revision
            })
        };
        let id = match before.filter(is_unchanged) {
            Some(before) => before.id,
            None => secret()?[..12].into(),
        };
        output::write_file(&self.file(&id)?, |out| out.write_all(text.as_bytes()))?;
        Ok(Entry::of(latest.insert(id), text.as_bytes()))
    }

    pub(super) fn list(&self) -> Json {
        let row = |(id, time): (String, SystemTime)| {
            let summary = self
                .read(&id)
                .map_or_else(|_| "this file cannot be read".into(), |(record, _)| record.summary());
            json!({"id": id, "seconds": time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs(), "summary": summary})
        };
        let games = self.newest_first().into_iter().take(MOST_LISTED).map(row).collect_vec();
        json!({"games": games, "folder": self.folder.display().to_string()})
    }
}
