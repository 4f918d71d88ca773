//! The build steps between `cargo build` and the bundler.
//!
//! Being a member of the workspace keeps the generator in step with the `wasm-bindgen` crate.

mod types;

use std::{env, fs, path::Path};

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["glue", module, folder] => Bindgen::new()
            .input_path(module)
            .web(true)?
            .typescript(true)
            // The caller says where the module is, since a bundler renames it.
            .omit_default_module_path(true)
            .generate(folder),
        ["types", file] => {
            Path::new(file).parent().map(fs::create_dir_all).transpose()?;
            Ok(fs::write(file, types::declarations())?)
        }
        _ => bail!("usage: stepstool-bindgen glue MODULE.wasm FOLDER | types FILE.ts"),
    }
}
