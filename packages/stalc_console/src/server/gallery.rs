//! The last few courses, each drawn once, when a page first asks for it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use axum::body::Bytes;
use serde::Serialize;
use stalc_grid::Terrain;
use stalc_team::{Course, Orders};

use crate::course::CourseView;
use crate::field::FieldView;

/// The present course, the previewed one, and one that a slow page may still ask for.
const KEPT: usize = 3;

#[derive(Default)]
pub(super) struct Gallery {
    /// The one that was last in a snapshot is last.
    pictures: Mutex<VecDeque<Arc<Picture>>>,
}

pub(super) struct Picture {
    /// Plan numbers start again with a new manager; these do not.
    key: u64,
    course: Arc<Course>,
    json: OnceLock<Bytes>,
}

impl Gallery {
    /// The key by which pages ask for this course.
    pub(super) fn key(&self, course: &Arc<Course>) -> u64 {
        let mut pictures = self.pictures();
        let unused = pictures.iter().map(|picture| picture.key + 1).max().unwrap_or(1);
        let known = pictures.iter().position(|picture| Arc::ptr_eq(&picture.course, course));
        let picture = known.and_then(|index| pictures.remove(index)).unwrap_or_else(|| {
            Arc::new(Picture { key: unused, course: course.clone(), json: OnceLock::new() })
        });
        let key = picture.key;
        pictures.push_back(picture);
        if pictures.len() > KEPT {
            pictures.pop_front();
        }
        key
    }

    pub(super) fn picture(&self, key: u64) -> Option<Arc<Picture>> {
        self.pictures().iter().find(|picture| picture.key == key).cloned()
    }

    fn pictures(&self) -> MutexGuard<'_, VecDeque<Arc<Picture>>> {
        self.pictures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Picture {
    /// Slow the first time.
    pub(super) fn json(&self, terrain: &Terrain) -> Bytes {
        #[derive(Serialize)]
        struct View<'a> {
            orders: &'a Orders,
            field: FieldView,
            course: CourseView,
        }
        let draw = || {
            let view = View {
                orders: &self.course.orders,
                field: FieldView::new(&self.course.graph.field),
                course: CourseView::new(&self.course, terrain),
            };
            serde_json::to_vec(&view).unwrap_or_default().into()
        };
        self.json.get_or_init(draw).clone()
    }
}
