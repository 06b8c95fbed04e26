//! Our C library against libfec, and our Python module against `reedsolo`.

use crate::row::Row;

pub fn rows() -> Vec<Row> {
    let languages = [
        #[cfg(feature = "c")]
        c::rows(),
        #[cfg(feature = "python")]
        python::rows(),
    ];
    languages.into_iter().flatten().collect()
}

#[cfg(feature = "c")]
mod c {
    use rs_harness::peers::libfec::{self, Family, Library, Spec};

    use crate::row::{Row, Target};
    use crate::rows::word_work::{CCSDS, through_c};

    pub fn rows() -> Vec<Row> {
        let general = Spec::new(Family::consecutive(0x11D, 1), 255, 223);
        let mut rows = Vec::new();
        for (calls, spec) in [("rs_8", CCSDS), ("rs_char", general)] {
            let [ours, theirs] =
                [Library::Relinked, Library::Debian].map(|library| through_c::<u8>(library, spec));
            let name = |verb| format!("c/{verb}_{calls}/255-223");
            let target = Target::faster(10.0, 5.0);
            rows.push(Row::new(
                name("decode"),
                ours.decode,
                theirs.decode.of(libfec::PEER),
                target,
            ));
            rows.push(Row::new(
                name("encode"),
                ours.encode,
                theirs.encode.of(libfec::PEER),
                Target::None,
            ));
        }
        rows
    }
}

#[cfg(feature = "python")]
mod python {
    use anyhow::{Result, ensure};
    use rs_codec::{Code, Cyclic};
    use rs_harness::peers::reedsolo::{COMPILED, Method, Module, PURE, RsCodec};
    use rs_harness::random::fixed_random;
    use rs_harness::words::Transmission;

    use crate::row::{Row, Target};
    use crate::side::{Sample, Side};

    const DATA_LEN: usize = 223;
    const PARITY_LEN: usize = 32;

    /// Calls of a method of `RSCodec(32)`.
    #[derive(Clone, Copy)]
    struct Calls {
        method: Method,
        message_len: usize,
        errors_a_word: usize,
        count: usize,
    }

    pub fn rows() -> Vec<Row> {
        let mut rows = Vec::new();
        for (verb, method) in [("encode", Method::Encode), ("decode", Method::Decode)] {
            let long =
                Calls { method, message_len: 1 << 20, errors_a_word: PARITY_LEN / 2, count: 1 };
            let short = Calls { method, message_len: 32, errors_a_word: 0, count: 100 };
            for (size, calls, module, peer, times) in [
                ("1M", long, Module::Pure, PURE, 1000.0),
                ("1M", long, Module::Compiled, COMPILED, 50.0),
                ("32", short, Module::Pure, PURE, 50.0),
            ] {
                let name = format!("python/{verb}/{size}/{}", peer.name);
                let (ours, theirs) = (calls.side(Module::Ours), calls.side(module).of(peer));
                rows.push(Row::new(name, ours, theirs, Target::faster(times, times)));
            }
        }
        rows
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
}
