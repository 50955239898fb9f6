//! The routes that only save time. The benchmark `shortcuts` switches each one off in turn.

use hullbench_check::internal::{SHORTCUTS as OF_THE_CHECKER, Shortcut};

pub(crate) static PROPOSALS: Shortcut = Shortcut::new("proposals");
pub(crate) static DECORRELATION: Shortcut = Shortcut::new("decorrelation");
pub(crate) static FEW_COLUMNS: Shortcut = Shortcut::new("few columns");
pub(crate) static NEAREST_ROWS: Shortcut = Shortcut::new("nearest rows");
pub(crate) static BOX_FACES: Shortcut = Shortcut::new("faces of the box");
pub(crate) static PROVED_POLYTOPE: Shortcut = Shortcut::new("proved polytope");
pub(crate) static COARSE_POLYTOPE: Shortcut = Shortcut::new("coarse polytope");
pub(crate) static REDUNDANCY_REMOVAL: Shortcut = Shortcut::new("redundancy removal");

/// For our benchmarks and tests alone: it may change in any release.
#[doc(hidden)]
pub fn shortcuts() -> Vec<&'static Shortcut> {
    let own = [
        &PROPOSALS,
        &DECORRELATION,
        &FEW_COLUMNS,
        &NEAREST_ROWS,
        &BOX_FACES,
        &PROVED_POLYTOPE,
        &COARSE_POLYTOPE,
        &REDUNDANCY_REMOVAL,
    ];
    [&own, OF_THE_CHECKER].concat()
}
