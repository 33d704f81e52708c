//! Determinants, over any tier.

use std::array;
use std::borrow::Borrow;

use smallvec::SmallVec;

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
    pub(super) fn has(self, axis: usize) -> bool {
        self.0 >> axis & 1 == 1
    }

    #[inline(always)]
    pub(super) fn below(self, axis: usize) -> Self {
        Self(self.0 & Self::all(axis).0)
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

    #[inline(always)]
    fn count(self) -> usize {
        self.0.count_ones() as usize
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
        [_, _, _, _] if const { D >= 4 } => four_by_four(rows, columns),
        _ if const { D > 4 } => minors(rows, columns).swap_remove(columns.0 as usize),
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

/// By the minors of the first two rows, and of the last two.
#[inline(never)]
fn four_by_four<T: Number, const D: usize>(rows: &[[T; D]], mut columns: Axes) -> T {
    let [a, b, c, d] = [columns.pop(), columns.pop(), columns.pop(), columns.pop()];
    let term = |i, j, k, l| two_by_two(&rows[0], &rows[1], i, j).mul(&two_by_two(&rows[2], &rows[3], k, l));
    let half = term(a, b, c, d).add(&term(a, c, d, b)).add(&term(a, d, b, c));
    half.add(&term(c, d, a, b).add(&term(d, b, a, c)).add(&term(b, c, a, d)))
}

/// [`minor`] of any size, by expansion along the first row. `below` gives the minors of the other rows.
#[inline(always)]
pub(super) fn laplace<T: Number, B: Borrow<T>, const D: usize>(
    rows: &[[T; D]],
    columns: Axes,
    below: impl Fn(Axes) -> B,
) -> T {
    let term = |column: usize| rows[0][column].mul(below(columns.without(Axes::only(column))).borrow());
    let mut rest = columns;
    let first = term(rest.pop());
    rest.enumerate().fold(
        first,
        |sum, (place, column)| if place % 2 == 0 { sum.sub(&term(column)) } else { sum.add(&term(column)) },
    )
}

/// For each set of up to as many of some columns as there are rows, its minor in the last rows. Each is expanded
/// once, which takes `2ᴰ` steps and not `D!`.
#[inline(never)]
fn minors<T: Number, const D: usize>(rows: &[[T; D]], columns: Axes) -> SmallVec<[T; 32]> {
    let mut known = SmallVec::from_elem(T::ZERO, 1 << D);
    for some in (1..1 << D).map(Axes).filter(|&some| some.without(columns) == Axes::NONE) {
        if let Some(first) = rows.len().checked_sub(some.0.count_ones() as usize) {
            known[some.0 as usize] = match &rows[first..] {
                [last] => last[some.0.trailing_zeros() as usize].clone(),
                rows => laplace(rows, some, |below| &known[below.0 as usize]),
            };
        }
    }
    known
}

/// Cramer's rule: the numerators and the denominator of the solution to `D` equations.
///
/// As in [`minors`], with the right-hand sides for one more column.
pub(super) fn cramer<T: Number, const D: usize>(equations: &[([T; D], T); D]) -> ([T; D], T) {
    let all = Axes::all(D + 1);
    let mut known = SmallVec::<[T; 64]>::from_elem(T::ZERO, all.0 as usize);
    for some in (1..all.0).map(Axes) {
        let (normal, offset) = &equations[D - some.count()];
        let entry = |column: usize| normal.get(column).unwrap_or(offset);
        let term = |column: usize| entry(column).mul(&known[some.without(Axes::only(column)).0 as usize]);
        let mut rest = some;
        let first = rest.pop();
        let start = if rest == Axes::NONE { entry(first).clone() } else { term(first) };
        let add = |sum: T, (place, column)| {
            if place % 2 == 0 { sum.sub(&term(column)) } else { sum.add(&term(column)) }
        };
        known[some.0 as usize] = rest.enumerate().fold(start, add);
    }
    let without = |column: usize| known[all.without(Axes::only(column)).0 as usize].clone();
    (vector(|axis| without(axis).negated_if((D - axis).is_multiple_of(2))), without(D))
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
    if const { D == 4 } {
        // The minors of the last two rows serve twice each.
        let below = |i: usize, j: usize| two_by_two(&rows[1], &rows[2], i, j);
        let [xy, xz, xw, yz, yw, zw] =
            [below(0, 1), below(0, 2), below(0, 3), below(1, 2), below(1, 3), below(2, 3)];
        let entry = |[i, j, k]: [usize; 3], [a, b, c]: [&T; 3]| {
            rows[0][i].mul(a).add(&rows[0][k].mul(c)).sub(&rows[0][j].mul(b))
        };
        normal[0] = entry([1, 2, 3], [&zw, &yw, &yz]);
        normal[1] = entry([0, 2, 3], [&zw, &xw, &xz]).neg();
        normal[2] = entry([0, 1, 3], [&yw, &xw, &xy]);
        normal[3] = entry([0, 1, 2], [&yz, &xz, &xy]).neg();
        return normal;
    }
    let shared = const { D > 4 }.then(|| minors(&rows[..D - 1], Axes::all(D)));
    for (axis, entry) in normal.iter_mut().enumerate() {
        let columns = Axes::all(D).without(Axes::only(axis));
        let minor = match &shared {
            Some(shared) if const { D > 4 } => shared[columns.0 as usize].clone(),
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
