//! Where the header's copies interrupt the body: at 0, at each power of two from 4096, and at the
//! end. A reader can find them knowing nothing, and no run of damage covers them all.

use std::iter;
use std::ops::Range;

use super::HEADER_LEN;

const COPY_LEN: u64 = HEADER_LEN as u64;

fn fixed_offsets() -> impl Iterator<Item = u64> {
    iter::once(0).chain((12..64).map(|bits| 1 << bits))
}

/// The offsets of the header's copies in a sidecar of this length.
pub(crate) fn header_offsets(sidecar_len: u64) -> impl Iterator<Item = u64> {
    let last = sidecar_len.saturating_sub(COPY_LEN);
    fixed_offsets().take_while(move |&offset| offset < last).chain([last])
}

/// The length of a sidecar with a body, never empty, of this length.
pub(crate) fn sidecar_len(body_len: u64) -> u64 {
    locate(body_len - 1).start + 1 + COPY_LEN
}

/// Splits `len` bytes of the body from `offset` into unbroken pieces: for each, its offset in the
/// sidecar and its range among those bytes.
pub(crate) fn pieces(offset: u64, len: usize) -> impl Iterator<Item = (u64, Range<usize>)> {
    let mut done = 0;
    iter::from_fn(move || {
        (done < len).then(|| {
            let room = locate(offset + done as u64);
            let start = done;
            done += (room.end - room.start).min((len - done) as u64) as usize;
            (room.start, start..done)
        })
    })
}

/// The stretch of the sidecar from a byte of the body up to the next fixed offset.
fn locate(body_offset: u64) -> Range<u64> {
    fixed_offsets()
        .skip(1)
        .zip(1..)
        .map(|(next, copies_before)| body_offset + copies_before * COPY_LEN..next)
        .find(|room| !room.is_empty())
        .expect("a layout's body is shorter than 2^62 bytes")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_and_body_tile_the_sidecar() {
        for body_len in 1..40_000 {
            let len = sidecar_len(body_len);
            let mut parts: Vec<_> = header_offsets(len).map(|at| (at, HEADER_LEN)).collect();
            parts.extend(pieces(0, body_len as usize).map(|(at, range)| (at, range.len())));
            parts.sort_unstable();
            let end =
                parts.iter().try_fold(0, |end, &(at, len)| (at == end).then_some(at + len as u64));
            assert_eq!(end, Some(len), "{body_len}");
        }
    }
}
