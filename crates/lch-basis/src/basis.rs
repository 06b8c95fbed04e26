//! The basis and its transforms.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::{fmt, hash, iter::successors};

use gf2m::{
    Backend, Element, Field, Vector,
    raw::{LinearMap, Span, Working},
};
use once_cell::race::OnceBox;

use crate::{
    Error,
    domain::Domain,
    embedding::embedding,
    monomial::{Converter, Goal},
    units::{Coefficients, Subspace, Values},
};

/// An ordered basis v_0, …, v_(m−1) of a field over GF(2), and the polynomial bases it defines.
///
/// - The *point* ω_i is the sum of the v_j for which bit j of i is set.
/// - The *subspace polynomial* s_j is the product of x − ω_i over all i < 2^j.
/// - The *monic* basis polynomial X_i is the product of the s_j for which bit j of i is set.
///   It has degree i.
/// - The *normalised* one, X̄_i, is the same product of s_j / s_j(v_j).
///
/// Past the field, s_(j+1) is s_j² for j ≥ m, and the same in X and X̄.
///
/// In a Cantor basis s_j(v_j) = 1, so X and X̄ agree and most operations are faster.
/// Building a basis takes O(m²) products, and clones share its tables.
#[derive(Clone)]
pub struct Basis(Arc<Tables>);

struct Tables {
    domain: Domain,
    converter: Converter,
    extension: OnceBox<(Basis, [LinearMap; 2])>,
}

/// Fields of up to this many bits have an [extension](Basis::extension).
const EXTENSIBLE_BITS: u32 = 16;
/// The fewest bits in an extension. Its polynomials' degrees are below 2^this.
const EXTENSION_BITS: u32 = 22;

impl Basis {
    /// The Cantor basis if m is a power of two, and otherwise 1, x, x², ….
    ///
    /// The Cantor basis has v_0 = 1 and v_j² + v_j = v_(j−1), taking the root whose constant term
    /// is 0.
    pub fn standard(field: &Field) -> Basis {
        let (ops, bits) = (field.ops(), field.bits());
        let values: Vec<u32> = if bits.is_power_of_two() {
            let solve = ops.quadratic_solver();
            successors(Some(1), |&v| solve(v)).take(bits as usize).collect()
        } else {
            (0..bits).map(|bit| 1 << bit).collect()
        };
        let vectors = values.into_iter().map(|value| ops.to_working.apply(value));
        Basis::from_vectors(field, vectors.collect())
    }

    fn from_vectors(field: &Field, vectors: Vec<Working>) -> Basis {
        let (domain, converter) = (Domain::new(field, vectors), Converter::default());
        Basis(Arc::new(Tables { domain, converter, extension: OnceBox::new() }))
    }

    /// [`Basis::standard`] of a field on a back end. Those of the first 32 pairs are built once and
    /// kept, which makes a code cheap to build.
    #[doc(hidden)]
    pub fn shared(polynomial: u64, backend: Backend) -> Result<Basis, gf2m::Error> {
        static KEPT: [OnceBox<Basis>; 32] = [const { OnceBox::new() }; 32];
        let build = || {
            let mut field = Field::new(polynomial)?;
            if field.backend() != backend {
                field = field.with_backend(backend)?;
            }
            Ok(Basis::standard(&field))
        };
        for slot in &KEPT {
            let basis = slot.get_or_try_init(|| build().map(Box::new))?;
            if basis.field().polynomial() == polynomial && basis.field().backend() == backend {
                return Ok(basis.clone());
            }
        }
        build()
    }

    /// [`Basis::shared`], for a field that exists.
    #[doc(hidden)]
    pub fn shared_standard(field: &Field) -> Basis {
        Basis::shared(field.polynomial(), field.backend()).expect("the field exists")
    }

    /// The basis with these vectors, v_0 first.
    ///
    /// # Errors
    ///
    /// [`Error::VectorCount`] or [`Error::DependentVector`].
    pub fn new(vectors: &Vector) -> Result<Basis, Error> {
        let (field, count) = (vectors.field(), vectors.len());
        if count != field.bits() as usize {
            return Err(Error::VectorCount { count, bits: field.bits() });
        }
        let vectors: Vec<u32> = (0..count).map(|j| field.ops().get(vectors.lines(), j)).collect();
        let mut span = Span::default();
        match vectors.iter().position(|&v| !span.push(v.into())) {
            Some(index) => Err(Error::DependentVector { index }),
            None => Ok(Basis::from_vectors(field, vectors)),
        }
    }

    /// The field.
    pub fn field(&self) -> &Field {
        self.domain().field()
    }

    /// Whether v_0 = 1 and v_j² + v_j = v_(j−1) throughout.
    pub fn is_cantor(&self) -> bool {
        self.domain().is_cantor()
    }

    /// The point ω_`index`.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if `index` has more than m bits.
    pub fn point(&self, index: u32) -> Result<Element<'_>, Error> {
        self.field().element(index)?;
        Ok(self.field().element_from_working(self.domain().point(index)))
    }

    /// The i for which `point` is ω_i.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if `point` is of another field.
    pub fn index(&self, point: Element<'_>) -> Result<u32, Error> {
        Ok(self.domain().index(self.field().working_form(point)?))
    }

    /// The subspace polynomial s_`dimension` at `x`, in constant time.
    ///
    /// # Errors
    ///
    /// [`Error::Dimension`] above m, or [`Error::Field`] if `x` is of another field.
    pub fn subspace_value(&self, dimension: u32, x: Element<'_>) -> Result<Element<'_>, Error> {
        let bits = self.field().bits();
        if dimension > bits {
            return Err(Error::Dimension { dimension, bits });
        }
        let normalized = self.domain().twiddle(dimension, self.index(x)?);
        Ok(self.field().element_from_working(
            self.domain().ops().mul(normalized, self.domain().norm(dimension)),
        ))
    }

    /// Algorithm 1: replaces n coefficients in X̄ with the polynomial's values at `shift` + ω_i
    /// for i < n, in (n lg n)/2 products and no allocation.
    ///
    /// # Errors
    ///
    /// [`Error::TransformLength`] unless n is a power of two up to 2^m, or [`Error::Field`] for an
    /// argument of another field.
    pub fn fft(&self, data: &mut Vector, shift: Element<'_>) -> Result<(), Error> {
        self.field().check_same(data.field())?;
        let coset = self.transform_space(data.len())?.shifted(self.index(shift)?);
        self.domain().fft(Coefficients::of_mut(data.lines_mut()), coset);
        Ok(())
    }

    /// Algorithm 2: the inverse of [`Basis::fft`], at the same cost.
    ///
    /// # Errors
    ///
    /// As for [`Basis::fft`].
    pub fn ifft(&self, data: &mut Vector, shift: Element<'_>) -> Result<(), Error> {
        self.field().check_same(data.field())?;
        let coset = self.transform_space(data.len())?.shifted(self.index(shift)?);
        self.domain().ifft(Values::of_mut(data.lines_mut()), coset);
        Ok(())
    }

    pub(crate) fn transform_space(&self, len: usize) -> Result<Subspace, Error> {
        let bits = self.field().bits();
        if !len.is_power_of_two() || len.ilog2() > bits {
            return Err(Error::TransformLength { len, bits });
        }
        Ok(Subspace::holding(len))
    }

    /// Replaces coefficients of powers of x with those in X, or the reverse.
    pub(crate) fn rewrite(&self, coefficients: &mut Vector, goal: Goal) {
        self.0.converter.rewrite(self.domain(), coefficients, goal);
    }

    /// A polynomial's degree must be below this.
    pub(crate) fn degree_limit(&self) -> u64 {
        match self.field().bits() {
            ..=EXTENSIBLE_BITS => 1 << EXTENSION_BITS,
            _ => self.field().size(),
        }
    }

    /// Refuses a degree that no polynomial can have.
    #[doc(hidden)]
    pub fn check_degree(&self, degree: u64) -> Result<(), Error> {
        let (limit, bits) = (self.degree_limit(), self.field().bits());
        if degree >= limit {
            return Err(Error::DegreeTooHigh { degree, bits, limit });
        }
        Ok(())
    }

    /// The standard basis of a larger field that contains this one, and its [`embedding`]. The first
    /// call builds them. The field must have at most 16 bits.
    pub(crate) fn extension(&self) -> &(Basis, [LinearMap; 2]) {
        self.0.extension.get_or_init(|| {
            let (small, bits) = (self.field(), self.field().bits());
            // GF(2^32) is the fastest of the large fields, where it will do.
            let large_bits =
                if bits.is_power_of_two() { 32 } else { EXTENSION_BITS.next_multiple_of(bits) };
            let large =
                Field::with_bits(large_bits).and_then(|field| field.with_backend(small.backend()));
            let large = large.expect("it has at most 32 bits, and the back end is in use");
            Box::new((Basis::shared_standard(&large), embedding(small, &large)))
        })
    }

    /// Refuses an operand of another basis.
    #[doc(hidden)]
    pub fn check_same(&self, other: &Basis) -> Result<(), Error> {
        self.field().check_same(other.field())?;
        if self != other {
            return Err(Error::BasisMismatch);
        }
        Ok(())
    }

    /// The operations on packed working forms.
    #[doc(hidden)]
    #[inline]
    pub fn domain(&self) -> &Domain {
        &self.0.domain
    }
}

impl PartialEq for Basis {
    fn eq(&self, other: &Basis) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.field() == other.field()
                && self.domain().vectors() == other.domain().vectors())
    }
}

impl Eq for Basis {}

impl hash::Hash for Basis {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        (self.field(), self.domain().vectors()).hash(state);
    }
}

impl fmt::Debug for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let vectors: Vec<_> =
            self.domain().vectors().iter().map(|&v| self.field().element_from_working(v)).collect();
        f.debug_struct("Basis").field("field", self.field()).field("vectors", &vectors).finish()
    }
}
