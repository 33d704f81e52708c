//! Pressing flat the folds of a surface that are thinner than a few steps.
//!
//! Flush parts that were rounded apart leave a maze of crevices between them. As a chain it is one sheet, with a plain boundary.

use super::mesh::{Mesh, Tag};
use super::redraw::cover;
use crate::bulk::{Lists, NONE, ascending, par};
use crate::exact::{VertexId, area_vector};
use crate::spatial::{Bounds, Slab, Tree, Vector, chart, flat_groups, net};

/// A mesh in space without the folds at some of its triangles that lie within a tolerance of a plane, and how thick the
/// thickest was; unless there are none.
pub(super) fn unfold<const D: usize>(
    mesh: &Mesh<D>,
    faults: &[u32],
    tolerance: f64,
) -> Option<(Mesh<D>, f64)> {
    let (triangles, tags) = (mesh.simplices(), Vec::from_iter(mesh.simplex_tags()));
    let edges = |triangle: usize| {
        (0..D).map(move |i| (triangle, i)).map(|(it, i)| [i, (i + 1) % D].map(|j| triangles[it][j]))
    };
    let mut fans = Lists::group(mesh.vertices.len(), triangles.len(), |triangle, pairs| {
        pairs.extend(edges(triangle).map(|[a, b]| (a.min(b) as u32, [a.max(b), triangle])))
    });
    fans.update(|_, fan| fan.sort_unstable());
    let neighbours = |triangle: usize| {
        let (fans, tags) = (&fans, &tags);
        let around = edges(triangle).flat_map(move |[a, b]| {
            let fan = &fans[a.min(b)];
            fan[fan.partition_point(|it| it[0] < a.max(b))..].iter().take_while(move |it| it[0] == a.max(b))
        });
        around
            .map(|it| it[1])
            .filter(move |&other| tags[other].cells == tags[triangle].cells && !tags[other].is_dangling())
    };
    let places =
        |triangle: usize| triangles[triangle].iter().map(|&corner| Vector::from(mesh.vertices[corner]));
    let seeds = ascending(faults.iter().flat_map(|&fault| neighbours(fault as usize)));
    let groups = flat_groups((triangles.len(), seeds), (D - 1, tolerance), &places, neighbours);
    let members = ascending((0..triangles.len()).filter(|&it| groups[it] != NONE).map(|it| (groups[it], it)));
    let groups = Vec::from_iter(members.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1));
    let sheets = par::map_costly(groups.len(), |group| {
        Pressed::new(
            &mesh.vertices,
            (&triangles, &tags),
            Vec::from_iter(groups[group].iter().map(|it| it.1)),
            tolerance,
        )
    });

    let thickest = sheets.iter().flatten().map(|sheet| sheet.thickness).reduce(f64::max)?;
    let gone = ascending(sheets.iter().flatten().flat_map(|sheet| &sheet.old).copied());
    let kept =
        (0..triangles.len()).filter(|it| gone.binary_search(it).is_err()).map(|it| (triangles[it], tags[it]));
    Some((mesh.with_faces(kept.chain(sheets.into_iter().flatten().flat_map(|sheet| sheet.new))), thickest))
}

/// What takes the place of a fold.
struct Pressed<const D: usize> {
    old: Vec<usize>,
    new: Vec<([usize; D], Tag)>,
    thickness: f64,
}

impl<const D: usize> Pressed<D> {
    /// For those of a flat group that face backwards, and those that they may lie over; unless all face one way.
    fn new(
        vertices: &[[f64; D]],
        (triangles, tags): (&[[usize; D]], &[Tag]),
        mut group: Vec<usize>,
        margin: f64,
    ) -> Option<Self> {
        let corners = |triangle: usize| triangles[triangle].map(|corner| vertices[corner]);
        let slab = Slab::through(group.iter().flat_map(|&it| corners(it)).map(Vector::from), D - 1);
        let mut normal = Some(slab.normal()).filter(|_| slab.log_size.is_finite())?;
        let area = |triangle: usize, normal: &Vector<D>| {
            Vector::from(area_vector(
                &corners(triangle).map(|at| ((Vector::from(at) - slab.origin) / margin).into()),
            ))
            .dot(normal)
        };
        normal *= group.iter().map(|&it| area(it, &normal)).sum::<f64>().signum();
        let around = |triangle: usize| Bounds::around(corners(triangle).into_iter()).widened(margin);
        let backwards =
            Vec::from_iter(group.iter().filter(|&&it| area(it, &normal) < 0.0).map(|&it| around(it)));
        let tree = (!backwards.is_empty()).then(|| Tree::of_boxes(&backwards))?;
        group.retain(|&it| tree.within(around(it)).any(|other| backwards[other.index()].meets(&around(it))));

        let edges =
            |&it: &usize| (0..D).map(move |i| [i, (i + 1) % D].map(|j| VertexId::new(triangles[it][j])));
        let outline = net(group.iter().flat_map(edges)).into_iter();
        let outline = Vec::from_iter(outline.flat_map(|([a, b], times)| {
            vec![if times > 0 { [a, b] } else { [b, a] }; times.unsigned_abs() as usize]
        }));
        // A new triangle stands for what the largest at one of its corners did.
        let size = |it: usize| area(it, &normal).max(0.0).to_bits();
        let owners =
            ascending(group.iter().flat_map(|&it| triangles[it].map(|corner| (corner, !size(it), it))));
        let owner = |corner: usize| owners[owners.partition_point(|it| it.0 < corner)];
        let (axes, mut new) = (chart::<D>(&normal.into()), Vec::new());
        let seen = |vertex: VertexId| axes.map(|axis| vertices[vertex.index()][axis]);
        cover(&outline, &ascending(outline.iter().map(|[from, _]| *from)), &seen, &mut |triangle| {
            let owner = triangle.map(|corner| owner(corner.index())).into_iter().max_by_key(|it| it.1);
            new.extend(owner.map(|owner| (std::array::from_fn(|i| triangle[i % 3].index()), tags[owner.2])));
        });
        let heights = owners.iter().map(|it| [normal.dot(&(Vector::from(vertices[it.0]) - slab.origin))]);
        Some(Self { thickness: Bounds::around(heights).sides()[0], old: group, new })
    }
}
