//! The calls, and the judging of candidates.

use super::{
    belief::{Belief, guess},
    odds::Odds,
    search::Search,
    trials::Trials,
};
use crate::{
    Code, Corrections, Error, Float, Symbol, Workspace, memory, thread_cache::ThreadCached,
};

/// What a successful soft decode found.
#[derive(Clone, Debug, PartialEq)]
pub struct SoftReport {
    corrections: Corrections,
    odds: Odds,
    trials: usize,
}

impl SoftReport {
    /// The odds that [`Code::decode_soft`] asks for.
    pub const DEFAULT_MIN_ODDS: f64 = 1024.0;

    /// The symbols that changed.
    pub fn corrections(&self) -> &Corrections {
        &self.corrections
    }

    /// 2^(m·r) times the product of the believed chances of the codeword's symbols. A word of pure
    /// noise has a codeword with odds of τ at most once in τ times, whatever the beliefs.
    ///
    /// With much parity they may be past the range of a float, and so infinite.
    pub fn odds(&self) -> f64 {
        self.odds.to_float()
    }

    /// The base-2 logarithm of the [odds](SoftReport::odds), which is always finite.
    pub fn log2_odds(&self) -> f64 {
        self.odds.log2()
    }

    /// The trials used. It is 0 if the word decoded plainly.
    pub fn trials(&self) -> usize {
        self.trials
    }
}

impl<S: Symbol> Code<S> {
    /// Corrects `word` in place, often past half the distance, from a belief in each symbol.
    ///
    /// It tries a plain decode, and then up to `trials` more with doubtful symbols erased or
    /// replaced. It takes the first codeword whose [odds](SoftReport::odds) are at least 1,024, so it
    /// accepts under 1 in 1,000 words of pure noise. A code with at most 10 bits of parity cannot
    /// reach those odds: see [`Code::decode_soft_with_odds`].
    ///
    /// The same input gives the same result on every platform, and memory does not grow with
    /// `trials`. An [error limit](Code::with_error_limit) bounds the symbols that change, apart from
    /// those whose probability is 0.
    ///
    /// ```
    /// use rs_codec::{Belief, Code};
    ///
    /// let code = Code::<u8>::new(11, 6)?;
    /// let mut word = *b"hello world......";
    /// let (data, parity) = word.split_at_mut(11);
    /// code.encode(data, parity)?;
    ///
    /// word[..4].copy_from_slice(b"jazz"); // one error too many for `decode`
    /// let mut beliefs = [Belief::from_probability(0.99); 17];
    /// beliefs[0] = Belief::new(0.6, b'h', 0.3);
    /// beliefs[1..3].fill(Belief::from_probability(0.2));
    /// let report = code.decode_soft(&mut word, &beliefs, 100)?;
    /// assert_eq!(&word[..11], b"hello world");
    /// assert_eq!(report.corrections().positions(), [0, 1, 2, 3]);
    /// # Ok::<(), rs_codec::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooManyErrors`] if no codeword is accepted. [`Error::WrongLength`],
    /// [`Error::InvalidBelief`], or [`Error::SymbolOutOfRange`] for a symbol or a second choice.
    /// `word` is then unchanged.
    pub fn decode_soft(
        &self,
        word: &mut [S],
        beliefs: &[Belief<S>],
        trials: usize,
    ) -> Result<SoftReport, Error> {
        self.decode_soft_with_odds(word, beliefs, trials, SoftReport::DEFAULT_MIN_ODDS)
    }

    /// [`Code::decode_soft`] with another threshold. It accepts at most one in `min_odds` words of
    /// pure noise.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOdds`] if `min_odds` is NaN or negative, or as for [`Code::decode_soft`].
    pub fn decode_soft_with_odds(
        &self,
        word: &mut [S],
        beliefs: &[Belief<S>],
        trials: usize,
        min_odds: f64,
    ) -> Result<SoftReport, Error> {
        if min_odds.is_nan() || min_odds < 0.0 {
            return Err(Error::InvalidOdds { min_odds: Float::new(min_odds) });
        }
        self.decode_soft_if(word, beliefs, trials, |_, odds| odds >= min_odds)
    }

    /// [`Code::decode_soft`] with the caller's own test, such as a CRC, in place of the threshold.
    ///
    /// `accept` is shown each codeword that is found, and its odds, perhaps more than once. Nearly
    /// every trial may find a wrong one, so a short CRC should be joined with some least odds.
    ///
    /// # Errors
    ///
    /// As for [`Code::decode_soft`].
    pub fn decode_soft_if(
        &self,
        word: &mut [S],
        beliefs: &[Belief<S>],
        trials: usize,
        mut accept: impl FnMut(&[S], f64) -> bool,
    ) -> Result<SoftReport, Error> {
        Error::check_len("symbols in the word", self.word_len(), word.len())?;
        Error::check_len("beliefs", self.word_len(), beliefs.len())?;
        let received_odds = received_odds(self, beliefs)?;
        Judge { code: self, beliefs, received_odds, accept: &mut accept }.decode(word, trials)
    }
}

/// Checks the beliefs, and gives the odds that the received word would have as a codeword.
fn received_odds<S: Symbol>(code: &Code<S>, beliefs: &[Belief<S>]) -> Result<Odds, Error> {
    /// Products that do not wait for each other.
    const CHAINS: usize = 4;
    /// No chance is below 2^-32, so an `f64` holds a product of this many.
    const FACTORS: usize = 31;

    let (bits, mut is_valid) = (code.symbol_bits(), true);
    let (guess, mut odds) =
        (guess(bits), Odds::power_of_two(i64::from(bits) * code.parity_len() as i64));
    let chance = |belief: &Belief<S>| f64::from(belief.claim.first_chance(guess));
    for run in beliefs.chunks(CHAINS * FACTORS) {
        let (steps, rest) = run.as_chunks::<CHAINS>();
        let mut products = [1.0; CHAINS];
        for step in steps {
            for chain in 0..CHAINS {
                products[chain] *= chance(&step[chain]);
            }
        }
        for (product, belief) in products.iter_mut().zip(rest) {
            *product *= chance(belief);
        }
        for product in products {
            (odds, is_valid) = (odds.times(product), is_valid & !product.is_nan());
        }
    }
    if (bits as usize) < 8 * size_of::<S>() {
        is_valid &= beliefs.iter().fold(0, |all, belief| all | belief.claim.second) >> bits == 0;
    }
    if !is_valid {
        for (position, belief) in beliefs.iter().enumerate() {
            belief.claim.check(position, bits)?;
        }
    }
    Ok(odds)
}

/// All that decides whether a candidate is taken.
struct Judge<'a, S> {
    code: &'a Code<S>,
    beliefs: &'a [Belief<S>],
    received_odds: Odds,
    accept: &'a mut dyn FnMut(&[S], f64) -> bool,
}

impl<S: Symbol> Judge<'_, S> {
    fn decode(&mut self, word: &mut [S], budget: usize) -> Result<SoftReport, Error> {
        match self.code.decode(word, &[]) {
            Ok(corrections) => {
                if let Some(odds) = self.keep_or_undo(word, &corrections) {
                    return Ok(SoftReport { corrections, odds, trials: 0 });
                }
            }
            Err(Error::TooManyErrors { .. }) => {}
            Err(error) => return Err(error),
        }
        let found = self.search(word, budget, &mut Workspace::of_thread())?;
        found.ok_or_else(|| self.code.shape().too_many_errors(0, self.code.policy.max_errors))
    }

    #[inline(never)]
    fn search(
        &mut self,
        word: &mut [S],
        budget: usize,
        workspace: &mut Workspace,
    ) -> Result<Option<SoftReport>, Error> {
        let (code, beliefs, bits) = (self.code, self.beliefs, self.code.symbol_bits());
        if budget == 0 || code.parity_len() == 0 {
            return Ok(None);
        }
        let chances =
            |position: usize| beliefs[position].claim.chances(word[position].into(), bits);
        let trials = Trials::new(&code.tables.definition, &chances)?;
        let mut search = Search::new(&code.tables, trials, budget)?;
        // Trials are never transposed, so they gain by the lanes even where no batch does.
        if code.least_grouped() < usize::MAX {
            search.use_lanes(&|position| word[position].into())?;
        }

        let (mut variant, mut corrections) =
            (memory::filled(word.len(), word[0])?, Corrections::default());
        while let Some(trials) = search.advance(&mut workspace.group)? {
            variant.copy_from_slice(word);
            for &position in &search.replaced {
                variant[position] = beliefs[position].second();
            }
            match code.decode_with(&mut variant, &search.erased, workspace) {
                Ok(_) => {}
                Err(Error::TooManyErrors { .. }) => continue,
                Err(error) => return Err(error),
            }
            for (difference, &received) in variant.iter_mut().zip(&*word) {
                *difference = S::truncate((*difference).into() ^ received.into());
            }
            corrections.apply(
                variant.iter().map(|&value| value.into()).enumerate(),
                word,
                1,
                bits,
            )?;
            if let Some(odds) = self.keep_or_undo(word, &corrections) {
                return Ok(Some(SoftReport { corrections, odds, trials }));
            }
        }
        Ok(None)
    }

    /// The odds of a word that has just been corrected, if it is accepted. If not, it is put back.
    fn keep_or_undo(&mut self, word: &mut [S], corrections: &Corrections) -> Option<Odds> {
        let (mut odds, mut errors) = (self.received_odds, 0);
        for (&position, &change) in corrections.positions().iter().zip(corrections.values()) {
            let claim = self.beliefs[position].claim;
            let chances = claim.chances(word[position].into() ^ change, self.code.symbol_bits());
            let chance = if change == chances.change { chances.second } else { chances.other };
            odds = odds.times(chance / chances.first);
            errors += usize::from(claim.probability > 0.0);
        }
        if errors <= self.code.policy.max_errors && (self.accept)(word, odds.to_float()) {
            return Some(odds);
        }
        corrections.undo(word, |position| position);
        None
    }
}
