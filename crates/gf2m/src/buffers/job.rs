//! Running a program: its buffers, their strips, and the bytes left over after those.

use alloc::vec::Vec;
use core::{marker::PhantomData, mem::MaybeUninit, ops::DerefMut, ptr, slice};

use super::{
    packing::{Packing, RUN},
    program::{Program, Use},
    work::{Store, Work},
};
use crate::lines::{self, Line};

/// Buffers of more bytes than this in all are prefetched.
const CACHED_BYTES: usize = 2 << 20;
/// A job with up to this many buffers allocates nothing.
const NEAR_BUFFERS: usize = 128;

/// A [`Program`], and buffers of one length for it to run on.
#[derive(Debug)]
pub struct Job<'a> {
    program: &'a Program,
    len: usize,
    /// A pointer to each of the first `count` buffers, or null if it has another length. They are in
    /// `far` if the program has more than fit in `near`.
    near: [MaybeUninit<*mut u8>; NEAR_BUFFERS],
    far: Vec<*mut u8>,
    count: usize,
    /// The buffers from this one on may be written.
    first_sink: usize,
    uneven: Option<(usize, usize)>,
    buffers: PhantomData<&'a mut [u8]>,
}

// SAFETY: its pointers stand for borrowed bytes.
unsafe impl Send for Job<'_> {}

/// What is done about the bytes after the last whole *granule*, which is the least width of a strip.
#[derive(PartialEq)]
enum Tail {
    /// There are none, or the last strip takes them with registers that overlap.
    Joined,
    /// The last granule of the buffers is a strip of its own, which computes some bytes again.
    Overlapping,
    /// They are copied to whole granules in scratch.
    Padded,
}

impl<'a> Job<'a> {
    /// One that has no buffers yet. Those that the program uses must have `len` bytes, in whole symbols.
    #[inline(always)]
    pub fn new(program: &'a Program, len: usize) -> Self {
        let far = if program.buffers() > NEAR_BUFFERS { program.buffers() } else { 0 };
        Job {
            program,
            len,
            near: [const { MaybeUninit::uninit() }; NEAR_BUFFERS],
            far: Vec::with_capacity(far),
            count: 0,
            first_sink: 0,
            uneven: None,
            buffers: PhantomData,
        }
    }

    /// Gives it its first buffers, which it may only read.
    #[inline]
    pub fn read<'b: 'a>(&mut self, sources: impl Iterator<Item = &'b [u8]>) {
        self.append(sources.map(|source| ptr::from_ref(source).cast_mut()));
        self.first_sink = self.count;
    }

    /// Gives it its other buffers, which it may also write.
    #[inline]
    pub fn write(&mut self, sinks: impl Iterator<Item = &'a mut [u8]>) {
        self.append(sinks.map(ptr::from_mut));
    }

    #[inline]
    fn append(&mut self, buffers: impl Iterator<Item = *mut [u8]>) {
        let (len, mut count) = (self.len, self.count);
        let is_far = self.program.buffers() > NEAR_BUFFERS;
        let room = if is_far { self.far.spare_capacity_mut() } else { &mut self.near };
        for (place, buffer) in room[count..].iter_mut().zip(buffers) {
            place.write(buffer.cast());
            if buffer.len() != len {
                note_uneven(&mut self.uneven, place, count, buffer.len());
            }
            count += 1;
        }
        self.count = count;
    }

    #[inline]
    fn pointers(&mut self) -> &mut [*mut u8] {
        let is_far = self.program.buffers() > NEAR_BUFFERS;
        let first = if is_far { self.far.as_mut_ptr() } else { self.near.as_mut_ptr().cast() };
        // SAFETY: `append` has written that many.
        unsafe { slice::from_raw_parts_mut(first, self.count) }
    }

    /// The number of buffers, and the bytes in each.
    #[inline]
    pub fn size(&self) -> (usize, usize) {
        (self.count, self.len)
    }

    /// The first buffer that has another length, and that length.
    #[inline]
    pub fn uneven(&self) -> Option<(usize, usize)> {
        self.uneven
    }

    /// Splits off the job for the first `len` bytes, which are whole units, or all if there are fewer.
    pub fn split_off(&mut self, len: usize) -> Job<'a> {
        let (mut front, len) = (Job::new(self.program, len.min(self.len)), len.min(self.len));
        front
            .append(self.pointers().iter().map(|&first| ptr::slice_from_raw_parts_mut(first, len)));
        for first in self.pointers().iter_mut().filter(|first| !first.is_null()) {
            *first = first.wrapping_add(len);
        }
        self.len -= len;
        Job { first_sink: self.first_sink, uneven: self.uneven, ..front }
    }

    #[inline]
    fn tail(&self, store: Store) -> Tail {
        let (&Program { packing, granule, is_repeatable, .. }, len) = (self.program, self.len);
        let has_short_run = packing == Packing::Runs && !len.is_multiple_of(RUN);
        let repeats = store == Store::Replace && !has_short_run;
        if len & (granule - 1) == 0 || (repeats && is_repeatable && 2 * len >= granule) {
            Tail::Joined
        } else if repeats && len >= granule {
            Tail::Overlapping
        } else {
            Tail::Padded
        }
    }

    /// Runs the steps on every column. [`Store::Add`] adds the result to what the sinks hold, and is
    /// for a program of one [matrix](Program::matrix). With [`Store::Replace`], the program must not
    /// depend on the old contents of a buffer that it writes.
    ///
    /// If it needs scratch, it first calls `scratch` for a buffer, which it lengthens if it must.
    /// That is bounded whatever the length is. It fails with the bytes that it could not allocate.
    ///
    /// # Panics
    ///
    /// If it has to write a source, or a buffer that it uses is missing or has another length.
    #[inline]
    pub fn run<B: DerefMut<Target: AsMut<Vec<Line>>>>(
        &mut self,
        store: Store,
        scratch: impl FnOnce() -> B,
    ) -> Result<(), u64> {
        let Job { program, len, .. } = *self;
        assert!(self.count == program.buffers() && self.first_sink as u32 <= program.first_written);
        if self.uneven.is_some() {
            self.check_missing();
        }
        let (tail, is_cold) = (self.tail(store), len.saturating_mul(self.count) > CACHED_BYTES);
        if program.scratch_rows > 0 || len > program.strip_width || tail != Tail::Joined {
            return self.run_strips(store, tail, is_cold, scratch().as_mut());
        }
        if len > 0 {
            program.run_strip(self.pointers(), len, store, is_cold);
        }
        Ok(())
    }

    #[cold]
    fn check_missing(&mut self) {
        let uses = &self.program.uses;
        assert!(
            self.pointers().iter().zip(uses).all(|(at, &used)| !at.is_null() || used == Use::None)
        );
    }

    fn run_strips(
        &mut self,
        store: Store,
        tail: Tail,
        is_cold: bool,
        scratch: &mut Vec<Line>,
    ) -> Result<(), u64> {
        let (program, len, rows) = (self.program, self.len, self.count + self.program.scratch_rows);
        let Program { strip_width: width, granule, .. } = *program;
        let padded = if tail == Tail::Padded { rows.saturating_mul(granule) } else { 0 };
        let bytes = padded.max(program.scratch_rows.saturating_mul(len.min(width + granule)));
        let table_lines = rows.div_ceil(size_of::<Line>() / size_of::<*mut u8>());
        let scratch = lines::grow(scratch, table_lines + bytes.div_ceil(size_of::<Line>()))?;
        let (table, rest) = scratch.split_at_mut(table_lines);
        // SAFETY: lines are aligned bytes with no padding, and there are enough of each. Only whole
        // pointers are stored in the table, and each is stored before it is followed.
        let (table, bytes) = unsafe {
            let table = slice::from_raw_parts_mut(table.as_mut_ptr().cast(), rows);
            (table, slice::from_raw_parts_mut(rest.as_mut_ptr().cast(), bytes))
        };
        let strips =
            &mut Strips { program, buffers: self.pointers(), table, bytes, store, is_cold };
        let whole = if tail == Tail::Joined { len } else { len & !(granule - 1) };
        let mut start = 0;
        while start < whole {
            let end = if whole - start < width + granule { whole } else { start + width };
            strips.run(Some(start), end - start);
            start = end;
        }
        match tail {
            Tail::Joined => {}
            Tail::Overlapping => strips.run(Some(len - granule), granule),
            Tail::Padded => {
                strips.copy::<true>(whole, len - whole);
                strips.run(None, granule);
                strips.copy::<false>(whole, len - whole);
            }
        }
        Ok(())
    }
}

#[cold]
fn note_uneven(
    uneven: &mut Option<(usize, usize)>,
    place: &mut MaybeUninit<*mut u8>,
    index: usize,
    len: usize,
) {
    place.write(ptr::null_mut());
    uneven.get_or_insert((index, len));
}

impl Program {
    /// Runs the steps on a `table` that is as [`Work`] needs it.
    #[inline]
    fn run_strip(&self, table: &[*mut u8], width: usize, store: Store, is_cold: bool) {
        let (Program { rows, factors, maps, .. }, mut rest) = (self, &self.steps[..]);
        for &(kernel, count) in &self.batches {
            let steps;
            (steps, rest) = rest.split_at(count);
            kernel(&Work { steps, rows, factors, maps, table, width, store, is_cold });
        }
    }
}

/// A checked job, with its scratch.
struct Strips<'a> {
    program: &'a Program,
    buffers: &'a [*mut u8],
    table: &'a mut [*mut u8],
    bytes: &'a mut [u8],
    store: Store,
    is_cold: bool,
}

impl Strips<'_> {
    /// Runs on the `width` bytes from `start`. Without that, the buffers are rows of scratch too.
    #[inline]
    fn run(&mut self, start: Option<usize>, width: usize) {
        let (in_place, in_scratch) =
            self.table.split_at_mut(start.map_or(0, |_| self.buffers.len()));
        for (place, first) in in_place.iter_mut().zip(self.buffers) {
            *place = first.wrapping_add(start.unwrap_or(0));
        }
        let bytes = &mut self.bytes[..in_scratch.len() * width];
        if self.program.reads_zeros {
            bytes[(self.buffers.len() + 1 - in_place.len()) * width..][..width].fill(0);
        }
        let first = bytes.as_mut_ptr();
        for (row, place) in in_scratch.iter_mut().enumerate() {
            *place = first.wrapping_add(row * width);
        }
        self.program.run_strip(self.table, width, self.store, self.is_cold);
    }

    /// Copies the last `len` bytes of the buffers, from `start` on, `INTO` a granule each at the front
    /// of scratch, or back. Columns do not mix, so the padding may hold anything.
    #[inline(always)]
    fn copy<const INTO: bool>(&mut self, start: usize, len: usize) {
        let short = if self.program.packing == Packing::Runs { len % RUN } else { 0 };
        // A call of `memcpy` for each shard would take longer than coding it: moves of a constant
        // size win `storage/jam/encode/342+681x2`.
        macro_rules! by_size {
            ($len:expr, $pieces:expr, $($size:literal)*) => {
                $(if $len >= $size {
                    self.copy_pieces::<INTO, $size, _>(start, $len, $pieces);
                } else)* {}
            };
        }
        by_size!(len - short, [(0, 0)], 64 32 16 8 4 2 1);
        // A short run has its high bytes straight after its low ones, and a padded one does not.
        let (low, half) = (len - short, short / 2);
        by_size!(half, [(low, low), (low + half, low + RUN / 2)], 16 8 4 2 1);
    }

    /// Each piece has from `SIZE` to twice as many bytes, and takes two moves that overlap. It is given
    /// by its place from `start` in a buffer, and its place in a granule.
    #[inline(always)]
    fn copy_pieces<const INTO: bool, const SIZE: usize, const N: usize>(
        &mut self,
        start: usize,
        len: usize,
        pieces: [(usize, usize); N],
    ) {
        let (granule, least) = (self.program.granule, if INTO { Use::Read } else { Use::Written });
        let most = if INTO && self.store == Store::Replace { Use::Read } else { Use::Written };
        let mut padded = self.bytes[..self.buffers.len() * granule].as_mut_ptr();
        for (&first, used) in self.buffers.iter().zip(&self.program.uses) {
            for &(own, place) in &pieces[..if least <= *used && *used <= most { N } else { 0 }] {
                let (own, place) = (first.wrapping_add(start + own), padded.wrapping_add(place));
                let (from, to) = if INTO { (own, place) } else { (place, own) };
                // SAFETY: the piece lies in the buffer and in its granule. The program uses that
                // buffer in this way, so `Job::run` has checked it.
                unsafe {
                    ptr::copy_nonoverlapping(from, to, SIZE);
                    ptr::copy_nonoverlapping(from.add(len - SIZE), to.add(len - SIZE), SIZE);
                }
            }
            padded = padded.wrapping_add(granule);
        }
    }
}
