//! Rebuilding lost shards without trust: the parity that is left over checks each column.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gf2m::raw::{BufferMatrix, Store, UNIT};
use lch_basis::raw::strip_width;

use super::{
    by_matrix,
    by_transform::{self, Rebuilder, RowScratch, Slotted},
    method::{ShardMethod, Transforms},
    parts::{List, Part, strips},
    tables::Tables,
};
use crate::{
    Error,
    engine::Term,
    memory,
    thread_cache::{ThreadCached, thread_cached},
};

/// More than one failing column in this many bytes repays a copy of all the syndromes.
const MANY_FAILURES: usize = 64;

/// All that depends only on which shards are lost.
pub(super) struct Checker {
    /// Ascending.
    pub lost: Vec<usize>,
    method: Method,
}

enum Method {
    /// Computes the lost shards and then the `compared` ones, from the k `sources`.
    Matrix {
        matrix: BufferMatrix,
        sources: Vec<usize>,
        compared: Vec<usize>,
    },
    Transform(Rebuilder),
}

/// The columns of a strip that the losses do not explain.
pub(super) struct Failures {
    /// Ascending, counted from the start of the shards.
    pub columns: Vec<usize>,
    /// If nothing is lost and the columns are many, transforms may have their syndromes at hand:
    /// a strip for each coefficient, back to back. At a high rate those are far fewer than the
    /// shards.
    pub syndromes: Option<Vec<u8>>,
}

/// A thread's strips.
#[derive(Default)]
struct Scratch {
    /// Not zero in the columns that fail.
    marks: Vec<u8>,
    /// What the compared shards should hold.
    expected: Vec<u8>,
}

thread_cached!(Scratch, |this| this.marks.len() + this.expected.len());

impl Checker {
    /// `lost` ascends, and has at most r positions.
    pub fn new(tables: &Tables, lost: Vec<usize>) -> Result<Checker, Error> {
        let r = tables.shape().parity_len;
        let transforms = Transforms::Decoding(by_transform::decoding_space(r));
        let method = match tables.method(r, transforms) {
            ShardMethod::Transform => Method::Transform(Rebuilder::new(tables, &lost, r)?),
            ShardMethod::Matrix => {
                let mut generator = by_matrix::generator(tables, &lost)?;
                // The lost shards go first, and then those to compare.
                generator.unknown.sort_by_key(|term| lost.binary_search(&term.position).is_err());
                let positions = |terms: &[Term]| terms.iter().map(|term| term.position).collect();
                Method::Matrix {
                    matrix: by_matrix::matrix(tables, &generator.unknown, &generator.known),
                    sources: positions(&generator.known),
                    compared: positions(&generator.unknown[lost.len()..]),
                }
            }
        };
        Ok(Checker { lost, method })
    }

    /// The strips in which to check shards of `len` bytes, with any checker of the code.
    pub fn strips(tables: &Tables, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        strips(len, strip_width(by_transform::decoding_space(tables.shape().parity_len)))
    }

    /// Checks one strip of a whole stripe.
    ///
    /// `rebuilt` gets that strip of each lost shard, back to back, and they are right in the
    /// columns that pass. It may be empty if they are not wanted.
    pub fn check(
        &self,
        tables: &Tables,
        shards: &[impl AsRef<[u8]>],
        bytes: Range<usize>,
        rebuilt: &mut [u8],
    ) -> Result<Failures, Error> {
        let present = complement(&self.lost, shards.len()).next().unwrap_or(0);
        let (width, len) = (bytes.len(), shards[present].as_ref().len());
        let strip_of = |&position: &usize| &shards[position].as_ref()[bytes.clone()];
        Scratch::with(|scratch| {
            let marks = memory::grow(&mut scratch.marks, width, 0)?;
            match &self.method {
                Method::Matrix { matrix, sources, compared } => {
                    // The matrix has r rows. Those that do not go to `rebuilt` need scratch.
                    let rows = tables.shape().parity_len - rebuilt.len() / width;
                    let expected = memory::grow(&mut scratch.expected, rows * width, 0)?;
                    let inputs: List<_> = sources.iter().map(strip_of).collect();
                    let mut outputs: List<_> =
                        rebuilt.chunks_mut(width).chain(expected.chunks_mut(width)).collect();
                    matrix.apply(&inputs, &mut outputs, Store::Replace);
                    marks.fill(0);
                    for (position, expected) in compared.iter().zip(&outputs[self.lost.len()..]) {
                        mark_differences(strip_of(position), expected, marks);
                    }
                    Ok(Failures {
                        columns: marked_columns(tables, marks, bytes.start),
                        syndromes: None,
                    })
                }
                Method::Transform(rebuilder) => RowScratch::with(|rows| {
                    let present = || complement(&self.lost, shards.len());
                    let sources = present().map(|position| shards[position].as_ref()).collect();
                    let part =
                        &mut Part { len, sources, sinks: rebuilt.chunks_mut(width).collect() };
                    let lost = self.lost.iter().copied();
                    let shards = &mut Slotted::new(tables, rebuilder.space, part, present(), lost);
                    let strip = by_transform::strip(tables, bytes.clone(), len);
                    let z = rebuilder.numerator(&strip, shards, 0, rows)?;
                    rebuilder.mark_failures(&strip, &z, marks);
                    let columns = marked_columns(tables, marks, bytes.start);
                    let mut syndromes = None;
                    let is_syndrome = self.lost.is_empty()
                        && rebuilder.space == tables.engine.checks.syndrome_space;
                    if is_syndrome && columns.len() * MANY_FAILURES > width {
                        let strips = memory::filled(rebuilder.space.points() * width, 0)?;
                        rebuilder.export(&strip, &z, syndromes.insert(strips));
                    } else if columns.len() < width / tables.packing().symbol_bytes() {
                        // If every column fails, nothing that is rebuilt would be right.
                        rebuilder.write_sinks(&strip, z, shards, 0);
                    }
                    Ok(Failures { columns, syndromes })
                }),
            }
        })
    }
}

/// The positions below `len` that are not in the ascending `set`.
fn complement(set: &[usize], len: usize) -> impl Iterator<Item = usize> {
    let mut members = set.iter().peekable();
    (0..len).filter(move |position| members.next_if_eq(&position).is_none())
}

/// Sets bits of `marks` where `a` and `b` differ.
fn mark_differences(a: &[u8], b: &[u8], marks: &mut [u8]) {
    if a != b {
        marks.iter_mut().zip(a.iter().zip(b)).for_each(|(mark, (a, b))| *mark |= a ^ b);
    }
}

/// The columns that are not zero in `marks`, a strip from byte `start` of the shards.
fn marked_columns(tables: &Tables, marks: &[u8], start: usize) -> Vec<usize> {
    let (packing, mut columns) = (tables.packing(), vec![]);
    for (number, unit) in marks.chunks(UNIT).enumerate() {
        if unit.iter().fold(0, |union, byte| union | byte) != 0 {
            let first = (start + number * UNIT) / packing.symbol_bytes();
            let is_marked =
                |&column: &usize| packing.read(unit, packing.offsets(column, unit.len())) != 0;
            let marked = (0..unit.len() / packing.symbol_bytes()).filter(is_marked);
            columns.extend(marked.map(|column| first + column));
        }
    }
    columns
}
