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

/// A table of up to this many rows lies on the stack.
pub(super) const STACK_ROWS: usize = 64;

/// Where each row of a strip is.
pub(super) type Table = [MaybeUninit<*mut u8>];

/// Cuts scratch into a table for this many rows, unless that fits `near`, and bytes.
#[inline]
pub(super) fn cut<'a>(
    lines: &'a mut [Line],
    rows: usize,
    near: &'a mut Table,
) -> (&'a mut Table, &'a mut [u8]) {
    let (far, rest) = lines.split_at_mut(table_lines(rows));
    // SAFETY: lines are bytes with no padding.
    let bytes = unsafe { slice::from_raw_parts_mut(rest.as_mut_ptr().cast(), size_of_val(rest)) };
    if rows <= STACK_ROWS {
        return (&mut near[..rows], bytes);
    }
    // SAFETY: these lines are aligned and long enough, and `Strip::new` stores only whole pointers.
    (unsafe { slice::from_raw_parts_mut(far.as_mut_ptr().cast(), rows) }, bytes)
}

/// The lines that [`cut`] takes for a table.
#[inline]
pub(super) fn table_lines(rows: usize) -> usize {
    if rows <= STACK_ROWS { 0 } else { rows.div_ceil(size_of::<Line>() / size_of::<*mut u8>()) }
}

/// The same columns of every row.
pub(super) struct Strip<'a> {
    /// By row, null or a pointer to `width` bytes. Those of scratch lie back to back.
    table: &'a [*mut u8],
    /// The first row that may be written, and the first of scratch.
    first_sink: usize,
    first_scratch: usize,
    width: usize,
}

impl<'a> Strip<'a> {
    /// The rows that follow the buffers in the `table` are `scratch`, if it holds them all. A row
    /// that is too short for the strip cannot be opened.
    #[inline]
    pub fn new(
        Buffers { sources, sinks, .. }: &'a mut Buffers<'_, '_>,
        bytes: Range<usize>,
        table: &'a mut Table,
        scratch: &'a mut [u8],
    ) -> Self {
        let (first_sink, width) = (sources.len(), bytes.len());
        let first_scratch = first_sink + sinks.len();
        let (of_sources, rest) = table.split_at_mut(first_sink);
        let (of_sinks, of_scratch) = rest.split_at_mut(sinks.len());
        for (place, source) in of_sources.iter_mut().zip(*sources) {
            place.write(source.get(bytes.clone()).map_or(ptr::null(), <[u8]>::as_ptr).cast_mut());
        }
        for (place, sink) in of_sinks.iter_mut().zip(&mut **sinks) {
            place.write(sink.get_mut(bytes.clone()).map_or(ptr::null_mut(), <[u8]>::as_mut_ptr));
        }
        let fits = of_scratch.len().checked_mul(width).is_some_and(|len| len <= scratch.len());
        let (first, stride) =
            if fits { (scratch.as_mut_ptr(), width) } else { (ptr::null_mut(), 0) };
        for (row, place) in of_scratch.iter_mut().enumerate() {
            place.write(first.wrapping_add(row * stride));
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
        let end = self.table.len().saturating_sub((span as usize).saturating_sub(1));
        let firsts = &self.table[lowest..end];
        for &row in rows {
            let first = firsts.get((row as usize).wrapping_sub(lowest));
            assert!(first.is_some_and(|first| !first.is_null()), "a step has no such row");
        }
        Rows { table: self.table, rows, len: self.width.wrapping_mul(span as usize) }
    }

    /// How far a row lies from `base`, for [`Simd::prefetch`]. It need not exist.
    #[inline(always)]
    pub fn distance(&self, base: &u8, row: Row) -> usize {
        let first = self.table[(row as usize).min(self.table.len() - 1)];
        first.addr().wrapping_sub(ptr::from_ref(base).addr())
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
    pub fn len(self) -> usize {
        self.len
    }

    /// `N` of them, which are `stride` apart from `first` on.
    #[inline(always)]
    pub fn get<const N: usize>(self, first: usize, stride: usize) -> [Bytes<'a, WRITE>; N] {
        let mut all = [Bytes { first: ptr::null_mut(), len: self.len, strip: PhantomData }; N];
        for (index, bytes) in all.iter_mut().enumerate() {
            let row = self.rows[first + stride * index];
            // SAFETY: `Strip::open` checked the row.
            bytes.first = unsafe { *self.table.get_unchecked(row as usize) };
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
    /// What holds the `W` registers from `at`. The first is at its start, and the last at its end.
    #[inline(always)]
    fn place<S: Simd, const W: usize>(self, at: usize, packing: Packing) -> *mut [u8] {
        let in_run = const { 2 * S::LANES < RUN } && packing == Packing::Runs;
        let (at, len) =
            if in_run { (at - at % RUN / 2, RUN / 2 + S::LANES) } else { (at, W * S::LANES) };
        assert!(len <= self.len && at <= self.len - len);
        ptr::slice_from_raw_parts_mut(self.first.wrapping_add(at), len)
    }

    /// The `W` registers from byte `at`. Unless the `packing` is bytes they are two, and become the
    /// low and the high bytes of symbols.
    #[inline(always)]
    pub fn load<S: Simd, const W: usize>(self, s: S, at: usize, packing: Packing) -> Lanes<S, W> {
        // SAFETY: `place` checks the bounds, and nothing is written while the slice lasts.
        let bytes = unsafe { &*self.place::<S, W>(at, packing) };
        let mut pair = (s.load(bytes), s.load(&bytes[bytes.len() - S::LANES..]));
        if const { W == 2 } && packing == Packing::LittleEndian {
            pair = s.unzip(pair.0, pair.1);
        } else if const { W == 2 && S::LANES == RUN } && packing == Packing::Runs {
            pair = (s.load_split(bytes, 0), s.load_split(&bytes[RUN / 2..], 0));
        }
        let mut planes = [pair.1; W];
        planes[0] = pair.0;
        Lanes { simd: s, planes }
    }
}

impl Bytes<'_, true> {
    /// The inverse of [`Bytes::load`].
    #[inline(always)]
    pub fn store<S: Simd, const W: usize>(self, at: usize, packing: Packing, x: Lanes<S, W>) {
        // SAFETY: `place` checks the bounds, `Strip::open` checked that the row may be written, and
        // no other slice of a row is alive.
        let bytes = unsafe { &mut *self.place::<S, W>(at, packing) };
        let (simd, last, mut pair) =
            (x.simd, bytes.len() - S::LANES, (x.planes[0], x.planes[W - 1]));
        if const { W == 2 } && packing == Packing::LittleEndian {
            pair = simd.zip(pair.0, pair.1);
        } else if const { W == 2 && S::LANES == RUN } && packing == Packing::Runs {
            simd.store_split(bytes, 0, pair.0);
            return simd.store_split(&mut bytes[RUN / 2..], 0, pair.1);
        }
        simd.store(bytes, pair.0);
        simd.store(&mut bytes[last..], pair.1);
    }
}
