//! A constant times the caller's own slices, whose values never take the working form.

use crate::{
    Error, Field, Value,
    arith::{ProductTable, Scale, Tabled},
    lines::LANES,
    operation,
    simd::{Cpu, Lanes, Simd, SimdKernel},
};

/// Multiplication by one element, on slices of [values](crate::Element::value) of any length.
///
/// Building one takes nanoseconds. It uses tables of the field's, which are built on first use.
///
/// ```
/// use gf2m::{Field, Multiplier};
///
/// let times_three = Multiplier::new(&Field::with_bits(8)?, 3)?;
/// let mut packet = [1_u8, 2, 0x80];
/// times_three.scale(&mut packet)?;
/// assert_eq!(packet, [3, 6, 0x9D]);
/// times_three.add_to(&mut packet, &[1, 1, 1])?;
/// assert_eq!(packet, [0, 5, 0x9E]);
/// # Ok::<(), gf2m::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Multiplier {
    cpu: Cpu,
    bits: u32,
    constant: Constant,
}

#[derive(Clone, Debug)]
enum Constant {
    /// For m ≤ 8, a stored map on bytes. A packet takes only some tens of cycles, so having it at
    /// hand wins `slice/add/8/1400`. It serves wider integers too, whose other bytes are zero.
    Narrow([u64; 4]),
    Wide(Field, u32),
}

impl Multiplier {
    /// Multiplication by the element with this value.
    ///
    /// # Errors
    ///
    /// [`Error::ValueOutOfRange`].
    #[inline]
    pub fn new(field: &Field, value: u32) -> Result<Multiplier, Error> {
        field.check_value(value)?;
        let constant = match field.bits() {
            ..=8 => Constant::Narrow(field.products(1).byte_map(value)),
            _ => Constant::Wide(field.clone(), value),
        };
        Ok(Multiplier { cpu: field.ops().cpu(), bits: field.bits(), constant })
    }

    /// Adds the multiple of each value of `source` to the matching one of `target`.
    ///
    /// # Errors
    ///
    /// [`Error::LengthMismatch`], [`Error::ValueOutOfRange`], or [`Error::NarrowType`] if `V` has
    /// fewer than m bits. `target` is then unchanged.
    #[inline]
    pub fn add_to<V: Value>(&self, target: &mut [V], source: &[V]) -> Result<(), Error> {
        Error::check_size(self.bits, size_of::<V>())?;
        Error::check_lengths(target.len(), source.len())?;
        Error::check_values(self.bits, target)?;
        Error::check_values(self.bits, source)?;
        self.accumulate(V::bytes_mut(target), V::bytes(source), size_of::<V>());
        Ok(())
    }

    /// Replaces each value with its multiple.
    ///
    /// # Errors
    ///
    /// [`Error::ValueOutOfRange`], or [`Error::NarrowType`] if `V` has fewer than m bits. `values`
    /// is then unchanged.
    pub fn scale<V: Value>(&self, values: &mut [V]) -> Result<(), Error> {
        Error::check_size(self.bits, size_of::<V>())?;
        Error::check_values(self.bits, values)?;
        let mut copy = [0; 2048];
        for piece in V::bytes_mut(values).chunks_mut(copy.len()) {
            let copy = &mut copy[..piece.len()];
            copy.copy_from_slice(piece);
            piece.fill(0);
            self.accumulate(piece, copy, size_of::<V>());
        }
        Ok(())
    }

    /// [`Multiplier::add_to`] on the memory of integers of `size` bytes.
    #[inline]
    fn accumulate(&self, target: &mut [u8], source: &[u8], size: usize) {
        if target.len() < size * LANES {
            return self.accumulate_padded(target, source, size);
        }
        let slices = &mut (target, source);
        match &self.constant {
            Constant::Narrow(map) => accumulate_narrow(map, slices, self.cpu),
            Constant::Wide(field, value) => accumulate_wide(field, *value, slices, size),
        }
    }

    #[inline(never)]
    fn accumulate_padded(&self, target: &mut [u8], source: &[u8], size: usize) {
        let (len, [mut sums, mut terms]) = (target.len(), [[0; 4 * LANES]; 2]);
        sums[..len].copy_from_slice(target);
        terms[..len].copy_from_slice(source);
        self.accumulate(&mut sums[..size * LANES], &terms[..size * LANES], size);
        target.copy_from_slice(&sums[..len]);
    }
}

/// A target and a source, which hold the same number of integers: at least a block.
type Slices<'a> = (&'a mut [u8], &'a [u8]);

#[inline(never)]
fn accumulate_narrow(map: &[u64; 4], slices: &mut Slices<'_>, cpu: Cpu) {
    cpu.run(Narrow(map, slices));
}

#[inline(never)]
fn accumulate_wide(field: &Field, value: u32, slices: &mut Slices<'_>, size: usize) {
    let (cpu, table) = (field.ops().cpu(), field.products(size));
    match size {
        2 => cpu.run(Wide::<2>(table, value, slices)),
        _ => cpu.run(Wide::<4>(table, value, slices)),
    }
}

struct Narrow<'a, 'b>(&'a [u64; 4], &'a mut Slices<'b>);

impl SimdKernel for Narrow<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        add_multiple(simd, &[[simd.load_map(self.0)]], self.1);
    }
}

struct Wide<'a, 'b, const W: usize>(&'a ProductTable, u32, &'a mut Slices<'b>);

impl<const W: usize> SimdKernel for Wide<'_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        add_multiple(simd, &Tabled::<S, W>::new(simd, self.0).factor(self.1), self.2);
    }
}

#[inline(always)]
fn add_multiple<S: Simd, const W: usize>(
    simd: S,
    factor: &[[S::Map; W]; W],
    slices: &mut Slices<'_>,
) {
    let (target, step) = (&mut *slices.0, W * S::LANES);
    let (source, last) = (&slices.1[..target.len()], target.len() - step);
    // The loops' stores are aligned. Two more steps cover the ends, and overlap those, so they
    // are computed first.
    let head = sum(simd, target, factor, source);
    let tail = sum(simd, &target[last..], factor, &source[last..]);
    let first = (S::LANES - target.as_ptr().addr() % S::LANES) / W * W;
    let (mut sums, mut terms) = (&mut target[first..], &source[first..]);
    // For bytes, four steps a turn win `slice/add/8/1400`, and leave at most four more.
    if const { W == 1 } {
        while sums.len() > 4 * step {
            for at in [0, step, 2 * step, 3 * step] {
                store(sum(simd, &sums[at..], factor, &terms[at..]), &mut sums[at..]);
            }
            (sums, terms) = (&mut sums[4 * step..], &terms[4 * step..]);
        }
    }
    for _ in 0..if W == 1 { 4 } else { usize::MAX } {
        if sums.len() <= step {
            break;
        }
        store(sum(simd, sums, factor, terms), sums);
        (sums, terms) = (&mut sums[step..], &terms[step..]);
    }
    store(head, target);
    store(tail, &mut target[last..]);
}

/// The front of `target` plus `factor` times that of `source`, as it lies in memory.
#[inline(always)]
fn sum<S: Simd, const W: usize>(
    simd: S,
    target: &[u8],
    factor: &[[S::Map; W]; W],
    source: &[u8],
) -> Lanes<S, W> {
    operation!(simd, load(simd, target) ^ interleave(separate(load(simd, source)).map(factor)))
}

/// `W` registers, as they lie in memory.
#[inline(always)]
fn load<S: Simd, const W: usize>(simd: S, bytes: &[u8]) -> Lanes<S, W> {
    let (bytes, mut x) = (&bytes[..W * S::LANES], Lanes::zero(simd));
    for i in 0..W {
        x.planes[i] = simd.load(&bytes[i * S::LANES..]);
    }
    x
}

#[inline(always)]
fn store<S: Simd, const W: usize>(x: Lanes<S, W>, bytes: &mut [u8]) {
    let bytes = &mut bytes[..W * S::LANES];
    for i in 0..W {
        x.simd.store(&mut bytes[i * S::LANES..], x.planes[i]);
    }
}

/// From registers of integers to their planes.
#[inline(always)]
fn separate<S: Simd, const W: usize>(mut x: Lanes<S, W>) -> Lanes<S, W> {
    for _ in 0..W / 2 {
        let Lanes { simd, planes } = x;
        for i in 0..W / 2 {
            (x.planes[i], x.planes[W / 2 + i]) = simd.unzip(planes[2 * i], planes[2 * i + 1]);
        }
    }
    if cfg!(target_endian = "big") {
        x.planes.reverse();
    }
    x
}

/// The inverse of [`separate`].
#[inline(always)]
fn interleave<S: Simd, const W: usize>(mut x: Lanes<S, W>) -> Lanes<S, W> {
    if cfg!(target_endian = "big") {
        x.planes.reverse();
    }
    for _ in 0..W / 2 {
        let Lanes { simd, planes } = x;
        for i in 0..W / 2 {
            (x.planes[2 * i], x.planes[2 * i + 1]) = simd.zip(planes[i], planes[W / 2 + i]);
        }
    }
    x
}
