//! That simplices close up, with one orientation: each ridge lies in two of them, which run through it in opposite senses.

use rayon::prelude::*;

use super::arithmetic::WIDEST;
use crate::certificate::surface::Surface;
use crate::rejection::Rejection;

/// Also makes sure that every number in `surface` is in range, for `n` rows of `dim` columns.
pub(crate) fn check_closed(surface: &Surface, n: usize, dim: usize) -> Result<(), Rejection> {
    let (rank, count) = (surface.rank, surface.len());
    let are_below =
        |numbers: &[u32], end: usize| numbers.iter().all(|&number| (number as usize) < end);
    let is_well_formed = rank <= dim
        && dim <= WIDEST
        && [surface.corners.len(), surface.neighbours.len()] == [count * rank; 2]
        && surface.walls.len() == (dim - rank) * dim
        && (count == 0) == (rank == 0)
        && (rank != 1 || count == 2)
        && are_below(&surface.corners, n)
        && are_below(&surface.neighbours, count)
        && are_below(&surface.planes, surface.normals.len() / dim);
    if !is_well_formed {
        return Err(Rejection::Malformed(
            "the surface has the wrong shape".into(),
        ));
    }
    // Each pair is examined from its lower simplex. No two pairs share a side, so this many pairs take up all the sides.
    let pairs: usize = (0..count)
        .into_par_iter()
        .with_min_len(1024)
        .map(|simplex| {
            (0..rank)
                .filter(|&side| is_paired_upwards(surface, simplex, side))
                .count()
        })
        .sum();
    if 2 * pairs == count * rank {
        return Ok(());
    }
    Err(Rejection::Malformed(
        "the surface is not closed: a ridge does not lie in two simplices".into(),
    ))
}

fn is_paired_upwards(surface: &Surface, simplex: usize, side: usize) -> bool {
    let rank = surface.rank;
    let neighbour = surface.neighbours[simplex * rank + side] as usize;
    if neighbour <= simplex {
        return false;
    }
    let (ours, theirs) = (surface.simplex(simplex), surface.simplex(neighbour));
    // Where each of our corners stands among theirs. Ours at `side` takes the place of the one that they add.
    let (mut places, mut taken) = ([0; WIDEST], 0_u32);
    for corner in (0..rank).filter(|&corner| corner != side) {
        let Some(place) = theirs.iter().position(|&row| row == ours[corner]) else {
            return false;
        };
        (places[corner], taken) = (place, taken | 1 << place);
    }
    places[side] = taken.trailing_ones() as usize;
    let inversions: usize = (1..rank)
        .map(|i| {
            places[..i]
                .iter()
                .filter(|&&earlier| earlier > places[i])
                .count()
        })
        .sum();
    taken.count_ones() as usize == rank - 1
        && surface.neighbours[neighbour * rank + places[side]] as usize == simplex
        && (rank == 1 || inversions % 2 == 1)
}
