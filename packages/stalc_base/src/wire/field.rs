//! The ground as a graph saw it, and the standard maps that show it.

use std::sync::Arc;

use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::stalc_msgs::msg;
use stalc_graph::{Field, PathRules};
use stalc_grid::{Clearance, Layout, Point};
use stalc_ros::grids::{checked_layout, grid, occupancy_grid};
use stalc_ros::header::{MAP, header};
use stalc_ros::{FromMessage, Malformed, ToMessage};

use super::Wire;

const FREE: u8 = msg::Field::FREE as u8;
const CLOSED: u8 = msg::Field::CLOSED as u8;
const BLOCKED: u8 = msg::Field::BLOCKED as u8;

pub(crate) fn field_message(plan: u32, field: &Field) -> msg::Field {
    msg::Field { plan, ..field.pack() }
}

impl Wire for Field {
    type Message = msg::Field;

    fn pack(&self) -> msg::Field {
        let layout = self.visibility.layout();
        let ground = |cell| match cell {
            _ if self.terrain_clearance.is_blocked(cell) => BLOCKED,
            _ if self.clearance.is_blocked(cell) => CLOSED,
            _ => FREE,
        };
        msg::Field {
            plan: 0,
            origin: layout.origin.to_message(),
            cell_m: layout.cell_m,
            columns: layout.columns.pack(),
            rows: layout.rows.pack(),
            visibility: self.visibility.values().to_vec(),
            ground: layout.cells().map(ground).collect(),
            regions: self.regions.values().to_vec(),
            cover_threshold: self.rules.cover_threshold,
            min_clearance_m: self.rules.min_clearance_m,
            detour_per_exposure_m: self.rules.detour_per_exposure_m,
        }
    }

    /// This makes distance transforms, which takes a while.
    fn unpack(field: &msg::Field) -> Result<Self, Malformed> {
        let layout = layout(field)?;
        let ground = grid(layout, field.ground.clone())?;
        let clearance_from = |least| Arc::new(Clearance::new(&ground.map(|&kind| kind >= least)));
        let terrain_clearance = clearance_from(BLOCKED);
        let has_closed = field.ground.contains(&CLOSED);
        let clearance = if has_closed { clearance_from(CLOSED) } else { terrain_clearance.clone() };
        let rules = PathRules::new(
            field.min_clearance_m,
            field.detour_per_exposure_m,
            field.cover_threshold,
        );
        let (visibility, regions) = (field.visibility.clone(), field.regions.clone());
        let (visibility, regions) = (grid(layout, visibility)?, grid(layout, regions)?);
        Ok(Self::new(visibility, clearance, terrain_clearance, regions, rules))
    }
}

/// The chance of being seen, in per cent.
pub(crate) fn visibility(field: &msg::Field) -> Result<OccupancyGrid, Malformed> {
    let chances = grid(layout(field)?, field.visibility.clone())?;
    Ok(occupancy_grid(header(0.0, MAP), &chances, |chance| (chance * 100.0).round() as i8))
}

pub(crate) fn prior_map(field: &msg::Field) -> Result<OccupancyGrid, Malformed> {
    let ground = grid(layout(field)?, field.ground.clone())?;
    Ok(occupancy_grid(header(0.0, MAP), &ground, |&kind| if kind >= BLOCKED { 100 } else { 0 }))
}

pub(crate) fn closed_cells(field: &msg::Field) -> msg::ClosedCells {
    let (mut closed, mut first) = (msg::ClosedCells::default(), 0);
    for run in field.ground.chunk_by(|one, next| one == next) {
        if run[0] == CLOSED {
            closed.first.push(first);
            closed.count.push(run.len().pack());
        }
        first += run.len().pack();
    }
    closed
}

fn layout(field: &msg::Field) -> Result<Layout, Malformed> {
    let layout = checked_layout(field.columns as usize, field.rows as usize, field.cell_m)?;
    Ok(Layout { origin: Point::from_message(&field.origin)?, ..layout })
}
