//! Where lines enter and leave a hull.

use hullbench_check::internal::{Line, Queries};

use super::exits::exits;
use crate::engines::Engines;
use crate::exit::Exit;
use crate::plan::Call;
use crate::{Crossing, End, Points, Route};

/// The crossing of each line from one of `origins` along the same row of `directions`, none of which is zero.
pub(crate) fn crossings(engines: &Engines, origins: Queries, directions: Points) -> Vec<Crossing> {
    let facets = engines.facets(Call::Line, origins.points);
    let reversed: Vec<f64> = directions.as_slice().iter().map(|entry| -entry).collect();
    let reversed = Points::trusted(&reversed, directions.dim());
    let forwards: Vec<Line> = (0..origins.len())
        .map(|row| Line::new(origins.get(row), directions.row(row)))
        .collect();
    let (exits_found, searched) = exits(engines, facets.as_deref(), &forwards);
    // An entry is the exit of the line run backwards, and is sought only once there is an exit.
    let backwards: Vec<Line> = (0..origins.len())
        .filter(|&row| matches!(exits_found[row], Exit::At(_)))
        .map(|row| Line::new(origins.get(row), reversed.row(row)))
        .collect();
    let (entries, searched_backwards) = exits(engines, facets.as_deref(), &backwards);
    let searched = searched.max(searched_backwards);
    engines.record(Call::Line, Route::ActiveSet, searched);
    engines.record(Call::Line, Route::Facets, origins.len() - searched);

    let mut entries = entries.into_iter();
    let crossing = |exit| match exit {
        Exit::At(exit) => match entries.next().expect("an entry is sought for each exit") {
            Exit::At(entry) => through(entry, exit),
            Exit::Miss(normal) => Crossing::Miss { normal },
            Exit::Undecided(stop) => Crossing::Undecided(stop),
        },
        Exit::Miss(normal) => Crossing::Miss { normal },
        Exit::Undecided(stop) => Crossing::Undecided(stop),
    };
    exits_found.into_iter().map(crossing).collect()
}

/// `entry` is the exit of the line run backwards.
fn through(mut entry: End, exit: End) -> Crossing {
    entry.t = 0.0 - entry.t;
    // Where a line only touches, rounding may put the ends in the wrong order. The plane holds for any earlier place.
    if entry.t > exit.t {
        entry = End::new(
            exit.t,
            exit.point.clone(),
            exit.weights.clone(),
            entry.normal,
        );
    }
    Crossing::Through { entry, exit }
}
