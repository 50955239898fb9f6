//! The checker's own tree of upright boxes. A box is divided only when a plane first cuts it.

use std::sync::OnceLock;

use crate::Points;
use crate::plain::arithmetic::WIDEST;

/// The parts of a box, and the rows that are multiplied at once.
const LANES: usize = 8;

/// A box with no more rows than this is not divided.
const LEAF: usize = 48;

type Lanes = [f64; LANES];

/// Coordinates in the tree are offsets from `origin`.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) origin: &'a [f64],
    /// Half of each column's range, by which boxes' widths are compared.
    pub(crate) half: &'a [f64],
}

/// A search for the least product of `normal` with a row other than `skip`.
pub(crate) struct Search<'a> {
    pub(crate) rows: Rows<'a>,
    pub(crate) normal: &'a [f64],
    pub(crate) skip: Option<usize>,
    /// The least so far. Start from a level, and it stays there unless some product is lower.
    pub(crate) least: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Node {
    rows: Vec<u32>,
    inside: OnceLock<Inside>,
}

#[derive(Debug)]
enum Inside {
    /// For each group of rows, its columns.
    Rows(Vec<Lanes>),
    /// For each column, the parts' least and greatest values; and the parts.
    Parts(Vec<[Lanes; 2]>, Box<[Node; LANES]>),
}

impl Node {
    pub(crate) fn new(rows: Vec<u32>) -> Self {
        Self {
            rows,
            inside: OnceLock::new(),
        }
    }

    /// The product with a box's lowest corner is computed as a row's is. Rounding is monotonic, so no row in it gives less.
    pub(crate) fn lower(&self, search: &mut Search) {
        match self.inside.get_or_init(|| self.open(search.rows)) {
            Inside::Rows(groups) => {
                for (columns, rows) in groups
                    .chunks_exact(search.normal.len())
                    .zip(self.rows.chunks(LANES))
                {
                    let products = products(search.normal.iter().zip(columns));
                    if products
                        .iter()
                        .fold(false, |any, &product| any | (product < search.least))
                    {
                        for (&row, product) in rows.iter().zip(products) {
                            if product < search.least && search.skip != Some(row as usize) {
                                search.least = product;
                            }
                        }
                    }
                }
            }
            Inside::Parts(sides, parts) => {
                let corners = (search.normal.iter().zip(sides))
                    .map(|(entry, sides)| (entry, &sides[usize::from(*entry < 0.0)]));
                let floors = products(corners);
                let first = (1..LANES).fold(0, |best, lane| {
                    if floors[lane] < floors[best] {
                        lane
                    } else {
                        best
                    }
                });
                for lane in (0..LANES).map(|turn| turn ^ first) {
                    if floors[lane] < search.least {
                        parts[lane].lower(search);
                    }
                }
            }
        }
    }

    fn open(
        &self,
        Rows {
            points,
            origin,
            half,
        }: Rows,
    ) -> Inside {
        let dim = points.dim();
        let offset = |row: u32, i: usize| points.row(row as usize)[i] - origin[i];
        if self.rows.len() <= LEAF {
            let column = |rows: &[u32], i| {
                std::array::from_fn(|lane| offset(rows[lane.min(rows.len() - 1)], i))
            };
            let groups = self
                .rows
                .chunks(LANES)
                .flat_map(|rows| (0..dim).map(move |i| column(rows, i)));
            return Inside::Rows(groups.collect());
        }
        let cuts = self.cuts(points, half);
        let mut parts: [Vec<u32>; LANES] = Default::default();
        for &row in &self.rows {
            let values = points.row(row as usize);
            let lane = cuts
                .iter()
                .fold(0, |lane, &(i, cut)| 2 * lane + usize::from(values[i] > cut));
            parts[lane].push(row);
        }
        // Equal rows, and rows that defeat the sample, are divided by their order.
        if parts
            .iter()
            .any(|part| part.len() > self.rows.len() / 16 * 15)
        {
            let mut chunks = self.rows.chunks(self.rows.len().div_ceil(LANES));
            parts = std::array::from_fn(|_| chunks.next().unwrap_or_default().to_vec());
        }
        // An empty part gets a floor of infinity or NaN, and is never opened.
        let mut sides = vec![[[f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]]; dim];
        for (lane, part) in parts.iter().enumerate() {
            let (mut low, mut high) = ([f64::INFINITY; WIDEST], [f64::NEG_INFINITY; WIDEST]);
            for &row in part {
                for ((low, high), &value) in
                    low.iter_mut().zip(&mut high).zip(points.row(row as usize))
                {
                    *low = if value < *low { value } else { *low };
                    *high = if value > *high { value } else { *high };
                }
            }
            for (i, sides) in sides.iter_mut().enumerate() {
                (sides[0][lane], sides[1][lane]) = (low[i] - origin[i], high[i] - origin[i]);
            }
        }
        Inside::Parts(sides, Box::new(parts.map(Self::new)))
    }

    /// Up to three columns in which a sample of the rows is widest, each with a value near its median.
    fn cuts(&self, points: Points, half: &[f64]) -> Vec<(usize, f64)> {
        const SAMPLE: usize = 15;
        let mut columns: Vec<(f64, usize, f64)> = (0..points.dim())
            .map(|i| {
                let value =
                    |k: usize| points.row(self.rows[k * self.rows.len() / SAMPLE] as usize)[i];
                let mut values: [f64; SAMPLE] = std::array::from_fn(value);
                values.sort_unstable_by(f64::total_cmp);
                let (low, middle, high) = (values[0], values[SAMPLE / 2], values[SAMPLE - 1]);
                let cut = if middle < high {
                    middle
                } else {
                    high.next_down()
                };
                ((high - low) / half[i].max(f64::MIN_POSITIVE), i, cut)
            })
            .collect();
        columns.sort_by(|a, b| b.0.total_cmp(&a.0));
        columns
            .iter()
            .take(3)
            .map(|&(_, i, cut)| (i, cut))
            .collect()
    }
}

#[inline(always)]
fn products<'a>(terms: impl Iterator<Item = (&'a f64, &'a Lanes)>) -> Lanes {
    let mut products = [0.0; LANES];
    for (entry, column) in terms {
        for lane in 0..LANES {
            products[lane] += entry * column[lane];
        }
    }
    products
}
