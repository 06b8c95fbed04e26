//! Sidecars built step by step from `docs/format.md`.

use rs_codec::{Code, ShardCode};

/// The modification time that they record, in seconds.
pub const MODIFIED: u64 = 1_700_000_000;

/// The fields of a header, followed by their parity.
pub fn seal(fields: &[u8]) -> Vec<u8> {
    let data: Vec<u16> = fields.chunks(2).map(|b| u16::from_le_bytes([b[0], b[1]])).collect();
    let mut parity = [0; 128];
    Code::<u16>::new(128, 128).unwrap().encode(&data, &mut parity).unwrap();
    data.iter().chain(&parity).flat_map(|symbol| symbol.to_le_bytes()).collect()
}

fn shards_per_block(shard_len: usize) -> usize {
    [16, 8, 4, 2].into_iter().find(|g| g * shard_len <= 4096).unwrap_or(1)
}

/// The shards' length and the number of parity shards.
fn geometry(version: u32, file_len: usize, basis_points: usize) -> (usize, usize) {
    let plain = 2 * file_len.div_ceil(2 * (2_560_000 / basis_points)).max(1);
    let is_aligned = |len: &usize| len.is_power_of_two() || len.is_multiple_of(4096);
    let longer = (plain..).find(is_aligned).unwrap();
    let shorter = (2..=plain).rfind(is_aligned).unwrap();
    let len = match version {
        1 => return (plain, 256),
        _ if 100 * longer <= 103 * plain => return (longer, 256),
        _ if file_len <= 51200 * shorter => shorter,
        _ => longer,
    };
    let parity_shards = (basis_points * file_len).div_ceil(10_000 * len);
    (len, parity_shards.next_multiple_of(shards_per_block(len)))
}

/// For each byte of a shard's row, its place in the shard as stored.
pub fn places(version: u32, shard: usize, shard_len: usize) -> impl Iterator<Item = usize> {
    let mut z = (shard as u64 + 1).wrapping_mul(0x9E3779B97F4A7C15);
    z = (z ^ z >> 30).wrapping_mul(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27).wrapping_mul(0x94D049BB133111EB);
    let turn = if version == 1 { 0 } else { ((z ^ z >> 31) % shard_len as u64) as usize };
    let width = shard_len.min(4096);
    (0..shard_len)
        .map(move |j| ((j / width + turn / width) * width + (j + turn) % width) % shard_len)
}

pub fn sidecar(version: u32, basis_points: usize, name: &str, file: &[u8]) -> Vec<u8> {
    let (shard_len, r) = geometry(version, file.len(), basis_points);
    let k = 16 * file.len().div_ceil(16 * shard_len).max(1);
    let mut data = file.to_vec();
    data.resize(k * shard_len, 0);
    let row =
        |(i, shard): (usize, &[u8])| places(version, i, shard_len).map(|at| shard[at]).collect();
    let mut rows: Vec<Vec<u8>> = data.chunks(shard_len).enumerate().map(row).collect();
    let mut parity_rows = vec![vec![0; shard_len]; r];
    ShardCode::new(k, r).unwrap().encode(&rows, &mut parity_rows).unwrap();
    rows.extend(parity_rows);

    let mut parity = vec![0; r * shard_len];
    for (i, shard) in (k..).zip(parity.chunks_mut(shard_len)) {
        places(version, i, shard_len).zip(&rows[i]).for_each(|(at, &byte)| shard[at] = byte);
    }
    let mut table = Vec::new();
    for start in (0..shard_len).step_by(4096) {
        for block in rows.chunks(shards_per_block(shard_len)) {
            let pieces: Vec<_> =
                block.iter().map(|s| &s[start..shard_len.min(start + 4096)]).collect();
            table.extend(crc32fast::hash(&pieces.concat()).to_le_bytes());
        }
    }

    let mut fields = b"\x89rsfec\r\n".to_vec();
    fields.extend([version, 0].map(u32::to_le_bytes).concat());
    let parameter = if version == 1 { shard_len } else { basis_points };
    fields.extend([MODIFIED, file.len() as u64, parameter as u64].map(u64::to_le_bytes).concat());
    fields.extend([file, &table, &parity].map(|part| *blake3::hash(part).as_bytes()).concat());
    fields.extend((0..64).map(|i| data[(2 * i + 1) * file.len() / 128]));
    fields.extend(name.bytes().chain([0; 56]).take(56));
    let header = seal(&fields);

    let mut sidecar = header.clone();
    for &byte in table.iter().chain(&parity).chain(&table) {
        if sidecar.len() >= 4096 && sidecar.len().is_power_of_two() {
            sidecar.extend(&header);
        }
        sidecar.push(byte);
    }
    [sidecar, header].concat()
}
