//! `auto` on points that it has never seen: nothing is prepared, and the first pass is the first read.

use super::lists::Passes;
use super::search::{self, Need, Search};
use super::shortlist::{least_rows, least_rows_with_radius, nearest_rows};
use super::working_set::WorkingSet;
use crate::kernel::screen::many::Listing;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::tolerance::Metric;
use crate::{Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "auto",
    "Wolfe's method on a working set: exact, in a few passes at most",
    solve,
)
.needing(search::bytes);

pub(crate) fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let dim = problem.query.len();
    let mut set = WorkingSet::new(dim);
    let metric = Metric::without_bounds(dim, problem.settings.eps);
    let (mut search, progress) = Search::start(
        problem.scan(),
        metric,
        &[],
        None,
        Passes::Own,
        &mut set,
        meter,
    );
    let mut knows_radius = false;
    search.finish(progress, &mut set, meter, |search| {
        let wanted = search.wanted();
        let (shortlist, square) = match search.need() {
            Need::NearestRows => nearest_rows(problem.scan(), wanted),
            _ if knows_radius => (
                least_rows(problem.screened(), &search.normal(), wanted),
                0.0,
            ),
            _ => least_rows_with_radius(problem.scan(), &search.normal(), wanted),
        };
        knows_radius = true;
        search.metric.radius = search.metric.radius.max(square.sqrt());
        (
            search.need(),
            Listing::of_all(shortlist, problem.points.len()),
        )
    })
}
