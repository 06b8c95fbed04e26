//! Step 2: the Berlekamp-Massey algorithm, with masks in place of branches.
//!
//! It finds in each lane the monic Ψ of least degree L that is a multiple of the erasure locator Γ
//! and has Σ_i Ψ_i·s_(j+i) = 0 for all j + L < r. It takes the power sums one at a time. Where Ψ
//! fails on the next, by a *discrepancy*, a multiple of an earlier Ψ that failed too mends it.
//!
//! Degrees differ between lanes, but each sum meets the leading coefficient in all of them. So
//! polynomials are aligned at their tops until the end.

use gf2m::raw::{Arith, FieldOps, Kernel, LANES, Lanes, Line, Simd, Working};

use super::rows::{LaneSet, Mask, Row, add_dot_product, constant_row, take_rows};

/// Ψ in each lane.
pub(super) struct Locators<'a, const W: usize> {
    /// Constant term first, with one more row than the greatest degree.
    pub coefficients: &'a [Row<W>],
    pub degrees: [u8; LANES],
    /// The lanes whose degree is within the bound. The others hold anything.
    pub found: LaneSet,
}

/// The rows of a locator, and those that [`solve`] works in.
pub(super) fn scratch_rows(parity_len: usize) -> usize {
    3 * parity_len + 2
}

/// Sets `locator` to the same Γ in every lane, aligned at the top.
pub(super) fn set_shared_locator(
    ops: &FieldOps,
    erased_points: &mut dyn Iterator<Item = Working>,
    locator: &mut [Line],
) {
    // From its highest term down.
    let mut terms = [0; u8::MAX as usize + 1];
    terms[0] = 1;
    for (degree, point) in erased_points.enumerate() {
        (0..=degree).rev().for_each(|i| terms[i + 1] ^= ops.mul(terms[i], point));
    }
    locator.rchunks_mut(ops.planes()).zip(&terms).for_each(|(row, &term)| ops.fill(row, term));
}

/// Turns each lane's Γ, whose degree is its count of `erased` positions, into its Ψ. The rows of
/// `locator` bound the degree.
#[inline(never)]
pub(super) fn solve<'a, const W: usize>(
    ops: &FieldOps,
    sums: &[Row<W>],
    erased: [u8; LANES],
    locator: &'a mut [Row<W>],
    mut scratch: &mut [Line],
) -> Locators<'a, W> {
    let max_degree = locator.len() - 1;
    let fewest_erased = usize::from(erased.into_iter().fold(u8::MAX, u8::min));
    let most_erased = usize::from(erased.into_iter().fold(0, u8::max));
    // The earlier locator drops a place at each step. Rather than move it, the next row, which is
    // zero, becomes its top.
    let earlier = take_rows::<W>(&mut scratch, locator.len() + sums.len() - fewest_erased);
    earlier[..locator.len()].copy_from_slice(locator);
    earlier[locator.len()..].fill(constant_row(0));
    let mut earlier_inverse = constant_row::<W>(1);

    let (mut degrees, mut greatest) = (erased, most_erased);
    for (dropped, step) in (1..).zip(fewest_erased..sums.len()) {
        let (mut discrepancy, taps, now) = (sums[step], greatest.min(step), step as u8);
        let lower_terms = &locator[max_degree - taps..max_degree];
        add_dot_product(ops, &mut discrepancy, lower_terms, &sums[step - taps..]);
        if step < most_erased {
            // A lane waits a step for each of its erasures, and its earlier locator waits too.
            Mask::from_fn(|lane| erased[lane] > now).copy(&[Line::ZERO; W], &mut discrepancy);
            let is_next = Mask::from_fn(|lane| erased[lane] == now + 1);
            if !is_next.is_empty() {
                is_next.copy(locator.as_flattened(), earlier[dropped..].as_flattened_mut());
            }
        }
        let fails = Mask::from_fn(|lane| discrepancy.iter().any(|line| line.0[lane] != 0));
        if fails.is_empty() {
            continue;
        }
        // With f erasures, a degree L becomes step + 1 + f − L, if that is more.
        let mended =
            |degree, lane: usize| (now + 1).wrapping_add(erased[lane]).wrapping_sub(degree);
        let grows = Mask::from_fn(|lane| {
            fails.contains(lane) & (mended(degrees[lane], lane) > degrees[lane])
        });
        for (lane, degree) in degrees.iter_mut().enumerate() {
            *degree = if grows.contains(lane) { mended(*degree, lane) } else { *degree };
        }
        greatest = usize::from(degrees.into_iter().fold(0, u8::max)).min(max_degree);

        let terms = max_degree - greatest..=max_degree;
        ops.run(Mend {
            locator: locator[terms.clone()].as_flattened_mut(),
            earlier: earlier[dropped..][terms].as_flattened_mut(),
            discrepancy: &discrepancy,
            earlier_inverse: &earlier_inverse,
            grows: &grows,
        });
        if !grows.is_empty() {
            ops.invert(&mut discrepancy, LANES, &mut constant_row::<W>(0));
            grows.copy(&discrepancy, &mut earlier_inverse);
        }
    }

    let bound = |lane: usize| max_degree.min((sums.len() + usize::from(erased[lane])) / 2);
    let found = LaneSet::from_fn(|lane| usize::from(degrees[lane]) <= bound(lane));
    let greatest = found.into_iter().map(|lane| degrees[lane]).max().unwrap_or(0);
    let coefficients = &mut locator[max_degree - usize::from(greatest)..];
    move_down(coefficients, &degrees, greatest);
    Locators { coefficients, degrees, found }
}

/// Moves each lane down by as many rows as its degree is below the `greatest`, a bit of that at a time.
fn move_down<const W: usize>(rows: &mut [Row<W>], degrees: &[u8; LANES], greatest: u8) {
    for distance in (0..u8::BITS).map(|bit| 1 << bit) {
        let moving = Mask::from_fn(|lane| greatest.saturating_sub(degrees[lane]) & distance != 0);
        if !moving.is_empty() {
            for index in 0..rows.len() {
                let source = rows.get(index + usize::from(distance)).copied();
                moving.copy(&source.unwrap_or([Line::ZERO; W]), &mut rows[index]);
            }
        }
    }
}

/// Adds to the locator the multiple of the earlier one that cancels its discrepancy. In the lanes
/// where its degree grows, what it was becomes the earlier one.
struct Mend<'a> {
    locator: &'a mut [Line],
    earlier: &'a mut [Line],
    discrepancy: &'a [Line],
    /// The inverse of the earlier locator's discrepancy.
    earlier_inverse: &'a [Line],
    grows: &'a Mask,
}

impl Kernel for Mend<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const W: usize, A: Arith<S, W>>(self, arith: A) {
        let simd = arith.simd();
        let mut ratio = constant_row::<W>(0);
        for part in 0..S::PARTS {
            let discrepancy = Lanes::load_at(simd, self.discrepancy.as_chunks().0, part);
            let inverse = Lanes::load_at(simd, self.earlier_inverse.as_chunks().0, part);
            arith.mul(discrepancy, inverse).store(&mut ratio, part);
        }
        let (locator, earlier) = (self.locator.as_chunks_mut().0, self.earlier.as_chunks_mut().0);
        for (term, earlier) in locator.iter_mut().zip(earlier) {
            let old = *earlier;
            gf2m::unrolled!(plane < W, self.grows.copy_line(term[plane], &mut earlier[plane]));
            for part in 0..S::PARTS {
                let (x, y) = (Lanes::load(simd, &old, part), Lanes::load(simd, &ratio, part));
                (Lanes::load(simd, term, part) ^ arith.mul(x, y)).store(term, part);
            }
        }
    }
}
