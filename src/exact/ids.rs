//! The ids of what the kernel knows.

use crate::bulk::id;

id! {
    /// An input vertex. They are distinct, and numbered in lexicographic order.
    VertexId
}

id! {
    /// A point of one problem. They too are distinct, and numbered in lexicographic order.
    PointId
}

id! {
    /// A piece of one problem.
    PieceId
}
