//! The memory for work on words.

use core::fmt;

use crate::{
    Error,
    definition::Shape,
    engine::{Buffers, Erasures},
    index_set::IndexSet,
    lanes::GroupBuffers,
    short::WordBuffers,
    thread_cache::{Kind, ThreadCached},
};

/// Scratch memory for the `_with` methods of [`Code`](crate::Code).
///
/// Any workspace serves any code, and grows when it must. One from
/// [`Code::try_workspace`](crate::Code::try_workspace) never needs to, for that code.
#[derive(Default)]
pub struct Workspace {
    /// The positions that are erased in the words of the present call.
    pub(crate) erased: IndexSet<u32>,
    /// Whether `erasures` has been built from `erased`. The first word that needs it builds it.
    pub(crate) erasures_prepared: bool,
    pub(crate) erasures: Erasures,
    pub(crate) buffers: Buffers,
    pub(crate) word: WordBuffers,
    pub(crate) group: GroupBuffers,
}

impl Workspace {
    /// Takes the erasures of the words to come, which have only the last `len` positions of a code.
    /// `positions` count from the first of those, and may repeat.
    #[inline]
    pub(crate) fn erase(
        &mut self,
        shape: Shape,
        len: usize,
        positions: &[usize],
    ) -> Result<(), Error> {
        self.erase_none();
        if positions.is_empty() { Ok(()) } else { self.erase_some(shape, len, positions) }
    }

    #[inline]
    pub(crate) fn erase_none(&mut self) {
        self.erased.clear();
        self.erasures_prepared = false;
    }

    fn erase_some(&mut self, shape: Shape, len: usize, positions: &[usize]) -> Result<(), Error> {
        let n = shape.word_len();
        Error::check_indices(positions, len)?;
        self.erased.reserve(n, shape.parity_len)?;
        let count = self.erased.mark(n, positions.iter().map(|position| n - len + position));
        if count > shape.parity_len {
            return Err(shape.too_many_errors(count, 0));
        }
        self.erased.list_masks(n);
        Ok(())
    }

    pub(crate) fn is_erased(&self, position: usize) -> bool {
        self.erased.members().binary_search(&(position as u32)).is_ok()
    }
}

impl ThreadCached for Workspace {
    const KIND: Kind = Kind::Words;

    #[cfg(feature = "std")]
    #[inline]
    fn bytes(&self) -> usize {
        let Workspace { erased, erasures_prepared: _, erasures, buffers, word, group } = self;
        erased.bytes() + erasures.bytes() + buffers.bytes() + word.bytes() + group.bytes()
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}
