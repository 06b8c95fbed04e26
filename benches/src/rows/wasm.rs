//! WebAssembly.
//!
//! In Node, on the `simd128` back end. Both sides are in one module, which Node compiles with its
//! optimising compiler from the start. Unless the toolchain has the target `wasm32-wasip1`, the module
//! is built by the oldest Rust that we support.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use rs_harness::peers::{Peer, locked_version};
use rs_harness::products;
use xtask::toolchain::{wasi_runner, wasm_cargo};

use crate::row::Row;
use crate::side::Side;

const TAPE: Peer = Peer { name: "tape-reed-solomon", version: || locked_version(TAPE.name) };

pub fn rows() -> Vec<Row> {
    vec![
        Row::new("wasm/backblaze/encode/10+4x16K", in_node("stripe", "simd128"))
            .beside(in_node("stripe", "tape").of(TAPE)),
        Row::new("wasm/decode/65536-32768", in_node("word", "simd128"))
            .beside(in_node("word", "scalar").called("the portable back end")),
    ]
}

/// The arguments are those of `benches/wasm/`.
fn in_node(work: &'static str, backend: &'static str) -> Side {
    Side::new(move || {
        let mut build = wasm_cargo("build")?;
        build.args(["--release", "--manifest-path", "benches/wasm/Cargo.toml"]);
        let mut node = Command::new("node");
        node.arg("--no-liftoff").arg(wasi_runner()).arg(products::executable(build)?);
        node.args([work, backend]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut node = Node(node.spawn()?);
        // The first run has the compiling in it.
        node.run()?;
        Ok(move || node.run())
    })
}

struct Node(Child);

impl Node {
    fn run(&mut self) -> Result<Duration> {
        writeln!(self.0.stdin.as_ref().expect("the input is piped"))?;
        let output = BufReader::new(self.0.stdout.as_mut().expect("the output is piped"));
        let line = output.lines().next().context("Node has stopped")??;
        Ok(Duration::try_from_secs_f64(line.parse()?)?)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // Waiting closes the input, which ends the process.
        let _ = self.0.wait();
    }
}
