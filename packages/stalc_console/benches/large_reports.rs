//! How large the largest reports are, and how long they take to write. With `REPORTS` set to a
//! folder, it keeps them there, to be opened in a browser.

use std::error::Error;
use std::sync::Arc;

use cpu_time::ProcessTime;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use stalc_console::{MissionReport, Site, SwarmReport, Tracks};
use stalc_graph::{GraphGenerator, Start};
use stalc_grid::{Grid, Layout, Observer, Point, Pose, Terrain};
use stalc_team::{Course, Orders, Tuning};

const SIDE: usize = 2000;

fn main() -> Result<(), Box<dyn Error>> {
    println!("| Report | Size | CPU time |\n| --- | --- | --- |");
    let (terrain, orders) = (Arc::new(wooded_hills()), orders(100));
    let request = orders.graph_request(&Tuning::default(), 1);
    let graph = Arc::new(GraphGenerator::new(terrain.clone()).generate(&request)?);
    let course = Course::new(1, orders, graph);
    measure("mission", "2,000 x 2,000 cells, 100 robots for an hour", || mission(terrain, course))?;
    measure("swarm", "10,000 dots for five minutes", swarm)
}

fn measure(name: &str, what: &str, write: impl FnOnce() -> String) -> Result<(), Box<dyn Error>> {
    let began = ProcessTime::now();
    let html = write();
    println!(
        "| {what} | {:.1} MB | {:.2} s |",
        html.len() as f64 / 1e6,
        began.elapsed().as_secs_f64()
    );
    if let Some(folder) = std::env::var_os("REPORTS") {
        std::fs::write(std::path::Path::new(&folder).join(format!("{name}.html")), html)?;
    }
    Ok(())
}

fn mission(terrain: Arc<Terrain>, course: Course) -> String {
    let site = Site::new("Wooded hills", terrain, Point::origin());
    let tracks = wandering(course.orders.robots.len(), 3600.0, 0.2);
    let mut report = MissionReport::new(site, course.orders.clone(), tracks);
    report.courses.push(Arc::new(course));
    report.html()
}

fn swarm() -> String {
    let bounds = [Point::origin(), Point::new(SIDE as f64, SIDE as f64)];
    SwarmReport::new("Swarm", bounds, 0.2, wandering(10_000, 300.0, 0.5)).html()
}

/// Robots that never stand and never drive straight, which is the worst for thinning.
fn wandering(robots: usize, duration_s: f64, period_s: f64) -> Tracks {
    let times_s: Vec<f64> =
        (0..=(duration_s / period_s) as u32).map(|i| f64::from(i) * period_s).collect();
    Tracks::new(&times_s, robots, |robot, instant| {
        let (t, phase) = (times_s[instant], robot as f64);
        let swing =
            |phase: f64| 1000.0 + 800.0 * (t / 900.0 + phase).sin() + 5.0 * (t / 7.0 + phase).sin();
        Pose::new(swing(phase), swing(1.618 * phase), (t / 7.0 + phase).sin())
    })
}

/// With the speckle of lidar on the ground and in the woods, which is the worst for images.
fn wooded_hills() -> Terrain {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let layout = Layout::new(SIDE, SIDE, 1.0);
    let wave =
        |at: Point, length_m: f64| ((at.x / length_m).sin() * (at.y / length_m).cos()) as f32;
    let ground_m = Grid::from_fn(layout, |cell| {
        let at = layout.centre(cell);
        25.0 * wave(at, 170.0) + 2.0 * wave(at, 23.0) + random.random_range(0.0..0.1)
    });
    let obstacles = Grid::from_fn(layout, |cell| {
        wave(layout.centre(cell), 61.0) > random.random_range(0.3..1.0)
    });
    let surface_m = Grid::from_fn(layout, |cell| ground_m[cell] + 8.0 * f32::from(obstacles[cell]));
    Terrain::new(ground_m, surface_m, obstacles)
}

fn orders(robots: usize) -> Orders {
    let start = |i| Start::new(format!("w200_{i:04}"), Point::new(10.0, 10.0 + 4.0 * i as f64));
    let mut observer = Observer::new(Point::new(1335.0, 1068.0), 20.0, 20.0, 2000.0);
    observer.draws = 16;
    let mut orders = Orders::default();
    (orders.robots, orders.observers) = ((1..=robots).map(start).collect(), vec![observer]);
    orders
}
