//! The rows of one strip, as memory.
//!
//! A step may write the rows that it reads, so rows are held by pointers. Each is checked against
//! its buffer when a strip starts, and a slice of it lasts for one load or store.

use core::{marker::PhantomData, mem::MaybeUninit, ops::Range, ptr, slice};

use super::packing::{Packing, RUN};
use crate::{
    lines::Line,
    simd::{Lanes, Simd},
};

/// The number of a row: the sources come first, then the sinks, then the rows of scratch.
pub type Row = u32;

/// The buffers that a program runs on. Those that it uses have `len` bytes, in whole symbols.
#[derive(Debug)]
pub struct Buffers<'a, 'b> {
    /// Those that it may read.
    pub sources: &'a [&'a [u8]],
    /// Those that it may read or write.
    pub sinks: &'a mut [&'b mut [u8]],
    /// The bytes in each.
    pub len: usize,
}

impl Buffers<'_, '_> {
    /// In the order of their rows.
    pub(super) fn all(&self) -> impl Iterator<Item = &[u8]> {
        self.sources.iter().copied().chain(self.sinks.iter().map(|sink| &**sink))
    }
}

/// Cuts scratch into a table of this many pointers, and bytes.
pub(super) fn cut(lines: &mut [Line], rows: usize) -> (&mut [MaybeUninit<*mut u8>], &mut [u8]) {
    let (table, rest) = lines.split_at_mut(table_lines(rows));
    // SAFETY: lines are aligned bytes with no padding, and `Strip::new` stores only whole pointers.
    unsafe {
        let bytes = slice::from_raw_parts_mut(rest.as_mut_ptr().cast(), size_of_val(rest));
        (slice::from_raw_parts_mut(table.as_mut_ptr().cast(), rows), bytes)
    }
}

/// The lines that the table of [`cut`] takes.
pub(super) fn table_lines(rows: usize) -> usize {
    (rows * size_of::<*mut u8>()).div_ceil(size_of::<Line>())
}

/// The same columns of every row.
pub(super) struct Strip<'a> {
    /// By row, a pointer to `width` bytes. Those of scratch lie back to back.
    table: &'a [*mut u8],
    /// The first row that may be written, and the first of scratch.
    first_sink: usize,
    first_scratch: usize,
    pub width: usize,
}

impl<'a> Strip<'a> {
    /// The rows that follow the buffers in the `table` are `scratch`. There is at least one, which
    /// also stands for any buffer that is too short.
    #[inline]
    pub fn new(
        Buffers { sources, sinks, .. }: &'a mut Buffers<'_, '_>,
        bytes: Range<usize>,
        table: &'a mut [MaybeUninit<*mut u8>],
        scratch: &'a mut [u8],
    ) -> Self {
        let (first_sink, first_scratch, width) =
            (sources.len(), sources.len() + sinks.len(), bytes.len());
        let (of_sources, rest) = table.split_at_mut(first_sink);
        let (of_sinks, of_scratch) = rest.split_at_mut(sinks.len());
        assert!(of_scratch.len().max(1).checked_mul(width).is_some_and(|len| len <= scratch.len()));
        let spare = scratch.as_mut_ptr();
        for (place, source) in of_sources.iter_mut().zip(*sources) {
            place.write(source.get(bytes.clone()).map_or(spare, |row| row.as_ptr().cast_mut()));
        }
        for (place, sink) in of_sinks.iter_mut().zip(&mut **sinks) {
            place.write(sink.get_mut(bytes.clone()).map_or(spare, <[u8]>::as_mut_ptr));
        }
        for (row, place) in of_scratch.iter_mut().enumerate() {
            place.write(spare.wrapping_add(row * width));
        }
        // SAFETY: every place has just been written.
        let table = unsafe { &*(ptr::from_mut(table) as *const [*mut u8]) };
        Strip { table, first_sink, first_scratch, width }
    }

    /// Opens some rows, each of which stands for `span` consecutive ones.
    #[inline(always)]
    pub fn open<'s, const WRITE: bool>(&'s self, rows: &'s [Row], span: u32) -> Rows<'s, WRITE> {
        let lowest =
            if span > 1 { self.first_scratch } else { usize::from(WRITE) * self.first_sink };
        let count = (self.table.len() - lowest + 1).saturating_sub(span.max(1) as usize);
        for &row in rows {
            assert!((row as usize).wrapping_sub(lowest) < count, "a step has no such row");
        }
        Rows { table: self.table, rows, len: self.width.wrapping_mul(span as usize) }
    }

    /// Where a row is, for [`prefetch`]. It need not exist.
    #[inline(always)]
    pub fn address(&self, row: Row) -> usize {
        self.table[(row as usize).min(self.table.len() - 1)].addr()
    }
}

/// Hints that `len` bytes from an address will be used soon.
#[inline(always)]
pub(super) fn prefetch<S: Simd>(simd: S, address: usize, len: usize) {
    static BASE: u8 = 0;
    for line in 0..len.div_ceil(size_of::<Line>()) {
        let offset = address.wrapping_sub(ptr::from_ref(&BASE).addr());
        simd.prefetch(&BASE, offset.wrapping_add(line * size_of::<Line>()));
    }
}

/// The rows on one side of a step.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a, const WRITE: bool> {
    table: &'a [*mut u8],
    /// Each is in the table, and starts `len` bytes, which may be written if `WRITE`.
    rows: &'a [Row],
    len: usize,
}

impl<'a, const WRITE: bool> Rows<'a, WRITE> {
    #[inline(always)]
    pub fn get(self, index: usize) -> Bytes<'a, WRITE> {
        // SAFETY: `Strip::open` checked the row.
        let first = unsafe { *self.table.get_unchecked(self.rows[index] as usize) };
        Bytes { first, len: self.len, strip: PhantomData }
    }

    /// Every `stride`-th from `first` on.
    #[inline(always)]
    pub fn array<const N: usize>(self, first: usize, stride: usize) -> [Bytes<'a, WRITE>; N] {
        let mut all = [self.get(first); N];
        for (index, bytes) in all.iter_mut().enumerate() {
            *bytes = self.get(first + stride * index);
        }
        all
    }
}

/// One of some [`Rows`].
#[derive(Clone, Copy)]
pub(super) struct Bytes<'a, const WRITE: bool> {
    first: *mut u8,
    len: usize,
    strip: PhantomData<&'a ()>,
}

impl<const WRITE: bool> Bytes<'_, WRITE> {
    /// Panics unless `count` bytes from `at` lie within the row.
    #[inline(always)]
    fn place(self, at: usize, count: usize) -> *mut u8 {
        assert!(count <= self.len && at <= self.len - count);
        self.first.wrapping_add(at)
    }

    #[inline(always)]
    pub fn read(self, at: usize) -> [u8; 8] {
        // SAFETY: `place` checks the bounds.
        unsafe { self.place(at, 8).cast::<[u8; 8]>().read() }
    }

    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, at: usize) -> S::Reg {
        self.load_planes::<S, 1>(simd, at, Packing::Bytes).planes[0]
    }

    /// The `W` registers from byte `at`. Unless the `packing` is bytes they are two, and become the
    /// low and the high bytes of symbols.
    #[inline(always)]
    pub fn load_planes<S: Simd, const W: usize>(
        self,
        simd: S,
        at: usize,
        packing: Packing,
    ) -> Lanes<S, W> {
        let (first, len, high) = locate::<S, W>(at, packing);
        // SAFETY: `place` checks the bounds, and nothing is written while the slice lasts.
        let bytes = unsafe { slice::from_raw_parts(self.place(first, len), len) };
        let mut planes = [simd.load(bytes); W];
        if const { W == 2 } {
            planes[W - 1] = simd.load(&bytes[high..]);
            if packing == Packing::LittleEndian {
                (planes[0], planes[W - 1]) = simd.unzip(planes[0], planes[W - 1]);
            } else if const { S::LANES == RUN } && packing == Packing::Runs {
                (planes[0], planes[W - 1]) =
                    (simd.load_split(bytes, 0), simd.load_split(&bytes[RUN / 2..], 0));
            }
        }
        Lanes { simd, planes }
    }
}

impl Bytes<'_, true> {
    #[inline(always)]
    pub fn write(self, at: usize, bytes: [u8; 8]) {
        // SAFETY: `place` checks the bounds, and `Strip::open` that the row may be written.
        unsafe { self.place(at, 8).cast::<[u8; 8]>().write(bytes) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(self, simd: S, at: usize, x: S::Reg) {
        self.store_planes(at, Packing::Bytes, Lanes { simd, planes: [x] });
    }

    /// The inverse of [`Bytes::load_planes`].
    #[inline(always)]
    pub fn store_planes<S: Simd, const W: usize>(
        self,
        at: usize,
        packing: Packing,
        x: Lanes<S, W>,
    ) {
        let ((first, len, high), Lanes { simd, mut planes }) = (locate::<S, W>(at, packing), x);
        // SAFETY: as in `write`, and no other slice of a row is alive.
        let bytes = unsafe { slice::from_raw_parts_mut(self.place(first, len), len) };
        if const { W == 2 } {
            if packing == Packing::LittleEndian {
                (planes[0], planes[W - 1]) = simd.zip(planes[0], planes[W - 1]);
            } else if const { S::LANES == RUN } && packing == Packing::Runs {
                simd.store_split(bytes, 0, planes[0]);
                return simd.store_split(&mut bytes[RUN / 2..], 0, planes[W - 1]);
            }
            simd.store(&mut bytes[high..], planes[W - 1]);
        }
        simd.store(bytes, planes[0]);
    }
}

/// The first byte and the length of what holds the registers from `at`, and where the last is.
#[inline(always)]
fn locate<S: Simd, const W: usize>(at: usize, packing: Packing) -> (usize, usize, usize) {
    if const { 2 * S::LANES < RUN } && packing == Packing::Runs {
        return (at - at % RUN / 2, RUN / 2 + S::LANES, RUN / 2);
    }
    (at, W * S::LANES, (W - 1) * S::LANES)
}
