use std::fs;
use std::path::Path;

use stalc_files::{OutputFolder, write_atomic};

fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.map(|entry| entry.file_name().to_string_lossy().into()).collect();
    names.sort();
    names
}

#[test]
fn staged_files_appear_only_on_commit() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("new/out");
    write_atomic(out.join("a"), "old").unwrap();

    let mut abandoned = OutputFolder::create(&out).unwrap();
    abandoned.write("a", "lost").unwrap();
    drop(abandoned);
    assert_eq!(
        (listing(&out), fs::read(out.join("a")).unwrap()),
        (vec!["a".into()], b"old".into())
    );

    let mut folder = OutputFolder::create(&out).unwrap();
    folder.write("a", "new").unwrap();
    folder.write_with("sub/b", |file| write!(file, "streamed")).unwrap();
    folder.commit().unwrap();
    assert_eq!(listing(&out), ["a", "sub"]);
    assert_eq!(
        ["a", "sub/b"].map(|name| fs::read_to_string(out.join(name)).unwrap()),
        ["new", "streamed"]
    );
}

#[test]
fn a_commit_that_cannot_finish_replaces_nothing() {
    let out = tempfile::tempdir().unwrap();
    write_atomic(out.path().join("a"), "old").unwrap();
    fs::create_dir(out.path().join("b")).unwrap();
    let mut folder = OutputFolder::create(&out).unwrap();
    folder.write("a", "new").unwrap();
    folder.write("b", "new").unwrap();
    assert_eq!(folder.commit().unwrap_err().path, out.path().join("b"));
    assert_eq!(fs::read(out.path().join("a")).unwrap(), b"old");
}

#[test]
fn a_link_is_written_through() {
    let out = tempfile::tempdir().unwrap();
    let (file, link) = (out.path().join("file"), out.path().join("link"));
    fs::write(&file, "old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    write_atomic(&link, "new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(file).unwrap(), b"new");
}
