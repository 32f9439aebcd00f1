//! The report of a swarm.

use serde::Serialize;
use stalc_grid::{Grid, Point, Polygon};

use crate::site::SiteView;
use crate::{Fact, Tracks, page};

/// A spread of robots, drawn as its 2-sigma ellipse.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Gaussian {
    /// Its middle.
    pub mean: Point,
    /// Its covariance, row by row.
    pub covariance_m2: [[f64; 2]; 2],
}

/// What the animated report of a swarm shows.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SwarmReport {
    /// The page's title.
    #[serde(skip)]
    pub title: String,
    /// The south-western and north-eastern corners of the field.
    #[serde(skip)]
    pub bounds: [Point; 2],
    /// Obstacles that are polygons.
    pub obstacles: Vec<Polygon>,
    /// Obstacles that are cells.
    #[serde(skip)]
    pub blocked: Option<Grid<bool>>,
    /// Where the swarm starts.
    pub starts: Vec<Gaussian>,
    /// Where it must end.
    pub targets: Vec<Gaussian>,
    /// Each moving Gaussian of the plan, at rising times in seconds; the page blends between them.
    pub flows: Vec<Vec<(f64, Gaussian)>>,
    /// The size of a dot.
    pub robot_radius_m: f64,
    /// What the robots did.
    pub tracks: Tracks,
    /// The figures beside the map.
    pub facts: Vec<Fact>,
}

impl SwarmReport {
    /// A report of robots on an empty field, with no plan and no figures.
    pub fn new(
        title: impl Into<String>,
        bounds: [Point; 2],
        robot_radius_m: f64,
        tracks: Tracks,
    ) -> Self {
        Self {
            title: title.into(),
            bounds,
            obstacles: Vec::new(),
            blocked: None,
            starts: Vec::new(),
            targets: Vec::new(),
            flows: Vec::new(),
            robot_radius_m,
            tracks,
            facts: Vec::new(),
        }
    }

    /// The whole page, which works offline.
    pub fn html(&self) -> String {
        #[derive(Serialize)]
        struct View<'a> {
            site: SiteView,
            #[serde(flatten)]
            report: &'a SwarmReport,
        }
        let site = SiteView::level(&self.title, self.bounds, self.blocked.as_ref());
        page::report("report/swarm.js", View { site, report: self })
    }
}
