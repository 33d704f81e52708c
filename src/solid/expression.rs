//! Boolean expressions over operands.

use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use smallvec::SmallVec;

use super::truth::Truth;
use crate::algebra::{Chain, Ring};
use crate::arrangement::{Arrangement, Membership};
use crate::bulk::{Lists, ascending, par};
use crate::model::{Error, Operand};

/// A set of cells, described by the operands that they are inside.
///
/// Build one with `|`, `&`, `-`, `^` and `!` on [`Operand`]s and expressions, or [parse](Self::parse) it.
///
/// ```
/// use cochain::{Arrangement, Expression, Model, Shape, Signed};
///
/// let mut model = Model::<2>::new();
/// let [a, b, c] = [0.0, 1.0, 2.0].map(|x| model.add(Shape::cuboid([x, 0.0], [x + 3.0, 1.0])));
/// let plane = Arrangement::<2, Signed>::new(&model)?;
/// assert_eq!(plane.select((a | b) - c)?.terms().count(), 2);
/// assert_eq!(plane.select(Expression::at_least(2, [a, b, c]))?, plane.select(a & b | b & c)?);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    /// In postfix order, so that no depth of nesting needs recursion.
    pub(super) steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Operand(usize),
    /// Inside so many of some operands, which are distinct and ascending.
    Count(Vec<usize>, Test),
    Combine(Operation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    AtLeast(usize),
    Odd,
}

/// From the loosest to the tightest, as in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Operation {
    Or,
    Xor,
    And,
    Minus,
    /// Every bounded cell, less some.
    Outside,
}

impl Expression {
    /// Inside at least `k` of some operands.
    pub fn at_least(k: usize, operands: impl IntoIterator<Item = Operand>) -> Self {
        Self::counting(operands, |_| Test::AtLeast(k))
    }

    /// Inside any of some operands.
    pub fn union(operands: impl IntoIterator<Item = Operand>) -> Self {
        Self::at_least(1, operands)
    }

    /// Inside all of some operands.
    pub fn intersection(operands: impl IntoIterator<Item = Operand>) -> Self {
        Self::counting(operands, Test::AtLeast)
    }

    /// Inside an odd number of some operands.
    pub fn xor(operands: impl IntoIterator<Item = Operand>) -> Self {
        Self::counting(operands, |_| Test::Odd)
    }

    /// Every bounded cell.
    pub(super) fn everything() -> Self {
        Self::at_least(0, [])
    }

    fn counting(operands: impl IntoIterator<Item = Operand>, test: impl FnOnce(usize) -> Test) -> Self {
        let operands = ascending(operands.into_iter().map(Operand::index));
        let test = test(operands.len());
        Self { steps: vec![Step::Count(operands, test)] }
    }

    /// The operands that it names.
    pub(super) fn operands(&self) -> impl Iterator<Item = usize> {
        self.steps
            .iter()
            .flat_map(|step| match step {
                Step::Operand(operand) => std::slice::from_ref(operand),
                Step::Count(operands, _) => operands,
                Step::Combine(_) => &[],
            })
            .copied()
    }

    /// That it names none but the first so many operands.
    pub(super) fn check(&self, count: usize) -> Result<(), Error> {
        let missing = self.operands().find(|&operand| operand >= count);
        missing.map_or(Ok(()), |operand| Err(Error::NoSuchOperand(Operand(operand))))
    }

    /// Those of so many cells that it describes.
    pub(super) fn select(&self, membership: &Membership, count: usize) -> Vec<usize> {
        par::concat(par::chunks(count, par::GRAIN, |range| {
            let mut masks = vec![0; membership.fills.len()];
            let mut selected = Vec::new();
            let mut cells = Lists::default();
            for first in range.clone().step_by(u64::BITS as usize) {
                let block = first..range.end.min(first + u64::BITS as usize);
                cells.clear();
                for cell in block.clone() {
                    cells.push(membership.windings(cell).map(|(operand, _)| operand.index()));
                }
                for (i, inside) in cells.iter().enumerate() {
                    inside.iter().for_each(|&operand| masks[operand] |= 1 << i);
                }
                let bits = self.bits(&cells, &masks);
                cells.items().iter().for_each(|&operand| masks[operand] = 0);
                selected.extend(block.filter(|cell| bits >> (cell - first) & 1 == 1));
            }
            selected
        }))
    }

    /// A bit for each of up to 64 cells, given the operands of each and the cells of each operand.
    fn bits(&self, cells: &Lists<usize>, masks: &[u64]) -> u64 {
        let count = |operands: &[usize], test: Test| {
            (0..cells.len()).rev().map(|cell| &cells[cell]).fold(0, |bits, inside| {
                let count = inside.iter().filter(|operand| operands.binary_search(operand).is_ok()).count();
                bits << 1 | u64::from(test.is_passed_by(count))
            })
        };
        self.evaluate(|operand| masks[operand], count)
    }

    /// Its value at a place that is outside all but some operands, which ascend.
    pub(super) fn truth(&self, some: &[(usize, Truth)]) -> Truth {
        let operand = |operand: usize| {
            some.binary_search_by_key(&operand, |known| known.0).map_or(Truth::No, |place| some[place].1)
        };
        let count = |operands: &[usize], test: Test| {
            // Mostly all are counted, and then each is at its own place.
            let is_counted = |it: &usize| operands.get(*it) == Some(it) || operands.binary_search(it).is_ok();
            let among = some.iter().filter(|(operand, _)| is_counted(operand));
            let (least, most) = among.fold((0, 0), |(least, most), &(_, truth)| {
                (least + usize::from(truth == Truth::Yes), most + usize::from(truth != Truth::No))
            });
            let is_passed = test.is_passed_by(least);
            let is_certain = least == most || (test != Test::Odd && is_passed == test.is_passed_by(most));
            if is_certain { is_passed.into() } else { Truth::Maybe }
        };
        self.evaluate(operand, count)
    }

    /// In any logic, given the value of each operand and of each count.
    fn evaluate<T>(&self, operand: impl Fn(usize) -> T, count: impl Fn(&[usize], Test) -> T) -> T
    where
        T: Default + BitOr<Output = T> + BitXor<Output = T> + BitAnd<Output = T> + Not<Output = T>,
    {
        let mut stack = SmallVec::<[T; 8]>::new();
        for step in &self.steps {
            let value = match step {
                Step::Operand(index) => operand(*index),
                Step::Count(operands, test) => count(operands, *test),
                Step::Combine(operation) => {
                    let b = stack.pop().unwrap_or_default();
                    let a = stack.pop().unwrap_or_default();
                    match operation {
                        Operation::Or => a | b,
                        Operation::Xor => a ^ b,
                        Operation::And => a & b,
                        Operation::Minus | Operation::Outside => a & !b,
                    }
                }
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}

impl Test {
    fn is_passed_by(self, count: usize) -> bool {
        if let Self::AtLeast(k) = self { count >= k } else { count % 2 == 1 }
    }
}

impl From<Operand> for Expression {
    fn from(operand: Operand) -> Self {
        Self { steps: vec![Step::Operand(operand.index())] }
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Expression) -> Self {
        expression.clone()
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        operators!(Operand, $trait $method $operation);
        operators!(Expression, $trait $method $operation);
        operators!(&Expression, $trait $method $operation);
    )*};
    ($left:ty, $trait:ident $method:ident $operation:ident) => {
        impl<T: Into<Expression>> $trait<T> for $left {
            type Output = Expression;
            fn $method(self, other: T) -> Expression {
                let mut both: Expression = self.into();
                both.steps.extend(other.into().steps.into_iter().chain([Step::Combine(Operation::$operation)]));
                both
            }
        }
    };
}

operators!(BitOr bitor Or, BitXor bitxor Xor, BitAnd bitand And, Sub sub Minus);

macro_rules! complement {
    ($($type:ty),*) => {$(
        /// The bounded cells outside it.
        impl Not for $type {
            type Output = Expression;

            fn not(self) -> Expression {
                Expression::everything() - self
            }
        }
    )*};
}

complement!(Operand, Expression, &Expression);

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The chain of the top cells that an expression, or one operand, selects. Its boundary is the
    /// outward surface of the solid. Nothing is arranged again, and the outer cell is never selected.
    ///
    /// # Errors
    /// If an operand does not exist, or one was given a [`Fill`](crate::Fill) that does not apply to it.
    pub fn select(&self, expression: impl Into<Expression>) -> Result<Chain<R>, Error> {
        let expression = expression.into();
        let membership = self.geometry.membership()?;
        expression.check(membership.fills.len())?;
        Ok(self.chain(
            D,
            expression.select(membership, self.count(D)).into_iter().map(|cell| (cell, R::one())),
        )?)
    }
}
