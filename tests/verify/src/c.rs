//! Our C library, as C programs use it.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use rs_harness::peers::libfec::{Family, Libfec, Library, Spec};
use rs_harness::products;
use rs_harness::random::Random;
use rs_harness::words::{Symbol, Transmission};
use tempfile::TempDir;
use xtask::{output, require, root};

const WORDS_A_CODE: usize = 500;

/// One program gives the same words, counts and lists with Debian's libfec and with ours. Another
/// gets Karn's answers from the library that is like his.
pub fn stands_in(rng: &mut Random) -> Result<String> {
    let mut debian = Libfec::start(Library::Debian)?;
    let stepped = Family::General { polynomial: 0x25, first_root: 3, root_step: 7 };
    for library in [Library::Preloaded, Library::Relinked, Library::Static] {
        let libraries = &mut [&mut debian, &mut Libfec::start(library)?];
        for spec in [
            Spec::new(Family::Ccsds, 255, 223),
            Spec::new(Family::Ccsds, 132, 100),
            Spec::new(Family::CcsdsDual, 255, 223),
            Spec::new(Family::CcsdsDual, 33, 1),
            Spec::new(Family::consecutive(0x11D, 0), 204, 188),
            Spec::new(stepped, 25, 14),
        ] {
            compare::<u8>(rng, libraries, spec)
                .with_context(|| format!("{library:?}, {spec:?}"))?;
        }
        for spec in [Spec::new(stepped, 31, 21), Spec::new(Family::consecutive(0x409, 0), 544, 514)]
        {
            compare::<u16>(rng, libraries, spec)
                .with_context(|| format!("{library:?}, {spec:?}"))?;
        }
    }
    like_karn().context("--like karn")?;
    Ok(format!("{WORDS_A_CODE} words of 8 codes, and Karn's answers; preloaded, shared and static"))
}

/// `crates/rs-fec/tests/karn.c`, shared, static and preloaded. It must fail with Debian's libfec.
fn like_karn() -> Result<()> {
    let script = r#"
        export PKG_CONFIG_PATH="$PREFIX/lib/pkgconfig"
        cc -Wall -Wextra -Werror karn.c $(pkg-config --cflags --libs libfec) -o shared
        cc karn.c -I"$PREFIX/include" "$PREFIX/lib/libfec.a" -lpthread -ldl -lm -o static
        cc karn.c -I"$PREFIX/include" -lfec -o old
        ./shared
        ./static
        LD_PRELOAD="$PREFIX/lib/libfec.so" ./old
        ! ./old"#;
    let source = fs::read_to_string(root().join("crates/rs-fec/tests/karn.c"))?;
    run_with_library(&products::c_library_like_karn()?, "karn.c", &source, script).map(drop)
}

fn compare<S: Symbol>(
    rng: &mut Random,
    libraries: &mut [&mut Libfec; 2],
    spec: Spec,
) -> Result<()> {
    let (code, r, [debian, ours]) = (spec.code::<S>()?, spec.parity_len(), libraries);
    let case = |_| {
        let erased = if rng.random() { 0 } else { rng.random_range(0..=r) };
        let errors = rng.random_range(0..=(r - erased) / 2);
        Transmission::random(rng, &code, errors, erased)
    };
    let batch = (0..WORDS_A_CODE).map(case).collect::<Result<Vec<_>>>()?;
    let sent = Vec::from_iter(batch.iter().map(|case| case.sent.clone()));
    ensure!(ours.encode(spec, &sent)?.0 == debian.encode(spec, &sent)?.0, "the parity differs");
    for (ours, theirs) in ours.decode(spec, &batch)?.0.iter().zip(debian.decode(spec, &batch)?.0) {
        ensure!(*ours == theirs, "we give {ours:?}, and libfec {theirs:?}");
    }
    Ok(())
}

/// `crates/rs-fec/tests/calls.c`: shared handles and small stacks, plainly and under valgrind, with
/// the conventions of each libfec.
pub fn threads_and_memory(_: &mut Random) -> Result<String> {
    require("valgrind", "apt-get install valgrind")?;
    let script = r#"
        export PKG_CONFIG_PATH="$PREFIX/lib/pkgconfig"
        cc -Wall -Wextra -Werror -pthread calls.c $(pkg-config --cflags --libs libfec) -o calls
        GF2M_BACKEND=scalar ./calls
        ./calls
        valgrind --quiet --error-exitcode=1 --leak-check=full ./calls"#;
    let source = fs::read_to_string(root().join("crates/rs-fec/tests/calls.c"))?;
    run_with_library(&products::c_library_like_karn()?, "calls.c", &source, script)?;
    let said = run_with_library(&products::c_library()?, "calls.c", &source, script)?;
    Ok(said.lines().last().unwrap_or_default().into())
}

/// The example of `docs/c.md`, built in each of the ways that the page gives.
pub fn documentation(_: &mut Random) -> Result<String> {
    let page = fs::read_to_string(root().join("docs/c.md"))?;
    let last_block = |language: &str| {
        let (_, rest) = page.rsplit_once(&format!("```{language}\n"))?;
        Some(rest.split_once("```")?.0)
    };
    let (source, script) =
        last_block("c").zip(last_block("sh")).context("the page has no example")?;
    let said = run_with_library(&products::c_library()?, "example.c", source, script)?;
    let runs = said.matches("hello world, after 3 corrections").count();
    ensure!(runs == 3, "the example said:\n{said}");
    Ok("shared, static and preloaded".into())
}

/// Runs a shell script beside a C file, with `PREFIX` set to where our library is installed.
fn run_with_library(prefix: &Path, name: &str, source: &str, script: &str) -> Result<String> {
    require("pkg-config", "apt-get install pkg-config")?;
    let directory = TempDir::new()?;
    fs::write(directory.path().join(name), source)?;
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).env("PREFIX", prefix);
    // Cargo sets this, and its directories may hold another build of our library.
    output(shell.env_remove("LD_LIBRARY_PATH").current_dir(&directory))
}
