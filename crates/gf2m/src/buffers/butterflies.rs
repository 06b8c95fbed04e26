//! The kernel of a transform: up to three layers of butterflies in one trip through memory.
//!
//! A step may undo some layers of one transform, add other rows, and make some layers of another.

use super::{
    factors::{Factor, Products},
    packing::Packing,
    step::{BYTES, Form, Kernel, NARROW, WIDE, Work, with_packing},
    strip::prefetch,
};
use crate::simd::{Lanes, Simd, SimdKernel};

/// Buffers that are not in the cache are prefetched this many rows ahead.
const PREFETCH_ROWS: u32 = 8;

/// Which transforms a kernel is compiled for. Most steps have one alone, and deserve a loop with
/// fewer branches: that wins `shards/encode/1000+200x1K`.
type Ends = u8;
const INVERSE: Ends = 0;
const FORWARD: Ends = 1;
const ANY: Ends = 2;

pub(super) fn run(form: Form, rows: u8, transforms: [bool; 2], work: &Work<'_>) {
    let cpu = work.maps.cpu;
    match (form, rows, transforms) {
        (BYTES, 8, [true, false]) => cpu.run(Pass::<BYTES, 8, INVERSE>(work)),
        (BYTES, 8, [false, true]) => cpu.run(Pass::<BYTES, 8, FORWARD>(work)),
        (BYTES, 8, _) => cpu.run(Pass::<BYTES, 8, ANY>(work)),
        (BYTES, 4, _) => cpu.run(Pass::<BYTES, 4, ANY>(work)),
        (NARROW, 4, [true, false]) => cpu.run(Pass::<NARROW, 4, INVERSE>(work)),
        (NARROW, 4, [false, true]) => cpu.run(Pass::<NARROW, 4, FORWARD>(work)),
        (NARROW, 4, _) => cpu.run(Pass::<NARROW, 4, ANY>(work)),
        (WIDE, 4, [true, false]) => cpu.run(Pass::<WIDE, 4, INVERSE>(work)),
        (WIDE, 4, [false, true]) => cpu.run(Pass::<WIDE, 4, FORWARD>(work)),
        (WIDE, 4, _) => cpu.run(Pass::<WIDE, 4, ANY>(work)),
        (BYTES | NARROW, 2, _) => cpu.run(Pass::<NARROW, 2, ANY>(work)),
        (WIDE, 2, _) => cpu.run(Pass::<WIDE, 2, ANY>(work)),
        _ => panic!("a step takes 2 or 4 rows, or 8 that need no planes"),
    }
}

/// Steps on `N` rows. Each lists `N` inputs, outputs and any addends, and `N` scales and `N`
/// twiddles for each end. An end without a transform lists none if the other has one.
struct Pass<'a, const FORM: Form, const N: usize, const ENDS: Ends>(&'a Work<'a>);

impl<const FORM: Form, const N: usize, const ENDS: Ends> SimdKernel for Pass<'_, FORM, N, ENDS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // Eight rows of two registers need a CPU that has 32.
        if const { N == 8 && S::PARTS > 1 } {
            self.apply::<S, 1>(simd)
        } else {
            self.apply::<S, 2>(simd)
        }
    }
}

impl<const FORM: Form, const N: usize, const ENDS: Ends> Pass<'_, FORM, N, ENDS> {
    #[inline(always)]
    fn apply<S: Simd, const W: usize>(self, simd: S) {
        let Work { kernel, steps, rows, factors, strip, cold, .. } = *self.0;
        let (Kernel::Butterflies { transforms, .. }, products) = (kernel, self.0.maps.on(simd))
        else {
            return;
        };
        for step in steps {
            let (rows, [from, to]) = (rows[step.rows as usize..].as_chunks::<N>().0, step.packings);
            let inputs: [_; N] = strip.open::<false>(&rows[0], step.span).array(0, 1);
            let outputs: [_; N] = strip.open::<true>(&rows[1], step.span).array(0, 1);
            let addends =
                if step.adds { Some(strip.open::<false>(&rows[2], step.span)) } else { None };
            let factors = factors[step.factors as usize..].as_chunks::<N>().0;
            let (of_inputs, of_outputs) = (
                &factors[..2],
                &factors[2 * usize::from(ENDS == ANY && transforms[0] == transforms[1])..][..2],
            );
            let (len, cold) =
                (strip.width.wrapping_mul(step.span as usize), cold && step.span == 1);
            let mut ahead = [0; N];
            if cold {
                for (address, row) in ahead.iter_mut().zip(&rows[usize::from(ENDS == FORWARD)]) {
                    *address = strip.address(row + PREFETCH_ROWS);
                }
            }
            let (at_origin, scaled) = (step.at_origin, step.scaled);
            let Some(last) = len.checked_sub(W * S::LANES) else { continue };
            let mut at = 0;
            while at <= last {
                if cold {
                    for address in ahead {
                        prefetch(simd, address.wrapping_add(at), W * S::LANES);
                    }
                }
                let mut x = [Lanes::<S, W>::zero(simd); N];
                with_packing!(
                    from,
                    FORM != BYTES && ENDS != FORWARD,
                    for (x, row) in x.iter_mut().zip(&inputs) {
                        *x = row.load_planes(simd, at, from);
                        *x = if from == Packing::Bytes { *x } else { products.shear(*x) };
                    }
                );
                if const { ENDS != FORWARD } {
                    if scaled[0] {
                        Self::scale(products, &mut x, &of_inputs[0]);
                    }
                    if ENDS == INVERSE || transforms[0] {
                        Self::layer::<S, W, true, 1>(products, &mut x, &of_inputs[1], at_origin[0]);
                        Self::layer::<S, W, true, 2>(products, &mut x, &of_inputs[1], at_origin[0]);
                        Self::layer::<S, W, true, 4>(products, &mut x, &of_inputs[1], at_origin[0]);
                    }
                }
                if let Some(addends) = addends {
                    for (row, x) in x.iter_mut().enumerate() {
                        *x = *x ^ addends.get(row).load_planes(simd, at, Packing::Bytes);
                    }
                }
                if const { ENDS != INVERSE } {
                    if ENDS == FORWARD || transforms[1] {
                        Self::layer::<S, W, false, 4>(
                            products,
                            &mut x,
                            &of_outputs[1],
                            at_origin[1],
                        );
                        Self::layer::<S, W, false, 2>(
                            products,
                            &mut x,
                            &of_outputs[1],
                            at_origin[1],
                        );
                        Self::layer::<S, W, false, 1>(
                            products,
                            &mut x,
                            &of_outputs[1],
                            at_origin[1],
                        );
                    }
                    if scaled[1] {
                        Self::scale(products, &mut x, &of_outputs[0]);
                    }
                }
                with_packing!(
                    to,
                    FORM != BYTES && ENDS != INVERSE,
                    for (&x, row) in x.iter().zip(&outputs) {
                        row.store_planes(
                            at,
                            to,
                            if to == Packing::Bytes { x } else { products.shear(x) },
                        );
                    }
                );
                at += W * S::LANES;
            }
        }
    }

    #[inline(always)]
    fn product<S: Simd, const W: usize>(
        products: Products<'_, S>,
        x: Lanes<S, W>,
        factor: &Factor,
    ) -> Lanes<S, W> {
        if const { FORM == WIDE } {
            products.scale::<W, true>(x, factor)
        } else {
            products.scale::<W, false>(x, factor)
        }
    }

    #[inline(always)]
    fn scale<S: Simd, const W: usize>(
        products: Products<'_, S>,
        x: &mut [Lanes<S, W>; N],
        scales: &[Factor; N],
    ) {
        for (x, scale) in x.iter_mut().zip(scales) {
            *x = Self::product(products, *x, scale);
        }
    }

    /// The butterflies between rows that are `DISTANCE` apart, if there are any.
    #[inline(always)]
    fn layer<S: Simd, const W: usize, const UNDOES: bool, const DISTANCE: usize>(
        products: Products<'_, S>,
        x: &mut [Lanes<S, W>; N],
        twiddles: &[Factor; N],
        at_origin: bool,
    ) {
        if const { DISTANCE < N } {
            for group in 0..N / (2 * DISTANCE) {
                let (first, twiddle) =
                    (2 * DISTANCE * group, &twiddles[N / (2 * DISTANCE) + group]);
                for low in first..first + DISTANCE * usize::from(UNDOES) {
                    x[low + DISTANCE] = x[low + DISTANCE] ^ x[low];
                }
                if group > 0 || !at_origin {
                    for low in first..first + DISTANCE {
                        x[low] = x[low] ^ Self::product(products, x[low + DISTANCE], twiddle);
                    }
                }
                for low in first..first + DISTANCE * usize::from(!UNDOES) {
                    x[low + DISTANCE] = x[low + DISTANCE] ^ x[low];
                }
            }
        }
    }
}
