//! A scratch folder with a copy of `instances/`, in which commands run.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use itertools::Itertools;
use serde_json::Value;

pub const OPENING: &str = ".OX.....oxY....Oox.....OX.";

/// A standard position with a mate that needs both moves.
pub const MATE: &str = "O.o...O.Y...X....Xox.O..x.";

const BINARY: &str = env!("CARGO_BIN_EXE_pushfight");

/// A path in the checkout.
pub fn root(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder and its subfolders, sorted.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).sorted();
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Compares a text with `snapshots/NAME.snap`.
pub fn snapshot(name: &str, text: &str) {
    let folder = root("snapshots");
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// A shell's `&` and `nohup` set signals to be ignored, and `pushfight` would inherit that from the tests. A signal that
/// is caught is not inherited, so these are caught, only to do what they do by default.
#[cfg(unix)]
fn stop_ignoring_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT};
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [SIGINT, SIGQUIT, SIGHUP] {
            signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into()))
                .unwrap();
        }
    });
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        #[cfg(unix)]
        stop_ignoring_signals();
        let scratch = Self(tempfile::tempdir().unwrap());
        for file in files(&root("instances")) {
            scratch.write(file.strip_prefix(root("")).unwrap(), fs::read(&file).unwrap());
        }
        scratch
    }

    /// One that also has these files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self::new();
        files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
        scratch
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program that runs here, with the `pushfight` under test first on its `PATH`.
    fn program(&self, name: &str) -> Command {
        let own = Path::new(BINARY).parent().unwrap();
        let others = env::var_os("PATH").unwrap();
        let path = env::join_paths([own.into()].into_iter().chain(env::split_paths(&others))).unwrap();
        let mut command = Command::new(name);
        command.current_dir(self.path("")).env("PATH", path).env("XDG_DATA_HOME", self.path(".data"));
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "COLUMNS", "PUSHFIGHT_TABLE"] {
            command.env_remove(variable);
        }
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `pushfight` with these arguments, split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::new(arguments, self.command(arguments).output().unwrap())
    }

    pub fn shell(&self, script: &str) -> Run {
        Run::new(script, self.shell_command(script).output().unwrap())
    }

    pub fn shell_command(&self, script: &str) -> Command {
        let mut command = self.program("bash");
        command.args(["-c", script]);
        command
    }

    /// The JSON of a command that must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).exits(0).json()
    }
}

#[derive(Debug)]
pub struct Run {
    pub command: String,
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn new(command: &str, output: Output) -> Self {
        let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        Self { command: command.into(), code: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}{}", self.command, self.out, self.err);
        self
    }

    /// Asserts this exit code, no result, and an error with these words in it.
    #[track_caller]
    pub fn fails(self, code: i32, words: &str) {
        let run = self.exits(code);
        assert!(run.out.is_empty() && run.err.contains(words), "no `{words}` in {run:#?}");
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// The objects of a batch.
    pub fn rows(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
