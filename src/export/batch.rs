//! A folder of exports, with a manifest that gives each one's known answer and size.

use std::fs;
use std::path::{Path, PathBuf};

use super::header::Subject;
use super::manifest;
use super::question::ExportKind;
use super::write::Export;
use crate::backend::ProblemSize;
use crate::format::{Instance, list};
use crate::game::MoveLimit;
use crate::runtime::{Budget, Error, Shard, output};

/// A file's name keeps this much of its position's.
const MOST_NAME_CHARACTERS: usize = 60;

/// Writes exports into a folder, and lists them in its `manifest.tsv`.
///
/// ```
/// use pushfight::export::{Batch, Export, MateFormat};
/// use pushfight::format::Instance;
///
/// let folder = tempfile::tempdir()?;
/// let instance: Instance = "expect: fewest 1\n#O.x".parse()?;
/// let export = Export::mate(&instance.position, instance.move_limit(), MateFormat::Wcnf)?;
/// let mut batch = Batch::create(folder.path())?;
/// batch.add(1, "row.pf", &instance, &export, &Default::default())?;
/// batch.finish(Default::default())?;
/// let manifest = std::fs::read_to_string(folder.path().join("manifest.tsv"))?;
/// assert!(manifest.contains("\n000001-row.wcnf\tsat\t1\t2\t-\trow.pf\t"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Batch {
    folder: PathBuf,
    compression: String,
    rows: Vec<String>,
}

impl Batch {
    /// Makes the folder, unless it exists.
    pub fn create(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(Error::io("make the folder", folder))?;
        Ok(Self { folder: folder.into(), compression: String::new(), rows: Vec::new() })
    }

    /// Compresses each export, as this ending asks: `gz`, `xz` or `bz2`.
    pub fn compressed(self, ending: &str) -> Self {
        Self { compression: format!(".{}", plain(ending)), ..self }
    }

    /// Writes an export of an instance. The file is named after the position's number in its list, and its name.
    pub fn add(
        &mut self,
        number: u64,
        name: &str,
        instance: &Instance,
        export: &Export,
        budget: &Budget,
    ) -> Result<(), Error> {
        let Subject { ref position, moves, question } = export.0;
        if *position != instance.position {
            return Err(Error::Usage(format!("the export is not of the position {name}")));
        }
        let expected = instance.expects(MoveLimit::AtMost(moves.into()), question.depth());
        let optimum = instance
            .expected_fewest()
            .filter(|_| matches!(question, ExportKind::Mate(_)) && expected == Some(true));
        let file = format!("{number:06}-{}.{}{}", stem(name), question.endings()[0], self.compression);
        let mut size = ProblemSize::default();
        output::write_file(&self.folder.join(&file), |out| {
            size = export.write_and_count(out, budget)?;
            Ok(())
        })?;
        let ProblemSize { variables, constraints } = size;
        let expected = expected.map_or("unknown", |holds| if holds { "sat" } else { "unsat" });
        let [optimum, depth] =
            [optimum, question.depth()].map(|field| field.map_or("-".into(), |number| number.to_string()));
        let name = list::row(&[name]);
        self.rows.push(format!(
            "{file}\t{expected}\t{optimum}\t{moves}\t{depth}\t{name}\t{variables}\t{constraints}"
        ));
        Ok(())
    }

    /// Writes the manifest. Shards may share a folder, even at the same time: each keeps the rows of the others.
    pub fn finish(self, shard: Shard) -> Result<(), Error> {
        manifest::write(&self.folder, &self.rows, shard)
    }
}

/// A position's name without its folders and endings. The letters of a standard position keep their dots as `_`.
fn stem(name: &str) -> String {
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let endings = [".gz", ".xz", ".bz2", ".pf", ".json", ".txt"];
    plain(endings.iter().fold(file, |file, ending| file.strip_suffix(ending).unwrap_or(file)))
}

/// The start of a text, with `_` for each character that may be unsafe in a file's name.
fn plain(text: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    text.chars().take(MOST_NAME_CHARACTERS).map(safe).collect()
}
