//! Lets an export stop on time, although its encoder checks the budget only between moves or turns.
//!
//! The encoder runs on a thread of its own, and sends its bytes over a channel. The caller copies them to the output,
//! and checks the budget as it does so.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::Duration;

use crate::runtime::{Budget, Stop};

const POLL: Duration = Duration::from_millis(10);
const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_AHEAD: usize = 4;

struct Chunks(SyncSender<Vec<u8>>);

impl Write for Chunks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.into()).map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `produce` on a thread, and copies its bytes to `out`. If the budget ends or `out` fails, the thread is
/// left behind to stop at its next check.
pub(super) fn copy<T: Send + 'static>(
    out: &mut dyn Write,
    budget: &Budget,
    produce: impl FnOnce(&mut dyn Write, &Budget) -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    let child = budget.child();
    let (sender, receiver) = mpsc::sync_channel(CHUNKS_AHEAD);
    let for_thread = child.clone();
    let thread = std::thread::Builder::new().spawn(move || {
        let mut chunks = BufWriter::with_capacity(CHUNK_BYTES, Chunks(sender));
        let produced = produce(&mut chunks, &for_thread)?;
        chunks.flush().map(|()| produced)
    });
    let thread = thread.map_err(|_| io::Error::other(Stop::Thread))?;
    let mut drain = || loop {
        budget.check().map_err(io::Error::other)?;
        match receiver.recv_timeout(POLL) {
            Ok(chunk) => out.write_all(&chunk)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return io::Result::Ok(()),
        }
    };
    drain().inspect_err(|_| child.interrupt())?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_producer_that_ignores_its_budget_is_left_behind() {
        let budget = Budget::default();
        let (_release, held) = mpsc::channel::<()>();
        let interrupter = budget.clone();
        let result = copy(&mut io::sink(), &budget, move |_, _| {
            interrupter.interrupt();
            held.recv().map_err(io::Error::other)
        });
        assert_eq!(result.unwrap_err().downcast::<Stop>().unwrap(), Stop::Interrupted);
    }
}
