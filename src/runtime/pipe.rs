//! Notes how long reads and writes have been waiting for the other end of a pipe.
//!
//! Such a call cannot look at a budget, and may never return. A program can watch [`longest_wait`] from another thread,
//! and end itself when its time is up.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// When each call that is now waiting began.
static WAITING: Mutex<Vec<Instant>> = Mutex::new(Vec::new());

fn waiting() -> MutexGuard<'static, Vec<Instant>> {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How long the oldest call on a [`Pipe`] that has not yet returned has taken.
pub fn longest_wait() -> Duration {
    waiting().iter().map(Instant::elapsed).max().unwrap_or_default()
}

fn timed<T>(is_pipe: bool, call: impl FnOnce() -> T) -> T {
    if !is_pipe {
        return call();
    }
    let start = Instant::now();
    waiting().push(start);
    let result = call();
    let mut calls = waiting();
    if let Some(place) = calls.iter().position(|&other| other == start) {
        calls.swap_remove(place);
    }
    result
}

/// A stream whose calls count towards [`longest_wait`]. The library reads and writes all pipes and devices through one.
#[derive(Debug)]
pub struct Pipe<T> {
    stream: T,
    /// False for a plain file, which may be slow but waits for nobody.
    is_pipe: bool,
}

impl<T> Pipe<T> {
    /// Wraps a stream, such as standard output.
    pub fn new(stream: T) -> Self {
        Self { stream, is_pipe: true }
    }

    pub(crate) fn into_inner(self) -> T {
        self.stream
    }
}

impl Pipe<File> {
    /// Opens a file of any kind. Opening a named pipe waits too, for its other end.
    pub(crate) fn open(path: &Path, open: impl FnOnce(&Path) -> io::Result<File>) -> io::Result<Self> {
        let is_pipe = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        Ok(Self { stream: timed(is_pipe, || open(path))?, is_pipe })
    }

    pub(crate) fn plain_file(file: File) -> Self {
        Self { stream: file, is_pipe: false }
    }
}

impl<T: Read> Read for Pipe<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        timed(self.is_pipe, || self.stream.read(buffer))
    }
}

impl<T: Write> Write for Pipe<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A long write to a slow reader is cut into pieces, so that it does not look like one that is stuck.
        const MOST_BYTES: usize = 1 << 16;
        let piece = if self.is_pipe { &bytes[..bytes.len().min(MOST_BYTES)] } else { bytes };
        timed(self.is_pipe, || self.stream.write(piece))
    }

    fn flush(&mut self) -> io::Result<()> {
        timed(self.is_pipe, || self.stream.flush())
    }
}
