//! Joining cells across the walls between them, from the facets down.

use crate::algebra::{Use, cancel, fans, wall_count};
use crate::bulk::{Lists, Marks, Subset, UnionFind, par};

/// Cells keep their numbers. One of those that were merged takes all their walls, and keeps its
/// orientation. The others are left with no walls, and nothing uses them.
#[derive(Default)]
pub(crate) struct Coarsened {
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(crate) levels: Vec<Lists<Use>>,
    /// `wholes[p - 1]` has, for each `p`-cell, the one that stands for it, oriented as it is.
    pub(crate) wholes: Vec<Vec<Use>>,
}

/// For each wall, the only two live cells that use it, if they are to be joined.
pub(crate) type Joints = Vec<Option<[Use; 2]>>;

type Choose<'a> = dyn Fn(usize, &[bool], &Lists<Use>, Joints) -> Joints + 'a;

/// Merges the live cells of the last of `levels`, and then their walls, and so on. A lower cell is live if a live one
/// uses it, or if it `stays`, given its dimension and its number.
///
/// `choose` is given a dimension, which cells of it are live, the fan round each wall, and all the joints that there could
/// be. It takes out those that are not wanted.
pub(crate) fn merge_down(
    levels: &[Lists<Use>],
    vertices: usize,
    (mut is_live, stays): (Vec<bool>, &(dyn Fn(usize, usize) -> bool + Sync)),
    choose: &Choose<'_>,
) -> Coarsened {
    let mut merged = Coarsened::default();
    for p in (1..=levels.len()).rev() {
        let cells = &levels[p - 1];
        let fans = fans(cells, wall_count(&levels[..p], vertices));
        let pair = |wall: usize| {
            let mut live = fans[wall].iter().copied().filter(|cell| is_live[cell.cell()]);
            Some([live.next()?, live.next()?]).filter(|_| live.next().is_none())
        };
        let mut joints = choose(p, &is_live, &fans, par::map(fans.len(), pair));
        let (mut level, mut wholes) = loop {
            if let Some(merged) = merge(cells, &is_live, &fans, &mut joints) {
                break merged;
            }
        };
        if p == 1 {
            point_upwards(&mut level, &mut wholes);
        }
        is_live = par::map(fans.len(), |wall| {
            stays(p - 1, wall)
                || (joints[wall].is_none() && fans[wall].iter().any(|cell| is_live[cell.cell()]))
        });
        if let Some(above) = merged.levels.first_mut() {
            drop_merged_walls(above, &level);
        }
        merged.levels.insert(0, level);
        merged.wholes.insert(0, wholes);
    }
    merged
}

/// Of walls that were merged, only the one that stands for them all is left in a boundary.
pub(super) fn drop_merged_walls(cells: &mut Lists<Use>, walls: &Lists<Use>) {
    *cells = Lists::build(cells.len(), |cell, kept| {
        kept.extend(cells[cell].iter().filter(|wall| !walls[wall.cell()].is_empty()))
    });
}

/// The live cells, merged across the walls that `joints` lists.
///
/// Where that would leave a cell with no boundary, with no orientation, or with the same boundary
/// as another, as round a sliver between two nearly equal faces, it withdraws those joints instead.
fn merge(
    cells: &Lists<Use>,
    is_live: &[bool],
    fans: &Lists<Use>,
    joints: &mut [Option<[Use; 2]>],
) -> Option<(Lists<Use>, Vec<Use>)> {
    if joints.iter().all(Option::is_none) && !is_live.contains(&false) {
        return Some((cells.copy(), par::map(cells.len(), Use::positive)));
    }
    // Over oriented cells, so that each joint is used once with each sign.
    let classes = UnionFind::new(2 * cells.len());
    let has_joint = Marks::new(cells.len());
    par::each(joints.len(), |wall| {
        if let Some([a, b]) = joints[wall] {
            classes.union(a, -b);
            classes.union(-a, b);
            [a, b].iter().for_each(|cell| has_joint.mark(cell.cell()));
        }
    });
    let whole = |cell: usize| classes.find(Use::positive(cell));
    let mut merged = Lists::group(cells.len(), cells.len(), |cell, pairs| {
        let whole = whole(cell);
        let walls = if is_live[cell] { &cells[cell] } else { &[] };
        let kept = walls.iter().filter(|wall| joints[wall.cell()].is_none());
        pairs.extend(kept.map(|wall| (whole.cell() as u32, wall.negated_if(whole.is_negative()))));
    });
    merged.update(|_, walls| walls.sort_unstable());

    let boundary = |cell: usize| cancel(&merged[cell]).map(Use::cell);
    let is_faulty = |cell: usize| {
        let Some(wall) = boundary(cell).min_by_key(|&wall| fans[wall].len()) else { return true };
        let mut others =
            fans[wall].iter().map(|other| whole(other.cell()).cell()).filter(|&other| other != cell);
        classes.find(Use::negative(cell)) == Use::positive(cell)
            || merged[cell].windows(2).any(|pair| pair[0] == pair[1])
            || others.any(|other| boundary(other).eq(boundary(cell)))
    };
    let faulty =
        Subset::new(cells.len(), |cell| has_joint.has(cell) && whole(cell).cell() == cell && is_faulty(cell));
    if faulty.len() == 0 {
        return Some((merged, par::map(cells.len(), whole)));
    }
    par::update(joints, |joint| _ = joint.take_if(|[a, _]| faulty.contains(whole(a.cell()).cell())));
    None
}

/// A merged edge is not exactly straight, so it may run against its least part. Then another part stands for it.
fn point_upwards(edges: &mut Lists<Use>, wholes: &mut [Use]) {
    let backwards =
        Subset::new(edges.len(), |edge| edges[edge].first().is_some_and(|end| !end.is_negative()));
    if backwards.len() == 0 {
        return;
    }
    let mut successors = vec![None; backwards.len()];
    for (part, whole) in
        wholes.iter().enumerate().filter(|(_, whole)| whole.is_negative() && backwards.contains(whole.cell()))
    {
        successors[backwards.rank(whole.cell()) as usize].get_or_insert(part);
    }
    let successor =
        |edge: usize| backwards.contains(edge).then(|| successors[backwards.rank(edge) as usize]).flatten();
    *edges = Lists::group(edges.len(), edges.len(), |edge, pairs| {
        let successor = successor(edge);
        pairs.extend(
            edges[edge]
                .iter()
                .map(|end| (successor.unwrap_or(edge) as u32, end.negated_if(successor.is_some()))),
        );
    });
    par::update(wholes, |whole| {
        *whole = successor(whole.cell()).map_or(*whole, |successor| -whole.of(successor))
    });
}
