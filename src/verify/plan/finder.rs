//! Turns the files and folders that a user names into cases. Every file is accounted for.

use std::path::{Path, PathBuf};

use crate::format::Parsed;
use crate::runtime::Error;
use crate::runtime::compress;
use crate::runtime::folder::{Entry, Walk};
use crate::verify::Case;
use crate::verify::options::Remarks;

/// How a check came to a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Named,
    InFolder,
}

/// What reading the files gave, apart from the cases themselves.
#[derive(Default)]
pub(super) struct Found {
    /// The number of cases.
    pub(super) inputs: usize,
    pub(super) notes: Vec<String>,
    /// The statements that the check passes over.
    pub(super) unchecked: Vec<String>,
    /// The name of each file that could not be read, with the reason.
    pub(super) unread: Vec<(String, Error)>,
    /// The files that are of no kind that the check takes.
    pub(super) others: Vec<String>,
    /// Whether the run fails if it has no case.
    pub(super) needs_a_case: bool,
    /// If the report is to have a census of the inputs, what their size counts.
    pub(super) size_unit: Option<&'static str>,
}

impl Found {
    /// Keeps a reader's notes, and gives its value.
    pub(super) fn noted<T>(&mut self, parsed: Parsed<T>) -> T {
        self.notes.extend(parsed.notes);
        parsed.value
    }

    pub(super) fn add_remarks(&mut self, remarks: Remarks) {
        self.notes.extend(remarks.notes);
        self.unchecked.extend(remarks.unchecked);
    }
}

/// Gives the cases of a file, and none for a file of another kind.
pub(super) trait Reader<I>: Fn(&Path, Origin, &mut Found) -> Result<Vec<Case<I>>, Error> {}

impl<I, R: Fn(&Path, Origin, &mut Found) -> Result<Vec<Case<I>>, Error>> Reader<I> for R {}

pub(super) struct Finder<I> {
    walk: Walk,
    /// Whether a file that is named twice is checked twice.
    repeats_named_files: bool,
    /// What each folder must hold at least one of.
    wanted: Option<&'static str>,
    cases: Vec<Case<I>>,
    found: Found,
}

impl<I> Finder<I> {
    /// For a check of one kind of file, such as `formula`.
    pub(super) fn of(wanted: &'static str) -> Self {
        Self { repeats_named_files: true, wanted: Some(wanted), ..Self::each_file_once() }
    }

    pub(super) fn each_file_once() -> Self {
        Self {
            walk: Walk::default(),
            repeats_named_files: false,
            wanted: None,
            cases: Vec::new(),
            found: Found::default(),
        }
    }

    pub(super) fn find(mut self, paths: &[PathBuf], read: impl Reader<I>) -> Self {
        for path in paths {
            if path != Path::new("-") && path.is_dir() {
                self.add_folder(path, &read);
            } else if self.walk.visit(path) || self.repeats_named_files {
                self.add_file(path, Origin::Named, &read);
            }
        }
        self
    }

    fn add_folder(&mut self, folder: &Path, read: &impl Reader<I>) {
        let met_before = self.cases.len() + self.found.unread.len();
        for entry in self.walk.entries(folder) {
            match entry {
                Ok(Entry::File(file)) => self.add_file(&file, Origin::InFolder, read),
                Ok(Entry::Hidden(path) | Entry::Special(path)) => {
                    self.found.others.push(compress::input_name(&path))
                }
                Err(error) => self.found.unread.push((compress::input_name(folder), error)),
            }
        }
        let Some(wanted) = self.wanted.filter(|_| self.cases.len() + self.found.unread.len() == met_before)
        else {
            return;
        };
        // The folder's files may have been reached by other names already.
        let is_other_kind = |file: &Path| {
            read(file, Origin::InFolder, &mut Found::default()).is_ok_and(|cases| cases.is_empty())
        };
        let is_wanted = |entry: Entry| matches!(entry, Entry::File(file) if !is_other_kind(&file));
        if !Walk::default().entries(folder).into_iter().flatten().any(is_wanted) {
            let name = compress::input_name(folder);
            let error = Error::Usage(format!("{name} holds no {wanted}"));
            self.found.unread.push((name, error));
        }
    }

    fn add_file(&mut self, path: &Path, origin: Origin, read: &impl Reader<I>) {
        match read(path, origin, &mut self.found) {
            Ok(cases) if cases.is_empty() => self.found.others.push(compress::input_name(path)),
            Ok(cases) => self.cases.extend(cases),
            Err(error) => self.found.unread.push((compress::input_name(path), error)),
        }
    }

    /// Counts each case that fails this test as unread. The test is given the case's name and input.
    pub(super) fn admitting(mut self, test: impl Fn(&str, &I) -> Result<(), Error>) -> Self {
        self.cases.retain(|case| match test(&case.name, &case.input) {
            Ok(()) => true,
            Err(error) => {
                self.found.unread.push((case.name.clone(), error));
                false
            }
        });
        self
    }

    pub(super) fn finish(self) -> (Vec<Case<I>>, Found) {
        let found = Found { inputs: self.cases.len(), ..self.found };
        (self.cases, found)
    }
}
