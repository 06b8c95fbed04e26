//! The decoding contract, as a test of any decoder's answer.

use anyhow::{Context, Result, bail, ensure};
use rand::RngExt;
use rs_codec::{Code, Error, Workspace};
use rs_harness::random::{Random, size};
use rs_harness::words::{Answer, Symbol, Transmission, encoded};

/// Counts of errors and of erasures for a word of `n` symbols, `r` of them parity. Most are at
/// capacity or just past it, where decoders go wrong. There are never more than `r` erasures.
pub fn load(rng: &mut Random, n: usize, r: usize) -> (usize, usize) {
    let erased = match rng.random_range(0..8) {
        0..4 => 0,
        4 => r - rng.random_range(0..=r.min(2)),
        _ => rng.random_range(0..=r),
    };
    let capacity = (r - erased) / 2;
    let errors = match rng.random_range(0..8) {
        0 => size(rng, capacity + 1) - 1,
        1 => rng.random_range(0..=capacity),
        2..5 => capacity,
        5..7 => capacity + 1,
        _ => rng.random_range(capacity..=n),
    };
    (errors.min(n - erased), erased)
}

/// Whether the contract allows this answer: the word that was sent if the damage is within
/// capacity, and otherwise a refusal or a codeword within capacity of what was received.
pub fn allows<S: Symbol>(
    code: &Code<S>,
    case: &Transmission<S>,
    answer: &Answer<S>,
) -> Result<bool> {
    let r = code.parity_len();
    Ok(match answer {
        _ if case.is_within_capacity_of(&case.sent, r) => answer.as_ref() == Some(&case.sent),
        None => true,
        Some(word) => {
            case.is_within_capacity_of(word, r) && encoded(code, &word[..code.data_len()])? == *word
        }
    })
}

/// Our answer, after checking it and the reported corrections against the contract.
pub fn decode<S: Symbol>(
    code: &Code<S>,
    case: &Transmission<S>,
    workspace: &mut Workspace,
) -> Result<Answer<S>> {
    let mut word = case.received.clone();
    let mut checked = || {
        let accepted = match code.decode_with(&mut word, &case.erasures, workspace) {
            Ok(corrections) => {
                let change = |i: usize| (i, word[i].into() ^ case.received[i].into());
                let changes = (0..word.len()).map(change).filter(|&(_, value)| value != 0);
                let (positions, values): (Vec<usize>, Vec<u32>) = changes.unzip();
                let reported = (corrections.positions(), corrections.values());
                ensure!(reported == (&positions, &values), "corrections misreported");
                true
            }
            Err(Error::TooManyErrors { .. }) => {
                ensure!(word == case.received, "a refused word was changed");
                false
            }
            Err(error) => bail!(error),
        };
        let answer = accepted.then(|| word.clone());
        let verb = if accepted { "accepts" } else { "refuses" };
        ensure!(allows(code, case, &answer)?, "the decoder wrongly {verb}");
        Ok(answer)
    };
    checked().with_context(|| {
        let differs = |&i: &usize| case.sent[i] != case.received[i];
        format!(
            "({},{}) over GF(2^{}) on {}, with {} symbols wrong and {} erased",
            code.word_len(),
            code.data_len(),
            code.symbol_bits(),
            code.backend(),
            (0..code.word_len()).filter(differs).count(),
            case.erasures.len(),
        )
    })
}

#[cfg(test)]
mod tests {
    use rs_harness::random::fixed_random;
    use rs_harness::words::codeword;

    use super::*;

    #[test]
    fn wrong_answers_are_not_allowed() -> Result<()> {
        let (code, mut rng) = (Code::<u16>::new(20, 8)?, fixed_random());
        let far = Some(codeword(&mut rng, &code)?);

        let light = Transmission::random(&mut rng, &code, 3, 2)?;
        assert!(allows(&code, &light, &Some(light.sent.clone()))?);
        assert!(!allows(&code, &light, &None)?);
        assert!(!allows(&code, &light, &far)?);

        let heavy = Transmission::random(&mut rng, &code, 4, 1)?;
        assert!(allows(&code, &heavy, &None)?);
        assert!(!allows(&code, &heavy, &Some(heavy.received.clone()))?);
        assert!(!allows(&code, &heavy, &Some(heavy.sent.clone()))?);
        Ok(())
    }
}
