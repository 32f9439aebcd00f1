//! The web code, built into the program, and the one-file pages that are made of it.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

macro_rules! files {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!("../web/", $path)))),*] };
}

/// Each file's path under `web/`, and its text.
const FILES: &[(&str, &str)] = files![
    "console/api.js",
    "console/changes.js",
    "console/console.css",
    "console/console.html",
    "console/console.js",
    "console/draft.js",
    "console/feed.js",
    "console/handles.js",
    "console/header.js",
    "console/inspector.js",
    "console/panel.js",
    "console/proposal.js",
    "console/scene.js",
    "console/team.js",
    "console/tools.js",
    "map/course.js",
    "map/dom.js",
    "map/format.js",
    "map/geometry.js",
    "map/gestures.js",
    "map/ground.js",
    "map/legend.js",
    "map/lists.js",
    "map/map.css",
    "map/map.js",
    "map/markers.js",
    "map/orders.js",
    "map/page.css",
    "map/pen.js",
    "map/robots.js",
    "map/scouts.js",
    "map/view.js",
    "report/history.js",
    "report/mission.js",
    "report/page.js",
    "report/report.css",
    "report/report.html",
    "report/swarm.js",
    "report/timeline.js",
    "report/tracks.js",
];

/// The version of the data inside a report.
const REPORT_VERSION: u32 = 1;

/// One figure at the head of a report.
#[derive(Clone, Debug, Serialize)]
pub struct Fact {
    label: String,
    value: String,
    note: String,
}

impl Fact {
    /// A figure, already written out with its unit.
    pub fn new(label: impl Into<String>, value: impl Into<String>) -> Self {
        Self { label: label.into(), value: value.into(), note: String::new() }
    }

    /// Adds small print, such as what the figure compares with.
    #[must_use]
    pub fn noting(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

pub(crate) fn file(path: &str) -> Option<&'static str> {
    FILES.iter().find(|(known, _)| *known == path).map(|(_, text)| *text)
}

/// A page that needs no other file: `script` is the module under `web/` that shows `data`.
pub(crate) fn report(script: &str, data: impl Serialize) -> String {
    #[derive(Serialize)]
    struct Versioned<T> {
        version: u32,
        #[serde(flatten)]
        data: T,
    }
    let data = json_for_html(&Versioned { version: REPORT_VERSION, data });
    let style: String =
        ["map/page.css", "map/map.css", "report/report.css"].into_iter().filter_map(file).collect();
    let additions = format!(
        "<style>{style}</style>\n\
         <script type=\"importmap\">{}</script>\n\
         <script type=\"module\">import \"web/{script}\";</script>\n\
         <script type=\"application/json\" id=\"data\">{data}</script>\n\
         </head>",
        import_map()
    );
    file("report/report.html").unwrap_or_default().replacen("</head>", &additions, 1)
}

/// Carries each module as a `data:` URL. Such a module has no folder, so its imports are rewritten
/// from relative paths to the names in this map.
fn import_map() -> String {
    let modules = FILES.iter().filter_map(|(path, text)| {
        let (folder, _) = path.strip_suffix(".js")?.split_once('/')?;
        let text = text
            .replace("from \"./", &format!("from \"web/{folder}/"))
            .replace("from \"../", "from \"web/");
        let url = format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(text));
        (folder != "console").then(|| (format!("web/{path}"), url.into()))
    });
    serde_json::json!({ "imports": serde_json::Map::from_iter(modules) }).to_string()
}

/// JSON in which no string can end the element that holds it.
fn json_for_html(data: &impl Serialize) -> String {
    // Our views have no map keys and no fallible parts, so they always serialise.
    serde_json::to_string(data).unwrap_or_default().replace('<', "\\u003c")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_break_out_of_the_data() {
        let name = "</script><!--<script>alert(1)</script></head>";
        let html = report("report/swarm.js", serde_json::json!({ "name": name }));
        let data = html.split_once("id=\"data\">").unwrap().1.split_once('<').unwrap().0;
        let read: serde_json::Value = serde_json::from_str(data).unwrap();
        assert_eq!(read, serde_json::json!({ "version": 1, "name": name }));
    }

    #[test]
    fn every_import_is_built_in() {
        for (path, text) in FILES {
            let folder = path.split_once('/').unwrap().0;
            let code = text.lines().filter(|line| !line.contains("@import"));
            for target in code.filter_map(|line| line.split_once(" from \"")) {
                let target = target.1.trim_end_matches("\";");
                let own = || format!("{folder}/{}", target.trim_start_matches("./"));
                let resolved = target.strip_prefix("../").map_or_else(own, str::to_owned);
                assert!(file(&resolved).is_some(), "{path} imports {target}");
            }
        }
    }
}
