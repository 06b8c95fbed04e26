//! The classical decoder, in O(m·t²): syndromes, Berlekamp's algorithm, and the locator's roots.

use alloc::{vec, vec::Vec};

use gf2m::{Backend, Field};

use crate::{
    bit_order::for_each_one,
    logarithms::{Log, Logarithms, Value},
    poly_maker::PolyMaker,
    roots::RootFinder,
};

/// Syndromes are summed this many at a time, which any CPU's vectors hold.
const GROUP: usize = 8;
/// Up to this degree, traces take less than building a `Poly` and searching any field.
const ALWAYS_TRACED: usize = 16;

pub(crate) struct FewErrors {
    maker: PolyMaker,
    errors: usize,
    word_bits: usize,
    finder: RootFinder,
    /// Locators of a higher degree go to `hgcd::roots`.
    most_traced: usize,
    /// For each bit of the parity, its share in the syndromes S_1, S_3, …, in whole groups.
    shares: Vec<[Value; GROUP]>,
}

impl FewErrors {
    pub fn new(field: &Field, errors: usize, data_bits: usize, parity_bits: usize) -> FewErrors {
        let (logs, groups) = (Logarithms::new(field), errors.div_ceil(GROUP));
        let mut shares = vec![[0; GROUP]; parity_bits * groups];
        for (exponent, row) in (0..).zip(shares.chunks_exact_mut(groups).rev()) {
            let (mut power, step) = (exponent, logs.times(exponent, exponent));
            for share in row.as_flattened_mut() {
                (*share, power) = (logs.value(power), logs.times(power, step));
            }
        }
        let (word_bits, finder) = (data_bits + parity_bits, RootFinder::new(logs));
        // Traces take d² steps, and in one of them `hgcd::roots` searches this many of the field's
        // points. With GFNI it wins `bch/decode/14-40`, and without, `bch/decode/16-128`.
        let points_a_step = match field.backend() {
            Backend::Avx512Gfni | Backend::Avx2Gfni => 32,
            Backend::Scalar => 1,
            _ => 8,
        };
        let most_traced = (field.size() as usize / points_a_step).isqrt().max(ALWAYS_TRACED);
        FewErrors { maker: PolyMaker::new(field), errors, word_bits, finder, most_traced, shares }
    }

    /// The positions, ascending, of at most t errors that leave this remainder.
    pub fn locate(&self, remainder: &[u64]) -> Option<Vec<usize>> {
        let mut roots = self.locator(&self.syndromes(remainder))?;
        if roots.len() <= self.most_traced {
            self.finder.solve(&mut roots)?;
        } else {
            self.search(&mut roots)?;
        }
        // The root α^e stands for the term x^e. One outside a shortened word is no solution.
        let mut positions = Vec::with_capacity(roots.len());
        for root in roots {
            positions.push((self.word_bits - 1).checked_sub(self.finder.field.log(root) as usize)?);
        }
        positions.sort_unstable();
        Some(positions)
    }

    /// [`RootFinder::solve`], by transforms of the whole field.
    fn search(&self, poly: &mut [Value]) -> Option<()> {
        let terms = Vec::from_iter(poly.iter().map(|&term| u32::from(term)).chain([1]));
        let monic = self.maker.poly(&terms);
        // Too few roots do not fill the slice.
        hgcd::roots(&monic).expect("it is not zero").copy_to_slice(poly).ok()
    }

    /// S_1 to S_2t, where S_j is the remainder's value at α^j.
    fn syndromes(&self, remainder: &[u64]) -> Vec<Log> {
        let (field, groups) = (&self.finder.field, self.errors.div_ceil(GROUP));
        let mut syndromes = vec![0; 2 * GROUP * groups];
        for (group, pairs) in syndromes.chunks_exact_mut(2 * GROUP).enumerate() {
            let mut sums = [0; GROUP];
            for_each_one(remainder, |bit| {
                let shares = &self.shares[bit * groups + group];
                sums = core::array::from_fn(|i| sums[i] ^ shares[i]);
            });
            pairs.chunks_exact_mut(2).zip(sums).for_each(|(pair, odd)| pair[0] = field.log(odd));
        }
        // For a binary word, S_2j is the square of S_j.
        for j in 0..self.errors {
            syndromes[2 * j + 1] = field.times(syndromes[j], syndromes[j]);
        }
        syndromes
    }

    /// The monic polynomial of the shortest recurrence of the syndromes, if its degree is at most t.
    ///
    /// This is Berlekamp and Massey's algorithm. For a binary word every second discrepancy is zero,
    /// so those steps are left out.
    fn locator(&self, syndromes: &[Log]) -> Option<Vec<Value>> {
        let (field, errors) = (&self.finder.field, self.errors);
        // From the leading term down.
        let (mut locator, mut degree) = (vec![0; errors + 1], 0);
        locator[0] = 1;
        let mut logs = vec![0; 2 * (errors + 1)];
        // The locator from before the degree last grew, its discrepancy, and the steps since.
        let (mut current, mut earlier) = logs.split_at_mut(errors + 1);
        let (mut earlier_degree, mut earlier_discrepancy, mut shift) = (0, 0, 1);
        for step in (0..2 * errors).step_by(2) {
            let terms = field.logs_of(&locator[..=degree], current);
            let products = terms.iter().zip(syndromes[..=step].iter().rev());
            let discrepancy = products.fold(0, |sum, (a, b)| sum ^ field.value(a + b));
            if discrepancy != 0 {
                let (discrepancy, new_degree) =
                    (field.log(discrepancy), degree.max(step + 1 - degree));
                if new_degree > errors {
                    return None;
                }
                let factor = field.over(discrepancy, earlier_discrepancy);
                field.add_scaled(&mut locator[shift..], &earlier[..=earlier_degree], factor);
                if new_degree > degree {
                    core::mem::swap(&mut current, &mut earlier);
                    (earlier_degree, earlier_discrepancy, shift) = (degree, discrepancy, 0);
                    degree = new_degree;
                }
            }
            shift += 2;
        }
        locator[..=degree].reverse();
        locator.truncate(degree);
        Some(locator)
    }
}
