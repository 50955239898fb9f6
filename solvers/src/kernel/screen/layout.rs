//! The shapes in which the kernels take their data.

/// Rows are scored this many at a time, which reads past the last one.
pub(crate) const GROUP: usize = 8;

/// The codes of a row are taken this many at a time.
pub(super) const WORD: usize = 16;

/// The probes in a panel.
pub(super) const LANES: usize = 16;

/// The rows that a panel scores at a time.
#[cfg(target_arch = "x86_64")]
pub(super) const TILE: usize = 4;

/// Each probe's weights for two neighbouring columns.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Pairs(pub(super) [[i16; 2]; LANES]);

/// Several probes side by side.
pub(super) struct Panel {
    pub(super) weights: Vec<Pairs>,
    pub(super) slacks: [f32; LANES],
}

/// Whole tiles of rows.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    /// Widened to 16 bits.
    pub(super) codes: &'a [[i16; 2]],
    pub(super) sizes: &'a [f32],
}

/// Calls `hit` for each of a tile's `scores` whose bit is set in `hits`, and keeps the cut that it returns.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn report_hits(
    tile: usize,
    mut hits: u64,
    scores: &[f32; TILE * LANES],
    cuts: &mut [f32; LANES],
    hit: &mut impl FnMut(usize, usize, f32) -> f32,
) {
    while hits != 0 {
        let place = hits.trailing_zeros() as usize;
        hits &= hits - 1;
        cuts[place % LANES] = hit(tile * TILE + place / LANES, place % LANES, scores[place]);
    }
}
