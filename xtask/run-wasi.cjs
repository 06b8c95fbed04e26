// Runs a program for wasm32-wasip1: node run-wasi.cjs PROGRAM [ARGS]...
"use strict";

// Node 20 can crash if memory grows during a fast call into WASI.
require("node:v8").setFlagsFromString("--no-turbo-fast-api-calls");
// It also warns on every start that WASI is experimental.
process.removeAllListeners("warning");

const { readFileSync } = require("node:fs");
const { dirname } = require("node:path");
const { WASI } = require("node:wasi");

const args = process.argv.slice(2);
// Some tests read the docs.
const checkout = dirname(__dirname);
const preopens = { [checkout]: checkout };
const wasi = new WASI({ version: "preview1", args, env: process.env, preopens, returnOnExit: true });
const program = new WebAssembly.Module(readFileSync(args[0]));
const imports = { wasi_snapshot_preview1: wasi.wasiImport };
process.exitCode = wasi.start(new WebAssembly.Instance(program, imports));
