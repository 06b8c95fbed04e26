//! `ShardCode`. Its parity is compared with another implementation's in `peer`.

mod arguments;
mod formats;
mod joint;
mod limit;
mod memory;
mod recover;
mod repair;
