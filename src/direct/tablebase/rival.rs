//! Notices that another run or shard has finished the same table.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::lookup::Table;
use super::variant::Variant;
use crate::runtime::Budget;

pub(super) struct Rival<'a> {
    file: &'a Path,
    variant: &'a Variant,
    /// The time of the last version of the file that is known to be of no use, so that it is not read again.
    dismissed: Mutex<Option<SystemTime>>,
}

impl<'a> Rival<'a> {
    pub(super) fn new(file: &'a Path, variant: &'a Variant, ignores_present_file: bool) -> Self {
        Self { file, variant, dismissed: Mutex::new(modified(file).filter(|_| ignores_present_file)) }
    }

    /// The table in the file, if it is for this game and none of it is damaged.
    pub(super) fn finished_table(&self, budget: &Budget) -> Option<Table> {
        let mut dismissed = self.dismissed.lock().unwrap_or_else(PoisonError::into_inner);
        let version = modified(self.file).filter(|&version| Some(version) != *dismissed)?;
        let table = Table::open(self.file).ok().filter(|table| table.variant() == self.variant);
        let sound = table.filter(|table| table.check(budget).is_ok_and(|is_whole| is_whole));
        if sound.is_none() {
            *dismissed = Some(version);
        }
        sound
    }
}

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().ok()?.modified().ok()
}
