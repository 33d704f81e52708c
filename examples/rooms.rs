//! The rooms of a building and which of them adjoin, from walls that do not quite meet.

use cochain::{Arrangement, Location, Model, Options, Shape, Z2};

/// How far each partition stops short of the floor, the ceiling and the walls at its ends, in metres.
const GAP: f64 = 0.0002;

const ROOMS: [(&str, [f64; 3]); 4] = [
    ("hall", [1.0, 3.0, 1.0]),
    ("kitchen", [4.0, 1.0, 1.0]),
    ("study", [4.0, 5.0, 1.0]),
    ("pantry", [9.0, 1.0, 1.0]),
];

fn partition([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Result<Shape<3>, cochain::Error> {
    let top = 3.0 - GAP;
    Shape::new([[x0, y0, GAP], [x1, y1, GAP], [x1, y1, top], [x0, y0, top]], [[0, 1, 2, 3]])
}

fn main() -> Result<(), cochain::Error> {
    let model = Model::from_iter([
        Shape::cuboid([0.0; 3], [10.0, 6.0, 3.0]),
        partition([2.0, GAP], [2.0, 6.0 - GAP])?,
        partition([2.0 + GAP, 4.0], [10.0 - GAP, 4.0])?,
        partition([8.0, GAP], [8.0, 4.0 - GAP])?,
    ]);
    assert_eq!(Arrangement::<3, Z2>::new(&model)?.count(3), 1); // as drawn, it is all one space

    let building = Arrangement::<3, Z2>::with_options(&model, &Options::new().tolerance(0.001))?;
    println!("{} rooms, after sealing {} gaps", building.count(3), building.report().sealed_gaps());
    let mut names = vec![""; building.count(3)];
    for (name, point) in ROOMS {
        if let Location::Cell { degree: 3, index } = building.locate(point)? {
            names[index] = name;
        }
    }

    // Two volumes adjoin if they share a face.
    let mut plan = Vec::new();
    for (room, beside) in building.adjacency(3, 2).outer_iterator().enumerate() {
        let mut beside = Vec::from_iter(beside.indices().iter().map(|&other| names[other as usize]));
        beside.sort_unstable();
        plan.push(format!("{}, {:.0} m³: {}", names[room], building.measures()[room], beside.join(", ")));
    }
    plan.sort();
    println!("{}", plan.join("\n"));
    assert_eq!(
        plan,
        [
            "hall, 36 m³: kitchen, study",
            "kitchen, 72 m³: hall, pantry, study",
            "pantry, 24 m³: kitchen, study",
            "study, 48 m³: hall, kitchen, pantry",
        ]
    );
    Ok(())
}
