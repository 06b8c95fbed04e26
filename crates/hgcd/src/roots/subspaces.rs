//! The subspace polynomials modulo a polynomial, by s_(j+1) = s_j·(s_j + s_j(v_j)).

use alloc::vec::Vec;

use gf2m::raw::{LANES, Line, Working, zeroed};
use lch_basis::{
    Poly, Scratch,
    raw::{Domain, pad},
};
use poly_div::Divisor;

use crate::Error;

/// Consecutive s_j, modulo one polynomial.
pub(super) struct Subspaces {
    /// The first j.
    first: u32,
    /// The lines of each.
    lines: usize,
    remainders: Vec<Line>,
}

impl Subspaces {
    /// Those from s_`first` to s_m. `modulus` has a degree of at least 2.
    #[inline]
    pub fn new(modulus: &Poly, first: u32) -> Result<Subspaces, Error> {
        let (basis, domain, ops) =
            (modulus.basis(), modulus.basis().domain(), modulus.field().ops());
        let lines = modulus.lines().len();
        let mut remainders = zeroed((ops.bits() as usize + 1) * lines);
        ops.set(&mut remainders, 1, domain.norm(0));
        // Within a block, a table of squares wins `ntl/gf32/roots/32` over transforms.
        let divisor = if modulus.len() > LANES { Some(Divisor::new(modulus)?) } else { None };
        let table = if divisor.is_none() { squares(domain, modulus) } else { Vec::new() };
        for j in 0..ops.bits() {
            let (s, next) = remainders[j as usize * lines..][..2 * lines].split_at_mut(lines);
            if let Some(divisor) = &divisor {
                let s = Poly::from_lines(basis, s.to_vec());
                pad(next, divisor.mul_mod(&s, &s)?.lines());
            } else {
                let squared = &mut [Line::ZERO; size_of::<Working>()][..lines];
                ops.add_product(squared, s, s);
                ops.combine(&table, squared, next, modulus.len());
            }
            ops.add_scaled(next, s, domain.norm(j));
        }
        remainders.drain(..first as usize * lines);
        Ok(Subspaces { first, lines, remainders })
    }

    /// s_j.
    #[inline]
    pub fn get(&self, j: u32) -> &[Line] {
        &self.remainders[(j - self.first) as usize * self.lines..][..self.lines]
    }

    /// Those below s_`end` modulo a factor of the modulus, if that makes them shorter.
    #[inline]
    pub fn reduced(&self, factor: &Poly, end: u32) -> Result<Option<Subspaces>, Error> {
        let (first, lines) = (self.first, factor.lines().len());
        if lines == self.lines {
            return Ok(None);
        }
        if factor.len() <= LANES {
            return Subspaces::new(factor, first).map(Some);
        }
        let (divisor, scratch) = (Divisor::new(factor)?, &mut Scratch::new());
        let (mut remainders, mut s) = (zeroed((end - first) as usize * lines), factor.clone());
        for (j, remainder) in (first..end).zip(remainders.chunks_mut(lines)) {
            s.assign(factor.basis(), self.get(j));
            divisor.reduce_in_place(&mut s, scratch)?;
            pad(remainder, s.lines());
        }
        Ok(Some(Subspaces { first, lines, remainders }))
    }
}

/// X̄_i² modulo a polynomial of one block, for each i below its degree. Squaring is additive, so the
/// square of Σ c_i·X̄_i is Σ c_i²·X̄_i².
///
/// X̄_1·X̄_i is Σ p_k·X̄_k over k ≤ i + 1. The square of that equation gives each row from those
/// before it.
#[inline]
fn squares(domain: &Domain, modulus: &Poly) -> Vec<Line> {
    let (ops, planes, degree) = (domain.ops(), domain.ops().planes(), modulus.len() - 1);
    let inverse = ops.inv(ops.get(modulus.lines(), degree));
    let (mut rows, mut room) = (zeroed(degree * planes), zeroed(2 * planes));
    ops.set(&mut rows, 0, 1);
    for i in 0..degree - 1 {
        let (known, row) = rows[..(i + 2) * planes].split_at_mut((i + 1) * planes);
        row.copy_from_slice(&known[i * planes..]);
        for _ in 0..2 {
            pad(&mut room, row);
            domain.fill_multiples(&mut room, planes);
            row.copy_from_slice(&room[planes..]);
            ops.add_scaled(row, modulus.lines(), ops.mul(ops.get(row, degree), inverse));
        }
        room.fill(Line::ZERO);
        ops.set(&mut room, i, 1);
        domain.fill_multiples(&mut room, planes);
        let (term, p) = room.split_at_mut(planes);
        term.copy_from_slice(p);
        ops.multiply(p, term);
        // The lowest term of p is at i with its trailing ones cleared.
        for k in i & (i + 1)..i + 1 {
            ops.add_scaled(row, &known[k * planes..][..planes], ops.get(p, k));
        }
        let top = ops.get(p, i + 1);
        ops.scale(row, if top == 1 { 1 } else { ops.inv(top) });
    }
    rows
}
