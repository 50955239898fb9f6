//! Passes over the points on behalf of one query, or of many at once.

use std::ops::ControlFlow;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::engine::ActiveSet;
use crate::active_set::shortlist::{Shortlist, Wanted, least_rows};
use crate::kernel::scan::Least;
use crate::kernel::screen::many;
use crate::kernel::screened::Screened;
use crate::kernel::{dot, subtract, team};
use crate::plan::FEWEST_TO_SHARE;

/// A request for the least values of normal·(v_j − query).
pub(crate) struct Request<'a> {
    pub(crate) query: &'a [f64],
    pub(crate) normal: Vec<f64>,
    pub(crate) wanted: Wanted,
}

impl ActiveSet<'_> {
    pub(crate) fn pass(&self, request: &Request) -> Vec<Least> {
        let points = Screened {
            scan: self.scan(request.query),
            lazy: &self.copies.screen,
            bounds: Some(self.bounds()),
        };
        least_rows(points, &request.normal, request.wanted)
    }

    /// For each request, rows among which its least ones should be. The quantised copy ranks rows only roughly, so its
    /// lists are twice as long.
    pub(crate) fn likely_least(&self, requests: &[Request]) -> Vec<Vec<Least>> {
        let on_copy = self.copy_for_distances(requests.len()).and_then(|copy| {
            let along = |Request {
                             query,
                             normal,
                             wanted,
                         }: &Request| {
                let mut request =
                    many::Request::along(&copy.whitening, normal, query, 2 * wanted.count)?;
                (request.cutoff, request.enough) = (wanted.cutoff, wanted.cutoff);
                Some(request)
            };
            let requests: Vec<_> = requests.iter().map(along).collect::<Option<_>>()?;
            let listings = copy
                .screen
                .lowest(&copy.screen.all, &requests, true)
                .into_iter();
            Some(listings.map(|listing| listing.rows).collect())
        });
        on_copy.unwrap_or_else(|| self.shared_pass(requests))
    }

    /// Serves every request with one read of the points.
    pub(crate) fn shared_pass(&self, requests: &[Request]) -> Vec<Vec<Least>> {
        if requests.len() < FEWEST_TO_SHARE {
            return requests.iter().map(|request| self.pass(request)).collect();
        }
        let (n, dim, count) = (self.points.len(), self.points.dim(), requests.len());
        let block_rows = (24_000 / dim).clamp(48, 240).min(n);
        // Taking out the centre of the box keeps rounding as small as taking out each query would.
        let centre = self.allowance.centre();
        let mut to_centre = vec![0.0; dim];
        let mut shift = |request: &Request| {
            subtract(&centre, request.query, &mut to_centre);
            dot(&request.normal, &to_centre)
        };
        let shifts: Vec<f64> = requests.iter().map(&mut shift).collect();
        let normals: Vec<f64> = requests
            .iter()
            .flat_map(|request| request.normal.iter().copied())
            .collect();
        let normals = MatRef::from_column_major_slice(&normals, dim, count);

        let start = || Worker {
            lists: requests
                .iter()
                .zip(&shifts)
                .map(|(request, shift)| {
                    Shortlist::new(Wanted {
                        cutoff: request.wanted.cutoff - shift,
                        ..request.wanted
                    })
                })
                .collect(),
            centred: vec![0.0; block_rows * dim],
            products: vec![0.0; block_rows * count],
        };
        let visit = |worker: &mut Worker, blocks: std::ops::Range<usize>| {
            for first in blocks.map(|block| block * block_rows) {
                let rows = block_rows.min(n - first);
                for (row, centred) in
                    (first..first + rows).zip(worker.centred.chunks_exact_mut(dim))
                {
                    subtract(self.points.row(row), &centre, centred);
                }
                let centred =
                    MatRef::from_row_major_slice(&worker.centred[..rows * dim], rows, dim);
                let products = &mut worker.products[..rows * count];
                matmul(
                    MatMut::from_column_major_slice_mut(products, rows, count),
                    Accum::Replace,
                    centred,
                    normals,
                    1.0,
                    Par::Seq,
                );
                for (list, products) in worker.lists.iter_mut().zip(products.chunks_exact(rows)) {
                    list.include(first, products);
                }
            }
            ControlFlow::Continue(())
        };
        let merge = |a: Worker, b: Worker| Worker {
            lists: a
                .lists
                .into_iter()
                .zip(b.lists)
                .map(|(a, b)| a.merge(b))
                .collect(),
            ..a
        };
        let lists = team::fold(
            0..n.div_ceil(block_rows),
            block_rows * dim * count,
            start,
            visit,
            merge,
        )
        .lists;
        let finish = |(list, shift): (Shortlist, f64)| {
            list.into_list()
                .into_iter()
                .map(|entry| Least {
                    value: entry.value + shift,
                    ..entry
                })
                .collect()
        };
        lists.into_par_iter().zip(shifts).map(finish).collect()
    }
}

struct Worker {
    lists: Vec<Shortlist>,
    centred: Vec<f64>,
    products: Vec<f64>,
}
