//! Which sites are neighbours, and the best way between each two that are.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::links::Link;
use crate::progress::Reporter;
use crate::site::Site;
use crate::{Edge, Field, GraphError};

/// The ground shared out among the sites by least cost, and the best way over each border.
///
/// One search serves all sites. A way between two sites that would run through the ground of a
/// third is redundant, and is never found.
pub(crate) struct Territories {
    /// For each cell, 1 more than the index of its site; 0 if no site reaches it.
    pub(crate) owners: Vec<u16>,
    ways: BTreeMap<(usize, usize), Vec<usize>>,
}

impl Territories {
    pub(crate) fn new(
        field: &Field,
        sites: &[Site],
        reporter: &Reporter,
    ) -> Result<Self, GraphError> {
        let roads = field.roads();
        let sources: Vec<usize> = sites.iter().map(|site| site.entry.cell).collect();
        let mut owners = vec![0_u16; field.layout().cell_count()];
        sources.iter().enumerate().for_each(|(site, &cell)| owners[cell] = site as u16 + 1);
        let mut borders = Vec::new();
        let tree = roads.search(&sources, |reached| {
            let owner = owners[reached.previous];
            owners[reached.index] = owner;
            for (other, length) in roads.lattice().neighbours(reached.index) {
                if owners[other] != owner && owners[other] != 0 {
                    borders.push(([reached.index, other], length));
                }
            }
            reporter.poll(reached.index)
        });
        reporter.go_on()?;

        let mut crossings: BTreeMap<(usize, usize), (f32, [usize; 2])> = BTreeMap::new();
        for (mut cells, length) in borders {
            cells.sort_by_key(|&cell| owners[cell]);
            let half =
                |cell| tree.cost(cell).unwrap_or(f32::INFINITY) + length / 2.0 * roads.cost(cell);
            let crossing = (half(cells[0]) + half(cells[1]), cells);
            let [from, to] = cells.map(|cell| usize::from(owners[cell]) - 1);
            let best = crossings.entry((from, to)).or_insert(crossing);
            if crossing.0 < best.0 {
                *best = crossing;
            }
        }
        let way =
            |[a, b]: [usize; 2]| tree.way_to(a).into_iter().chain(tree.way_to(b).into_iter().rev());
        let ways = crossings.into_iter().map(|(pair, (_, cells))| (pair, way(cells).collect()));
        Ok(Self { ways: ways.collect(), owners })
    }

    /// The links between those neighbouring sites that are wanted.
    pub(crate) fn links(
        &self,
        field: &Field,
        sites: &[Site],
        wanted: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<Link> {
        let link = |(&(from, to), cells): (&(usize, usize), &Vec<usize>)| {
            let path = field.path_over(&sites[from].entry, cells, &sites[to].entry);
            Link { edge: Edge::along(field, from, to, path), on_route: false }
        };
        self.ways.par_iter().filter(|&(&(from, to), _)| wanted(from, to)).map(link).collect()
    }
}
