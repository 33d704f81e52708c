//! Glues surfaces from squares, and tells apart by their products two spaces that have the same homology.

use cochain::{Arrangement, ChainComplex, Domain, Euclidean, Gluing, Model, QuotientComplex, Shape, Z, Z2};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A sheet of squares with its opposite sides glued, each pair with or without a twist.
fn surface(twists: [bool; 2]) -> Outcome<QuotientComplex<Z>> {
    let sheet = Arrangement::<2, Z>::new(&Model::from_iter([Shape::grid([4, 4])?]))?;
    let side = |axis: usize| Domain::from(&sheet).facets_where(|p| p[axis] == 0.0);
    let along = |axis: usize, x: f64| if twists[axis] { 4.0 - x } else { x };
    let left_to_right = sheet.gluing(&side(0), |p| [4.0, along(0, p.y)])?;
    let bottom_to_top = sheet.gluing(&side(1), |p| [along(1, p.x), 4.0])?;
    Ok(sheet.quotient(&[left_to_right, bottom_to_top])?)
}

/// The product of each two 1-cocycles, on the whole surface.
fn products<R: Euclidean>(space: &ChainComplex<R>) -> Outcome<Vec<R>> {
    let (cocycles, whole) = (space.cohomology().cocycles(1), &space.homology().cycles(2)[0]);
    let pairs = cocycles.iter().flat_map(|a| cocycles.iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| Ok(space.cup(a, b)?.on(whole)?)).collect()
}

fn main() -> Outcome<()> {
    let (torus, bottle, plane) = (surface([false, false])?, surface([true, false])?, surface([true, true])?);
    for (name, space, betti, torsion) in [
        ("torus", &torus, [1, 2, 1], 0),
        ("Klein bottle", &bottle, [1, 1, 0], 1),
        ("projective plane", &plane, [1, 0, 0], 1),
    ] {
        let (homology, modulo_2) = (space.homology(), products(&space.over::<Z2>()?)?);
        println!(
            "{name}: Betti numbers {:?}, torsion {:?}, products modulo 2 {modulo_2:?}",
            homology.betti(),
            homology.torsion(1)
        );
        assert_eq!((homology.betti(), homology.torsion(1)), (betti.to_vec(), vec![Z::from(2); torsion]));
        assert_eq!(space.cohomology().torsion(2), homology.torsion(1));
        // Some loop crosses itself just if the surface has one side.
        assert_eq!(modulo_2[0] == Z2::ONE || modulo_2.last() == Some(&Z2::ONE), torsion == 1);
    }

    // Three corners of a cube that are made one leave a sphere with two loops.
    let cube = Arrangement::<3, Z>::new(&Model::from_iter([Shape::grid([2, 2, 2])?]))?;
    let sphere = cube.closure(&cube.outer_cell())?;
    let pinched = sphere.quotient(&[Gluing::new([(2, 0), (sphere.count(0) - 1, 0)])])?;
    assert_eq!(pinched.homology().betti(), torus.homology().betti());
    let [of_torus, of_pinched] = [products(&torus)?, products(&pinched)?];
    println!("over the integers: {of_torus:?} on the torus, and {of_pinched:?} on a sphere with two loops");
    assert_eq!(Vec::from_iter(of_torus.into_iter().map(Z::canonical)), [0, 1, 1, 0].map(Z::from));
    assert_eq!(of_pinched, [0; 4].map(Z::from));
    Ok(())
}
