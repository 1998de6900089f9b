//! Writes the JavaScript that loads a WebAssembly module: `opprove-bindgen MODULE FOLDER`.
//!
//! It does what the command `wasm-bindgen` does, needs no installing, and has the matching version.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Vec::from_iter(std::env::args_os());
    let [_, module, folder] = &arguments[..] else {
        return Err("usage: opprove-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("prover").web(true)?.typescript(true);
    Ok(bindgen.remove_name_section(true).omit_default_module_path(true).generate(folder)?)
}
