//! All the faces of many simplices of one dimension, quickly and in little memory.
//!
//! Each wall of a simplex starts at its first corner or at its second. So the walls are sorted vertex by vertex.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use super::error::AlgebraError;
use super::uses::Use;
use crate::bulk::{Lists, par};

/// The walls that start at so many vertices are one task's.
const VERTICES: usize = 512;

/// The walls of the cells of each dimension from 1 up. The simplices keep their numbers and, but for edges, the orientation
/// that the order of their corners gives. The lower cells are in lexicographic order.
///
/// The first must have at least two corners. If there is none, `dimension` is theirs.
pub(crate) fn simplicial_levels(
    vertices: usize,
    mut simplices: Lists<u32>,
    dimension: usize,
) -> Result<Vec<Lists<Use>>, AlgebraError> {
    let size = simplices.iter().next().map_or(dimension + 1, <[u32]>::len);
    let fault = |cell: usize, reason| Err(AlgebraError::BadCell { degree: size - 1, cell, reason });
    let is_odd = |own: &[u32]| {
        (0..own.len()).fold(false, |is, i| own[..i].iter().fold(is, |is, other| is ^ (*other > own[i])))
    };
    let mut are_turned =
        par::map(simplices.len(), |cell| simplices[cell].len() == size && is_odd(&simplices[cell]));
    simplices.update(|_, corners| corners.sort_unstable());
    match simplices.iter().enumerate().find(|(_, own)| own.len() != size || !own.is_sorted_by(|a, b| a < b)) {
        Some((cell, own)) if own.len() == size => return fault(cell, "repeats a vertex"),
        Some((cell, _)) => return fault(cell, "has not as many vertices as the first"),
        None => {}
    }

    let (mut levels, mut cells) = (Vec::new(), simplices.into_parts().1);
    for own in (2..=size).rev() {
        if own > 2 || size == 2 {
            let repeated = AtomicUsize::new(usize::MAX);
            let (numbers, walls) = walls_of(vertices, &cells, own, &repeated);
            if let cell @ ..usize::MAX = repeated.into_inner() {
                return fault(cell, "repeats another");
            } else if own > 2 {
                // Leaving out the last corner first lists the walls in order.
                let mut level = Lists::of_length(
                    own,
                    Vec::from_iter(numbers.into_iter().map(|wall| Use::positive(wall as usize))),
                );
                level.update(|cell, walls| {
                    let is_turned = are_turned.get(cell) == Some(&true);
                    (0..own).for_each(|k| walls[k] = walls[k].negated_if(is_turned ^ ((own - k) % 2 == 0)));
                });
                levels.insert(0, level);
                (cells, are_turned) = (walls, Vec::new());
                continue;
            }
        }
        levels.insert(
            0,
            Lists::of_length(2, par::map(cells.len(), |i| Use::new(cells[i] as usize, i % 2 == 0))),
        );
    }
    Ok(levels)
}

/// For simplices with so many corners each, ascending: the number of each wall of each, and the corners of the distinct walls.
/// `repeated` is lowered to the first simplex that repeats another.
fn walls_of(vertices: usize, cells: &[u32], size: usize, repeated: &AtomicUsize) -> (Vec<u32>, Vec<u32>) {
    // A *slot* is `size * cell + k`, for wall `k`.
    let starting = Lists::group(vertices, cells.len() / size, |cell, pairs| {
        pairs.extend([0, 1].map(|end| (cells[size * cell + end], (2 * cell + end) as u32)));
    });
    let corner =
        |slot: usize, first: usize, i: usize| cells[first + i + usize::from(i + (slot - first) >= size - 1)];
    let corners =
        |slot: u32| (0..size - 1).map(move |i| corner(slot as usize, slot as usize / size * size, i));
    let numbers = Vec::from_iter(par::filled(cells.len(), 0).into_iter().map(AtomicU32::new));
    let parts = par::chunks(vertices, VERTICES, |some| {
        // Each has its second and third corners; and the one that it leaves out, with its slot.
        let (mut own, mut walls) = (Vec::<[u64; 2]>::new(), Vec::new());
        let mut count = 0;
        for vertex in some {
            own.clear();
            for &entry in &starting[vertex] {
                let first = size * (entry as usize / 2);
                for k in if entry % 2 == 0 { 0..size - 1 } else { size - 1..size } {
                    let key = (1..(size - 1).min(3))
                        .fold(0, |key, i| key << 32 | u64::from(corner(first + k, first, i)));
                    own.push([key, u64::from(cells[first + size - 1 - k]) << 32 | (first + k) as u64]);
                }
            }
            match size {
                ..=4 => own.sort_unstable_by_key(|&[key, rest]| u128::from(key) << 64 | u128::from(rest)),
                _ => own.sort_by(|a, b| corners(a[1] as u32).cmp(corners(b[1] as u32)).then(a[1].cmp(&b[1]))),
            }
            for same in own
                .chunk_by(|a, b| a[0] == b[0] && (size <= 4 || corners(a[1] as u32).eq(corners(b[1] as u32))))
            {
                same.iter().for_each(|it| numbers[it[1] as u32 as usize].store(count, Relaxed));
                for [_, later] in same.array_windows().filter(|[a, b]| a[1] >> 32 == b[1] >> 32) {
                    repeated.fetch_min(later[1] as u32 as usize / size, Relaxed);
                }
                walls.extend(corners(same[0][1] as u32));
                count += 1;
            }
        }
        walls
    });
    drop(starting);
    let firsts = par::offsets(parts.iter().map(|walls| walls.len() / (size - 1)));
    let mut numbers = Lists::of_length(size, Vec::from_iter(numbers.into_iter().map(AtomicU32::into_inner)));
    numbers.update(|cell, own| {
        let first =
            |k: usize| firsts[cells[size * cell + usize::from(k == size - 1)] as usize / VERTICES] as u32;
        own.iter_mut().enumerate().for_each(|(k, number)| *number += first(k));
    });
    (numbers.into_parts().1, par::concat(parts))
}
