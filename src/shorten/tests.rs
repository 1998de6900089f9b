use kernel::file;
use kernel::proof::{Proof, replay};
use kernel::statement::Statement;

use super::ledger::Ledger;
use super::rederive::rederive;
use super::{shorten, tidy};
use crate::statement::{NoFiles, read};
use crate::steps::longest_identity;
use crate::stop::{Limits, UNCANCELLED};

/// Proofs as a search once found them, with no shortening.
fn unshortened() -> Vec<(Statement, Proof)> {
    let text = include_str!("../../tests/certificates/long.op");
    let entries = file::read(include_str!("../../tests/certificates/long.json")).unwrap();
    let statements = read("long.op", text, &NoFiles).unwrap().statements.into_iter();
    statements.zip(entries.into_iter().flat_map(|entry| entry.proof)).collect()
}

/// The longest identity of the theorem `name`: as found, tidied and shortened.
fn lengths(name: &str) -> [Option<usize>; 3] {
    let mut all = unshortened().into_iter();
    let (statement, proof) = all.find(|(statement, _)| statement.name == name).unwrap();
    let verified = replay(&statement, &proof, &[]).unwrap();
    let never = &Limits::new(None, None, &UNCANCELLED);
    let tidied = tidy(&verified, never).unwrap();
    let shortened = shorten(&verified, &[], never).unwrap();
    assert!(tidied.terms() <= proof.terms());
    [proof, tidied, shortened].map(|proof| {
        assert_eq!(replay(&statement, &proof, &[]).err(), None);
        longest_identity(&proof)
    })
}

#[test]
fn uniqueness_of_the_pseudoinverse_takes_twelve_rewrites() {
    let [found, tidied, shortened] = lengths("pinv_unique");
    assert!(found > Some(12));
    assert_eq!([tidied, shortened], [Some(12); 2]);
}

#[test]
fn linear_programming_shortens_what_paths_cannot() {
    let [found, tidied, shortened] = lengths("orthogonal_sum");
    assert!(shortened < tidied && tidied <= found, "{found:?} {tidied:?} {shortened:?}");
}

/// Shortening is called directly, since its caller hides a bug by falling back on the original proof.
#[test]
fn every_kind_of_proof_stays_valid() {
    let text = include_str!("../../tests/certificates/rules.op");
    let entries = file::read(include_str!("../../tests/certificates/rules.json")).unwrap();
    let statements = read("rules.op", text, &NoFiles).unwrap().statements;
    let lemmas = [statements[0].name.clone()];
    for (statement, proof) in
        statements.iter().zip(entries.into_iter().flat_map(|entry| entry.proof))
    {
        let verified = replay(statement, &proof, &lemmas).unwrap();
        let never = &Limits::new(None, None, &UNCANCELLED);
        for short in [tidy(&verified, never), shorten(&verified, &lemmas, never)] {
            assert_eq!(
                replay(statement, &short.unwrap(), &lemmas).err(),
                None,
                "{}",
                statement.name
            );
        }
    }
}

#[test]
fn a_claim_that_is_derived_anew_is_still_proved() {
    let mut sizes = std::collections::BTreeSet::new();
    for (statement, proof) in unshortened() {
        let verified = replay(&statement, &proof, &[]).unwrap();
        for seed in 0..5 {
            let mut ledger = Ledger::new(&proof.steps, &verified, statement.structure).unwrap();
            for (claim, _) in ledger.claims.clone() {
                rederive(&mut ledger, claim, &mut fastrand::Rng::with_seed(seed));
            }
            assert_eq!(replay(&statement, &ledger.to_proof(), &[]).err(), None);
            sizes.insert((statement.name.clone(), ledger.size()));
        }
    }
    assert!(sizes.len() > unshortened().len() + 2, "{sizes:?}");
}
