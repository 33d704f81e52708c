//! Cells for Gmsh to fill with elements: a script, and beside it a mesh that holds their boundaries.
//!
//! Names are in the mesh and not in the script, where a quote could start a command.

use std::collections::BTreeMap;
use std::io::{Error, Result, Write};

use super::legend::Legend;
use super::subject::Subject;
use crate::arrangement::fan;
use crate::bulk::{NONE, ascending};
use crate::solid::{Area, Mesh};

/// Gmsh reads no more bytes of a name.
const MAX_NAME: usize = 127;

/// The group of the cells that have no label. Gmsh saves only what is in some group.
const UNLABELLED: &str = "unlabelled";

/// The two cells beside some faces, and the operands that those came from.
type Between = ([u32; 2], Vec<usize>);

/// The entities of Gmsh, which count from 1.
pub(super) struct GeoEntities<'a, const D: usize> {
    mesh: &'a Mesh<D>,
    legend: Legend,
    /// The faces between each two cells that came from the same operands.
    walls: Vec<(Between, Vec<usize>)>,
}

impl<'a, const D: usize> GeoEntities<'a, D> {
    pub(super) fn new(subject: &Subject<'_, D>, mesh: &'a Mesh<D>) -> Self {
        let mut walls = BTreeMap::<_, Vec<_>>::new();
        for (face, tag) in mesh.tags.iter().enumerate().filter(|(_, tag)| tag.cells != [NONE; 2]) {
            let sources =
                mesh.patches[tag.patch as usize].iter().flat_map(|&facet| subject.sources_of(facet));
            walls
                .entry((tag.cells, ascending(sources.map(|source| source[0] as usize))))
                .or_default()
                .push(face);
        }
        Self { mesh, legend: subject.legend(), walls: walls.into_iter().collect() }
    }

    /// The nodes, the names of the groups, and in space the triangles of each surface.
    pub(super) fn write_mesh(&self, out: &mut impl Write) -> Result<()> {
        let Legend { names, labels, .. } = &self.legend;
        let of_cells = (1..).zip(labels.iter().map(String::as_str).chain([UNLABELLED])).map(|name| (D, name));
        let of_facets = (1..).zip(names.iter().map(String::as_str)).map(|name| (D - 1, name));
        let groups = Vec::from_iter(of_facets.chain(of_cells));
        writeln!(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}", groups.len())?;
        for (dimension, (tag, name)) in groups {
            let name = name.replace('"', "'").replace(char::is_control, " ");
            writeln!(out, "{dimension} {tag} \"{}\"", &name[..name.floor_char_boundary(MAX_NAME)])?;
        }
        writeln!(out, "$EndPhysicalNames")?;
        if D == 2 {
            return Ok(());
        }
        let faces = || {
            (1..).zip(&self.walls).flat_map(|(tag, (_, faces))| faces.iter().map(move |&face| (tag, face)))
        };
        let nodes = ascending(faces().flat_map(|(_, face)| &self.mesh.faces[face]).copied());
        writeln!(out, "$Nodes\n{}", nodes.len())?;
        for node in nodes {
            writeln!(out, "{} {}", node + 1, self.mesh.vertices[node].map(|x| format!("{x:?}")).join(" "))?;
        }
        let triangles =
            || faces().flat_map(|(tag, face)| fan(&self.mesh.faces[face]).map(move |it| (tag, it)));
        writeln!(out, "$EndNodes\n$Elements\n{}", triangles().count())?;
        for (number, (surface, [a, b, c])) in (1..).zip(triangles()) {
            writeln!(out, "{number} 2 2 0 {surface} {} {} {}", a + 1, b + 1, c + 1)?;
        }
        writeln!(out, "$EndElements")
    }

    /// `beside` is the name of the file of the mesh.
    pub(super) fn write_script(&self, out: &mut impl Write, beside: &str) -> Result<()> {
        if beside.contains(|letter: char| letter.is_control() || "\"\\".contains(letter)) {
            return Err(Error::other(
                "Gmsh cannot open a file with a quote, a backslash or a control character in its name",
            ));
        }
        writeln!(out, "Merge \"{beside}\";")?;
        let (cells, facets) =
            if const { D == 2 } { self.write_areas(out)? } else { self.write_volumes(out)? };
        let kinds = ["Curve", "Surface", "Volume"];
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (entity, cell) in (1..).zip(cells) {
            let labels = Some(self.legend.labels_of(cell)).filter(|labels| !labels.is_empty());
            for label in ascending(labels.unwrap_or(&[self.legend.labels.len()]).iter().copied()) {
                groups.entry((kinds[D - 1], label + 1)).or_default().push(entity);
            }
        }
        for (entity, wall) in (1..).zip(facets) {
            self.walls[wall]
                .0
                .1
                .iter()
                .for_each(|it| groups.entry((kinds[D - 2], it + 1)).or_default().push(entity));
        }
        groups
            .into_iter()
            .try_for_each(|((kind, tag), all)| writeln!(out, "Physical {kind}({tag}) = {};", list(all)))
    }

    /// Returns the cell of each volume, and the wall of each surface.
    fn write_volumes(&self, out: &mut impl Write) -> Result<(Vec<usize>, Vec<usize>)> {
        let mut volumes = BTreeMap::<u32, [Vec<i64>; 2]>::new();
        for (surface, (([inner, outer], _), _)) in (1..).zip(&self.walls) {
            for &cell in ascending([inner, outer]).into_iter().filter(|&&cell| cell != NONE) {
                volumes.entry(cell).or_default()[usize::from(inner == outer)].push(surface);
            }
        }
        for (tag, [skin, embedded]) in (1..).zip(volumes.values()) {
            writeln!(
                out,
                "Surface Loop({tag}) = {};\nVolume({tag}) = {{{tag}}};",
                list(skin.iter().copied())
            )?;
            if !embedded.is_empty() {
                writeln!(out, "Surface{} In Volume{{{tag}}};", list(embedded.iter().copied()))?;
            }
        }
        Ok((volumes.into_keys().map(|cell| cell as usize).collect(), (0..self.walls.len()).collect()))
    }

    /// Returns the cell of each surface, and the wall of each curve.
    fn write_areas(&self, out: &mut impl Write) -> Result<(Vec<usize>, Vec<usize>)> {
        let edges = self
            .walls
            .iter()
            .enumerate()
            .flat_map(|(wall, (_, faces))| faces.iter().map(move |&it| (wall, it)));
        let edges =
            Vec::from_iter(edges.map(|(wall, face)| (wall, [0, 1].map(|end| self.mesh.faces[face][end]))));
        for point in ascending(edges.iter().flat_map(|(_, ends)| *ends)) {
            let at = self.mesh.vertices[point];
            writeln!(out, "Point({}) = {{{:?}, {:?}, 0}};", point + 1, at[0], at[1])?;
        }
        let mut lines = BTreeMap::new();
        for (line, &(_, [from, to])) in (1..).zip(&edges) {
            writeln!(out, "Line({line}) = {{{}, {}}};", from + 1, to + 1)?;
            lines.extend([([from, to], line), ([to, from], -line)]);
        }
        let areas = self.mesh.areas();
        let mut loops = 1..;
        for (tag, Area { rings, .. }) in (1..).zip(&areas) {
            let own = Vec::from_iter(loops.by_ref().take(rings.len()));
            for (number, ring) in own.iter().zip(rings) {
                let sides = (0..ring.len()).map(|i| lines[&[ring[i], ring[(i + 1) % ring.len()]]]);
                writeln!(out, "Curve Loop({number}) = {};", list(sides))?;
            }
            writeln!(out, "Plane Surface({tag}) = {};", list(own))?;
        }
        for (line, &(wall, _)) in (1..).zip(&edges) {
            let [inner, outer] = self.walls[wall].0.0;
            if let Some(area) =
                (inner == outer).then(|| areas.iter().position(|it| it.cell == inner as usize)).flatten()
            {
                writeln!(out, "Curve{{{line}}} In Surface{{{}}};", area + 1)?;
            }
        }
        Ok((areas.iter().map(|area| area.cell).collect(), edges.into_iter().map(|(wall, _)| wall).collect()))
    }
}

fn list(tags: impl IntoIterator<Item = i64>) -> String {
    format!("{{{}}}", Vec::from_iter(tags.into_iter().map(|tag| tag.to_string())).join(", "))
}
