//! The class `Cyclic`.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::error::exception;
use crate::recipe::Recipe;

const PRESETS: [(&str, rs_codec::Cyclic); 8] = [
    ("QR", rs_codec::Cyclic::QR),
    ("DVB", rs_codec::Cyclic::DVB),
    ("DATA_MATRIX", rs_codec::Cyclic::DATA_MATRIX),
    ("CCSDS", rs_codec::Cyclic::CCSDS),
    ("CCSDS_DUAL", rs_codec::Cyclic::CCSDS_DUAL),
    ("CCSDS_239", rs_codec::Cyclic::CCSDS_239),
    ("CCSDS_239_DUAL", rs_codec::Cyclic::CCSDS_239_DUAL),
    ("ETHERNET", rs_codec::Cyclic::ETHERNET),
];

/// The field and roots of a classical code, for `Code.cyclic`, which checks them.
///
/// Bit i of `polynomial` is the coefficient of x^i, and its degree is the symbol size. The roots
/// are x^((first_root + j) * root_step) for j < r, as in libfec.
///
/// The presets are QR, DVB, DATA_MATRIX, ETHERNET, CCSDS (223 + 32) and CCSDS_239 (239 + 16).
/// CCSDS_DUAL and CCSDS_239_DUAL have their symbols in the dual basis, as on the air.
#[pyclass(frozen, module = "rs_codec")]
pub struct Cyclic {
    pub parameters: rs_codec::Cyclic,
    recipe: Recipe,
    repr: String,
}

impl Cyclic {
    pub fn add_presets(py: Python<'_>) -> PyResult<()> {
        let (class, getattr) =
            (py.get_type::<Cyclic>(), py.import("builtins")?.getattr("getattr")?);
        for (name, parameters) in PRESETS {
            let recipe = Recipe::new(&getattr, (&class, name))?;
            class.setattr(name, Cyclic { parameters, recipe, repr: format!("Cyclic.{name}") })?;
        }
        Ok(())
    }
}

#[pymethods]
impl Cyclic {
    #[new]
    #[pyo3(signature = (polynomial, first_root, root_step = 1))]
    fn new(py: Python<'_>, polynomial: u64, first_root: u32, root_step: u32) -> PyResult<Cyclic> {
        Ok(Cyclic {
            parameters: rs_codec::Cyclic::new(polynomial, first_root, root_step),
            recipe: Recipe::new(&py.get_type::<Cyclic>(), (polynomial, first_root, root_step))?,
            repr: format!("Cyclic({polynomial:#x}, {first_root}, {root_step})"),
        })
    }

    /// The roots generator^(first_root + j). The polynomial need only be irreducible.
    #[classmethod]
    fn with_generator(
        class: &Bound<'_, PyType>,
        polynomial: u64,
        generator: u32,
        first_root: u32,
    ) -> PyResult<Cyclic> {
        let arguments = (polynomial, generator, first_root);
        Ok(Cyclic {
            parameters: rs_codec::Cyclic::with_generator(polynomial, generator, first_root),
            recipe: Recipe::new(&class.getattr("with_generator")?, arguments)?,
            repr: format!("Cyclic.with_generator({polynomial:#x}, {generator}, {first_root})"),
        })
    }

    /// Aztec codes with symbols of 4, 6, 8, 10 or 12 bits.
    #[classmethod]
    fn aztec(class: &Bound<'_, PyType>, bits: u32) -> PyResult<Cyclic> {
        Ok(Cyclic {
            parameters: rs_codec::Cyclic::aztec(bits).map_err(exception)?,
            recipe: Recipe::new(&class.getattr("aztec")?, (bits,))?,
            repr: format!("Cyclic.aztec({bits})"),
        })
    }

    fn __reduce__(&self) -> &Recipe {
        &self.recipe
    }

    fn __repr__(&self) -> &str {
        &self.repr
    }
}
