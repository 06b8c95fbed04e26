//! Installs the C libraries, their header and a pkg-config file.

use std::ffi::OsString;
use std::path::{self, Path};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use xtask::{cargo, root, run, target_dir};

const STATIC_LIBRARY: &str = "libfec.a";
const USAGE: &str = "usage: cargo xtask install-c PREFIX";

pub fn install(arguments: &[OsString]) -> Result<()> {
    let [prefix] = arguments else { bail!(USAGE) };
    ensure!(!prefix.is_empty() && !prefix.as_encoded_bytes().starts_with(b"-"), USAGE);
    let prefix = path::absolute(prefix)?;
    let (lib, include) = (prefix.join("lib"), prefix.join("include"));
    let pkgconfig = lib.join("pkgconfig");
    let escaped_prefix = escape(&prefix)?;
    // Before the build, so that a prefix that cannot be written fails at once.
    for directory in [&include, &pkgconfig] {
        (fs::create_dir_all(directory))
            .with_context(|| format!("cannot create {}", directory.display()))?;
    }

    let system_libraries = build()?;
    let shared_library = format!("libfec{}", env::consts::DLL_SUFFIX);
    for name in [&shared_library, STATIC_LIBRARY] {
        put(&lib.join(name), &read(&target_dir().join("release").join(name))?)?;
    }
    put(&include.join("fec.h"), &read(&root().join("crates/rs-fec/include/fec.h"))?)?;
    put(&pkgconfig.join("libfec.pc"), pkg_config(&escaped_prefix, &system_libraries).as_bytes())
}

/// Builds the libraries, and returns the linker flags that the static one needs.
fn build() -> Result<String> {
    // The compiler writes this file only when it runs, so it lives and dies with what was built.
    let flags = target_dir().join("release/libfec.native-static-libs");
    let mut print = OsString::from("native-static-libs=");
    print.push(&flags);
    let mut command = cargo("rustc");
    command.args(["--release", "--package", "rs-fec", "--lib", "--target-dir"]).arg(target_dir());
    run(command.args(["--", "--print"]).arg(print))?;
    Ok(String::from_utf8(read(&flags)?)?.trim().into())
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
