//! Gluing cells to each other.

use std::collections::BTreeMap;
use std::ops::Deref;

use crate::algebra::basis::{Basis, Identity};
use crate::algebra::chain::Chain;
use crate::algebra::cochain::Cochain;
use crate::algebra::complex::{ChainComplex, Operator, entries, from_columns};
use crate::algebra::error::AlgebraError;
use crate::algebra::rings::Ring;
use crate::algebra::uses::Use;
use crate::bulk::{Subset, UnionFind, ascending};

/// A map from some cells of a complex to others, given by what it does to their vertices.
///
/// Where the cells have coordinates, [`gluing`](crate::Domain::gluing) finds one from a translation or any other map.
#[derive(Clone, Debug)]
pub struct Gluing {
    pairs: Vec<[usize; 2]>,
    cells: Option<(Basis, Vec<usize>)>,
}

impl Gluing {
    /// Takes the first vertex of each pair to the second, and with them each cell that has only such vertices.
    pub fn new(pairs: impl IntoIterator<Item = impl Into<[usize; 2]>>) -> Self {
        Self { pairs: pairs.into_iter().map(Into::into).collect(), cells: None }
    }

    /// Confines it to the cells of a chain, and all that bounds them.
    #[must_use]
    pub fn on<R: Ring>(self, cells: &Chain<R>) -> Self {
        Self { cells: Some((cells.basis, cells.terms().map(|(cell, _)| cell).collect())), ..self }
    }
}

/// A complex with some of its cells made one. It dereferences to a [`ChainComplex`] of its own.
///
/// Each class of cells has the place and the orientation of its first.
///
/// ```
/// use cochain::{ChainComplex, Gluing, Z};
///
/// let strip = ChainComplex::<Z>::from_simplices([[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 5]])?;
/// let moebius = strip.quotient(&[Gluing::new([(4, 1), (5, 0)])])?;
/// assert_eq!(moebius.counts(), [4, 8, 4]);
/// assert_eq!(moebius.homology().betti(), [1, 1, 0]);
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QuotientComplex<R> {
    complex: ChainComplex<R>,
    source: Identity,
    maps: Vec<Operator<R>>,
}

impl<R> Deref for QuotientComplex<R> {
    type Target = ChainComplex<R>;

    fn deref(&self) -> &ChainComplex<R> {
        &self.complex
    }
}

impl<R: Ring> QuotientComplex<R> {
    /// A column for each `p`-cell that there was, with 1 or -1 in the row of the one that it has become.
    pub fn chain_map(&self, p: usize) -> Option<&Operator<R>> {
        self.maps.get(p)
    }

    /// What a chain of the complex that was glued has become.
    ///
    /// # Errors
    /// If it is of another complex.
    pub fn push_forward(&self, chain: &Chain<R>) -> Result<Chain<R>, AlgebraError> {
        let p = chain.degree();
        self.source(p).expect(chain.basis)?;
        let terms = chain.terms().flat_map(|(cell, times)| {
            entries(&self.maps[p], cell).map(|(image, sign)| (image, sign.clone() * times.clone()))
        });
        Ok(Chain::new(self.basis(p), terms))
    }

    /// A cochain of this, as one of the complex that was glued: a periodic one.
    ///
    /// # Errors
    /// If it is of another complex.
    pub fn pull_back(&self, cochain: &Cochain<R>) -> Result<Cochain<R>, AlgebraError> {
        let p = cochain.degree();
        self.basis(p).expect(cochain.basis)?;
        let images = self.maps.get(p).into_iter().flat_map(|map| map.indices().iter().zip(map.data()));
        let values = images.map(|(&image, sign)| sign.clone() * cochain.values()[image as usize].clone());
        Ok(Cochain::new(self.source(p), values.collect()))
    }

    fn source(&self, degree: usize) -> Basis {
        Basis { complex: self.source, degree, count: self.maps.get(degree).map_or(0, Operator::cols) }
    }
}

/// For some cells of one dimension, what each is taken to.
type CellImages = BTreeMap<usize, Use>;

impl<R: Ring> ChainComplex<R> {
    /// The complex in which each cell is one with those that some gluings take it to.
    ///
    /// # Errors
    /// If a gluing takes some cells to no one cell, or they glue a cell to itself by a turn or a reflection; or if
    /// a gluing names a vertex that does not exist or gives one two images.
    pub fn quotient(&self, gluings: &[Gluing]) -> Result<QuotientComplex<R>, AlgebraError> {
        let images: Vec<_> =
            gluings.iter().enumerate().map(|(i, gluing)| self.images(i, gluing)).collect::<Result<_, _>>()?;
        let (mut maps, mut operators) = (Vec::<Operator<R>>::new(), Vec::new());
        for p in 0..=self.dimension() {
            self.expect_no_turns(p, &images)?;
            let classes = UnionFind::<Use>::new(2 * self.count(p));
            for (&cell, &image) in images.iter().flat_map(|images| &images[p]) {
                classes.union(Use::positive(cell), image);
                classes.union(Use::negative(cell), -image);
            }
            let first = |cell: usize| classes.find(Use::positive(cell));
            let firsts = Subset::<usize>::new(self.count(p), |cell| first(cell).cell() == cell);
            if let Some(below) = maps.last() {
                let column = |cell: usize| {
                    let terms = self.walls(p, cell).flat_map(|(wall, entry)| {
                        entries(below, wall).map(|(image, sign)| (image, sign.clone() * entry.clone()))
                    });
                    Vec::from_iter(
                        Chain::new(self.basis(p - 1), terms)
                            .terms()
                            .map(|(wall, entry)| (wall, entry.clone())),
                    )
                };
                operators.push(from_columns(below.rows(), firsts.iter().map(column).map(Vec::into_iter)));
            }
            let image =
                |it: Use| [(firsts.rank(it.cell()) as usize, R::from_integer(it.sign().into()))].into_iter();
            maps.push(from_columns(firsts.len(), (0..self.count(p)).map(first).map(image)));
        }
        Ok(QuotientComplex {
            complex: Self::assemble(Identity::new(), maps[0].rows(), operators),
            source: self.identity,
            maps,
        })
    }

    /// Those of a gluing, in each dimension.
    fn images(&self, number: usize, gluing: &Gluing) -> Result<Vec<CellImages>, AlgebraError> {
        let pairs = ascending(gluing.pairs.iter().copied());
        pairs.as_flattened().iter().try_for_each(|&vertex| self.basis(0).expect_cell(vertex))?;
        if let Some(&[[cell, _], _]) = pairs.array_windows().find(|[a, b]| a[0] == b[0]) {
            return Err(AlgebraError::BadCell {
                degree: 0,
                cell,
                reason: "has two images in one gluing; make it two gluings",
            });
        }
        let chosen = match &gluing.cells {
            Some((basis, cells)) => {
                self.basis(basis.degree).expect(*basis)?;
                self.faces(basis.degree.min(self.dimension()), cells.clone())
            }
            None => {
                (1..=self.dimension()).fold(vec![pairs.iter().map(|pair| pair[0]).collect()], |mut all, p| {
                    let below: &Vec<usize> = &all[p - 1];
                    let near = ascending(
                        below.iter().flat_map(|&wall| entries(self.coboundary(p - 1), wall)).map(|it| it.0),
                    );
                    let is_within = |cell: &usize| {
                        self.walls(p, *cell).all(|(wall, _)| below.binary_search(&wall).is_ok())
                    };
                    all.push(near.into_iter().filter(is_within).collect());
                    all
                })
            }
        };
        let (mut all, mut fault) = (Vec::<CellImages>::new(), Ok(()));
        for degree in 0..=self.dimension() {
            let image = |cell: usize| match all.last() {
                None => {
                    Some(Use::positive(pairs[pairs.binary_search_by_key(&cell, |pair| pair[0]).ok()?][1]))
                }
                Some(below) => self.image(degree, cell, below),
            };
            let cells = chosen.get(degree).into_iter().flatten().copied();
            let own = CellImages::from_iter(cells.clone().filter_map(|cell| Some((cell, image(cell)?))));
            let cells = Vec::from_iter(cells.filter(|cell| !own.contains_key(cell)));
            if !cells.is_empty() {
                fault = Err(AlgebraError::Unmatched { gluing: number, degree, cells });
            }
            all.push(own);
        }
        fault.map(|()| all)
    }

    /// The one `p`-cell whose boundary is the image of that of a cell.
    fn image(&self, p: usize, cell: usize, below: &CellImages) -> Option<Use> {
        let signed = |entry: &R, is_negative: bool| if is_negative { -entry.clone() } else { entry.clone() };
        let walls = self
            .walls(p, cell)
            .map(|(wall, entry)| below.get(&wall).map(|it| (it.cell(), signed(entry, it.is_negative()))));
        let mut walls: Vec<_> = walls.collect::<Option<_>>()?;
        walls.sort_by_key(|(wall, _)| *wall);
        let is_bounded = |it: &Use| {
            self.walls(p, it.cell())
                .map(|(wall, entry)| (wall, signed(entry, it.is_negative())))
                .eq(walls.iter().cloned())
        };
        let near = entries(self.coboundary(p - 1), walls.first()?.0);
        let mut matches = near.filter_map(|(other, _)| {
            [Use::positive(other), Use::negative(other)].into_iter().find(is_bounded)
        });
        matches.next().filter(|_| matches.next().is_none())
    }

    /// Fails at a `p`-cell of which the gluings take one wall to another, as they take it to itself.
    fn expect_no_turns(&self, p: usize, images: &[Vec<CellImages>]) -> Result<(), AlgebraError> {
        let matrix = self.boundary(p);
        let (slots, of) =
            (UnionFind::<usize>::new(matrix.nnz()), |cell: usize| matrix.indptr().outer_inds_sz(cell));
        for images in images {
            for (&cell, image) in &images[p] {
                for at in of(cell) {
                    let wall = images[p - 1][&(matrix.indices()[at] as usize)].cell();
                    slots.union(
                        at,
                        of(image.cell()).start
                            + matrix.indices()[of(image.cell())].partition_point(|&it| (it as usize) < wall),
                    );
                }
            }
        }
        let mut moved = images.iter().flat_map(|images| images[p].keys().copied());
        moved.find(|&cell| ascending(of(cell).map(|at| slots.find(at))).len() < of(cell).len()).map_or(
            Ok(()),
            |cell| {
                Err(AlgebraError::BadCell {
                    degree: p,
                    cell,
                    reason: "is glued to itself by a turn or a reflection; subdivide it",
                })
            },
        )
    }
}
