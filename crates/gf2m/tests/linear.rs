//! Slices, sums and matrices, against single elements.

use std::fmt::Debug;

use gf2m::{Backend, Error, Field, Matrix, Multiplier, Value, Vector};
use rand::{RngExt, SeedableRng, rngs::StdRng};

fn fields() -> impl Iterator<Item = Field> {
    let fields = [2, 5, 8, 10, 16, 20, 32].map(|bits| Field::with_bits(bits).unwrap());
    let fields = fields.into_iter().chain(Field::new(0x11B));
    fields.flat_map(|field| Backend::available().map(move |b| field.with_backend(b).unwrap()))
}

fn values(field: &Field, len: usize, rng: &mut StdRng) -> Vec<u32> {
    (0..len).map(|_| rng.random_range(0..field.size()) as u32).collect()
}

fn vector(field: &Field, len: usize, rng: &mut StdRng) -> Vector {
    Vector::from_values(field, &values(field, len, rng)).unwrap()
}

fn product(field: &Field, a: u32, b: u32) -> u32 {
    (field.element(a).unwrap() * field.element(b).unwrap()).value()
}

fn image(matrix: &Matrix, x: &Vector) -> Vector {
    Vector::from_elements(x.field(), matrix.rows().iter().map(|row| row.dot(x).unwrap())).unwrap()
}

fn check_slices<V: Value + TryFrom<u32, Error: Debug> + Debug + Eq>(
    field: &Field,
    rng: &mut StdRng,
) {
    let narrow = |values: &[u32]| Vec::from_iter(values.iter().map(|&v| V::try_from(v).unwrap()));
    if field.bits() as usize > 8 * size_of::<V>() {
        let (multiplier, one) = (Multiplier::new(field, 1).unwrap(), &mut narrow(&[1]));
        let error = Vector::from_slice(field, one).unwrap().to_vec::<V>().unwrap_err();
        assert!(matches!(error, Error::NarrowType { .. }));
        assert_eq!(multiplier.scale(one), Err(error.clone()));
        return assert_eq!(multiplier.add_to(one, &narrow(&[1])), Err(error));
    }
    for len in (0..200).chain([1400, 2049, 4100]) {
        let constant = if len % 50 < 2 { len as u32 % 2 } else { values(field, 1, rng)[0] };
        let multiplier = Multiplier::new(field, constant).unwrap();
        // The target lies at any alignment, between values that must stay.
        let (start, source) = (rng.random_range(0..64), values(field, len, rng));
        let mut expected = values(field, len + 128, rng);
        let (mut target, mut scaled) = (narrow(&expected), narrow(&source));
        multiplier.add_to(&mut target[start..][..len], &scaled).unwrap();
        let products = Vec::from_iter(source.iter().map(|&value| product(field, constant, value)));
        expected[start..].iter_mut().zip(&products).for_each(|(sum, term)| *sum ^= term);
        assert_eq!(target, narrow(&expected), "{field:?}");

        let packed = Vector::from_slice(field, &scaled).unwrap();
        assert_eq!((packed.to_values(), packed.to_vec::<V>().unwrap()), (source, scaled.clone()));
        multiplier.scale(&mut scaled).unwrap();
        assert_eq!(scaled, narrow(&products), "{field:?}");
    }
}

#[test]
fn slices_of_each_type_follow_single_products() {
    let rng = &mut StdRng::seed_from_u64(1);
    for field in fields() {
        check_slices::<u8>(&field, rng);
        check_slices::<u16>(&field, rng);
        check_slices::<u32>(&field, rng);
    }
}

#[test]
fn bad_slices_are_refused_with_nothing_changed() {
    let field = Field::with_bits(4).unwrap();
    let out_of_range = |result| matches!(result, Err(Error::ValueOutOfRange { value: 16, .. }));
    assert!(out_of_range(Multiplier::new(&field, 16).map(drop)));
    let (multiplier, mut good, mut bad) = (Multiplier::new(&field, 2).unwrap(), [1_u8, 2], [1, 16]);
    assert!(out_of_range(multiplier.add_to(&mut good, &bad)));
    assert!(out_of_range(multiplier.add_to(&mut bad, &good)));
    assert!(out_of_range(multiplier.scale(&mut bad)));
    assert!(out_of_range(Vector::from_slice(&field, &bad).map(drop)));
    assert!(matches!(multiplier.add_to(&mut good, &[1]), Err(Error::LengthMismatch { .. })));
    let copied = Vector::zeros(&field, 3).copy_to_slice(&mut good);
    assert!(matches!(copied, Err(Error::LengthMismatch { .. })));
    assert_eq!((good, bad), ([1, 2], [1, 16]));
}

#[test]
fn sums_and_dot_products_follow_single_elements() {
    let rng = &mut StdRng::seed_from_u64(2);
    for field in fields() {
        for len in [0, 1, 64, 65, 5000] {
            let (a, b) = (vector(&field, len, rng), vector(&field, len, rng));
            assert_eq!(a.sum().value(), a.to_values().iter().fold(0, |sum, value| sum ^ value));
            assert_eq!(field.sum(a.iter()), Ok(a.sum()));
            assert_eq!(a.dot(&b), field.sum(a.iter().zip(b.iter()).map(|(a, b)| a * b)));
            assert!(matches!(a.dot(&vector(&field, 2, rng)), Err(Error::LengthMismatch { .. })));
        }
        let other = Field::with_bits(3).unwrap();
        assert!(matches!(field.sum([other.one()]), Err(Error::FieldMismatch { .. })));
    }
}

/// Random combinations of `rank` rows that are independent, since each starts later.
fn matrix_of_rank(field: &Field, [rows, columns, rank]: [usize; 3], rng: &mut StdRng) -> Matrix {
    let mut rows = vec![Vector::zeros(field, columns); rows];
    for (index, row) in rows[..rank].iter_mut().enumerate() {
        let start = index + (columns - rank) * index / rank;
        let parts = [vec![0; start], vec![1], values(field, columns - start - 1, rng)];
        *row = Vector::from_values(field, &parts.concat()).unwrap();
    }
    for _ in 0..10 * rows.len() {
        let pair = [(); 2].map(|()| rng.random_range(0..rows.len()));
        if let Ok([row, other]) = rows.get_disjoint_mut(pair) {
            row.add_scaled(other, vector(field, 1, rng).sum()).unwrap();
            std::mem::swap(row, other);
        }
    }
    Matrix::from_rows(rows).unwrap()
}

#[test]
fn elimination_finds_ranks_inverses_and_solutions() {
    let rng = &mut StdRng::seed_from_u64(3);
    let shapes = [[1, 1, 0], [1, 1, 1], [5, 5, 5], [5, 5, 4], [9, 4, 4], [4, 9, 3], [70, 70, 70]];
    for (field, shape) in fields().flat_map(|field| shapes.map(|shape| (field.clone(), shape))) {
        let ([rows, columns, rank], matrix) = (shape, matrix_of_rank(&field, shape, rng));
        assert_eq!(matrix.rank(), rank, "{field:?} {shape:?}");
        let x = vector(&field, columns, rng);
        let y = image(&matrix, &x);
        match matrix.solve(&y) {
            Err(Error::Singular { rank: found, .. }) => assert!(found == rank && rank < columns),
            solution => assert_eq!((solution, rank), (Ok(x.clone()), columns)),
        }
        match matrix.inverse() {
            Err(Error::WrongShape { .. }) => assert_ne!(rows, columns),
            Err(Error::Singular { .. }) => assert!(rank < columns),
            inverse => assert_eq!(image(&inverse.unwrap(), &y), x),
        }
    }
}

#[test]
fn a_matrix_applies_to_each_column_of_bytes() {
    let rng = &mut StdRng::seed_from_u64(4);
    for field in fields().filter(|field| field.bits() <= 16) {
        let size = field.bits().div_ceil(8) as usize;
        let bytes = |row: &Vector| {
            Vec::from_iter(row.iter().flat_map(|e| e.value().to_le_bytes().into_iter().take(size)))
        };
        for (rows, columns) in [(1, 1), (3, 5), (9, 25)] {
            let entries = values(&field, rows * columns, rng);
            let matrix = Matrix::from_values(&field, rows, columns, &entries).unwrap();
            for len in [0, 1, 63, 64, 700, 5001] {
                let inputs = Vec::from_iter((0..columns).map(|_| vector(&field, len, rng)));
                let mut outputs = vec![vec![0xA5; size * len]; rows];
                matrix.apply(&Vec::from_iter(inputs.iter().map(bytes)), &mut outputs).unwrap();
                for (output, row) in outputs.iter().zip(entries.chunks(columns)) {
                    let mut sum = Vector::zeros(&field, len);
                    for (input, &entry) in inputs.iter().zip(row) {
                        sum.add_scaled(input, field.element(entry).unwrap()).unwrap();
                    }
                    assert!(*output == bytes(&sum), "{field:?} {rows}×{columns} on {len}");
                }
            }
        }
    }
}

#[test]
fn bad_matrices_and_operands_are_refused() {
    let field = Field::with_bits(10).unwrap();
    let build = |rows, columns, values: &[u32]| Matrix::from_values(&field, rows, columns, values);
    assert_eq!(build(usize::MAX, 0, &[]), Err(Error::EmptyMatrix));
    assert!(matches!(build(usize::MAX, 2, &[1, 2]), Err(Error::WrongShape { .. })));
    assert!(matches!(build(1, 1, &[1024]), Err(Error::ValueOutOfRange { .. })));
    let ragged = Matrix::from_rows(vec![Vector::zeros(&field, 1), Vector::zeros(&field, 2)]);
    assert!(matches!(ragged, Err(Error::LengthMismatch { .. })));

    let twice = build(2, 1, &[1, 1]).unwrap();
    let solve = |image| twice.solve(&Vector::from_values(&field, image).unwrap());
    assert_eq!(solve(&[1, 2]), Err(Error::Inconsistent));
    assert!(matches!(solve(&[1]), Err(Error::LengthMismatch { .. })));

    let mut outputs = [[7; 2]; 2];
    let mut apply = |inputs: &[&[u8]], count| twice.apply(inputs, &mut outputs[..count]);
    assert_eq!(apply(&[], 2).unwrap_err().to_string(), "expected 1 inputs, but got 0");
    assert!(matches!(apply(&[&[0, 0]], 1), Err(Error::WrongShape { .. })));
    assert!(matches!(apply(&[&[0]], 2), Err(Error::WrongShape { .. })));
    assert!(matches!(apply(&[&[0; 4]], 2), Err(Error::WrongShape { .. })));
    assert!(matches!(apply(&[&[0, 4]], 2), Err(Error::ValueOutOfRange { value: 1024, .. })));
    let wide = Matrix::from_values(&Field::with_bits(17).unwrap(), 2, 1, &[1, 1]).unwrap();
    assert!(matches!(wide.apply(&[[0; 2]], &mut outputs), Err(Error::NarrowType { .. })));
    assert_eq!(outputs, [[7; 2]; 2]);
}
