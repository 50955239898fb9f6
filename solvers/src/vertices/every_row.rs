//! Where each row stands against all the others, by the facets.

use std::ops::ControlFlow;

use crate::engines::Engines;
use crate::facets::{Classification, RowClass, Units};
use crate::plan;

/// Shows `visit` where each row stands against all the others, if that is sooner than `searches` searches.
pub(super) fn classify_every_row(
    engines: &Engines,
    searches: usize,
    mut visit: impl FnMut(&Units, usize, &RowClass),
) {
    let Some(units) = engines
        .units()
        .filter(|_| searches >= plan::FEWEST_PLANES_TO_CLASSIFY)
    else {
        return;
    };
    let _ = engines.counting(|| {
        Classification::of_every_row(engines.points(), &units).run(&mut |classes, _| {
            classes
                .iter()
                .for_each(|(row, class)| visit(&units, *row, class));
            ControlFlow::Continue(())
        })
    });
}
