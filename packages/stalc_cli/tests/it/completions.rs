//! `stalc completions`.

use std::process::Command;

use crate::folder::Folder;

#[test]
fn bash_completes_an_example_name() {
    let script = Folder::new().stalc("completions bash").succeeded().stdout;
    let press_tab = "COMP_WORDS=(stalc example me); COMP_CWORD=2; _stalc stalc me example";
    let session = format!("{script}\n{press_tab}; echo \"${{COMPREPLY[*]}}\"");
    let output = Command::new("bash").args(["-c", &session]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "meadow\n");
}
