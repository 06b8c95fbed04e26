//! C and Python.
//!
//! `c` is one C program, linked with our `libfec` and with Debian's, and decodes at full load. `python`
//! is `RSCodec(32)` on a message of 1 MiB, with 16 errors in every word to decode, and on a clean one
//! of 32 bytes. `creedsolo` is `reedsolo`'s compiled module.

use anyhow::{Result, ensure};
use rs_codec::{Code, Cyclic};
use rs_harness::peers::libfec::{self, Family, Library, Spec};
use rs_harness::peers::reedsolo::{COMPILED, Method, Module, PURE, RsCodec};
use rs_harness::random::fixed_random;
use rs_harness::words::Transmission;

use super::word_work::{CCSDS, through_c};
use crate::row::Row;
use crate::side::{Sample, Side};

const DATA_LEN: usize = 223;
const PARITY_LEN: usize = 32;

pub fn rows() -> Vec<Row> {
    let general = Spec::new(Family::consecutive(0x11D, 1), 255, 223);
    let pairs = [
        c("rs_8", CCSDS),
        c("rs_char", general),
        python("encode", Method::Encode),
        python("decode", Method::Decode),
    ];
    pairs.into_iter().flatten().collect()
}

fn c(calls: &str, spec: Spec) -> [Row; 2] {
    let [ours, theirs] =
        [Library::Relinked, Library::Debian].map(|library| through_c::<u8>(library, spec));
    let row = |verb, ours, theirs: Side| {
        Row::new(format!("c/{verb}_{calls}/255-223"), ours).beside(theirs.of(libfec::PEER))
    };
    [row("decode", ours.decode, theirs.decode), row("encode", ours.encode, theirs.encode)]
}

fn python(verb: &str, method: Method) -> [Row; 2] {
    let long = Calls { method, message_len: 1 << 20, errors_a_word: PARITY_LEN / 2, count: 1 };
    let short = Calls { method, message_len: 32, errors_a_word: 0, count: 100 };
    [("1M", long), ("32", short)].map(|(size, calls)| {
        Row::new(format!("python/{verb}/{size}"), calls.side(Module::Ours))
            .beside(calls.side(Module::Pure).of(PURE))
            .beside(calls.side(Module::Compiled).of(COMPILED))
    })
}

/// Calls of a method of `RSCodec(32)`.
#[derive(Clone, Copy)]
struct Calls {
    method: Method,
    message_len: usize,
    errors_a_word: usize,
    count: usize,
}

impl Calls {
    fn side(self, module: Module) -> Side {
        Side::new(move || {
            let (mut codec, (input, expected)) =
                (RsCodec::start(module)?, self.input_and_output()?);
            Ok(move || {
                let (output, time) = codec.call(self.method, PARITY_LEN, &input, self.count)?;
                ensure!(output == expected, "the bytes are wrong");
                Ok(Sample::per(time, self.count))
            })
        })
    }

    fn input_and_output(self) -> Result<(Vec<u8>, Vec<u8>)> {
        let mut rng = fixed_random();
        let (mut message, mut sent, mut received) = (Vec::new(), Vec::new(), Vec::new());
        while message.len() < self.message_len {
            let data_len = DATA_LEN.min(self.message_len - message.len());
            // The defaults of `RSCodec` are the numbers of the QR code.
            let code = Code::<u8>::cyclic(Cyclic::QR, data_len, PARITY_LEN)?;
            let case = Transmission::random(&mut rng, &code, self.errors_a_word, 0)?;
            message.extend(&case.sent[..data_len]);
            sent.extend(case.sent);
            received.extend(case.received);
        }
        Ok(match self.method {
            Method::Encode => (message, sent),
            Method::Decode => (received, message),
        })
    }
}
