//! How the words of a batch lie in memory, and how they get into rows.

use core::ops::Range;

use gf2m::{
    raw::{FieldOps, LANES, Line, Unsigned, get},
    with_planes,
};

use super::transpose::Transpose;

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
    /// lanes, and planes that a symbol lacks, get anything: m = 3, 5, 6 and 7 take two even in a `u8`.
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
        Transpose {
            bytes: S::bytes(&symbols[self.start(words.start) + first..]),
            word_bytes: self.word_len * size_of::<S>(),
            word_count: words.len(),
            symbol_bytes: size_of::<S>(),
            planes: ops.planes(),
            rows,
        }
        .apply(ops.cpu());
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
        if self.depth == 1 && size_of::<S>() == ops.planes() && cfg!(target_endian = "little") {
            let bytes = S::bytes_mut(&mut symbols[self.start(words.start) + first..]);
            return store_bytes(ops, rows, self.word_len * size_of::<S>(), words.len(), bytes);
        }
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

/// Sets byte j of each word in `bytes` from line j, by a transposition the other way.
fn store_bytes(ops: &FieldOps, lines: &[Line], word_bytes: usize, count: usize, bytes: &mut [u8]) {
    let mut words = [Line::ZERO; LANES];
    for (lines, first) in lines.chunks(LANES).zip((0..).step_by(LANES)) {
        Transpose {
            bytes: Line::bytes(lines),
            word_bytes: LANES,
            word_count: lines.len(),
            symbol_bytes: 1,
            planes: 1,
            rows: &mut words,
        }
        .apply(ops.cpu());
        for (target, word) in bytes[first..].chunks_mut(word_bytes).zip(&words[..count]) {
            target[..lines.len()].copy_from_slice(&word.0[..lines.len()]);
        }
    }
}
