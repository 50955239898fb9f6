//! One solver at one setting, before and after.

use std::collections::BTreeMap;

use crate::record::{Row, Status};

pub(super) struct Pair<'a> {
    /// Any one of its rows.
    pub(super) row: &'a Row,
    /// For each instance, its rows before and after.
    pub(super) instances: BTreeMap<u64, [Vec<&'a Row>; 2]>,
}

fn is_solved(rows: &[&Row]) -> bool {
    !rows.is_empty() && rows.iter().all(|row| row.verified)
}

impl<'a> Pair<'a> {
    pub(super) fn is_new(&self) -> bool {
        self.instances.values().all(|[base, _]| base.is_empty())
    }

    /// The instances that both sides solved.
    pub(super) fn solved(&self) -> impl Iterator<Item = &[Vec<&'a Row>; 2]> {
        self.instances
            .values()
            .filter(|sides| sides.iter().all(|rows| is_solved(rows)))
    }

    /// What has got worse about the answers.
    pub(super) fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        let mut count = |what: &str, is_so: &dyn Fn(&[&Row], &[&Row]) -> bool| {
            let count = self
                .instances
                .values()
                .filter(|[base, new]| is_so(base, new))
                .count();
            if count > 0 {
                faults.push(format!("{what} on {count} of {}", self.instances.len()));
            }
        };
        let is_rejected = |rows: &[&Row]| rows.iter().any(|row| row.is_rejected());
        let has_failed = |rows: &[&Row]| rows.iter().any(|row| row.status == Status::Failed);
        count("missing", &|_, new| new.is_empty());
        count("unverified", &|_, new| is_rejected(new));
        count("verdict lost", &|base, new| {
            is_solved(base) && !new.is_empty() && !is_solved(new) && !is_rejected(new)
        });
        count("failed", &|base, new| {
            has_failed(new) && !has_failed(base) && !is_solved(base)
        });
        count("verdict changed", &|base, new| {
            is_solved(base)
                && is_solved(new)
                && new.iter().any(|row| {
                    base.iter()
                        .all(|old| (row.status, row.found) != (old.status, old.found))
                })
        });
        faults
    }

    /// The instances on which the clock did not decide the counts.
    fn counted(&self) -> impl Iterator<Item = &[Vec<&'a Row>; 2]> {
        let is_counted = |rows: &Vec<&Row>| {
            is_solved(rows)
                || (!rows.is_empty() && rows.iter().all(|row| row.status == Status::IterationLimit))
        };
        self.instances.values().filter(move |sides| {
            sides.iter().all(is_counted) && is_solved(&sides[0]) == is_solved(&sides[1])
        })
    }

    /// A count before and after: its mean over the samples, summed over the counted instances.
    pub(super) fn work(&self, count: fn(&Row) -> u64) -> [u64; 2] {
        let mean = |rows: &[&Row]| {
            let sum: u128 = rows.iter().map(|row| u128::from(count(row))).sum();
            (sum / rows.len() as u128) as u64
        };
        [0, 1].map(|side| {
            let means = self.counted().map(|sides| mean(&sides[side]));
            means.fold(0, u64::saturating_add)
        })
    }

    /// Whether one side counted different work in two samples of one instance.
    pub(super) fn counts_vary(&self) -> bool {
        let work = |row: &Row| (row.iterations, row.dot_products);
        (self.counted().flatten()).any(|rows| rows.iter().any(|row| work(row) != work(rows[0])))
    }

    /// For each solved instance, the logarithms of a time or a count, before and after.
    pub(super) fn logs(&self, value: impl Fn(&Row) -> f64) -> Vec<[Vec<f64>; 2]> {
        self.solved()
            .map(|sides| {
                sides
                    .each_ref()
                    .map(|rows| rows.iter().map(|row| value(row).max(1e-9).ln()).collect())
            })
            .collect()
    }

    /// For each round of a paired run, the mean log ratio over the solved instances.
    pub(super) fn paired_differences(&self) -> Vec<f64> {
        let instances = self.logs(|row| row.seconds);
        let rounds = instances.iter().flatten().map(Vec::len).min().unwrap_or(0);
        (0..rounds)
            .map(|round| {
                instances
                    .iter()
                    .map(|[base, new]| new[round] - base[round])
                    .sum::<f64>()
                    / instances.len() as f64
            })
            .collect()
    }
}
