//! How a search finds good rows to begin with. Every route only proposes them.

use super::{CUTOFF_MARGIN, Need, Progress, Search, rows_of};
use crate::active_set::corral::Corral;
use crate::active_set::lists::{HANDFUL, Passes, sample_is_most, sample_size, trial_list};
use crate::active_set::shortlist::Wanted;
use crate::active_set::working_set::WorkingSet;
use crate::kernel::scan::{self, Least, Scan};
use crate::kernel::spread_sample;
use crate::meter::Meter;
use crate::plan::{short_list, starts_from_nearest_rows};
use crate::tolerance::{Goal, Metric};

/// The handful's plane earns a pass if it keeps a trial of rows at this share of the distance.
const PROMISING: f64 = 0.5;

/// A query is deep inside if that plane has one row of this many behind it.
const DEEP_ONE_IN: usize = 6;

/// With one of this many, its answer needs many rows, which a sample of most of them finds sooner than the nearest do.
const CLOSE_ONE_IN: usize = 32;

/// With one of this many, it is so near the centre that no trial direction is worth trying.
const CENTRAL_ONE_IN: usize = 3;

/// A trial direction's plane may have one row of this many behind it.
const STRAY_ONE_IN: usize = 100;

/// A cutoff stands this share of R above the value that it must let through, clear of its rounding.
const TIES: f64 = 1e-6;

impl<'a> Search<'a> {
    /// Solves for `seeds`, or if there are none for a handful of rows, which is enough for a query far outside.
    pub(crate) fn start(
        scan: Scan<'a>,
        mut metric: Metric<'a>,
        seeds: &[usize],
        without: Option<usize>,
        passes: Passes,
        set: &mut WorkingSet,
        meter: &mut Meter,
    ) -> (Self, Progress) {
        let n = scan.points.len();
        let rows = if seeds.is_empty() {
            &sample(n, HANDFUL, without)
        } else {
            seeds
        };
        let (nearest, radius) = set.load(rows, scan, &metric);
        meter.count(set.len());
        metric.radius = metric.radius.max(radius);
        let (row, offset) = set.point(nearest);
        let mut search = Self {
            scan,
            metric,
            corral: Corral::new(row, offset, n),
            formerly_active: vec![row],
            passes,
            need: passes.need(),
            wanted: Wanted {
                without,
                ..Wanted::least(short_list(offset.len()))
            },
            cutoff_margin: f64::INFINITY,
            trial_direction: None,
            plane: None,
        };
        search.corral.report(meter);
        let progress = match search.solve_set(set, meter) {
            Ok(None) if seeds.is_empty() => search.choose_route(set, meter),
            Ok(None) => {
                search.want_more(0);
                Ok(None)
            }
            progress => progress,
        };
        (search, progress)
    }

    /// Goes on to a pass if the handful's plane looks good, and otherwise to better rows.
    fn choose_route(&mut self, set: &mut WorkingSet, meter: &mut Meter) -> Progress {
        let (points, normal) = (self.scan.points, self.normal());
        let level = PROMISING * self.corral.distance();
        let trial = sample(
            points.len(),
            self.passes.trial_size(points),
            self.wanted.without,
        );
        let products: Vec<f64> = self
            .scan
            .products_of(&normal, &trial)
            .take_while(|&product| product >= level)
            .collect();
        meter.count(trial.len().min(products.len() + 1));
        if products.len() == trial.len() {
            self.set_cutoff(products);
            return Ok(None);
        }
        if self.passes.prefers_nearest_rows(points) && self.has_few_behind(&normal, meter) {
            // Otherwise a shared pass along the plane finds rows about as good, or a proposal has tried the nearest.
            let is_for_distance = matches!(self.metric.goal, Goal::Nearest);
            if self.passes == Passes::Own
                || (is_for_distance && starts_from_nearest_rows(points.dim()))
            {
                self.need = Need::NearestRows;
            }
            return Ok(None);
        }
        self.reload(
            spread_sample(points.len(), sample_size(points.dim())),
            set,
            meter,
        );
        let mut least = None;
        if self.passes == Passes::Own {
            self.wanted.count = sample_size(points.dim());
            least = Some(self.price(set, meter));
            if points.len() >= 8 * set.len() && behind(set.products()) * CENTRAL_ONE_IN < set.len()
            {
                (self.trial_direction, least) = (better_guess(set, meter), None);
            }
            if self.trial_direction.is_some() {
                self.wanted.count = trial_list(points);
                self.set_cutoff(set.products().to_vec());
                return Ok(None);
            }
        }
        let progress = self.solve_priced_set(least, set, meter);
        self.want_more(0);
        progress
    }

    /// Whether the plane along `normal` is wrong about so few rows that the nearest ones should set it right.
    fn has_few_behind(&self, normal: &[f64], meter: &mut Meter) -> bool {
        let few = spread_sample(self.scan.points.len(), 2 * HANDFUL);
        meter.count(few.len());
        let products: Vec<f64> = self.scan.products_of(normal, &few).collect();
        let one_in = match sample_is_most(self.scan.points) {
            true => CLOSE_ONE_IN,
            false => DEEP_ONE_IN,
        };
        behind(&products) * one_in < few.len()
    }

    /// Lists only rows below a value that rather more than are wanted should be below, to judge by a sample's `products`.
    fn set_cutoff(&mut self, mut products: Vec<f64>) {
        let rank = 2 + 5 * self.wanted.count * products.len() / (4 * self.scan.points.len());
        if rank < products.len() {
            let value = *products.select_nth_unstable_by(rank, f64::total_cmp).1;
            self.cutoff_margin = value + TIES * self.metric.radius - self.corral.distance();
        }
    }

    /// Goes on from the nearest rows, or from those that a trial direction has found.
    pub(super) fn resume_opening(
        &mut self,
        shortlist: &[Least],
        set: &mut WorkingSet,
        meter: &mut Meter,
    ) -> Progress {
        self.cutoff_margin = f64::INFINITY;
        if let Some(trial_direction) = self.trial_direction.take() {
            let values: Vec<f64> = shortlist.iter().map(|entry| entry.value).collect();
            let least = scan::minimum(&values);
            if least.is_finite() && self.metric.is_clear(&trial_direction, least) {
                meter.bound_below(least);
                return self.conclude(&trial_direction, least, meter);
            }
            self.cutoff_margin =
                (CUTOFF_MARGIN * (scan::maximum(&values) - least)).max(TIES * self.metric.radius);
        }
        self.reload(rows_of(shortlist), set, meter);
        let progress = self.solve_set(set, meter);
        self.want_more(0);
        progress
    }
}

fn sample(n: usize, count: usize, without: Option<usize>) -> Vec<usize> {
    let mut rows = spread_sample(n, count);
    rows.retain(|&row| without != Some(row));
    rows
}

/// Near the boundary, the way to a sample's mean can be a far better guess at the normal than the plane that
/// `working set` is priced along, which rests on a few rows. Returns it if it looks so, and leaves the working set priced along it.
fn better_guess(set: &mut WorkingSet, meter: &mut Meter) -> Option<Vec<f64>> {
    meter.count(2 * set.len());
    let (to_beat, guess) = (z_score(set.products()), set.mean_direction());
    set.price_all(&guess);
    let has_few_strays = behind(set.products()) * STRAY_ONE_IN <= set.len();
    (z_score(set.products()) > to_beat && has_few_strays).then_some(guess)
}

/// How many rows are on the wrong side of a plane through the query.
fn behind(products: &[f64]) -> usize {
    products.iter().filter(|&&product| product < 0.0).count()
}

/// How many standard deviations the mean of `products` is above zero.
fn z_score(products: &[f64]) -> f64 {
    let count = products.len() as f64;
    let mean = products.iter().sum::<f64>() / count;
    mean / (products
        .iter()
        .map(|product| (product - mean).powi(2))
        .sum::<f64>()
        / count)
        .sqrt()
}
