//! The report of a mission.

use std::sync::Arc;

use serde::Serialize;
use stalc_grid::{Path, Polygon};
use stalc_team::{Course, Event, Inspection, Orders};

use crate::course::CourseView;
use crate::field::FieldView;
use crate::raster::Raster;
use crate::site::SiteView;
use crate::{Fact, Site, Tracks, page};

/// What the report of a mission shows.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MissionReport {
    /// Where it ran.
    #[serde(skip)]
    pub site: Site,
    /// Why it did not do all that it should, in a few words; `None` if it did.
    pub failure: Option<String>,
    /// The figures beside the map.
    pub facts: Vec<Fact>,
    /// The headings of [`Self::robot_figures`].
    pub robot_headings: Vec<String>,
    /// A row for each robot, in the order of [`Orders::robots`].
    pub robot_figures: Vec<Vec<String>>,
    /// The orders that it began with.
    pub orders: Orders,
    /// Every course that came into force, in order. The events say when.
    #[serde(skip)]
    pub courses: Vec<Arc<Course>>,
    /// The event log.
    pub events: Vec<Event>,
    /// The sorties that scouts flew.
    pub flights: Vec<Flight>,
    /// When, in seconds, each scout's report came, and what was then known of its edge.
    pub inspections: Vec<(f64, Inspection)>,
    /// Obstacles that the prior map lacks.
    pub unmapped_obstacles: Vec<Polygon>,
    /// What the robots did, in the order of [`Orders::robots`].
    pub tracks: Tracks,
}

/// A sortie, flown at an even speed.
#[derive(Clone, Debug, Serialize)]
pub struct Flight {
    /// When the scout left.
    pub launched_s: f64,
    /// When it was back.
    pub landed_s: f64,
    /// Where it flew.
    pub path: Path,
}

#[derive(Serialize)]
struct View<'a> {
    site: SiteView,
    /// Replans mostly leave the images as they were, so each is stored once.
    rasters: Vec<Raster>,
    courses: Vec<Adopted<'a>>,
    #[serde(flatten)]
    report: &'a MissionReport,
}

#[derive(Serialize)]
struct Adopted<'a> {
    orders: &'a Orders,
    /// The indices into `rasters` of visibility, cover and no-go ground.
    rasters: [Option<usize>; 3],
    course: CourseView,
}

impl MissionReport {
    /// A report of tracks alone, with no plan, no events and no figures.
    pub fn new(site: Site, orders: Orders, tracks: Tracks) -> Self {
        Self {
            site,
            failure: None,
            facts: Vec::new(),
            robot_headings: Vec::new(),
            robot_figures: vec![Vec::new(); orders.robots.len()],
            orders,
            courses: Vec::new(),
            events: Vec::new(),
            flights: Vec::new(),
            inspections: Vec::new(),
            unmapped_obstacles: Vec::new(),
            tracks,
        }
    }

    /// The whole page, which works offline.
    pub fn html(&self) -> String {
        let mut rasters = Vec::new();
        let courses = self.courses.iter().map(|course| {
            let FieldView { visibility, cover, no_go } = FieldView::new(&course.graph.field);
            Adopted {
                orders: &course.orders,
                rasters: [visibility, cover, no_go]
                    .map(|raster| Some(store(&mut rasters, raster?))),
                course: CourseView::new(course, &self.site.terrain),
            }
        });
        let courses = courses.collect();
        let site = SiteView::new(&self.site);
        page::report("report/mission.js", View { site, rasters, courses, report: self })
    }
}

fn store(rasters: &mut Vec<Raster>, raster: Raster) -> usize {
    rasters.iter().position(|stored| *stored == raster).unwrap_or_else(|| {
        rasters.push(raster);
        rasters.len() - 1
    })
}
