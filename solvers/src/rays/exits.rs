//! Where lines leave a hull: by the facets, or else by Newton's method on the active set.

use hullbench_check::internal::{Line, avoids};
use rayon::prelude::*;

use super::newton::Walk;
use crate::active_set::ActiveSet;
use crate::engines::{BuiltFacets, Engines};
use crate::exit::Exit;

/// The walks that are held at once.
const MOST_WALKS: usize = 4096;

/// The exit of each line, whose direction is not zero, and how many of them took the active set.
pub(super) fn exits(
    engines: &Engines,
    facets: Option<&BuiltFacets>,
    lines: &[Line],
) -> (Vec<Exit>, usize) {
    let mut searched = 0;
    let exits = engines.answer(
        facets,
        lines.len(),
        |index, place| {
            let Line {
                origin,
                direction,
                without,
            } = lines[place];
            index
                .exit(origin, direction)
                .filter(|exit| !matches!(exit, Exit::At(end) if !avoids(&end.weights, without)))
        },
        |open| {
            searched = open.len();
            let walk = |places: &[usize]| walk_together(&engines.active_set, lines, places);
            open.chunks(MOST_WALKS).flat_map(walk).collect()
        },
    );
    (exits, searched)
}

fn walk_together(engine: &ActiveSet, lines: &[Line], places: &[usize]) -> Vec<Exit> {
    let mut states: Vec<Result<Walk, Exit>> = places
        .par_iter()
        .map(|&place| Walk::start(engine, lines[place]))
        .collect();
    loop {
        let walks: Vec<&Walk> = states.iter().flatten().collect();
        if walks.is_empty() {
            return states.into_iter().filter_map(Result::err).collect();
        }
        let searches = engine.search_together(walks.len(), |index| walks[index].job(engine));
        let walking: Vec<_> = states.iter_mut().filter(|state| state.is_ok()).collect();
        walking
            .into_par_iter()
            .zip(searches)
            .for_each(|(state, search)| {
                if let Some(exit) =
                    (state.as_mut().ok()).and_then(|walk| walk.resume(engine, search))
                {
                    *state = Err(exit);
                }
            });
    }
}
