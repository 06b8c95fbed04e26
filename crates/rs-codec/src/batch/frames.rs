//! How the words of a batch lie in memory, and how they get into rows.

use core::ops::Range;

use gf2m::{
    raw::{FieldOps, LANES, Line, Simd, SimdKernel, Unsigned, get},
    with_planes,
};

/// Frames back to back, each of `depth` interleaved words. With depth 1, a frame is a word.
#[derive(Clone, Copy)]
pub(super) struct Frames {
    pub word_len: usize,
    pub depth: usize,
}

/// The symbols that one move copies from a frame to a row.
const MOVE_LEN: usize = 16;

/// The rows that are collected from frames before they are packed.
const STAGED_ROWS: usize = 16;

impl Frames {
    /// The index of a word's first symbol. The others follow at intervals of `depth`.
    #[inline]
    pub fn start(self, word: usize) -> usize {
        let offset = if self.depth == 1 { 0 } else { word % self.depth };
        (word - offset) * self.word_len + offset
    }

    /// Fills `rows` with the symbols of up to 64 `words`, from position `first` on. Other
    /// lanes, and planes that a symbol lacks, get anything.
    pub fn load<S: Unsigned>(
        self,
        ops: &FieldOps,
        symbols: &[S],
        words: Range<usize>,
        first: usize,
        rows: &mut [Line],
    ) {
        if self.depth > 1 {
            return self.load_interleaved(ops, symbols, words, first, rows);
        }
        ops.cpu().run(Transpose {
            bytes: S::bytes(&symbols[self.start(words.start) + first..]),
            word_bytes: self.word_len * size_of::<S>(),
            word_count: words.len(),
            symbol_bytes: size_of::<S>(),
            planes: ops.planes(),
            rows,
        });
    }

    /// The inverse of [`Frames::load`].
    pub fn store<S: Unsigned>(
        self,
        ops: &FieldOps,
        rows: &[Line],
        words: Range<usize>,
        first: usize,
        symbols: &mut [S],
    ) {
        for (lane, word) in (0..LANES).zip(words) {
            let spread = symbols[self.start(word) + first * self.depth..].chunks_mut(self.depth);
            with_planes!(ops.planes(), W => {
                for (row, symbol) in rows.as_chunks::<W>().0.chunks(1).zip(spread) {
                    symbol[0] = S::truncate(get(row, lane));
                }
            });
        }
    }

    /// The words of a frame are side by side already, so each row is a run from each frame.
    fn load_interleaved<S: Unsigned>(
        self,
        ops: &FieldOps,
        symbols: &[S],
        words: Range<usize>,
        first: usize,
        rows: &mut [Line],
    ) {
        // A move has a fixed length, and what it copies past its run is overwritten by the next.
        let mut staged = [[S::truncate(0); LANES + MOVE_LEN]; STAGED_ROWS];
        let bands = rows.chunks_mut(STAGED_ROWS * ops.planes());
        for (rows, first) in bands.zip((first..).step_by(STAGED_ROWS)) {
            let staged = &mut staged[..rows.len() / ops.planes()];
            let mut word = words.start;
            while word < words.end {
                let (start, lane) = (self.start(word) + first * self.depth, word - words.start);
                for (row, index) in staged.iter_mut().zip((start..).step_by(self.depth)) {
                    let (source, target) = (&symbols[index..], &mut row[lane..][..MOVE_LEN]);
                    match source.first_chunk::<MOVE_LEN>() {
                        Some(source) => target.copy_from_slice(source),
                        None => target[..source.len()].copy_from_slice(source),
                    }
                }
                word += MOVE_LEN.min(self.depth - word % self.depth);
            }
            for (row, staged) in rows.chunks_mut(ops.planes()).zip(staged) {
                ops.pack(row, 0, &staged[..LANES]);
            }
        }
    }
}

/// From words back to back into rows. Byte j of all the words makes a line, so a transposition of
/// bytes also splits symbols into planes.
struct Transpose<'a> {
    /// From the first symbol wanted of the first word, to the end of the batch.
    bytes: &'a [u8],
    word_bytes: usize,
    word_count: usize,
    symbol_bytes: usize,
    planes: usize,
    rows: &'a mut [Line],
}

impl SimdKernel for Transpose<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Transpose { bytes, word_bytes, word_count, symbol_bytes, planes, rows } = self;
        let is_line_a_byte = symbol_bytes == planes && cfg!(target_endian = "little");
        let [mut square, mut other] = [[simd.splat(0); LANES]; 2];
        for (tile, rows) in rows.chunks_mut(S::LANES / symbol_bytes * planes).enumerate() {
            for lane in (0..word_count).step_by(S::LANES) {
                let corner = lane * word_bytes + tile * S::LANES;
                for (word, x) in square[..S::LANES].iter_mut().enumerate() {
                    *x = load_padded(simd, bytes, corner + word * word_bytes);
                }
                let transposed = transpose(simd, &mut square, &mut other);
                if is_line_a_byte {
                    for (line, &x) in rows.iter_mut().zip(transposed) {
                        simd.store(&mut line.0[lane..], x);
                    }
                    continue;
                }
                for (row, symbol) in rows.chunks_mut(planes).zip(transposed.chunks(symbol_bytes)) {
                    for (plane, line) in row.iter_mut().take(symbol_bytes).enumerate() {
                        let is_big = cfg!(target_endian = "big");
                        let byte = if is_big { symbol_bytes - 1 - plane } else { plane };
                        simd.store(&mut line.0[lane..], symbol[byte]);
                    }
                }
            }
        }
    }
}

/// The register at `index`, with zeros past the end of `bytes`.
#[inline(always)]
fn load_padded<S: Simd>(simd: S, bytes: &[u8], index: usize) -> S::Reg {
    match bytes.get(index..index + S::LANES) {
        Some(bytes) => simd.load(bytes),
        None => simd.load(&padded_end(bytes, index).0),
    }
}

#[cold]
fn padded_end(bytes: &[u8], index: usize) -> Line {
    let (mut line, end) = (Line::ZERO, bytes.get(index..).unwrap_or_default());
    line.0[..end.len()].copy_from_slice(end);
    line
}

/// Transposes as many registers as each has bytes, into one of the two arrays.
///
/// A perfect shuffle of all the bytes rotates the bits of their indices by one. Enough of them
/// exchange the bits that count registers with those that count lanes.
#[inline(always)]
fn transpose<'a, S: Simd>(
    simd: S,
    mut square: &'a mut [S::Reg; LANES],
    mut other: &'a mut [S::Reg; LANES],
) -> &'a [S::Reg] {
    let half = S::LANES / 2;
    for _ in 0..S::LANES.ilog2() {
        for i in 0..half {
            (other[2 * i], other[2 * i + 1]) = simd.zip(square[i], square[half + i]);
        }
        (square, other) = (other, square);
    }
    &square[..S::LANES]
}
