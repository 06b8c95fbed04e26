//! Computing some shards from others that are trusted: encoding and recovery.

use alloc::{vec, vec::Vec};

use gf2m::raw::{BufferMatrix, Store};
use lch_basis::raw::Subspace;

use super::{
    by_matrix,
    by_transform::{self, Rebuilder, Slotted},
    method::{ShardMethod, Transforms},
    parts::{Part, Split},
    tables::Tables,
};
use crate::Error;

/// All that depends only on which shards are lost and which are wanted.
pub(super) struct Plan {
    /// By position.
    roles: Vec<Role>,
    method: Method,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Source,
    Sink,
    Unused,
}

enum Method {
    /// No shard is wanted.
    Nothing,
    Matrix(BufferMatrix),
    /// [`by_transform::encode`].
    Encoder(Subspace),
    Rebuilder(Rebuilder),
}

/// `missing` in ascending order without repeats, if the parity can cover it.
pub(super) fn lost_positions(tables: &Tables, missing: &[usize]) -> Result<Vec<usize>, Error> {
    let shape = tables.shape();
    Error::check_indices(missing, shape.word_len())?;
    let mut lost = missing.to_vec();
    lost.sort_unstable();
    lost.dedup();
    if lost.len() > shape.parity_len {
        return Err(shape.too_many_errors(lost.len(), 0));
    }
    Ok(lost)
}

impl Plan {
    /// From the data to the parity.
    pub fn encode(tables: &Tables) -> Result<Plan, Error> {
        let (k, r) = (tables.shape().data_len, tables.shape().parity_len);
        match by_transform::encoding_space(tables) {
            Some(space)
                if tables.method(r, Transforms::Encoding(space)) == ShardMethod::Transform =>
            {
                let roles = [vec![Role::Source; k], vec![Role::Sink; r]].concat();
                Ok(Plan { roles, method: Method::Encoder(space) })
            }
            _ => {
                let parity = Vec::from_iter(k..k + r);
                Plan::recover(tables, &parity, &parity)
            }
        }
    }

    /// From what is not `missing` to the missing shards that are `wanted`.
    pub fn recover(tables: &Tables, missing: &[usize], wanted: &[usize]) -> Result<Plan, Error> {
        Error::check_indices(wanted, tables.shape().word_len())?;
        let lost = lost_positions(tables, missing)?;
        let mut roles = vec![Role::Source; tables.shape().word_len()];
        lost.iter().for_each(|&position| roles[position] = Role::Unused);
        let mut sink_count = 0;
        for &position in wanted {
            if roles[position] == Role::Unused {
                (roles[position], sink_count) = (Role::Sink, sink_count + 1);
            }
        }
        if sink_count == 0 {
            return Ok(Plan { roles, method: Method::Nothing });
        }
        let transforms = Transforms::Decoding(by_transform::decoding_space(lost.len()));
        if tables.method(sink_count, transforms) == ShardMethod::Transform {
            let method = Method::Rebuilder(Rebuilder::new(tables, &lost, lost.len())?);
            return Ok(Plan { roles, method });
        }
        let mut generator = by_matrix::generator(tables, &lost)?;
        generator.unknown.retain(|term| {
            let role = &mut roles[term.position];
            // The matrix reads only k shards.
            *role = if *role == Role::Sink { Role::Sink } else { Role::Unused };
            *role == Role::Sink
        });
        let method =
            Method::Matrix(by_matrix::matrix(tables, &generator.unknown, &generator.known));
        Ok(Plan { roles, method })
    }

    /// Adds a stripe's shard to `part`, if the plan reads or writes it.
    #[inline]
    pub fn select<'a>(&self, position: usize, shard: &'a mut [u8], part: &mut Part<'a>) {
        match self.roles[position] {
            Role::Source => part.sources.push(shard),
            Role::Sink => part.sinks.push(shard),
            Role::Unused => {}
        }
    }

    /// Computes the sinks. Sources and sinks are those of the plan, in the order of their
    /// positions.
    #[inline]
    pub fn apply<P: Split>(&self, tables: &Tables, whole: &mut Part<'_>) -> Result<(), Error> {
        if whole.sinks.is_empty() {
            Ok(())
        } else if P::parts(whole.bytes()) == 1 {
            self.apply_to_part(tables, whole)
        } else {
            P::map(core::mem::take(whole).split::<P>(), |mut part| {
                self.apply_to_part(tables, &mut part)
            })
            .into_iter()
            .collect()
        }
    }

    fn apply_to_part(&self, tables: &Tables, part: &mut Part<'_>) -> Result<(), Error> {
        match &self.method {
            Method::Nothing => Ok(()),
            Method::Matrix(matrix) => {
                matrix.apply(&part.sources, &mut part.sinks, Store::Replace);
                Ok(())
            }
            &Method::Encoder(space) => by_transform::encode(tables, space, part),
            Method::Rebuilder(rebuilder) => {
                let (sources, sinks) = (self.positions(Role::Source), self.positions(Role::Sink));
                let (len, space) = (part.len, rebuilder.space);
                rebuilder.apply(tables, &mut Slotted::new(tables, space, part, sources, sinks), len)
            }
        }
    }

    fn positions(&self, wanted: Role) -> impl Iterator<Item = usize> {
        self.roles.iter().enumerate().filter(move |&(_, &role)| role == wanted).map(|(at, _)| at)
    }
}
