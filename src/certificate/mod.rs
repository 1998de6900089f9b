pub mod counterexample;
