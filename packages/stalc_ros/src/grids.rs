//! Grids as `nav_msgs/OccupancyGrid`, and the checks on any grid that a message holds.

use r2r::nav_msgs::msg::{MapMetaData, OccupancyGrid};
use r2r::std_msgs::msg::Header;
use stalc_grid::{Grid, Layout, Pose};

use crate::header::stamp;
use crate::{FromMessage, Malformed, ToMessage};

/// The most cells in a grid that is taken from a message.
const MOST_CELLS: usize = 100_000_000;

/// A grid in the given frame, with each cell's value from -1 to 100.
pub fn occupancy_grid<T>(
    header: Header,
    grid: &Grid<T>,
    value: impl Fn(&T) -> i8,
) -> OccupancyGrid {
    let data = grid.values().iter().map(value).collect();
    OccupancyGrid { header, info: grid.layout().to_message(), data }
}

/// A grid from a message's values, if there is one for each cell.
pub fn grid<T>(layout: Layout, values: Vec<T>) -> Result<Grid<T>, Malformed> {
    let (count, Layout { columns, rows, .. }) = (values.len(), layout);
    Grid::from_values(layout, values).ok_or_else(|| {
        Malformed::new(format!("{count} values do not fill {columns} x {rows} cells"))
    })
}

impl ToMessage<MapMetaData> for Layout {
    fn to_message(&self) -> MapMetaData {
        MapMetaData {
            map_load_time: stamp(0.0),
            resolution: self.cell_m as f32,
            width: self.columns as u32,
            height: self.rows as u32,
            origin: Pose { position: self.origin, heading_rad: 0.0 }.to_message(),
        }
    }
}

/// A grid's layout in a frame of its own, and that frame's pose.
impl FromMessage<MapMetaData> for (Layout, Pose) {
    fn from_message(info: &MapMetaData) -> Result<Self, Malformed> {
        let layout =
            checked_layout(info.width as usize, info.height as usize, info.resolution.into());
        Ok((layout?, Pose::from_message(&info.origin)?))
    }
}

impl FromMessage<MapMetaData> for Layout {
    fn from_message(info: &MapMetaData) -> Result<Self, Malformed> {
        let (layout, corner) = <(Self, Pose)>::from_message(info)?;
        if corner.heading_rad.abs() > 1e-9 {
            return Err(Malformed::new("the grid is turned against its frame"));
        }
        Ok(Self { origin: corner.position, ..layout })
    }
}

/// A layout at its frame's origin, if its sizes are sound.
pub fn checked_layout(columns: usize, rows: usize, cell_m: f64) -> Result<Layout, Malformed> {
    if !(0.001..=1000.0).contains(&cell_m) {
        return Err(Malformed::new(format!("the resolution is {cell_m}, not 0.001 to 1000 m")));
    }
    if !(1..=MOST_CELLS).contains(&columns.saturating_mul(rows)) {
        return Err(Malformed::new(format!("{columns} x {rows} cells are not 1 to {MOST_CELLS}")));
    }
    Ok(Layout::new(columns, rows, cell_m))
}
