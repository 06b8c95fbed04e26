//! `ShardCode`. Its parity is compared with another implementation's in `peer`.

mod arguments;
mod recover;
mod repair;
