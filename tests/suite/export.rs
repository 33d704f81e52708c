//! Solids and cells out to files, and back in.

use cochain::io::{self, Export};
use cochain::nalgebra::{Isometry3, Vector3};
use cochain::{Expression, Fill, Shape};

use crate::solids::operands;
use crate::support::*;

#[test]
fn each_mesh_format_holds_a_solid_or_its_cells() {
    let folder = tempfile::tempdir().unwrap();
    let shapes = [
        Shape::cuboid([0.0; 3], [3.0; 3]),
        Shape::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]),
        Shape::cuboid([2.5; 3], [3.5; 3]),
    ];
    let (space, ids) = operands(shapes.map(|shape| shape.transformed(&turn())));
    let solid = space.solid(&space.select((ids[0] | ids[2]) - ids[1]).unwrap()).unwrap();
    let nothing = space.solid(&space.select(ids[1] & ids[2]).unwrap()).unwrap();
    for name in ["x.obj", "x.off", "x.stl", "x.ply"] {
        let path = folder.path().join(name);
        let read = |export: Export<'_, 3, _>| {
            export.write(&path).and_then(|()| io::read(&path)?.into_shape::<3>()).unwrap()
        };
        let (again, ids) = operands([read(Export::of_solid(&solid))]);
        assert_measures(&again, &[24.875]);
        assert_eq!(
            (again.fill(ids[0]), again.operands_at(0).unwrap().next()),
            (Ok(Fill::NonZero), Some((ids[0], 1)))
        );
        assert_eq!(read(Export::of_solid(&nothing)).facet_count(), 0);
    }
    for path in ["x.obj", "x.stl"].map(|name| folder.path().join(name)) {
        io::write(&path, &space).unwrap();
        let cells = io::read(&path).unwrap().into_shape::<3>().unwrap().split();
        assert_eq!(cells.len(), space.count(3));
        for (cell, shape) in cells.into_iter().enumerate() {
            assert_eq!(shape.features()[0].name(), Some(&*format!("cell_{cell}")));
            assert_measures(&arrange([shape]), &space.measures()[cell..=cell]);
        }
    }
}

#[test]
fn map_polygons_keep_their_holes_and_carry_the_properties_of_what_covers_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let feature = |name: &str, rings: &str| {
        format!(
            r#"{{"type": "Feature", "properties": {{"name": "{name}"}}, "geometry": {{"type": "Polygon", "coordinates": {rings}}}}}"#
        )
    };
    let features = [
        feature("park", "[[[0,0],[4,0],[4,4],[0,4]], [[2,0],[3,1],[1,1]]]"),
        feature("lake", "[[[3,3],[5,3],[5,5],[3,5]]]"),
    ];
    std::fs::write(
        path("a.geojson"),
        format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.join(",")),
    )
    .unwrap();
    let (plane, ids) = operands([io::read(path("a.geojson")).unwrap().into_shape::<2>().unwrap()]);
    let solid = plane.solid(&plane.select(ids[0]).unwrap()).unwrap();

    Export::of_solid(&solid).write(path("x.wkt")).unwrap();
    assert_eq!(
        std::fs::read_to_string(path("x.wkt")).unwrap().matches('(').count(),
        3,
        "one shell, and one hole that touches it"
    );
    Export::of_solid(&solid).write(path("x.geojson")).unwrap();
    let cells = io::read(path("x.geojson")).unwrap().into_shape::<2>().unwrap();
    assert_eq!(
        cells.features()[1].properties(),
        Some(
            r#"{"area":1.0,"cell":2,"labels":["park","lake"],"name":"park","name_2":"lake","operands":"a"}"#
        )
    );
    let (again, ids) = operands([cells, io::read(path("x.wkt")).unwrap().into_shape::<2>().unwrap()]);
    assert_eq!(again.solid(&again.select(ids[0] & ids[1]).unwrap()).unwrap().measure(), 18.0);
}

#[test]
fn vtu_carries_cochains_under_their_names() {
    let (folder, space) =
        (tempfile::tempdir().unwrap(), arrange([Shape::grid([2, 1, 1]).unwrap()]).over::<f64>());
    let export = Export::new(&space)
        .cochain("a<\"b", &space.sample(|p| p.x))
        .unwrap()
        .vectors("wind", &[Vector3::x(), Vector3::y()])
        .unwrap();
    export.write(folder.path().join("x.vtu")).unwrap();
    let text = std::fs::read_to_string(folder.path().join("x.vtu")).unwrap();
    assert!(text.contains("Name=\"a&#60;&#34;b\"") && text.contains("1.0 0.0 0.0 0.0 1.0 0.0"));
    let export = export.cochain("edges", &space.measure(1)).unwrap();
    assert_eq!(export.write(folder.path().join("x.vtu")).unwrap_err().kind(), io::FileErrorKind::Format);
}

#[test]
fn twenty_booleans_chained_through_files_keep_the_volume() {
    let folder = tempfile::tempdir().unwrap();
    let part = |i: i32| {
        let wave = |rate: f64| (rate * f64::from(i + 1)).sin();
        let place = Isometry3::new(
            Vector3::new(wave(1.3), wave(2.1), wave(3.4)),
            Vector3::new(wave(0.7), wave(1.9), wave(2.6)),
        );
        Shape::cuboid([-0.6, -0.5, -0.4], [0.6, 0.5, 0.4]).transformed(&place)
    };
    let step = |i: i32, so_far: Expression, next| if i % 3 == 2 { so_far - next } else { so_far | next };
    let (whole, ids) = operands((0..=20).map(part));
    let at_once = (1..=20).fold(Expression::from(ids[0]), |so_far, i| step(i, so_far, ids[i as usize]));
    let expected = whole.solid(&whole.select(at_once).unwrap()).unwrap().measure();

    let (mut shape, mut found) = (part(0), 0.0);
    for (i, name) in (1..=20).zip(["x.obj", "x.off", "x.obj", "x.stl", "x.obj", "x.ply"].into_iter().cycle())
    {
        let (space, ids) = operands([shape, part(i)]);
        let solid = space.solid(&space.select(step(i, ids[0].into(), ids[1])).unwrap()).unwrap();
        Export::of_solid(&solid).write(folder.path().join(name)).unwrap();
        (shape, found) = (io::read(folder.path().join(name)).unwrap().into_shape().unwrap(), solid.measure());
    }
    approx::assert_relative_eq!(found, expected, max_relative = 1e-9);
}
