//! The `--redundancy` argument.

use std::ops::RangeInclusive;
use std::str::FromStr;

const BASIS_POINTS: RangeInclusive<u64> = 50..=10_000;

/// Parity as a share of the file's size, from 0.5% to 100% in steps of 0.01%.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Redundancy {
    basis_points: u64,
}

impl Default for Redundancy {
    fn default() -> Self {
        Self { basis_points: 1000 }
    }
}

impl Redundancy {
    pub(crate) fn from_basis_points(basis_points: u64) -> Option<Self> {
        BASIS_POINTS.contains(&basis_points).then_some(Self { basis_points })
    }

    pub(crate) fn basis_points(self) -> u64 {
        self.basis_points
    }

    /// This share of `len`, rounded up.
    pub(crate) fn of(self, len: u64) -> u64 {
        (u128::from(len) * u128::from(self.basis_points)).div_ceil(10_000) as u64
    }

    /// Of those that `fit`, the one that a person most likely typed: a round number, and then one
    /// near the default.
    pub(crate) fn likeliest(fit: impl Fn(Self) -> bool) -> Self {
        let nearest = |step: u64| {
            let multiples = (0..=*BASIS_POINTS.end()).step_by(step as usize);
            let fitting = multiples.filter_map(Self::from_basis_points).filter(|&each| fit(each));
            fitting.min_by_key(|each| each.basis_points.abs_diff(Self::default().basis_points))
        };
        [1000, 500, 100, 50, 10, 1].into_iter().find_map(nearest).unwrap_or_default()
    }

    /// The most data shards for which `parity_shards` still make up this share.
    pub(crate) fn data_shards(self, parity_shards: usize) -> u64 {
        parity_shards as u64 * 10_000 / self.basis_points
    }
}

impl FromStr for Redundancy {
    type Err = &'static str;

    /// Takes `10`, `10%`, `10 %`, `2.5` and `2,5`. Three decimals are refused, because `1,000`
    /// means different things in different places.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let number = text.strip_suffix(['%', '％']).unwrap_or(text).trim_end();
        let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
        let digits = format!("{whole}{fraction}");
        if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) || fraction.len() > 2 {
            return Err("expected a percentage with at most two decimals, such as 10, 10% or 2.5");
        }
        (format!("{whole}{fraction:0<2}").parse().ok().and_then(Self::from_basis_points))
            .ok_or("expected a percentage from 0.5 to 100 (for a tenth of the file, write 10)")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentages_are_read_as_people_type_them() {
        let cases = [
            (1000, &["10", "10%", " 10 % ", "10\u{a0}%", "10％", "010", "10.", "10.00%"][..]),
            (250, &["2.5", "2,5", "2.50%"]),
            (50, &["0.5", ".5"]),
            (10_000, &["100"]),
        ];
        for (basis_points, spellings) in cases {
            for text in spellings {
                assert_eq!(text.parse(), Ok(Redundancy { basis_points }), "{text:?}");
            }
        }
    }

    #[test]
    fn doubtful_percentages_are_refused() {
        let huge = "9".repeat(30);
        for text in ["", "%", ".", "0", "0.1", "100.01", "-5", "1e1", "NaN", "1,000", "10%%", &huge]
        {
            assert!(text.parse::<Redundancy>().is_err(), "{text:?}");
        }
    }
}
