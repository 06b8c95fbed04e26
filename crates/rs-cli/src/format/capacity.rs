//! How much damage a layout can take.

use super::{HEADER_LEN, Layout};

/// The chance of failure that [`Layout::scattered_share`] allows, for the whole file.
const RISK: f64 = 1e-6;

impl Layout {
    /// The longest run of the file that is repaired wherever it lies. It may begin inside a
    /// block, and so spoil one more than its length warrants.
    pub fn longest_run(self) -> u64 {
        if self.file_len() <= self.parity_len() {
            return self.file_len();
        }
        (self.parity_shards() - self.shards_per_block()) as u64 * self.shard_len()
    }

    /// The share of all bytes of both files that may change at random, in steps of 0.01%.
    pub fn scattered_share(self) -> f64 {
        let steps: Vec<f64> = (1..10_000).map(|step| f64::from(step) / 10_000.0).collect();
        steps.partition_point(|&share| self.failure_bound(share) <= RISK) as f64 / 10_000.0
    }

    /// Bounds the chance that some codeword, or both the first and the last header, is overloaded
    /// when each byte is wrong with probability `share`. It takes no help from checksums.
    pub(super) fn failure_bound(self, share: f64) -> f64 {
        let symbol_rate = 1.0 - (1.0 - share).powi(2);
        let codeword = tail_bound(self.shards(), self.parity_shards() / 2, symbol_rate);
        let header = tail_bound(HEADER_LEN / 2, HEADER_LEN / 8, symbol_rate);
        (self.shard_len() / 2) as f64 * codeword + header * header
    }
}

/// Chernoff's bound on the chance of more than `limit` errors among `symbols`.
fn tail_bound(symbols: usize, limit: usize, rate: f64) -> f64 {
    let fatal = (limit + 1) as f64 / symbols as f64;
    if rate >= fatal {
        return 1.0;
    }
    let divergence =
        fatal * (fatal / rate).ln() + (1.0 - fatal) * ((1.0 - fatal) / (1.0 - rate)).ln();
    (-divergence * symbols as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::Version;

    #[test]
    fn one_percent_of_256_mib_fails_less_than_once_in_ten_billion() {
        let layout = Layout::choose(Version::LATEST, 256 << 20, "10".parse().unwrap()).unwrap();
        assert!((1e-12..1e-10).contains(&layout.failure_bound(0.01)));
    }
}
