//! The binary, when the system lets it down: it says so, and no earlier file is damaged.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output, Stdio};

const COCHAIN: &str = env!("CARGO_BIN_EXE_cochain");
const HOUSE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/house.obj");

/// A folder that holds `old.json`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("old.json"), "old").unwrap();
        Self(folder)
    }

    /// A line of shell, in which `$0` is the binary and `$1` is a model.
    fn shell(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).args(["-c", line, COCHAIN, HOUSE]).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    fn assert_untouched(&self, done: &Output, message: &str) {
        let said = String::from_utf8_lossy(&done.stderr);
        assert!(said.starts_with("error: ") && said.contains(message), "{said}");
        assert_eq!(fs::read_to_string(self.0.path().join("old.json")).unwrap(), "old");
        assert_eq!(fs::read_dir(self.0.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_disk_that_fills_up_leaves_the_earlier_file() {
    let folder = Folder::new();
    let done = folder.shell("ulimit -f 1; exec \"$0\" arrange \"$1\" -o old.json").output().unwrap();
    assert_eq!(done.status.code(), Some(1));
    folder.assert_untouched(&done, "old.json: File too large");
}

#[test]
fn a_read_only_file_is_not_replaced_and_any_other_keeps_its_permissions() {
    let folder = Folder::new();
    let path = folder.0.path().join("old.json");
    let run = |mode: u32| {
        fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
        folder.shell("exec \"$0\" arrange \"$1\" -o old.json").output().unwrap()
    };
    folder.assert_untouched(&run(0o444), "old.json: the file is read-only");
    assert!(run(0o600).status.success());
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_named_pipe_is_written_to_and_not_replaced() {
    let folder = Folder::new();
    let done = folder
        .shell("mkfifo pipe.json; \"$0\" arrange \"$1\" -o pipe.json >/dev/null & cat pipe.json")
        .output()
        .unwrap();
    assert!(done.stdout.starts_with(b"{\"format\":\"cochain\""));
    assert!(folder.0.path().join("pipe.json").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    let mut child =
        folder.shell("exec \"$0\" arrange -").stdin(Stdio::piped()).stdout(writer).spawn().unwrap();
    drop(reader);
    // More than a pipe holds, so that the tests' other children have let go of the reader by the end.
    child
        .stdin
        .take()
        .unwrap()
        .write_all(&[fs::read(HOUSE).unwrap(), vec![b'\n'; 1 << 20]].concat())
        .unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.code(), Some(1));
    folder.assert_untouched(&done, "cannot print the summary: Broken pipe");
}

#[test]
fn an_interrupt_is_told_and_leaves_the_earlier_file() {
    let (folder, pipes) = (Folder::new(), Folder::new());
    assert!(pipes.shell("mkfifo model.obj").status().unwrap().success());
    let model = pipes.0.path().join("model.obj");
    let child = folder.shell("exec \"$0\" arrange \"$2\" -o old.json").arg(&model).spawn().unwrap();
    // This returns once the binary is reading, and so is under way.
    let _writer = File::create(model).unwrap();
    assert!(folder.shell(&format!("kill -INT {}", child.id())).status().unwrap().success());
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.signal(), Some(2));
    folder.assert_untouched(&done, "interrupted");
}
