//! The shapes in which the kernels take their data.

/// Rows are scored this many at a time, which reads past the last one.
pub(crate) const GROUP: usize = 8;

/// The codes of a row are taken this many at a time.
pub(super) const WORD: usize = 16;

/// The probes in a panel.
pub(super) const LANES: usize = 16;

/// Each probe's weights for two neighbouring columns.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Pairs(pub(super) [[i16; 2]; LANES]);

/// Up to [`LANES`] probes, and the form of the rows that they multiply.
pub(super) trait Layout: Send + Sync {
    /// What a row's code is turned into; and the codes of a row come in multiples of `STEP`.
    type Code: Copy + Default + Send;
    const STEP: usize;

    fn code(code: i8) -> Self::Code;

    /// `probes` gives each one's weights, of which `width` count, and its slack.
    fn new<'p>(width: usize, probes: impl Iterator<Item = (&'p [i16], f32)>) -> Self;
}

/// The codes that a product takes.
pub(super) type Code<P> = <<P as Product>::Panel as Layout>::Code;

/// A matrix product of rows with probes, on some instructions. All give the same bits.
pub(super) trait Product: Copy + Sync {
    type Panel: Layout;

    /// Calls `hit(row, lane, score)` for at least each score below its lane's cut, by ascending row. It returns the
    /// lane's new cut.
    fn below_cuts(
        self,
        block: Block<Code<Self>>,
        panel: &Self::Panel,
        cuts: &mut [f32; LANES],
        hit: impl FnMut(usize, usize, f32) -> f32,
    );
}

/// Several probes side by side, at 16 bits a weight.
pub(super) struct Panel {
    pub(super) weights: Vec<Pairs>,
    pub(super) slacks: [f32; LANES],
}

impl Layout for Panel {
    type Code = i16;
    const STEP: usize = 2;

    #[inline(always)]
    fn code(code: i8) -> i16 {
        code.into()
    }

    fn new<'p>(width: usize, probes: impl Iterator<Item = (&'p [i16], f32)>) -> Self {
        let mut panel = Self {
            weights: vec![Pairs::default(); width / 2],
            slacks: [0.0; LANES],
        };
        for (lane, (weights, slack)) in probes.enumerate() {
            for (pairs, &pair) in panel.weights.iter_mut().zip(weights.as_chunks().0) {
                pairs.0[lane] = pair;
            }
            panel.slacks[lane] = slack;
        }
        panel
    }
}

/// Whole groups of rows.
#[derive(Clone, Copy)]
pub(super) struct Block<'a, C> {
    pub(super) codes: &'a [C],
    pub(super) sizes: &'a [f32],
    /// For each group, a length that none of its rows exceeds.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub(super) lengths: &'a [f32],
}
