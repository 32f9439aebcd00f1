//! Upright prisms, and the mesh that holds them all.

use nalgebra::{Point3, Vector3};
use stalc_grid::{Point, Polygon};

type Triangle = [Point3<f64>; 3];

/// An outline raised from one height to another.
#[derive(Clone, Debug)]
pub(crate) struct Prism {
    pub(crate) outline: Polygon,
    pub(crate) bottom_m: f64,
    pub(crate) top_m: f64,
}

impl Prism {
    /// The walls and the roof, anticlockwise from outside. The floor is underground, and left out.
    fn triangles(&self) -> Vec<Triangle> {
        let top = |at: Point| Point3::new(at.x, at.y, self.top_m);
        let bottom = |at: Point| Point3::new(at.x, at.y, self.bottom_m);
        let twice_area: f64 = self.outline.sides().map(|(a, b)| a.coords.perp(&b.coords)).sum();
        let walls = self.outline.sides().flat_map(|(a, b)| {
            let (a, b) = if twice_area < 0.0 { (b, a) } else { (a, b) };
            [[bottom(a), bottom(b), top(b)], [bottom(a), top(b), top(a)]]
        });

        let corners = &self.outline.corners;
        let mut indices: Vec<usize> = Vec::new();
        earcut::Earcut::new().earcut(corners.iter().map(|at| [at.x, at.y]), &[], &mut indices);
        let roof = indices.as_chunks::<3>().0.iter().map(|triple| {
            let [a, b, c] = triple.map(|index| corners[index]);
            if (b - a).perp(&(c - a)) < 0.0 { [a, c, b] } else { [a, b, c] }.map(top)
        });
        walls.chain(roof).collect()
    }
}

/// A binary STL file of the prisms.
pub(crate) fn stl(prisms: &[Prism]) -> Vec<u8> {
    let mut facets = Vec::new();
    let mut count = 0_u32;
    for [a, b, c] in prisms.iter().flat_map(Prism::triangles) {
        // A repeated corner makes a wall of no width.
        let Some(normal) = (b - a).cross(&(c - a)).try_normalize(0.0) else { continue };
        let vectors: [Vector3<f64>; 4] = [normal, a.coords, b.coords, c.coords];
        facets.extend(vectors.iter().flatten().flat_map(|&value| (value as f32).to_le_bytes()));
        facets.extend([0; 2]);
        count += 1;
    }
    let header = format!("{:80}", "stalc obstacles, version 1");
    [header.as_bytes(), &count.to_le_bytes(), &facets].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faces_look_outwards_whatever_the_winding() {
        let ell = [(1., 1.), (4., 1.), (4., 2.), (2., 2.), (2., 5.), (1., 5.)];
        let mut corners: Vec<Point> = ell.iter().map(|&(x, y)| Point::new(x, y)).collect();
        for _ in 0..2 {
            let outline = Polygon { corners: corners.clone() };
            let faces = Prism { outline, bottom_m: 0.0, top_m: 2.0 }.triangles();
            // The divergence theorem; a floor at z = 0 would add nothing.
            let signed = |[a, b, c]: &Triangle| a.coords.dot(&b.coords.cross(&c.coords)) / 6.0;
            assert!((faces.iter().map(signed).sum::<f64>() - 12.0).abs() < 1e-9);
            corners.reverse();
        }
    }
}
