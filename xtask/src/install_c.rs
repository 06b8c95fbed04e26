//! Installs the C libraries, their header and a pkg-config file.

use std::ffi::{OsStr, OsString};
use std::path::{self, Path};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use xtask::{cargo, root, run, target_dir};

const STATIC_LIBRARY: &str = "libfec.a";
const USAGE: &str = "usage: cargo xtask install-c PREFIX [--like debian|karn]";

/// Which libfec the library stands in for. `docs/c.md` says how they differ.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Like {
    Debian,
    Karn,
}

pub fn install(arguments: &[OsString]) -> Result<()> {
    let (prefix, like) = parse(arguments)?;
    let prefix = path::absolute(prefix)?;
    let (lib, include) = (prefix.join("lib"), prefix.join("include"));
    let pkgconfig = lib.join("pkgconfig");
    let escaped_prefix = escape(&prefix)?;
    // Before the build, so that a prefix that cannot be written fails at once.
    for directory in [&include, &pkgconfig] {
        (fs::create_dir_all(directory))
            .with_context(|| format!("cannot create {}", directory.display()))?;
    }

    let system_libraries = build(like)?;
    let shared_library = format!("libfec{}", env::consts::DLL_SUFFIX);
    for name in [&shared_library, STATIC_LIBRARY] {
        put(&lib.join(name), &read(&target_dir().join("release").join(name))?)?;
    }
    put(&include.join("fec.h"), header(like)?.as_bytes())?;
    put(&pkgconfig.join("libfec.pc"), pkg_config(&escaped_prefix, &system_libraries).as_bytes())
}

fn parse(arguments: &[OsString]) -> Result<(&OsStr, Like)> {
    let (mut prefix, mut name, mut arguments) = (None, None, arguments.iter());
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy();
        let (slot, value) = if text == "--like" {
            (&mut name, arguments.next().context(USAGE)?.as_os_str())
        } else if let Some(value) = argument.to_str().and_then(|a| a.strip_prefix("--like=")) {
            (&mut name, value.as_ref())
        } else {
            ensure!(!text.is_empty() && !text.starts_with('-'), USAGE);
            (&mut prefix, argument.as_os_str())
        };
        ensure!(slot.replace(value).is_none(), USAGE);
    }
    let like = match name.map(OsStr::to_string_lossy).as_deref() {
        None | Some("debian") => Like::Debian,
        Some("karn") => Like::Karn,
        Some(other) => bail!("--like takes `debian` or `karn`, not `{other}`"),
    };
    Ok((prefix.context(USAGE)?, like))
}

/// Builds the libraries, and returns the linker flags that the static one needs.
fn build(like: Like) -> Result<String> {
    // The compiler writes this file only when it runs, so it lives and dies with what was built.
    let flags = target_dir().join("release/libfec.native-static-libs");
    let mut print = OsString::from("native-static-libs=");
    print.push(&flags);
    let mut command = cargo("rustc");
    command.args(["--release", "--package", "rs-fec", "--lib", "--target-dir"]).arg(target_dir());
    command.args(["--", "--print"]).arg(print);
    if like == Like::Karn {
        command.args(["--cfg", "fec_like_karn"]);
    }
    run(&mut command)?;
    Ok(String::from_utf8(read(&flags)?)?.trim().into())
}

fn header(like: Like) -> Result<String> {
    let header = String::from_utf8(read(&root().join("crates/rs-fec/include/fec.h"))?)?;
    Ok(match like {
        Like::Debian => header,
        Like::Karn => header.replace("#define FEC_LIKE_KARN 0", "#define FEC_LIKE_KARN 1"),
    })
}

/// The run path keeps the loader from taking the system's `libfec.so` instead.
fn pkg_config(prefix: &str, system_libraries: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "prefix={prefix}\n\
         libdir=${{prefix}}/lib\n\
         includedir=${{prefix}}/include\n\
         \n\
         Name: libfec\n\
         Description: The Reed-Solomon calls of libfec, from rs-codec\n\
         Version: {version}\n\
         Cflags: -I${{includedir}}\n\
         Libs: -L${{libdir}} -Wl,-rpath,${{libdir}} -lfec\n\
         Libs.private: {system_libraries}\n"
    )
}

/// A path as pkg-config reads it.
fn escape(path: &Path) -> Result<String> {
    let text = path.to_str().filter(|text| !text.contains(['\n', '$', ',', ':']));
    let text = text.with_context(|| {
        format!("{path:?} cannot be a run path: it must be UTF-8, with no line break or any of $,:")
    })?;
    let backslash = |c| " \t\\\"'#".contains(c).then_some('\\');
    Ok(text.chars().flat_map(|c| backslash(c).into_iter().chain([c])).collect())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Replaces a file by renaming. Writing into it would crash programs that have the library loaded,
/// and would follow a link to another libfec.
fn put(path: &Path, contents: &[u8]) -> Result<()> {
    let staged = path.with_extension("new");
    (fs::write(&staged, contents).and_then(|()| fs::rename(&staged, path)))
        .inspect_err(|_| drop(fs::remove_file(&staged)))
        .with_context(|| format!("cannot write {}", path.display()))?;
    println!("installed {}", path.display());
    Ok(())
}
