//! Arithmetic on vectors that are padded to whole SIMD lanes.

use pulp::Simd;

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// In explicit vectors: left to itself, the compiler vectorises the loops around this one, with gathers.
#[inline(always)]
pub(super) fn add<S: Simd>(simd: S, sum: &mut Lanes, factor: f64, row: &Lanes) {
    for (sum, &row) in (S::as_mut_simd_f64s(sum).0.iter_mut()).zip(S::as_simd_f64s(row).0) {
        *sum = simd.mul_add_f64s(simd.splat_f64s(factor), row, *sum);
    }
}

#[inline(always)]
pub(super) fn add_all(simd: impl Simd, sum: &mut [Lanes], factor: f64, vector: &[Lanes]) {
    for (sum, part) in sum.iter_mut().zip(vector) {
        add(simd, sum, factor, part);
    }
}

/// Σ factor·vector, for the vectors of `values` that start at the given places.
#[inline(always)]
pub(super) fn combine(
    simd: impl Simd,
    values: &[Lanes],
    terms: impl Iterator<Item = (usize, f64)> + Clone,
    out: &mut [Lanes],
) {
    #[inline(always)]
    fn part<const WIDTH: usize>(
        simd: impl Simd,
        values: &[Lanes],
        terms: impl Iterator<Item = (usize, f64)>,
        out: &mut [Lanes],
    ) {
        let mut sums = [[0.0; LANES]; WIDTH];
        for (start, factor) in terms {
            let vector = &values[start..start + WIDTH];
            for i in 0..WIDTH {
                add(simd, &mut sums[i], factor, &vector[i]);
            }
        }
        out.copy_from_slice(&sums);
    }
    for (number, out) in out.chunks_mut(4).enumerate() {
        let (values, terms) = (&values[4 * number..], terms.clone());
        match out.len() {
            1 => part::<1>(simd, values, terms, out),
            2 => part::<2>(simd, values, terms, out),
            3 => part::<3>(simd, values, terms, out),
            _ => part::<4>(simd, values, terms, out),
        }
    }
}

#[inline(always)]
fn total(lanes: Lanes) -> f64 {
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6]))
        + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}

#[inline(always)]
pub(super) fn sum(simd: impl Simd, vector: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for part in vector {
        add(simd, &mut sums, 1.0, part);
    }
    total(sums)
}

#[inline(always)]
pub(super) fn dot<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        let parts = S::as_simd_f64s(a).0.iter().zip(S::as_simd_f64s(b).0);
        for (sum, (&a, &b)) in S::as_mut_simd_f64s(&mut sums).0.iter_mut().zip(parts) {
            *sum = simd.mul_add_f64s(a, b, *sum);
        }
    }
    let parts = S::as_simd_f64s(&sums).0;
    simd.reduce_sum_f64s((parts[1..].iter()).fold(parts[0], |sum, &part| simd.add_f64s(sum, part)))
}

/// The place of the least entry, and that entry. It takes no branch that depends on them.
#[inline(always)]
pub(super) fn least<S: Simd>(simd: S, vector: &[Lanes]) -> (usize, f64) {
    let mut least = [f64::INFINITY; LANES];
    for part in vector {
        for (least, &part) in
            (S::as_mut_simd_f64s(&mut least).0.iter_mut()).zip(S::as_simd_f64s(part).0)
        {
            *least = simd.select_f64s(simd.less_than_f64s(*least, part), *least, part);
        }
    }
    let (mut lane, mut value) = (0, least[0]);
    for (other, &entry) in least.iter().enumerate() {
        lane = std::hint::select_unpredictable(entry < value, other, lane);
        value = if entry < value { entry } else { value };
    }
    let mut best = 0;
    for (group, part) in vector.iter().enumerate() {
        best = std::hint::select_unpredictable(part[lane % LANES] == value, group, best);
    }
    (best * LANES + lane, value)
}
