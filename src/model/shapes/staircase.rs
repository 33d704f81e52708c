//! The product of two simplices, as simplices.

/// One for each way to walk from the first corners of both to the last, a step in one at a time: its corners, and
/// whether their order is against the product. If the corners of all simplices ascend, then neighbours conform.
pub(crate) fn staircases(a: &[usize], b: &[usize]) -> Vec<(Vec<[usize; 2]>, bool)> {
    let steps = a.len() + b.len() - 2;
    let walk = |ways: usize| {
        let mut at = [0, 0];
        let mut corners = vec![[a[0], b[0]]];
        let mut swaps = 0;
        for way in (0..steps).map(|step| ways >> step & 1) {
            swaps += if way == 0 { at[1] } else { 0 };
            at[way] += 1;
            corners.push([a[at[0]], b[at[1]]]);
        }
        (corners, swaps % 2 == 1)
    };
    (0..1usize << steps).filter(|ways| ways.count_ones() as usize == b.len() - 1).map(walk).collect()
}
