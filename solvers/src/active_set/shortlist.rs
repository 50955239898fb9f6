//! Collects the points of least g_j during a pass.

use crate::kernel::scan::{self, Least, Scan};
use crate::kernel::screened::Screened;

/// What a pass is asked to bring back.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) count: usize,
    /// Whether equal values count once, so that copies of one row cannot fill the list. It costs a sort.
    pub(crate) distinct: bool,
    /// No value at or above this is of use.
    pub(crate) cutoff: f64,
    /// A row that must not be listed.
    pub(crate) without: Option<usize>,
}

impl Wanted {
    /// The `count` least, whatever they are.
    pub(crate) const fn least(count: usize) -> Self {
        Self {
            count,
            distinct: false,
            cutoff: f64::INFINITY,
            without: None,
        }
    }
}

/// The least values seen, with their rows. The result does not depend on how the rows were shared out.
pub(crate) struct Shortlist {
    wanted: Wanted,
    entries: Vec<Least>,
    /// Nothing at or above this can make the list any more.
    cutoff: f64,
}

/// One pass: the rows of least normal·(v_j − p), as [`Shortlist::into_list`] orders them.
pub(crate) fn least_rows(points: Screened, normal: &[f64], wanted: Wanted) -> Vec<Least> {
    let include =
        |list: &mut Shortlist, first: usize, products: &mut [f64]| list.include(first, products);
    points
        .fold(
            normal,
            || Shortlist::new(wanted),
            |list| list.cutoff,
            include,
            Shortlist::merge,
        )
        .into_list()
}

/// One plain pass: the `wanted` rows nearest the query, and the square of the distance to the farthest.
pub(crate) fn nearest_rows(scan: Scan, wanted: Wanted) -> (Vec<Least>, f64) {
    let wanted = Wanted {
        cutoff: f64::INFINITY,
        ..wanted
    };
    with_radius(scan, scan.origin, wanted, |_, squares| squares)
}

/// As [`least_rows`] by a plain pass, which also finds R², at no cost in time while memory is the limit.
pub(crate) fn least_rows_with_radius(
    scan: Scan,
    normal: &[f64],
    wanted: Wanted,
) -> (Vec<Least>, f64) {
    with_radius(scan, normal, wanted, |products, _| products)
}

fn with_radius(
    scan: Scan,
    normal: &[f64],
    wanted: Wanted,
    listed: impl for<'v> Fn(&'v [f64], &'v [f64]) -> &'v [f64] + Sync,
) -> (Vec<Least>, f64) {
    let (list, square) = scan.fold::<true, _>(
        normal,
        || (Shortlist::new(wanted), 0.0_f64),
        |(list, square), first, products, squares| {
            list.include(first, listed(products, squares));
            *square = square.max(scan::maximum(squares));
        },
        |a, b| (a.0.merge(b.0), a.1.max(b.1)),
    );
    (list.into_list(), square)
}

fn order(a: &Least, b: &Least) -> std::cmp::Ordering {
    a.value.total_cmp(&b.value).then(a.index.cmp(&b.index))
}

impl Shortlist {
    pub(crate) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            entries: Vec::with_capacity(2 * wanted.count + 8),
            cutoff: wanted.cutoff,
        }
    }

    pub(crate) fn clear(&mut self, cutoff: f64) {
        self.entries.clear();
        self.cutoff = cutoff;
    }

    /// Takes in the `values` of the rows from `first` on, which must come after all rows seen so far.
    #[inline]
    pub(crate) fn include(&mut self, first: usize, values: &[f64]) {
        if scan::minimum(values) >= self.cutoff {
            return;
        }
        for (index, &value) in (first..).zip(values) {
            if value < self.cutoff && self.wanted.without != Some(index) {
                // Adding zero turns −0 into 0, which `order` would tell apart.
                self.entries.push(Least {
                    value: value + 0.0,
                    index,
                });
                if self.entries.len() >= 2 * self.wanted.count + 8 {
                    self.trim();
                }
            }
        }
    }

    pub(crate) fn merge(mut self, other: Self) -> Self {
        self.entries.extend(other.entries);
        self
    }

    /// The list, in no particular order.
    pub(crate) fn trim(&mut self) -> &[Least] {
        let count = self.wanted.count;
        if self.wanted.distinct {
            self.entries.sort_unstable_by(order);
            self.entries.dedup_by_key(|entry| entry.value);
        }
        if self.entries.len() > count {
            self.cutoff = self
                .entries
                .select_nth_unstable_by(count - 1, order)
                .1
                .value;
            self.entries.truncate(count);
        }
        &self.entries
    }

    /// The list: its least two first, and the rest in no fixed order.
    pub(crate) fn into_list(mut self) -> Vec<Least> {
        self.trim();
        if self.entries.len() > 1 {
            self.entries.select_nth_unstable_by(1, order);
        }
        self.entries
    }
}
