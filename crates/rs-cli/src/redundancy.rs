//! The `--redundancy` argument.

use std::str::FromStr;

/// Parity as a share of the file's size, from 0.5% to 100% in steps of 0.01%.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Redundancy {
    basis_points: u64,
}

impl Redundancy {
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
        match format!("{whole}{fraction:0<2}").parse() {
            Ok(basis_points @ 50..=10_000) => Ok(Self { basis_points }),
            _ => Err("expected a percentage from 0.5 to 100 (for a tenth of the file, write 10)"),
        }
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
