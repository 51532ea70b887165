//! Cases that run side by side share one limit on memory, so a large one can make its neighbours run out too.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

/// The threads that work on the cases of one run. It gives each case that runs out of memory a second try by itself.
#[derive(Debug)]
pub struct Crowd {
    threads: usize,
    floor: RwLock<()>,
}

/// One thread's place in a [`Crowd`]. A case that is to run by itself waits until all the others are dropped.
#[derive(Debug)]
pub struct CrowdMember<'a> {
    crowd: &'a Crowd,
    place: Option<RwLockReadGuard<'a, ()>>,
}

impl Crowd {
    /// A crowd of this many threads.
    pub fn new(threads: usize) -> Self {
        Self { threads, floor: RwLock::default() }
    }

    /// Waits until no case is running by itself.
    pub fn join(&self) -> CrowdMember<'_> {
        CrowdMember { crowd: self, place: Some(self.floor.read().unwrap_or_else(PoisonError::into_inner)) }
    }
}

impl CrowdMember<'_> {
    /// Runs a case, and if its result `lacked_memory`, runs it again while the other threads wait.
    pub fn run<T>(&mut self, case: impl Fn() -> T, lacked_memory: impl FnOnce(&T) -> bool) -> T {
        let result = case();
        if self.crowd.threads == 1 || !lacked_memory(&result) {
            return result;
        }
        drop((result, self.place.take()));
        let alone = self.crowd.floor.write().unwrap_or_else(PoisonError::into_inner);
        let result = case();
        drop(alone);
        *self = self.crowd.join();
        result
    }
}
