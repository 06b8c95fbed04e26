//! Decoding one strip: deciding which of its blocks to treat as erasures.
//!
//! An erasure costs half as much parity as an error, but a block that fails its checksum costs an
//! erasure in *every* column, even if one bit is wrong. So checksums serve against runs, and error
//! decoding against scattered damage.

use std::ops::Range;

use rayon::prelude::*;
use rs_codec::ShardCode;

/// A guess that leaves some failing blocks unerased must leave this much parity over. It is needed
/// for their errors, and makes a wrong guess fail, so that the next is tried, and not miscorrect.
const SAFE_SPARE: usize = 16;
/// This many failing blocks in a row are taken for a run rather than for chance.
const RUN_BLOCKS: usize = 8;

/// Up to 4096 bytes from the same place in every shard.
#[derive(Debug)]
pub(crate) struct Strip<'a> {
    shards: Vec<&'a mut [u8]>,
    shards_per_block: usize,
}

/// How errors are found beside the erasures.
#[derive(Clone, Copy)]
enum Decoding {
    /// Anywhere, at two parity shards each.
    ByColumn,
    /// In the same shards throughout, at little more than one.
    Jointly,
}

/// What decoding did to a strip.
#[derive(Debug)]
pub(crate) struct Mended {
    /// The shards that changed, ascending.
    pub shards: Vec<usize>,
    /// The checksums of its blocks as they now are.
    pub checksums: Vec<u32>,
}

impl<'a> Strip<'a> {
    pub fn new(shards: Vec<&'a mut [u8]>, shards_per_block: usize) -> Self {
        Self { shards, shards_per_block }
    }

    pub fn checksums(&self) -> Vec<u32> {
        let blocks = self.shards.len() / self.shards_per_block;
        (0..blocks).into_par_iter().map(|block| self.checksum(block)).collect()
    }

    /// Corrects the strip, given both copies of its recorded checksums, which may be damaged too.
    /// Returns `None` if it is beyond repair.
    pub fn mend(
        &mut self,
        code: &ShardCode,
        recorded: [&[u32]; 2],
    ) -> Result<Option<Mended>, rs_codec::Error> {
        let passes = |block: usize, checksum| recorded.iter().any(|copy| copy[block] == checksum);
        let mut checksums = self.checksums();
        let failing: Vec<usize> =
            (0..checksums.len()).filter(|&b| !passes(b, checksums[b])).collect();
        if failing.is_empty() {
            return Ok(Some(Mended { shards: Vec::new(), checksums }));
        }

        let guesses = self.guesses(failing, code.parity_shards());
        // Where the checksums are lost too, whole blocks must be found without their help.
        let last_resort = guesses.iter().find(|blocks| blocks.iter().all(|&b| self.is_blank(b)));
        let attempts = guesses.iter().map(|blocks| (blocks, Decoding::ByColumn));
        for (blocks, decoding) in
            attempts.chain(last_resort.map(|blocks| (blocks, Decoding::Jointly)))
        {
            let erasures: Vec<usize> = blocks.iter().flat_map(|&b| self.shards_of(b)).collect();
            // A failed attempt may overwrite the erased shards, and the next may need them.
            let saved: Vec<Vec<u8>> = erasures.iter().map(|&s| self.shards[s].to_vec()).collect();
            let result = match decoding {
                Decoding::ByColumn => code.par_repair(&mut self.shards, &erasures),
                Decoding::Jointly => code.par_repair_jointly(&mut self.shards, &erasures),
            };
            let changed = match result {
                Ok(corrections) => corrections.positions().to_vec(),
                Err(rs_codec::Error::TooManyErrors { .. }) => {
                    for (&shard, bytes) in erasures.iter().zip(&saved) {
                        self.shards[shard].copy_from_slice(bytes);
                    }
                    continue;
                }
                Err(other) => return Err(other),
            };
            for in_block in
                changed.chunk_by(|a, b| a / self.shards_per_block == b / self.shards_per_block)
            {
                let block = in_block[0] / self.shards_per_block;
                checksums[block] = self.checksum(block);
            }
            return Ok(Some(Mended { shards: changed, checksums }));
        }
        Ok(None)
    }

    /// The sets of blocks worth erasing, each small enough for the parity, the surest first.
    fn guesses(&self, failing: Vec<usize>, parity_shards: usize) -> Vec<Vec<usize>> {
        // What was cut off, unreadable or wiped.
        let blank = failing.iter().copied().filter(|&block| self.is_blank(block)).collect();
        let runs = failing
            .chunk_by(|a, b| a + 1 == *b)
            .filter(|run| run.len() >= RUN_BLOCKS)
            .flatten()
            .copied()
            .collect();

        let mut guesses = Vec::new();
        for (blocks, spare) in
            [(failing, 0), (blank, SAFE_SPARE), (Vec::new(), 0), (runs, SAFE_SPARE)]
        {
            if blocks.len() * self.shards_per_block + spare <= parity_shards
                && !guesses.contains(&blocks)
            {
                guesses.push(blocks);
            }
        }
        guesses
    }

    fn shards_of(&self, block: usize) -> Range<usize> {
        block * self.shards_per_block..(block + 1) * self.shards_per_block
    }

    fn checksum(&self, block: usize) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        self.shards[self.shards_of(block)].iter().for_each(|shard| hasher.update(shard));
        hasher.finalize()
    }

    /// Whether one byte value fills the block.
    fn is_blank(&self, block: usize) -> bool {
        let shards = &self.shards[self.shards_of(block)];
        shards.iter().all(|shard| shard.iter().all(|&byte| byte == shards[0][0]))
    }
}
