//! Works on a list side by side, and hands the results over in the order of the list.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use super::{Budget, Crowd, CrowdMember, Error, Stop};

/// Finished results are collected this often. Waking for each would cost more than a quick answer does.
const INTERVAL: Duration = Duration::from_millis(2);

/// A worker claims several items at once if that leaves it so many claims, as each is an exchange between cores.
const FEWEST_CLAIMS: usize = 1024;
const LONGEST_CLAIM: usize = 32;

/// Applies `work` to each item, with a share of the run's threads as its budget, until the run is interrupted.
///
/// `deliver` is given the results as soon as all before them are ready, and says whether to go on. The result is the number
/// that were delivered.
pub fn map_in_order<I: Sync, T: Send>(
    items: &[I],
    run: &Budget,
    work: impl Fn(&I, &Budget, &mut CrowdMember) -> T + Sync,
    mut deliver: impl FnMut(&mut dyn Iterator<Item = T>) -> Result<bool, Error>,
) -> Result<usize, Error> {
    let run = run.child();
    let (threads, each) = run.split(items.len());
    let crowd = Crowd::new(threads);
    let next = AtomicUsize::new(0);
    let claim = (items.len() / threads / FEWEST_CLAIMS).clamp(1, LONGEST_CLAIM);
    let outboxes: Vec<Outbox<T>> = (0..threads).map(|_| Outbox(Mutex::default())).collect();
    // Nothing is sent. The channel closes when the last worker ends.
    let (working, all_done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        for (outbox, working) in outboxes.iter().zip(std::iter::repeat_n(working, threads)) {
            let worker = std::thread::Builder::new().spawn_scoped(scope, || {
                let _working = working;
                while !run.is_interrupted() {
                    let first = next.fetch_add(claim, Relaxed);
                    let Some(rest) = items.get(first..) else { break };
                    let mut member = crowd.join();
                    for (index, item) in (first..).zip(&rest[..claim.min(rest.len())]) {
                        let result = work(item, &each, &mut member);
                        outbox.0.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
                    }
                }
            });
            worker.map_err(|_| Stop::Thread).inspect_err(|_| run.interrupt())?;
        }
        // The results from the first that has not been delivered.
        let mut waiting: VecDeque<Option<T>> = VecDeque::new();
        let mut delivered = 0;
        loop {
            let is_last = all_done.recv_timeout(INTERVAL) == Err(mpsc::RecvTimeoutError::Disconnected);
            for (index, result) in outboxes.iter().flat_map(Outbox::take) {
                let place = index - delivered;
                if waiting.len() <= place {
                    waiting.resize_with(place + 1, || None);
                }
                waiting[place] = Some(result);
            }
            let ready = waiting.iter().take_while(|result| result.is_some()).count();
            delivered += ready;
            let goes_on = if ready == 0 { Ok(true) } else { deliver(&mut waiting.drain(..ready).flatten()) };
            if is_last || !matches!(goes_on, Ok(true)) {
                run.interrupt();
                return goes_on.map(|_| delivered);
            }
        }
    })
}

/// One worker's finished results, each with its index. It has a cache line of its own.
#[repr(align(128))]
struct Outbox<T>(Mutex<Vec<(usize, T)>>);

impl<T> Outbox<T> {
    fn take(&self) -> Vec<(usize, T)> {
        let mut results = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let room = Vec::with_capacity(results.len());
        std::mem::replace(&mut results, room)
    }
}
