//! What is asked of a pass over a sorted copy, and what it brings back.

use hullbench_check::internal::Query;

use crate::kernel::norm;
use crate::kernel::scan::Least;
use crate::kernel::screen::Probe;
use crate::kernel::whitening::Whitening;

/// A linear function of the whitened rows, and the rows that it is to bring back.
pub(crate) struct Request {
    pub(super) probe: Probe,
    pub(super) length: f64,
    /// What each unit of a row's squared length adds to its score.
    pub(super) curvature: f32,
    /// The most rows wanted.
    pub(crate) count: usize,
    /// No value at or above this is listed.
    pub(crate) cutoff: f64,
    /// The rest need not be read once none of them can be below this.
    pub(crate) enough: f64,
    /// Or once so many rows are certainly below zero.
    pub(crate) plenty: usize,
    /// A row that must not be listed.
    pub(crate) without: Option<usize>,
}

impl Request {
    /// For shift + slopes·z. `None` at scales where the bounds would not hold.
    pub(crate) fn new(slopes: &[f64], shift: f64, count: usize) -> Option<Self> {
        Some(Self {
            probe: Probe::new(slopes, shift)?,
            length: Some(norm(slopes)).filter(|length| (1e-140..1e140).contains(length))?,
            curvature: 0.0,
            count,
            cutoff: f64::INFINITY,
            enough: f64::INFINITY,
            plenty: usize::MAX,
            without: None,
        })
    }

    /// For ‖x‖²/2 − p·x, where x is a row and p the `query` as `whitening` scales them. Its lowest rows are about the
    /// nearest before any decorrelation, which would scatter them. Their values bound nothing.
    pub(crate) fn nearest(whitening: &Whitening, query: Query, count: usize) -> Option<Self> {
        let mut request = Self::new(&whitening.slopes_towards(query.point), 0.0, count)?;
        request.without = query.without;
        (request.curvature, request.probe.slack) = ((0.5 / request.probe.unit) as f32, 0.0);
        request.curvature.is_normal().then_some(request)
    }

    /// For normal·(v − origin), where the rows v have this `whitening`.
    pub(crate) fn along(
        whitening: &Whitening,
        normal: &[f64],
        origin: &[f64],
        count: usize,
    ) -> Option<Self> {
        let terms = (normal.iter().zip(&whitening.centre).zip(origin))
            .map(|((entry, centre), origin)| entry * (centre - origin));
        let (shift, size) = terms.fold((0.0, 0.0), |(shift, size), term| {
            (shift + term, size + term.abs())
        });
        let rounding = (normal.len() + 4) as f64 * (4.0 * f64::EPSILON * size + f64::MIN_POSITIVE);
        Self::new(&whitening.slopes_in_z(normal), shift - rounding, count)
    }
}

/// What a request brings back.
pub(crate) struct Listing {
    /// The lowest of the rows read, with lower bounds on their values, from the lowest up.
    pub(crate) rows: Vec<Least>,
    /// A lower bound on the values of the rows that were not read.
    pub(crate) unread: f64,
    pub(crate) rows_read: usize,
    /// Whether it found plenty of rows below zero.
    pub(crate) has_plenty: bool,
}

impl Listing {
    /// A lower bound on the values of the rows that were read but not listed, after a request for `count` rows below `cutoff`.
    pub(crate) fn passed_over(&self, count: usize, cutoff: f64) -> f64 {
        if self.rows.len() < count {
            return cutoff;
        }
        (self.rows.iter()).fold(f64::NEG_INFINITY, |highest, row| highest.max(row.value))
    }

    /// The same for all the rows that are not listed.
    pub(crate) fn unlisted(&self, count: usize, cutoff: f64) -> f64 {
        self.passed_over(count, cutoff).min(self.unread)
    }

    /// Of a pass that has read all `n` rows.
    pub(crate) fn of_all(rows: Vec<Least>, n: usize) -> Self {
        Self {
            rows,
            unread: f64::INFINITY,
            rows_read: n,
            has_plenty: false,
        }
    }
}
