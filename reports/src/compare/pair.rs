//! One solver at one setting, before and after.

use std::collections::BTreeMap;

use crate::record::{Row, Status};

#[derive(Default)]
pub(super) struct Pair<'a> {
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

    /// What has got worse in ways that noise cannot explain.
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
                && new
                    .iter()
                    .any(|row| (row.status, row.found) != (base[0].status, base[0].found))
        });
        for (what, [base, new]) in [
            ("iterations", self.work(|row| row.iterations)),
            ("products", self.work(|row| row.dot_products)),
        ] {
            if new > base {
                faults.push(format!("{what} {base} → {new}"));
            }
        }
        faults
    }

    /// A count, summed over the instances on which the clock did not decide it.
    pub(super) fn work(&self, count: fn(&Row) -> u64) -> [u64; 2] {
        let is_counted = |rows: &Vec<&Row>| {
            is_solved(rows)
                || (!rows.is_empty() && rows.iter().all(|row| row.status == Status::IterationLimit))
        };
        let counted = || {
            self.instances.values().filter(|sides| {
                sides.iter().all(is_counted) && is_solved(&sides[0]) == is_solved(&sides[1])
            })
        };
        [0, 1].map(|side| {
            counted()
                .filter_map(|sides| sides[side].iter().map(|row| count(row)).max())
                .fold(0, u64::saturating_add)
        })
    }

    /// For each solved instance, the logarithms of a time, before and after.
    pub(super) fn log_times(&self, time: fn(&Row) -> f64) -> Vec<[Vec<f64>; 2]> {
        self.solved()
            .map(|sides| {
                sides
                    .each_ref()
                    .map(|rows| rows.iter().map(|row| time(row).max(1e-9).ln()).collect())
            })
            .collect()
    }

    /// For each round of a paired run, the mean log ratio over the solved instances.
    pub(super) fn paired_differences(&self) -> Vec<f64> {
        let instances = self.log_times(|row| row.seconds);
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
