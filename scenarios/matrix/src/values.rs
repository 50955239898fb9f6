//! Storage for many numbers.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

/// From this many bytes, huge pages pay.
const HUGE: usize = 1 << 22;

#[derive(Debug)]
pub enum Values {
    Heap(Vec<f64>),
    /// Faulting in ordinary pages costs several times more than reading a file into them.
    /// Pages beyond the first `count` values are never touched, and so take no memory.
    Mapped {
        map: MmapMut,
        count: usize,
    },
}

impl Values {
    /// `count` zeros, or `None` if the memory is not to be had.
    pub fn zeroed(count: usize) -> Option<Self> {
        let bytes = count.checked_mul(size_of::<f64>())?;
        if bytes < HUGE {
            return Some(vec![0.0; count].into());
        }
        let map = MmapMut::map_anon(bytes).ok()?;
        // Only a hint: without huge pages, loading is merely slower.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Some(Self::Mapped { map, count })
    }

    /// No values, but room for `count` if that is to be had.
    pub fn with_capacity(count: usize) -> Self {
        let mut values = Self::zeroed(count).unwrap_or_default();
        values.truncate(0);
        values
    }

    pub fn truncate(&mut self, kept: usize) {
        match self {
            Self::Heap(values) => values.truncate(kept),
            Self::Mapped { count, .. } => *count = kept.min(*count),
        }
    }

    /// Appends `more`, or gives `None` if the memory is not to be had.
    pub fn append(&mut self, more: &[f64]) -> Option<()> {
        let (before, after) = (self.len(), self.len() + more.len());
        match self {
            Self::Heap(values) => {
                values.try_reserve(more.len()).ok()?;
                values.extend_from_slice(more);
            }
            Self::Mapped { map, count } if after * size_of::<f64>() <= map.len() => {
                *count = after;
                self[before..].copy_from_slice(more);
            }
            Self::Mapped { .. } => {
                let mut larger = Self::zeroed(2 * after)?;
                larger[..before].copy_from_slice(self);
                larger[before..after].copy_from_slice(more);
                larger.truncate(after);
                *self = larger;
            }
        }
        Some(())
    }
}

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self::Heap(values)
    }
}

impl Default for Values {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl Clone for Values {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Deref for Values {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped { map, count } => &bytemuck::cast_slice(map)[..*count],
        }
    }
}

impl DerefMut for Values {
    fn deref_mut(&mut self) -> &mut [f64] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped { map, count } => &mut bytemuck::cast_slice_mut(map)[..*count],
        }
    }
}
