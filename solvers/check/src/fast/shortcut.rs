//! Routes that only save time, each with a switch, so that a benchmark can measure what it saves.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// One such route. Its switch holds for the whole process.
#[doc(hidden)]
#[derive(Debug)]
pub struct Shortcut {
    pub name: &'static str,
    is_on: AtomicBool,
    was_wanted: AtomicBool,
}

impl Shortcut {
    pub const fn new(name: &'static str) -> Self {
        Self {
            name,
            is_on: AtomicBool::new(true),
            was_wanted: AtomicBool::new(false),
        }
    }

    /// Whether it may be taken. Ask this last, once all else speaks for it.
    #[inline]
    pub fn is_open(&self) -> bool {
        // Writing every time would have the threads fight over the cache line.
        if !self.was_wanted.load(Relaxed) {
            self.was_wanted.store(true, Relaxed);
        }
        self.is_on.load(Relaxed)
    }

    pub fn switch(&self, is_on: bool) {
        self.is_on.store(is_on, Relaxed);
    }

    /// Whether any call has wanted it since this was last asked.
    pub fn take_wanted(&self) -> bool {
        self.was_wanted.swap(false, Relaxed)
    }
}

pub(crate) static SUPPORT_TREE: Shortcut = Shortcut::new("checker: support tree");
pub(crate) static FEW_COLUMNS: Shortcut = Shortcut::new("checker: few columns");
pub(crate) static BYTES: Shortcut = Shortcut::new("checker: bytes");
pub(crate) static SIFT: Shortcut = Shortcut::new("checker: f32 sift");
pub(crate) static SECTORS: Shortcut = Shortcut::new("checker: sectors");

#[doc(hidden)]
pub static SHORTCUTS: &[&Shortcut] = &[&SUPPORT_TREE, &FEW_COLUMNS, &BYTES, &SIFT, &SECTORS];
