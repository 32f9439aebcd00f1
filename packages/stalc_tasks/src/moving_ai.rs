//! The `.map` format of the Moving AI Lab's benchmarks.

use stalc_grid::{Grid, Layout};

use crate::TaskError;

const MAX_SIDE: usize = 8_192;

/// Reads a map into cells of side 1, so that x is the column and y the row, counted from the first
/// line. `.`, `G` and `S` are free; `@`, `O`, `T` and `W` are blocked.
pub fn parse_moving_ai(text: &str) -> Result<Grid<bool>, TaskError> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let (columns, rows) = header(&mut lines)?;
    let mut cells = Vec::new();
    let mut last_line = 1;
    for (line, row) in lines {
        let found = row.chars().count();
        if found != columns {
            return Err(bad(
                line,
                format!("the row has {found} cells, but the width is {columns}"),
            ));
        }
        for symbol in row.chars() {
            cells.push(match symbol {
                '.' | 'G' | 'S' => false,
                '@' | 'O' | 'T' | 'W' => true,
                _ => return Err(bad(line, format!("{symbol:?} is none of . G S @ O T W"))),
            });
        }
        last_line = line;
    }
    let found = cells.len() / columns;
    Grid::from_values(Layout::new(columns, rows, 1.0), cells).ok_or_else(|| {
        bad(last_line, format!("the map has {found} rows, but the height is {rows}"))
    })
}

/// The width and the height, from the lines up to `map`.
fn header<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<(usize, usize), TaskError> {
    let (mut width, mut height) = (None, None);
    for (line, text) in lines {
        let side = |value: &str| {
            let side = value.parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
            side.ok_or_else(|| {
                bad(line, format!("a side must be a whole number from 1 to {MAX_SIDE}"))
            })
        };
        match text.split_whitespace().take(3).collect::<Vec<_>>()[..] {
            ["type", _] => {}
            ["width", value] => width = Some(side(value)?),
            ["height", value] => height = Some(side(value)?),
            ["map"] => {
                return width
                    .zip(height)
                    .ok_or_else(|| bad(line, "`height` and `width` must come first"));
            }
            _ => return Err(bad(line, "expected `type octile`, `height N`, `width N` or `map`")),
        }
    }
    Err(bad(1, "the header does not end with the line `map`"))
}

fn bad(line: usize, cause: impl Into<String>) -> TaskError {
    TaskError::BadMap { line, cause: cause.into() }
}
