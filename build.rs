//! Generates the parser from `logic/grammar.lalrpop`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=logic/grammar.lalrpop");
    lalrpop::Configuration::new()
        .set_in_dir("logic")
        .set_out_dir(std::env::var("OUT_DIR")?)
        .process()
}
