//! Runs an outside program within a budget. However the run ends, the program and its children are killed, and its
//! files are removed.

#[cfg(unix)]
mod family;
pub(crate) mod leftovers;

use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};
use std::str::FromStr;
use std::time::Duration;

use process_wrap::std::CommandWrap;

use self::leftovers::Tracked;
use crate::runtime::{Budget, Error, Halt, limits};

/// A running program is polled. The pause starts short, so that a quick program is not kept waiting, and then grows.
const FIRST_PAUSE: Duration = Duration::from_micros(200);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// How much of the end of standard error is searched for a complaint, and how much of one is shown.
const TAIL_BYTES: u64 = 1 << 14;
const COMPLAINT_CHARACTERS: usize = 200;

/// A program and its arguments, split as a shell would but not run by one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CommandLine {
    pub(crate) program: String,
    pub(crate) arguments: Vec<String>,
}

impl FromStr for CommandLine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unclosed = || Error::Usage("the command has a quote that is not closed".into());
        let mut words = shlex::split(text).ok_or_else(unclosed)?.into_iter();
        let program = words.next().ok_or_else(|| Error::Usage("the command is empty".into()))?;
        Ok(Self { program, arguments: words.collect() })
    }
}

impl fmt::Display for CommandLine {
    /// The text that parses as this command.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = [&self.program].into_iter().chain(&self.arguments).map(String::as_str);
        f.write_str(&shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default())
    }
}

/// A temporary folder for the files of one run. The program itself runs in the current folder.
pub(crate) struct Workspace {
    folder: tempfile::TempDir,
    _tracked: Tracked,
}

/// A program that ended by itself. Its output lasts as long as its [`Workspace`].
pub(crate) struct Ended {
    pub(crate) status: ExitStatus,
    pub(crate) stdout: PathBuf,
    stderr: PathBuf,
}

impl Workspace {
    pub(crate) fn new() -> Result<Self, Error> {
        let made = Tracked::path(|| tempfile::Builder::new().prefix("pushfight-").tempdir());
        let (folder, tracked) = made.map_err(Error::io("make a folder in", &std::env::temp_dir()))?;
        Ok(Self { folder, _tracked: tracked })
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes an input file, unless the budget ends first.
    pub(crate) fn write(
        &self,
        name: &str,
        budget: &Budget,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf, Halt> {
        let path = self.path(name);
        let written = File::create(&path).and_then(|file| {
            let mut out = BufWriter::new(Budgeted { file, budget });
            write(&mut out).and_then(|()| out.flush())
        });
        budget.check()?;
        written.map_err(Error::io("write", &path))?;
        Ok(path)
    }

    /// Runs a program to its end. `stdin` names a file of this workspace. A program that prints more than an
    /// input file may hold is stopped, and counts as having given up.
    pub(crate) fn run(
        &self,
        line: &CommandLine,
        stdin: Option<&str>,
        budget: &Budget,
    ) -> Result<Ended, Halt> {
        self.run_capped(line, stdin, limits::FILE_BYTES, budget)
    }

    /// [`Self::run`], with another cap on the bytes printed.
    pub(crate) fn run_capped(
        &self,
        line: &CommandLine,
        stdin: Option<&str>,
        most_bytes: u64,
        budget: &Budget,
    ) -> Result<Ended, Halt> {
        let stdout = self.path("stdout");
        let stderr = self.path("stderr");
        let create = |path: &Path| File::create(path).map_err(Error::io("write", path));
        let input = stdin.map(|name| self.path(name));
        let input = input.map(|path| File::open(&path).map_err(Error::io("read", &path))).transpose()?;
        let mut command = CommandWrap::with_new(&line.program, |_| {});
        command.command_mut().args(&line.arguments).stdin(input.map_or(Stdio::null(), Stdio::from));
        command.command_mut().stdout(create(&stdout)?).stderr(create(&stderr)?);
        // In a session of its own the program has no terminal, so it fails at once if it tries to read one.
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessSession);
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        let running = Tracked::program(&mut command).map_err(Error::io("start", line.program.as_ref()))?;
        let mut pause = FIRST_PAUSE;
        loop {
            let status = running.status().map_err(Error::io("wait for", line.program.as_ref()))?;
            let size = |path: &Path| path.metadata().map_or(0, |metadata| metadata.len());
            if size(&stdout) + size(&stderr) > most_bytes {
                return Err(Halt::GaveUp(format!("{} printed more than {most_bytes} bytes", line.program)));
            }
            if let Some(status) = status {
                return Ok(Ended { status, stdout, stderr });
            }
            budget.check()?;
            std::thread::sleep(pause);
            pause = (pause + pause / 4).min(LONGEST_PAUSE);
        }
    }
}

impl Ended {
    /// The last line on standard error, made short and safe to print.
    pub(crate) fn complaint(&self) -> Option<String> {
        let mut file = File::open(&self.stderr).ok()?;
        let mut tail = Vec::new();
        let start = file.metadata().ok()?.len().saturating_sub(TAIL_BYTES);
        file.seek(SeekFrom::Start(start)).and_then(|_| file.take(TAIL_BYTES).read_to_end(&mut tail)).ok()?;
        let text = String::from_utf8_lossy(&tail);
        let line = text.lines().map(str::trim).rfind(|line| !line.is_empty())?;
        Some(line.chars().take(COMPLAINT_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect())
    }
}

/// A file whose writes fail once the budget has ended.
struct Budgeted<'a> {
    file: File,
    budget: &'a Budget,
}

impl Write for Budgeted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.budget.check().map_err(io::Error::other)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_program_reads_its_input_and_its_files_go_with_the_workspace() {
        let space = Workspace::new().unwrap();
        let budget = Budget::default();
        space.write("in", &budget, |out| out.write_all(b"text")).unwrap();
        let line: CommandLine = "sh -c 'cat; echo one >&2; echo two >&2; exit 7'".parse().unwrap();
        assert_eq!(line.to_string().parse::<CommandLine>().unwrap(), line);
        let ended = space.run(&line, Some("in"), &budget).unwrap();
        assert_eq!((ended.status.code(), ended.complaint().as_deref()), (Some(7), Some("two")));
        assert_eq!(std::fs::read(&ended.stdout).unwrap(), b"text");
        drop(space);
        assert!(!ended.stdout.exists());
    }

    #[test]
    fn a_program_that_prints_too_much_is_stopped() {
        let line = "sh -c 'while :; do echo more; done'".parse().unwrap();
        let halt = Workspace::new().unwrap().run_capped(&line, None, 1000, &Budget::default()).err();
        assert!(matches!(halt, Some(Halt::GaveUp(cause)) if cause.contains("more than 1000 bytes")));
    }
}
