//! Choosing the back end.

use core::{
    str::FromStr,
    sync::atomic::{AtomicU8, Ordering},
};

use crate::{Backend, Error, backend::ALL, simd::Cpu};

/// The active back end's index in `ALL`, or `UNSET`.
static ACTIVE: AtomicU8 = AtomicU8::new(UNSET);
const UNSET: u8 = u8::MAX;

impl Backend {
    /// The back ends that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Backend> {
        ALL.iter().copied().filter(|backend| backend.is_available())
    }

    /// Whether this CPU can run the back end.
    pub fn is_available(self) -> bool {
        Cpu::new(self).is_ok()
    }

    /// The back end that new fields get.
    ///
    /// It is the one last [selected](Backend::select), or else the one that `GF2M_BACKEND` names,
    /// or else the fastest. A variable that names an unknown or unavailable back end is ignored
    /// here; `Backend::from_env` reports it.
    pub fn active() -> Backend {
        if ACTIVE.load(Ordering::Relaxed) == UNSET {
            // A `select` on another thread takes precedence, so losing this race is fine.
            let initial = Self::initial().index();
            let _ = ACTIVE.compare_exchange(UNSET, initial, Ordering::Relaxed, Ordering::Relaxed);
        }
        ALL[usize::from(ACTIVE.load(Ordering::Relaxed))]
    }

    fn index(self) -> u8 {
        ALL.iter().position(|&backend| backend == self).expect("`ALL` lists every back end") as u8
    }

    fn initial() -> Backend {
        #[cfg(feature = "std")]
        if let Ok(Some(backend)) = Self::from_env() {
            return backend;
        }
        Self::available().last().unwrap_or(Backend::Scalar)
    }

    /// Makes this the back end of every field built from now on, in the whole process.
    ///
    /// # Errors
    ///
    /// [`Error::UnavailableBackend`] if the CPU lacks it.
    pub fn select(self) -> Result<(), Error> {
        Cpu::new(self)?;
        ACTIVE.store(self.index(), Ordering::Relaxed);
        Ok(())
    }

    /// The back end that `GF2M_BACKEND` names, or `None` if it is unset or blank.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownBackend`] or [`Error::UnavailableBackend`].
    #[cfg(feature = "std")]
    pub fn from_env() -> Result<Option<Backend>, Error> {
        let value = std::env::var_os("GF2M_BACKEND").unwrap_or_default();
        let name = value.to_string_lossy();
        if name.trim().is_empty() {
            return Ok(None);
        }
        Ok(Some(Cpu::new(name.parse()?)?.backend()))
    }
}

/// Parses a [name](Backend::name). Case and surrounding space are ignored, and `_` stands for `-`.
impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let wanted = name.trim().replace('_', "-");
        ALL.iter()
            .copied()
            .find(|backend| backend.name().eq_ignore_ascii_case(&wanted))
            .ok_or_else(|| Error::UnknownBackend { name: name.into() })
    }
}
