//! Turns the files and folders that a user names into cases. Every file is accounted for.

use std::path::{Path, PathBuf};

use super::inputs::Inputs;
use super::report::Unread;
use crate::cli::exit::Exit;
use crate::format::Source;
use crate::runtime::folder::{Entry, Walk};
use crate::runtime::{Error, Shard};
use crate::verify::{Case, Sweep};

/// How a command came to a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Named,
    InFolder,
}

pub(super) struct Finder<I> {
    walk: Walk,
    /// Whether a file that is named twice is checked twice.
    repeats_named_files: bool,
    /// What each folder must hold at least one of.
    wanted: Option<&'static str>,
    pub(super) cases: Vec<Case<I>>,
    errors: Vec<(String, Error)>,
    others: Vec<String>,
}

impl<I: Send + 'static> Finder<I> {
    /// For a command that checks one kind of file, such as `formula`.
    pub(super) fn of(wanted: &'static str) -> Self {
        Self { repeats_named_files: true, wanted: Some(wanted), ..Self::each_file_once() }
    }

    pub(super) fn each_file_once() -> Self {
        Self {
            walk: Walk::default(),
            repeats_named_files: false,
            wanted: None,
            cases: Vec::new(),
            errors: Vec::new(),
            others: Vec::new(),
        }
    }

    /// `read` gives the cases of a file, and none for a file of another kind.
    pub(super) fn find(
        mut self,
        paths: &[PathBuf],
        read: impl Fn(&Path, Origin) -> Result<Vec<Case<I>>, Error>,
    ) -> Self {
        for path in paths {
            if path != Path::new("-") && path.is_dir() {
                self.add_folder(path, &read);
            } else if self.walk.visit(path) || self.repeats_named_files {
                self.add(path, read(path, Origin::Named));
            }
        }
        self
    }

    fn add_folder(&mut self, folder: &Path, read: impl Fn(&Path, Origin) -> Result<Vec<Case<I>>, Error>) {
        let found_before = self.cases.len() + self.errors.len();
        for entry in self.walk.entries(folder) {
            match entry {
                Ok(Entry::File(file)) => self.add(&file, read(&file, Origin::InFolder)),
                Ok(Entry::Hidden(path) | Entry::Special(path)) => self.add(&path, Ok(Vec::new())),
                Err(error) => self.add(folder, Err(error)),
            }
        }
        let Some(wanted) = self.wanted.filter(|_| self.cases.len() + self.errors.len() == found_before)
        else {
            return;
        };
        // The folder's files may have been reached by other names already.
        let is_wanted = |entry: Entry| matches!(entry, Entry::File(file) if !read(&file, Origin::InFolder).is_ok_and(|cases| cases.is_empty()));
        if !Walk::default().entries(folder).into_iter().flatten().any(is_wanted) {
            self.add(folder, Err(Error::Usage(format!("{} holds no {wanted}", Source::name_of(folder)))));
        }
    }

    fn add(&mut self, path: &Path, cases: Result<Vec<Case<I>>, Error>) {
        match cases {
            Ok(cases) if cases.is_empty() => self.others.push(Source::name_of(path)),
            Ok(cases) => self.cases.extend(cases),
            Err(error) => self.errors.push((Source::name_of(path), error)),
        }
    }

    /// Turns each case that fails this test into an error.
    pub(super) fn admitting(mut self, test: impl Fn(&I) -> Result<(), Error>) -> Self {
        self.cases.retain(|case| {
            let refusal =
                test(&case.input).err().map(|error| Error::Limit(format!("{}: {error}", case.name)));
            refusal.map(|error| self.errors.push((case.name.clone(), error))).is_none()
        });
        self
    }

    /// The cases that could be read. A bad file does not lose the others, and is an error only if all are bad.
    pub(super) fn at_least_one(mut self, shard: Shard) -> Result<Inputs<I>, Error> {
        let fatal = self.errors.pop_if(|_| self.cases.is_empty());
        let inputs = self.in_any_number(shard);
        fatal.map_or(inputs, |(_, error)| Err(error))
    }

    /// The cases that could be read, even if there are none. The errors are reported now.
    pub(super) fn in_any_number(self, shard: Shard) -> Result<Inputs<I>, Error> {
        let report = |(name, error): (String, Error)| {
            Exit::report(&error);
            Unread { name, cause: error.headline() }
        };
        let unread = self.errors.into_iter().map(report).collect();
        Ok(Inputs { sweep: Sweep::listed(self.cases, shard)?, unread, others: self.others })
    }
}
