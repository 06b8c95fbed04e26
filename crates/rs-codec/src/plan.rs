//! The one place that chooses a method for a code's words and for its batches.
//!
//! `docs/algorithms.md` has the table of what runs when. Each choice compares estimates of the time
//! to check or encode a word, in nanoseconds on one core of 2026. Only their ratios matter, and
//! `cargo xtask bench sweep/` shows how well they hold. A user who names a [`Solver`](crate::Solver)
//! overrides the choice: single words then go by transforms, and so does decoding in batches.

use gf2m::raw::LANES;

use crate::definition::{Definition, Family, Shape};

/// A way to work on one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordMethod {
    /// Look-ups and single products, for at most 8 bytes of parity and symbols of at most 16 bits.
    Plain,
    /// Products of a matrix with a vector.
    Matrices,
    /// The paper's.
    Transforms,
}

/// How a code is computed with. Every plan gives the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    /// For one word at a time.
    pub words: WordMethod,
    /// Whether `Matrices` leaves encoding to `Plain`, which suits very little data.
    pub encodes_plainly: bool,
    /// Whether transforms on cyclic or chosen points take the whole field, and not just those.
    pub on_whole_field: bool,
    /// The fewest words that form a group, in which each has one of 64 lanes. Above 64, no group is
    /// formed. A group needs from 1 to 255 parity symbols.
    pub least_words: usize,
    /// The same when they are encoded.
    pub least_encoded: usize,
    /// The fewest damaged words of a group that are corrected together, and not singly.
    pub least_damaged: usize,
}

/// The most entries in a matrix, with its padding. That keeps a code's tables within 14 MiB.
const MAX_ENTRIES: u64 = 1 << 20;

impl Plan {
    pub(crate) fn new(definition: &Definition) -> Plan {
        let (shape, times) = (definition.shape, Estimates::new(definition));
        let Shape { bits, parity_len: r, .. } = shape;
        let entries =
            (shape.word_len() as u64).saturating_mul(r.next_multiple_of(LANES).max(LANES) as u64);
        let has_matrices = entries <= MAX_ENTRIES;

        let (whole_field, own_points) = (times.on_slots(shape.field_size()), times.on_own_points());
        let transforms = match definition.family.layout(shape) {
            Some(layout) => times.on_slots(layout.runs(shape).end as u64),
            None => whole_field.min(own_points) + times.scattering(),
        };
        // A program that has only such codes, as most do, then links no transform.
        let is_classical = bits <= 8 && matches!(definition.family, Family::Cyclic(_));
        // Beside the method are its times to encode a word and to check one.
        let (k, n) = (shape.data_len, shape.word_len());
        let (words, singly) = if times.suits_plain() {
            (WordMethod::Plain, [times.plain(k), times.plain(n) + 10.0])
        } else if is_classical
            || (has_matrices && times.matrices(n) + times.wide_constants() <= transforms)
        {
            (WordMethod::Matrices, [k, n].map(|len| times.matrices(len) + 0.5 * len as f32))
        } else {
            (WordMethod::Transforms, [transforms; 2])
        };

        let has_groups = has_matrices && (1..1 << 8).contains(&r);
        let [least_encoded, least_checked] = singly
            .map(|time| if has_groups { (times.group() / time) as usize } else { usize::MAX });
        // Damaged words gain severalfold in a group, the more so with much parity. So a full one is
        // worth a small loss on clean words.
        let is_close = least_checked <= LANES + r.min(24);
        let least_checked = if is_close { least_checked.min(LANES) } else { least_checked };
        // A group smaller than `least_damaged` would check each damaged word twice: together with
        // the others, and then singly.
        let least_damaged = times.least_damaged();
        Plan {
            words,
            encodes_plainly: bits <= 16 && r <= LANES && k <= 4,
            on_whole_field: whole_field <= own_points,
            least_words: least_checked.max(least_damaged),
            least_encoded,
            least_damaged,
        }
    }
}

/// Rough times for one code on one back end.
struct Estimates {
    shape: Shape,
    n: f32,
    /// The elements in a register.
    register: usize,
    /// A register of bytes times a constant.
    byte_product: f32,
    /// A register of elements times a constant.
    product: f32,
    /// Whether m is a power of two. A product then costs three of half the width, and not four.
    is_tower: bool,
}

impl Estimates {
    fn new(definition: &Definition) -> Estimates {
        let (shape, ops) = (definition.shape, definition.ops());
        let (register, planes, is_tower) =
            (ops.cpu().lanes(), ops.planes(), shape.bits.is_power_of_two());
        let byte_product = match ops.cpu().backend() {
            gf2m::Backend::Avx512Gfni | gf2m::Backend::Avx2Gfni => 0.3,
            gf2m::Backend::Scalar => 3.0,
            _ => 0.7,
        };
        let byte_products = if is_tower { 3_usize.pow(planes.ilog2()) } else { planes * planes };
        let (n, product) = (shape.word_len() as f32, byte_product * byte_products as f32);
        Estimates { shape, n, register, byte_product, product, is_tower }
    }

    /// Its search for roots takes n·r/2 single products, which must not outweigh what it saves.
    fn suits_plain(&self) -> bool {
        let Shape { bits, parity_len: r, .. } = self.shape;
        let most_products = if self.is_tower { 32 } else { 256 };
        let fits = bits <= 16 && r <= 8 / bits.div_ceil(8) as usize;
        fits && self.shape.word_len() <= 256 && self.shape.word_len() * r / 2 <= most_products
    }

    fn plain(&self, symbols: usize) -> f32 {
        10.0 + 0.6 * symbols as f32 * self.shape.bits.div_ceil(8) as f32
    }

    /// Each symbol is prepared as a constant, and multiplies r others.
    fn matrices(&self, symbols: usize) -> f32 {
        30.0 + symbols as f32
            * self.product
            * (self.shape.parity_len.div_ceil(self.register) as f32 + 0.5)
    }

    /// In fields of 17 to 31 bits, preparing a word's symbols takes far longer than using them.
    fn wide_constants(&self) -> f32 {
        if (17..32).contains(&self.shape.bits) { 7.5 * self.n * self.product } else { 0.0 }
    }

    /// Most of a transform's time goes to its lowest layers, however many it has.
    fn on_slots(&self, slots: u64) -> f32 {
        let products = if self.is_tower { 14.0 } else { 28.0 };
        let slots = slots.next_multiple_of(self.shape.syndrome_space().points().max(LANES) as u64);
        90.0 + slots as f32 / self.register as f32 * products * self.product
    }

    /// Putting each symbol in its slot.
    fn scattering(&self) -> f32 {
        0.7 * self.n
    }

    /// A product of vectors for each point and each term of a syndrome, until a tree takes over.
    fn on_own_points(&self) -> f32 {
        let terms = self.shape.syndrome_space().points().min(384) as f32;
        let products = if self.is_tower { 7.0 } else { 9.5 };
        self.n.max(LANES as f32) * terms / self.register as f32 * products * self.product
    }

    /// A group costs the same however few of its lanes hold words. The estimate is a quarter high,
    /// so that a batch is not slower than a loop where they are close.
    fn group(&self) -> f32 {
        let Shape { data_len, parity_len, bits } = self.shape;
        // These fields pool their high bits, which about halves the products: see `short/squeezed.rs`.
        let squeezed = if (9..=12).contains(&bits) { 0.5 } else { 1.0 };
        let products = data_len as f32 * parity_len.next_multiple_of(4) as f32 * squeezed;
        let rows = 0.75 * self.n * bits.div_ceil(8) as f32 + 4.0 * parity_len as f32 + 64.0;
        let transposing = rows * (8.0 + 8.0 * self.byte_product);
        1.25 * (products * (LANES / self.register) as f32 * self.product + transposing)
    }

    /// A group's later steps multiply vectors by vectors, which a single word's do not. So it pays
    /// soonest with GFNI, and latest on the portable back end.
    fn least_damaged(&self) -> usize {
        let r = self.shape.parity_len;
        if self.byte_product < 0.5 {
            12 + r / 8
        } else if self.byte_product < 1.0 {
            if self.is_tower { 14 + r / 4 } else { (22 + 3 * r / 4).min(LANES) }
        } else {
            44 + r / 16
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Backend, Code, Cyclic};

    #[test]
    fn full_groups_of_the_usual_codes_are_decoded_together() {
        let ethernet = Cyclic::new(0x409, 0, 1);
        for backend in Backend::available() {
            for (cyclic, k, r) in
                [(Cyclic::QR, 223, 32), (Cyclic::QR, 188, 16), (ethernet, 514, 30)]
            {
                let code = Code::<u16>::cyclic(cyclic, k, r).unwrap();
                let plan = code.with_backend(backend).unwrap().plan();
                assert!(plan.least_words <= 64, "({},{k}) on {backend}: {plan:?}", k + r);
            }
        }
    }
}
