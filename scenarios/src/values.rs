//! Storage for many numbers.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

/// From this many bytes, huge pages pay.
const HUGE: usize = 1 << 22;

#[derive(Debug)]
pub(crate) enum Values {
    Heap(Vec<f64>),
    /// Faulting in ordinary pages costs several times more than reading a file into them.
    Mapped(MmapMut),
}

impl Values {
    /// `count` zeros, or `None` if the memory is not to be had.
    pub(crate) fn zeroed(count: usize) -> Option<Self> {
        let bytes = count.checked_mul(size_of::<f64>())?;
        if bytes < HUGE {
            return Some(vec![0.0; count].into());
        }
        let map = MmapMut::map_anon(bytes).ok()?;
        // Only a hint: without huge pages, loading is merely slower.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Some(Self::Mapped(map))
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
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl DerefMut for Values {
    fn deref_mut(&mut self) -> &mut [f64] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
