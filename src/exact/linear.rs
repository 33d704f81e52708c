//! Determinants, over any tier.

use std::array;

use super::number::Number;

/// A set of coordinate axes, which iterates in ascending order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Axes(u32);

impl Axes {
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(super) fn all(dimension: usize) -> Self {
        Self((1 << dimension) - 1)
    }

    /// The sets of `size` axes, in lexicographic order.
    #[inline(always)]
    pub(super) fn subsets<const D: usize>(size: usize) -> impl Iterator<Item = Self> {
        let reversed = (0..1u32 << D).rev().filter(move |bits| bits.count_ones() as usize == size);
        reversed.map(|bits| Self(bits.reverse_bits() >> (32 - D)))
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn with(self, axis: usize) -> Self {
        Self(self.0 | 1 << axis)
    }

    #[inline(always)]
    pub(super) fn only(axis: usize) -> Self {
        Self(1 << axis)
    }

    #[inline(always)]
    fn pop(&mut self) -> usize {
        let axis = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        axis
    }
}

impl Iterator for Axes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        (self.0 != 0).then(|| self.pop())
    }
}

/// The determinant of `rows` within `columns`, of which there are as many.
#[inline(always)]
pub(super) fn minor<T: Number, const D: usize>(rows: &[[T; D]], mut columns: Axes) -> T {
    match rows {
        [] => T::of(1.0),
        [a] => a[columns.pop()].clone(),
        [a, b] => two_by_two(a, b, columns.pop(), columns.pop()),
        [a, b, c] if const { D >= 3 } => {
            three_by_three([a, b, c], [columns.pop(), columns.pop(), columns.pop()])
        }
        _ if const { D > 4 } => Minors::new(rows).within(columns),
        _ if const { D == 4 } => four_by_four(rows, columns),
        _ => unreachable!("a minor has no more rows than there are axes"),
    }
}

#[inline]
fn two_by_two<T: Number, const D: usize>(a: &[T; D], b: &[T; D], i: usize, j: usize) -> T {
    a[i].mul(&b[j]).sub(&a[j].mul(&b[i]))
}

#[inline]
fn three_by_three<T: Number, const D: usize>([a, b, c]: [&[T; D]; 3], columns: [usize; 3]) -> T {
    let [i, j, k] = if D == 3 { [0, 1, 2] } else { columns };
    let outer = a[i].mul(&two_by_two(b, c, j, k)).add(&a[k].mul(&two_by_two(b, c, i, j)));
    outer.sub(&a[j].mul(&two_by_two(b, c, i, k)))
}

#[inline(never)]
fn four_by_four<T: Number, const D: usize>(rows: &[[T; D]], columns: Axes) -> T {
    laplace(rows, columns, |mut rest| {
        three_by_three([&rows[1], &rows[2], &rows[3]], [rest.pop(), rest.pop(), rest.pop()])
    })
}

/// [`minor`] of any size, by expansion along the first row. `below` gives the minors of the other rows.
pub(super) fn laplace<T: Number, const D: usize>(
    rows: &[[T; D]],
    columns: Axes,
    mut below: impl FnMut(Axes) -> T,
) -> T {
    columns.enumerate().fold(T::of(0.0), |sum, (place, column)| {
        let term = rows[0][column].mul(&below(columns.without(Axes::only(column))));
        sum.add(&term.negated_if(place % 2 == 1))
    })
}

/// The minors of the last few of some rows. Each is expanded once, which takes `2ᴰ` steps and not `D!`.
struct Minors<'a, T, const D: usize> {
    rows: &'a [[T; D]],
    /// For each set of columns.
    known: Vec<Option<T>>,
}

impl<'a, T: Number, const D: usize> Minors<'a, T, D> {
    fn new(rows: &'a [[T; D]]) -> Self {
        Self { rows, known: vec![None; 1 << D] }
    }

    fn within(&mut self, columns: Axes) -> T {
        let rows = &self.rows[self.rows.len() - columns.count()..];
        self.known[columns.0 as usize].clone().unwrap_or_else(|| {
            let minor = match rows.len() {
                ..=3 => minor(rows, columns),
                _ => laplace(rows, columns, |columns| self.within(columns)),
            };
            self.known[columns.0 as usize].insert(minor).clone()
        })
    }
}

/// The determinant of `rows` followed by the unit vectors of `axes`, which make up `D` rows.
#[inline(always)]
pub(super) fn completed<T: Number, const D: usize>(rows: &[[T; D]], axes: Axes) -> T {
    let columns = Axes::all(D).without(axes);
    let swaps: u32 = axes.map(|axis| (columns.0 >> axis).count_ones()).sum();
    minor(rows, columns).negated_if(swaps % 2 == 1)
}

/// The vector `n` for which `n · x` is the determinant of `x` followed by the `D - 1` rows.
#[inline(always)]
pub(super) fn cross<T: Number, const D: usize>(rows: &[[T; D]]) -> [T; D] {
    let mut normal = [T::ZERO; D];
    let mut shared = const { D > 4 }.then(|| Minors::new(&rows[..D - 1]));
    for (axis, entry) in normal.iter_mut().enumerate() {
        let columns = Axes::all(D).without(Axes::only(axis));
        let minor = match &mut shared {
            Some(shared) if const { D > 4 } => shared.within(columns),
            _ => minor(&rows[..D - 1], columns),
        };
        *entry = minor.negated_if(axis % 2 == 1);
    }
    normal
}

#[inline]
pub(super) fn dot<T: Number, const D: usize>(a: &[T; D], b: &[T; D]) -> T {
    let mut sum = a[0].mul(&b[0]);
    for axis in 1..D {
        sum = sum.add(&a[axis].mul(&b[axis]));
    }
    sum
}

/// The vector from `from` to `to`.
#[inline(always)]
pub(super) fn between<T: Number, const D: usize>(from: &[f64; D], to: &[f64; D]) -> [T; D] {
    vector(|axis| T::difference(to[axis], from[axis]))
}

#[inline(always)]
pub(super) fn unit<T: Number, const D: usize>(axis: usize) -> [T; D] {
    array::from_fn(|i| T::of(f64::from(i == axis)))
}

/// [`array::from_fn`], as a plain loop that the optimiser reliably unrolls.
#[inline(always)]
pub(super) fn vector<T: Number, const D: usize>(entry: impl Fn(usize) -> T) -> [T; D] {
    let mut vector = [T::ZERO; D];
    for (axis, slot) in vector.iter_mut().enumerate() {
        *slot = entry(axis);
    }
    vector
}

#[inline(always)]
pub(super) fn zeros<T: Number, const D: usize>() -> [[T; D]; D] {
    [const { [T::ZERO; D] }; D]
}

/// A matrix whose first `count` rows are given, and whose others are zero.
#[inline(always)]
pub(super) fn rows<T: Number, const D: usize>(count: usize, row: impl Fn(usize) -> [T; D]) -> [[T; D]; D] {
    let mut rows = zeros();
    for (i, slot) in rows[..count].iter_mut().enumerate() {
        *slot = row(i);
    }
    rows
}

/// Roughly the normal of a simplex of `D` corners, with its measure for a length.
pub(crate) fn area_vector<const D: usize>(corners: &[[f64; D]; D]) -> [f64; D] {
    let factorial = (1..D).product::<usize>() as f64;
    cross::<f64, D>(&rows(D - 1, |i| between(&corners[0], &corners[i + 1]))).map(|x| x / factorial)
}
