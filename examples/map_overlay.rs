//! Districts and roads in one complex: a district is a 2-chain, a road is a 1-chain, and areas and
//! lengths are cochains evaluated on them.

use cochain::{Arrangement, Model, Options, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let read = |name: &str| {
        io::read(format!("{}/examples/{name}.geojson", env!("CARGO_MANIFEST_DIR")))?.into_shape()
    };
    let mut model = Model::<2>::new();
    let districts = model.add(read("districts")?);
    let roads = model.add(read("roads")?);
    let map = Arrangement::<2, f64>::with_options(&model, &Options::new().keep_dangling(true))?;
    let area = map.measure(2);
    let length = map.measure(1);

    let mut lengths = Vec::new();
    for (i, road) in map.features(roads)?.iter().enumerate() {
        lengths.push(length.on(&map.footprint(roads, i)?)?);
        println!("{} is {} long", road.name().unwrap_or_default(), lengths[i]);
    }
    assert_eq!(lengths, [13.0, 3.0]);

    let mut areas = Vec::new();
    for (i, district) in map.features(districts)?.iter().enumerate() {
        let region = map.region(districts, i)?;
        let border = map.boundary_of(&region)?.map(|sign| sign.abs());
        areas.push(area.on(&region)?);
        println!(
            "{} has an area of {} and a border of {}",
            district.name().unwrap_or_default(),
            areas[i],
            length.on(&border)?
        );
    }
    assert_eq!(areas, [46.0, 32.0]);

    // With its orientation, a road tells how much it climbs: Stokes' theorem in one dimension.
    let climb = map.grad(&map.sample(|p| 10.0 * p.y))?.on(&map.trace(roads, 0)?)?;
    println!("High Road climbs {climb}");
    assert_eq!(climb, 40.0);
    Ok(())
}
