//! Files.
//!
//! 256 MiB at 10%, with one thread asked of each tool; `par2` uses some of a second core all the same.
//! `repair-run` has 8% of the file overwritten. `repair-scattered` has 1% of all bytes changed, in the
//! file and in what protects it. `verify-small-files` has 10,000 files of 10 KiB, beside one thread
//! that reads them from the page cache and takes their BLAKE3.

use rs_harness::peers::par2;

use super::file_work::{Damage, Tool};
use crate::row::Row;
use crate::side::Side;

pub fn rows() -> Vec<Row> {
    let row = |name, side: fn(Tool) -> Side| {
        Row::new(name, side(Tool::RSFEC)).beside(side(Tool::PAR2).of(par2::PEER))
    };
    let rows = [
        row("rsfec/protect", Tool::protecting),
        row("rsfec/repair-run", |tool| tool.repairing(Damage::Run)),
        row("rsfec/repair-scattered", |tool| tool.repairing(Damage::Scattered)),
        Row::new("rsfec/verify-small-files", small::verifying()).beside(small::hashing()),
    ];
    rows.map(Row::on_all_cores).into()
}

/// 10,000 files of 10 KiB, a hundred to a folder.
mod small {
    use std::fs;
    use std::path::{Path, PathBuf};

    use anyhow::{Result, ensure};
    use rand::Rng;
    use rs_harness::products;
    use rs_harness::random::fixed_random;
    use tempfile::TempDir;

    use crate::rows::file_work::Folder;
    use crate::side::{Side, timed};

    const FILES: usize = 10_000;
    const FILE_LEN: usize = 10 << 10;

    pub fn verifying() -> Side {
        Side::new(|| {
            let folder = Folder::new(products::rsfec()?)?;
            let (last, _) = write(folder.path())?.remove(FILES - 1);
            folder.succeed(&["protect", "--recursive", "."])?;
            let verify = ["verify", "--recursive", "."];

            // The command that is timed must notice one changed byte.
            let modified = fs::metadata(&last)?.modified()?;
            let flip = || -> Result<()> {
                let mut bytes = fs::read(&last)?;
                bytes[FILE_LEN / 2] ^= 1;
                fs::write(&last, bytes)?;
                Ok(fs::File::open(&last)?.set_modified(modified)?)
            };
            flip()?;
            ensure!(folder.call(&verify)?.0.status.code() == Some(1), "damage goes unseen");
            flip()?;
            Ok(move || folder.succeed(&verify))
        })
    }

    /// Reads each file and takes its BLAKE3, on one thread.
    pub fn hashing() -> Side {
        let side = Side::new(|| {
            let folder = TempDir::new()?;
            let files = write(folder.path())?;
            Ok(move || {
                let _kept = &folder;
                let is_intact = |(path, hash): &(PathBuf, blake3::Hash)| {
                    fs::read(path).is_ok_and(|bytes| blake3::hash(&bytes) == *hash)
                };
                let (intact, time) = timed(|| files.iter().all(is_intact));
                ensure!(intact, "a file has changed");
                Ok(time)
            })
        });
        side.called("reading and hashing")
    }

    fn write(root: &Path) -> Result<Vec<(PathBuf, blake3::Hash)>> {
        let (mut rng, mut bytes) = (fixed_random(), [0; FILE_LEN]);
        let file = |i: usize| {
            let folder = root.join((i / 100).to_string());
            fs::create_dir_all(&folder)?;
            let path = folder.join(i.to_string());
            rng.fill_bytes(&mut bytes);
            fs::write(&path, bytes)?;
            Ok((path, blake3::hash(&bytes)))
        };
        (0..FILES).map(file).collect()
    }
}
