//! Label images and volume meshes. `write_with_others.py` tries files that other programs wrote.

use cochain::io::Import;
use cochain::{Fill, Operand, Shape};

use crate::formats::{read, shape};
use crate::support::*;

pub fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn png(size: [u32; 2], data: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = png::Encoder::new(&mut file, size[0], size[1]).write_header().unwrap();
    if data.is_empty() { writer.write_chunk(png::chunk::IDAT, &[0]) } else { writer.write_image_data(data) }
        .unwrap();
    drop(writer);
    file
}

/// Of bytes, with a spacing and no other placement.
fn nifti(counts: [i16; 3], spacing: [f32; 3], data: &[u8]) -> Vec<u8> {
    let mut header = vec![0; 352];
    let mut put = |at: usize, bytes: &[u8]| header[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, &348i32.to_le_bytes());
    put(40, [3, counts[0], counts[1], counts[2]].map(i16::to_le_bytes).as_flattened());
    put(70, &[2]);
    put(80, spacing.map(f32::to_le_bytes).as_flattened());
    put(108, &352f32.to_le_bytes());
    put(344, b"n+1");
    [&header, data].concat()
}

/// The name and the measure of each operand.
fn operands<const D: usize>(shapes: Vec<Shape<D>>) -> Vec<(String, f64)> {
    let space = arrange(shapes.clone());
    let measure = |id: Operand| space.solid(&space.select(id).unwrap()).unwrap().measure();
    assert!(
        (0..space.count(D))
            .flat_map(|cell| space.operands_at(cell).unwrap())
            .all(|(_, winding)| winding == 1)
    );
    shapes
        .iter()
        .zip(space.operands())
        .map(|(shape, id)| (shape.name().unwrap_or_default().to_owned(), measure(id)))
        .collect()
}

fn labels<const D: usize>(import: &Import, file: &[u8]) -> Vec<(String, f64)> {
    operands(import.parse("x.dat", file).unwrap().into_operands::<D>().unwrap())
}

fn named<const N: usize>(pairs: [(&str, f64); N]) -> [(String, f64); N] {
    pairs.map(|(name, measure)| (name.to_owned(), measure))
}

const RING: [u8; 12] = [5, 5, 5, 9, 5, 0, 5, 0, 5, 5, 5, 9];

#[test]
fn each_label_is_an_operand_of_its_own_size() {
    let plain = Import::new();
    for file in [png([4, 3], &RING), npy("|u1", "3, 4", &RING)] {
        assert_eq!(labels::<2>(&plain, &file), named([("x.5", 8.0), ("x.9", 2.0)]));
        let all = Import::new().keep_background(true).spacing(&[0.5, 3.0]);
        assert_eq!(labels::<2>(&all, &file), named([("x.0", 3.0), ("x.5", 12.0), ("x.9", 3.0)]));
    }
    assert_eq!(labels::<3>(&plain, &npy("|u1", "3, 2, 2", &RING)), named([("x.5", 8.0), ("x.9", 2.0)]));
    assert_eq!(
        labels::<3>(&plain, &nifti([2, 2, 3], [0.5, 2.0, 3.0], &RING)),
        named([("x.5", 24.0), ("x.9", 6.0)])
    );
    assert_eq!(
        labels::<4>(&plain, &npy("|i1", "1, 1, 1, 2", &[255, 1])),
        named([("x.-1", 1.0), ("x.1", 1.0)])
    );
}

#[test]
fn an_image_is_arranged_with_other_geometry() {
    let mut shapes = read("x.png", png([4, 3], &RING)).unwrap().into_operands::<2>().unwrap();
    shapes.push(Shape::cuboid([2.5, -1.0], [3.25, 0.5]));
    assert_measures(&arrange(shapes), &[0.125, 0.25, 0.75, 0.875, 1.0, 1.0, 7.75]);
}

/// Two tetrahedra with a face in common, in two physical groups, and a triangle.
const OLD_MESH: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 7 \"upper part\"\n$EndPhysicalNames\n$Nodes\n5
1 0 0 0\n2 3 0 0\n3 0 2 0\n4 0 0 1\n9 0 0 -2\n$EndNodes\n$Elements\n3\n1 2 2 0 1 1 2 3\n2 4 2 7 1 1 2 3 4\n3 4 2 8 1 1 3 2 9\n$EndElements\n";
const NEW_MESH: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 7 \"upper part\"\n$EndPhysicalNames
$Entities\n0 0 0 2\n1 0 0 0 3 2 1 1 7 0\n2 0 0 -2 3 2 0 1 8 0\n$EndEntities\n$Nodes\n1 5 1 9\n3 1 0 5\n1\n2\n3\n4\n9
0 0 0\n3 0 0\n0 2 0\n0 0 1\n0 0 -2\n$EndNodes\n$Elements\n3 3 1 3\n2 1 2 1\n1 1 2 3\n3 1 4 1\n2 1 2 3 4\n3 2 4 1\n3 1 3 2 9\n$EndElements\n$NodeData\nx\n$EndNodeData\n";

#[test]
fn a_gmsh_mesh_has_its_elements_as_cells_and_its_groups_as_features() {
    for text in [
        OLD_MESH.to_owned(),
        NEW_MESH.to_owned(),
        NEW_MESH.replace('\n', "\r\n"),
        OLD_MESH.replace('\n', "\r"),
    ] {
        let input = read("m.msh", text).unwrap();
        assert_eq!(input.warnings(), ["skipped elements of a lower dimension: 1"]);
        let mesh = input.into_shape::<3>().unwrap();
        assert_eq!(arrange([mesh.clone()]).counts(), [5, 9, 7, 2]);
        assert_eq!(operands(mesh.split()), named([("upper part", 1.0), ("physical.8", 2.0)]));
    }
}

#[test]
fn hexahedra_with_warped_faces_fit_together_round_a_void() {
    let node = |i: usize| {
        format!(
            "{} {} {} {}\n",
            i + 1,
            (i % 4) as f64 + 0.1 * (i as f64).sin(),
            i / 4 % 4,
            (i / 16) as f64 + 0.1 * (i as f64).cos()
        )
    };
    let hexahedron = |i: usize| {
        let corners = [0, 1, 5, 4, 16, 17, 21, 20]
            .map(|step| (1 + i % 3 + i / 3 % 3 * 4 + i / 9 * 16 + step).to_string());
        format!("{i} 5 0 {}\n", corners.join(" "))
    };
    let (nodes, elements): (String, String) =
        ((0..64).map(node).collect(), (0..27).filter(|&i| i != 13).map(hexahedron).collect());
    let text = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n64\n{nodes}$EndNodes\n$Elements\n26\n{elements}$EndElements"
    );
    let mesh = shape::<3>("a.msh", text);
    let space = arrange([mesh]);
    let operand = space.operands()[0];
    assert_eq!((space.count(3), space.fill(operand).unwrap()), (27, Fill::NonZero));
    assert_eq!(space.solid(&space.select(operand).unwrap()).unwrap().betti().unwrap(), [1, 0, 1]);
}

#[test]
fn counts_that_the_file_cannot_hold_are_refused() {
    let many = Vec::from_iter((0..70_000u32).flat_map(u32::to_le_bytes));
    for (file, expected) in [
        (png([30_000, 30_000], &[]), "900000000 pixels cannot fit"),
        (png([4, 3], &RING)[..50].to_vec(), "damaged or cut short"),
        (npy("|u1", "1000, 1000, 1000", &RING), "1000000000 pixels cannot fit"),
        (npy("|u1", "99999999999, 99999999999", &RING), "past the limit"),
        (npy("|u1", "12,", &RING), "from 2 to 8 axes"),
        (npy("|O", "3, 4", &RING), "its type is \"|O\""),
        (npy("<f4", "1, 1", &0.5f32.to_le_bytes()), "pixel 0: 0.5 is not a whole number"),
        (npy("<u4", "700, 100", &many), "over 65535 values"),
        (nifti([999, 999, 999], [1.0; 3], &RING), "cannot fit"),
        (
            OLD_MESH.replace("$Nodes\n5", "$Nodes\n5000000000").into(),
            "line 9: the file is cut short: 5000000000 items cannot fit",
        ),
        (OLD_MESH.replace("1 3 2 9", "1 3 2 6").into(), "line 20: element 3: there is no node 6"),
        (OLD_MESH.replace("9 0 0 -2", "4 0 0 -2").into(), "node 4 is given twice"),
        (OLD_MESH.replace("2.2", "3").into(), "version \"3\" is not read"),
        (NEW_MESH.replace("3 2 4 1", "3 2 140 1").into(), "type 140"),
    ] {
        let message = read("a", file).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
    assert!(Import::new().spacing(&[1.0]).parse("a", &png([4, 3], &RING)).is_err());
}
