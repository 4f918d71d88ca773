//! Reads any bytes as a file, and prepares a map from them.
//!
//! The format is told by content, so the corpus decides which parser is fuzzed. On starting, this
//! writes the tests' sample files to corpus/EXTENSION.
#![no_main]

#[path = "../../crates/import/tests/import/samples/mod.rs"]
#[allow(dead_code)]
mod samples;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use stepstool_core::Params;
use stepstool_import::{InputFile, Part, Settings, companions, read_part};

/// The samples' files, which a YAML, a glTF or an SDF may name.
static OTHERS: LazyLock<Vec<(&str, Vec<u8>)>> =
    LazyLock::new(|| samples::every().into_iter().flat_map(|sample| sample.files).collect());

fn write_seeds() {
    for (name, bytes) in OTHERS.iter() {
        let extension = Path::new(name).extension().expect("samples have extensions");
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(extension);
        fs::create_dir_all(&folder).expect("the corpus is writable");
        fs::write(folder.join(name.replace('/', "-")), bytes).expect("the corpus is writable");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |bytes: &[u8]| {
    let file = InputFile { name: "input", bytes };
    let mut files = vec![file];
    for path in companions(&file) {
        // The name of a file, or of a model's folder.
        let last = path.rsplit('/').next();
        let named = OTHERS.iter().filter(|(name, _)| name.split('/').any(|part| Some(part) == last));
        for (name, bytes) in named {
            if files.iter().all(|known| known.name != *name) {
                files.push(InputFile { name, bytes });
            }
        }
    }
    // A damaged bag's messages are seldom guessed to add up, so merging them is asked for.
    let mut part = Part::default();
    part.messages = (bytes.len() % 2 == 1).then(|| "all".into());
    let Ok(source) = read_part(&files, &part, |_| {}) else { return };
    // Preparing is far slower than parsing, so only some inputs get that far.
    if bytes.len() % 16 != 0 {
        return;
    }
    // A cell that is too fine is refused once the extent is known.
    let mut settings = Settings::default();
    settings.cell = Some(1e-9);
    let Some([x0, y0, _, x1, y1, _]) = source.inspect(&settings, &Params::default()).extent else {
        return;
    };
    // Blocks that suit the scene keep the map small, whatever its size in metres.
    let mut params = Params::default();
    params.block = params.block.max((x1 - x0).max(y1 - y0) / 16.0);
    source.inspect(&Settings::default(), &params);
});
