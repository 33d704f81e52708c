//! Dense vectors, in parallel.

use crate::bulk::{par, power_of_two};

/// So many entries repay a task.
const GRAIN: usize = 4 * par::GRAIN;

pub(super) fn tabulate(n: usize, entry: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
    par::map_by(n, GRAIN, entry)
}

/// Gives each entry the value that `change` makes of its place and its old one.
pub(super) fn update(values: &mut [f64], change: impl Fn(usize, f64) -> f64 + Sync) {
    update_by(GRAIN, values, change);
}

/// The same, so many to a task.
pub(super) fn update_by(grain: usize, values: &mut [f64], change: impl Fn(usize, f64) -> f64 + Sync) {
    par::tasks(values.chunks_mut(grain).collect(), |task, some| {
        some.iter_mut().enumerate().for_each(|(i, value)| *value = change(task * grain + i, *value));
    });
}

/// `a + factor b`.
pub(crate) fn sum(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    tabulate(a.len(), |i| a[i] + factor * b[i])
}

pub(crate) fn scaled(factor: f64, values: &[f64]) -> Vec<f64> {
    tabulate(values.len(), |i| factor * values[i])
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let parts = par::chunks(a.len(), GRAIN, |some| {
        let [(a, a_rest), (b, b_rest)] = [a, b].map(|values| values[some.clone()].as_chunks::<4>());
        let lanes =
            a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
        lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum::<f64>()
    });
    parts.into_iter().sum()
}

/// The greatest magnitude of some numbers, or NaN if any is that.
pub(crate) fn greatest(n: usize, entry: impl Fn(usize) -> f64 + Sync) -> f64 {
    let parts = par::chunks(n, GRAIN, |some| some.map(|i| entry(i).abs().to_bits()).max().unwrap_or(0));
    f64::from_bits(parts.into_iter().max().unwrap_or(0))
}

/// The same, of a vector.
pub(crate) fn largest(values: &[f64]) -> f64 {
    greatest(values.len(), |i| values[i])
}

/// The greatest power of two that is not above a size, or 1 if that is out of range. Dividing by it rounds nothing.
pub(super) fn unit_for(size: f64) -> f64 {
    if size.is_normal() { power_of_two(size) } else { 1.0 }
}
