//! Naming and choosing the instruction set.

use alloc::{string::String, vec::Vec};
use core::{
    fmt,
    str::FromStr,
    sync::atomic::{AtomicU8, Ordering},
};

use crate::{Error, simd::Cpu};

/// An instruction set for the vector kernels. Every back end gives the same results.
///
/// A [`Field`](crate::Field) keeps the back end that was [active](Backend::active) when it was
/// built, unless [`Field::with_backend`](crate::Field::with_backend) gives it another.
///
/// ```
/// use gf2m::Backend;
///
/// assert!(Backend::available().any(|backend| backend == Backend::active()));
/// assert_eq!("avx2-gfni".parse(), Ok(Backend::Avx2Gfni));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// `scalar`: portable 64-bit integer code.
    Scalar,
    /// `neon`: AArch64 Advanced SIMD.
    Neon,
    /// `avx2`: x86-64 with AVX2.
    Avx2,
    /// `avx2-gfni`: x86-64 with AVX2 and GFNI.
    Avx2Gfni,
    /// `avx512-gfni`: x86-64 with AVX-512 (F, BW, VL, VBMI) and GFNI.
    Avx512Gfni,
}

/// Slowest first, in the order of the discriminants.
const ALL: [Backend; 5] =
    [Backend::Scalar, Backend::Neon, Backend::Avx2, Backend::Avx2Gfni, Backend::Avx512Gfni];

/// The active back end's index in `ALL`, or `UNSET`.
static ACTIVE: AtomicU8 = AtomicU8::new(UNSET);
const UNSET: u8 = u8::MAX;

impl Backend {
    /// The back ends that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Backend> {
        ALL.into_iter().filter(|backend| backend.is_available())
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
            let initial = Self::initial() as u8;
            let _ = ACTIVE.compare_exchange(UNSET, initial, Ordering::Relaxed, Ordering::Relaxed);
        }
        ALL[usize::from(ACTIVE.load(Ordering::Relaxed))]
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
        ACTIVE.store(self as u8, Ordering::Relaxed);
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

    /// The name that `GF2M_BACKEND` and [`str::parse`] take.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Scalar => "scalar",
            Backend::Neon => "neon",
            Backend::Avx2 => "avx2",
            Backend::Avx2Gfni => "avx2-gfni",
            Backend::Avx512Gfni => "avx512-gfni",
        }
    }

    pub(crate) fn names() -> String {
        Vec::from(ALL.map(Backend::name)).join(", ")
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Parses a [name](Backend::name). Case and surrounding space are ignored, and `_` stands for `-`.
impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let wanted = name.trim().replace('_', "-");
        ALL.into_iter()
            .find(|backend| backend.name().eq_ignore_ascii_case(&wanted))
            .ok_or_else(|| Error::UnknownBackend { name: name.into() })
    }
}
