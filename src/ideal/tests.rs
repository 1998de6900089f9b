//! The public interface, from text to text.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use miette::Diagnostic;

use super::*;
use crate::statement::{NoFiles, read_assumptions};

fn ideal(text: &str) -> Ideal {
    Ideal::read("test.ms", text).unwrap()
}

fn up_to(degree: u32) -> Options {
    Options { max_degree: Some(degree), threads: Some(1), ..Options::default() }
}

#[track_caller]
fn check(ideal: &Ideal, degree: u32, expected: &str, limit: Option<Limit>) {
    let basis = ideal.basis(&up_to(degree));
    assert_eq!((basis.to_string().as_str(), basis.limit()), (expected, limit));
    assert!(!basis.is_probable());
}

#[test]
fn a_basis_says_whether_it_is_complete() {
    check(&ideal("x,y\n0\nx*y*x - x*y,\ny*x^2*y - y"), 20, "x,y\n0\ny*x-y,\ny^2-y\n", None);
    let infinite = ideal("x,y\n0\nx*y*x - x*y");
    check(&infinite, 5, "x,y\n0\nx*y*x-x*y,\nx*y^2*x-x*y^2\n", Some(Limit::Degree));
    check(&infinite, 2, "x,y\n0\n0\n", Some(Limit::Degree));
    check(&ideal("x\n0\nx^2 - x"), 2, "x\n0\nx^2-x\n", None);
    check(&ideal("x\n0\n"), 0, "x\n0\n0\n", None);
    check(&ideal("x,y\n0\nx*y - 1, y*x - 2"), 9, "x,y\n0\n1\n", None);
}

#[test]
fn each_ring_has_its_own_basis() {
    let mut ideal = ideal("x,y\n0\n4*y - 6*x, 6*x");
    check(&ideal, 9, "x,y\n0\nx,\ny\n", None);
    ideal.set_coefficients(Coefficients::Modulo(3)).unwrap();
    check(&ideal, 9, "x,y\n3\ny\n", None);
    ideal.set_coefficients(Coefficients::Integers).unwrap();
    check(&ideal, 9, "x,y\n0\n6*x,\n4*y,\n2*x*y,\n2*y*x\n", None);
    check(&self::ideal("x\n7\n2*x - 1/3"), 9, "x\n7\nx+1\n", None);
}

#[test]
fn blocks_eliminate_and_weights_change_the_leading_word() {
    let eliminated = "x,y,\nt\n0\ny-x^2,\nt-x^3\n";
    check(&ideal("x,\ny,\nt\n0\nt - x*y, y - x^2"), 9, &eliminated.replace("x,y", "x,\ny"), None);
    let mut ideal = ideal("y,x\n0\ny - x^2");
    check(&ideal, 9, "y,x\n0\nx*y-y*x,\nx^2-y\n", None);
    ideal.set_order(&[vec!["x"], vec!["y"]]).unwrap();
    check(&ideal, 9, "x,\ny\n0\ny-x^2\n", None);
    ideal.set_order(&[vec!["x", "y"]]).unwrap();
    ideal.set_weight("y", 3).unwrap();
    check(&ideal, 9, "x,y\n0\ny-x^2\n", None);
    let (x, y) = (Polynomial::variable(1), Polynomial::variable(0));
    assert_eq!(ideal.basis(&up_to(9)).normal_form(&(&x * y)), Ok(&x * &x * &x));
}

#[test]
fn a_stopped_basis_still_generates_the_ideal() {
    let text = "x,y,z\n0\nx*y*x - y*x*y, z^9000 - 1";
    let calls = AtomicUsize::new(0);
    let observer = |_| match calls.fetch_add(1, Ordering::Relaxed) {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let basis = ideal(text).basis_observed(&Options::default(), observer);
    assert_eq!(basis.limit(), Some(Limit::Stopped));
    assert!(basis.elements().len() > 10 && basis.to_string().ends_with(",\nz^9000-1\n"));
    let tight = Options { memory: Some(20_000), ..Options::default() };
    assert_eq!(ideal(text).basis(&tight).limit(), Some(Limit::Memory));
    let hurried =
        ideal(text).basis(&Options { time: Some(std::time::Duration::ZERO), ..Options::default() });
    assert_eq!((hurried.limit(), hurried.elements().len()), (Some(Limit::Time), 2));
}

#[test]
fn cofactors_multiply_out_to_the_elements() {
    let mut intermediates = 0;
    let text = "z,y,x\n0\nx*y*x - y*x*y, x^2 - 1, y*z*y - z*y*z, 2*x*z - 3*z*x + y - 1";
    for coefficients in [Coefficients::Rationals, Coefficients::Integers] {
        let mut ideal = ideal(text);
        ideal.set_coefficients(coefficients).unwrap();
        ideal.set_order(&[vec!["x", "y", "z"]]).unwrap();
        assert!(ideal.basis(&up_to(2)).cofactors().is_none());
        let basis = ideal.basis(&Options { cofactors: true, ..up_to(5) });
        let generators = (0..).map(Member::Generator).zip(ideal.generators().cloned());
        let mut known: std::collections::HashMap<_, _> = generators.collect();
        for Identity { subject, summands } in basis.cofactors().unwrap() {
            let sum = summands.into_iter().fold(Polynomial::default(), |sum, summand| {
                let left = Polynomial::from_terms([(summand.coefficient, summand.left)]);
                sum + left
                    * &known[&summand.member]
                    * Polynomial::from_terms([(1.into(), summand.right)])
            });
            intermediates += usize::from(matches!(subject, Member::Intermediate(_)));
            known.insert(subject, sum);
        }
        for (number, element) in basis.elements().enumerate() {
            assert_eq!(known[&Member::Element(number)], element);
        }
    }
    assert!(intermediates > 0);
}

#[test]
fn loose_spellings_are_read_alike() {
    let expected = "x,y\n0\ny*x^2-3/2*x*y+1,\nx\n";
    for text in [
        expected,
        "\u{feff}# a title\n\n x , y \r\n0\r\n\r\ny * x*x\r\n − 3 / 2*x·y + x^0, +x,\r\n",
        "x,y,\n0 # rationals\n1 + y*x**2 + -x*y*6/4,\n2*x-x",
    ] {
        assert_eq!(ideal(text).to_string(), expected);
    }
}

#[test]
fn brackets_and_equations_are_multiplied_out() {
    let cases = [
        ("(a*b)^2-1", "a*b*a*b-1"),
        ("-(a - b)^2", "-b^2+b*a+a*b-a^2"),
        ("2*a*(b + 1)*b*(a - 1)/4*a", "1/2*a*b^2*a^2-1/2*a*b^2*a+1/2*a*b*a^2-1/2*a*b*a"),
        ("a*b = b*a - 1, a == -b", "-b*a+a*b+1,\nb+a"),
        ("(1)*a*b+(-1/2)*b+(3)*<identity ...>", "a*b-1/2*b+3"),
        ("-2^2*a + 3/2^2*b + (a+b)^0 + (a-a)^3*b", "3/4*b-4*a+1"),
        ("((a)**2*b)**2/(1+2)", "1/3*a^2*b*a^2*b"),
        ("(-1)^99999999999999999999*a", "-a"),
    ];
    for (text, expected) in cases {
        assert_eq!(ideal(&format!("a,b\n0\n{text}")).to_string(), format!("a,b\n0\n{expected}\n"));
    }
    let indexed = "x(1),x(1)(2),_xx[1],a[1,2]\n0\nx(1)(2)*x(1)^2-a[1,2]*_xx[1]\n";
    assert_eq!(ideal(indexed).to_string(), indexed);
}

#[test]
fn errors_have_a_place_and_a_fix() {
    let cases = [
        ("", (1, 1), "x*y*x - x*y"),
        ("x y\n0\nx", (1, 3), "x,y"),
        ("x,y,x\n0\nx", (1, 5), "once"),
        ("x,y\nx*y", (2, 1), "0 for the rationals"),
        ("x\n2*x", (2, 2), "0 for the rationals"),
        ("x\n6\nx", (2, 1), "prime"),
        ("x\n99999999999\nx", (2, 1), "prime"),
        ("x\n3\nx + 1/6", (3, 3), "denominators"),
        ("x,y\n0\nxy - 1", (3, 1), "`x*y`"),
        ("x,y\n0\nx*z", (3, 3), "first line"),
        ("x,y\n0\n2x", (3, 2), "`*`"),
        ("x,y\n0\nx*y\ny*x", (4, 1), "comma"),
        ("x,y\n0\nx = y = 1", (3, 7), "`p = q, q = r`"),
        ("x,y\n0\nx2y - yx2", (3, 1), "`x^2*y`"),
        ("a,ab,bc\n0\nabc3a", (3, 1), "`a*bc^3*a`"),
        ("x,y\n0\n3x2y", (3, 2), "`3*x^2*y`"),
        ("x,y\n0\nx**y - y**x", (3, 2), "`x*y`"),
        ("x,y\n0\n(x+1)**(y+1)", (3, 6), "`x*y`"),
        ("x,y\n0\ny*x - q*x*y", (3, 7), "`q*x - x*q`"),
        ("x,y\n(0,q)\nx", (2, 1), "parameter"),
        ("x(1..3)\n0\nx(1)", (1, 2), "`x(1),x(2),x(3)`"),
        ("x,y\n0\nx(2)", (3, 1), "`x*(2)`"),
        ("x,y\n0\nx(y+1)", (3, 2), "`*`"),
        ("x,y\n0\nx*y\n(x+y)^2", (4, 1), "comma"),
        ("x,y\n0\n[x,y] - 1", (3, 1), "`x*y - y*x`"),
        ("x,y\n0\nx.y", (3, 2), "`*`"),
        ("x,y\n0\nx/y", (3, 3), "inverse"),
        ("x,y\n0\nx^2^3", (3, 4), "brackets"),
        ("x,y\n0\n(x+y)^9000", (3, 1), "new variable"),
        ("x,y\n0\n(x*y)^9000", (3, 1), "new variable"),
        ("LIB \"freegb.lib\";\nring r = 0,(x,y),Dp;", (1, 1), "largest first"),
        ("# GBNP\nA := FreeAssociativeAlgebraWithOne(Rationals, 2);", (2, 6), "(1)*a*b"),
        ("SetNonCommutative[x,y];\nNCMakeGB[{x**y}, 3]", (1, 1), "`**`"),
        ("given A: U -> U;\nassume A A = A;", (1, 1), ".op"),
        ("x,y\n0\n1.5*x", (3, 2), "fraction"),
        ("x,y\n0\nx*(x+y, x", (3, 7), "bracket"),
        ("x,y\n0\nx^-1", (3, 3), "inverse"),
        ("x,y\n0\nx,,y", (3, 3), "sum of terms"),
        ("x,y\n0\nx -", (3, 3), "sum of terms"),
        ("x,y\n0\ny*x^99999999999999999999", (3, 1), "new variable"),
    ];
    for (text, position, fix) in cases {
        let error = Ideal::read("test.ms", text).unwrap_err();
        assert_eq!(error.position(), position, "{text}");
        assert!(error.help().unwrap().to_string().contains(fix), "{text}");
    }
    let deep = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    for text in ["x/0", "x/(1-1)", "7^99999999999", "((7^9999)^9999)^9999", "(x+1)^9999", &deep] {
        assert!(Ideal::read("test.ms", &format!("x\n0\n{text}")).is_err());
    }
}

#[test]
fn bad_calls_are_refused() {
    let new = |names: &[&str], coefficients| Ideal::new(names.iter().copied(), coefficients).err();
    assert_eq!(new(&[], Coefficients::Integers), Some(Error::VariableCount));
    assert_eq!(new(&["x*"], Coefficients::Integers), Some(Error::BadName("x*".into())));
    assert_eq!(new(&["x"], Coefficients::Modulo(1)), Some(Error::NotPrime(1)));
    let mut ideal = Ideal::new(["x", "y"], Coefficients::Integers).unwrap();
    let half: Number = "1/2".parse().unwrap();
    assert_eq!(
        ideal.add_generator(Polynomial::constant(half.clone())),
        Err(Error::BadDenominator(half))
    );
    assert!(ideal.add_generator(Polynomial::variable(1 << 16)).is_err());
    assert!(ideal.basis(&up_to(1)).normal_form(&Polynomial::variable(2)).is_err());
    assert_eq!(ideal.set_order(&[vec!["x"]]), Err(Error::MissingVariable("y".into())));
    assert_eq!(ideal.set_weight("x", 0), Err(Error::BadWeight));
}

#[test]
fn assumptions_come_with_their_adjoints() {
    let text = "given A: U -> V, B: V -> U;\nassume A B A = A and (A B)^* = A B;\n\
                assume forall X: U -> U. A X = 0 -> X = 0;";
    let statement = read_assumptions("test.op", text, &NoFiles).unwrap();
    let Assumptions { ideal, legend, left_out, sorted } = Assumptions::new(&statement).unwrap();
    let generators = "A*B*A-A,\nA_adj*B_adj*A_adj-A_adj,\nB_adj*A_adj-A*B\n";
    assert_eq!(ideal.to_string(), format!("A,B,A_adj,B_adj\n0\n{generators}"));
    assert_eq!(legend[0], ("A_adj".into(), "A^*".into()));
    assert!(sorted && left_out.len() == 1 && left_out[0].starts_with("forall X"));
    assert!(ideal.basis(&up_to(9)).to_string().contains("A_adj*A*B-A_adj"));
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut bytes =
            "x,y,\nz\n7\nx*y*x - 3/2*x*y, # é\ny*(x^2*z - 14*y)^2 = 1\n".as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => drop(bytes.remove(at)),
                1 => bytes[at] = random.u8(..),
                _ => bytes.insert(at, random.choice(*b"xyz019*^/+-,\n #()[]=").unwrap()),
            }
        }
        invariant::check_bytes(&bytes);
    }
}

#[test]
fn a_basis_that_swells_on_the_way_is_lifted_whole() {
    let generators = "x*z*y + x*z*x + 3 - 2*z*y, 2*y^2 - 2*x^2*z - 3, 2*z*y*x - z*y^2 + 3*y + x*y";
    let mut ideal = ideal(&format!("x,y,z\n0\n{generators}"));
    let basis = ideal.basis(&up_to(20));
    assert!(basis.is_complete() && basis.is_probable());
    assert!(ideal.generators().all(|generator| basis.normal_form(generator).unwrap().is_zero()));
    let mut lifted = self::ideal(&basis.to_string());
    for ideal in [&mut ideal, &mut lifted] {
        ideal.set_coefficients(Coefficients::Modulo(32003)).unwrap();
    }
    assert_eq!(lifted.basis(&up_to(20)).to_string(), ideal.basis(&up_to(20)).to_string());
}

#[test]
fn long_fractions_are_added() {
    let text = format!("x,y\n0\n{}*x*y*x - 3*y*x + y,\ny*y*x - 5*x*y + 1", "7".repeat(1000));
    assert!(ideal(&text).basis(&up_to(10)).is_complete());
}

#[test]
fn a_constant_stands_only_for_its_own_multiples_in_a_partial_basis() {
    let mut ideal = ideal("t,x,y,m\n0\n2*x*y - t,\nm,\nm + 2");
    ideal.set_coefficients(Coefficients::Integers).unwrap();
    (["x", "y", "m"].into_iter().zip([1, 1, 3]))
        .for_each(|(name, weight)| ideal.set_weight(name, weight).unwrap());
    let mut completion = ideal.start(ideal.domain, crate::completion::Settings::default()).0;
    while completion.size() < 3 {
        completion.run(1);
    }
    let basis = ideal.conclude(completion, Vec::new(), Some(Limit::Stopped), &Options::default());
    assert!(basis.to_string().contains("2*x*y-t"), "{basis}");
}

#[test]
fn verification_corrects_an_input_that_is_built_against_the_primes() {
    let product: Polynomial = (crate::completion::primes(1).take(3))
        .fold(Polynomial::constant(1), |product, p| {
            product * Polynomial::constant(i64::from(p.get()))
        });
    let product = product.terms().next().unwrap().0;
    // The first two generators make the computation costly, so that primes are used. Modulo each of
    // those, the other two are equal.
    let dense = "x,y,z,t\n0\nx*y+2*y*x+3*z^2+x^2-5*y*z+7*z*x, 2*x*z-3*y^2+5*z*y+y*x-4*x^2+z^2";
    for lower in ["", "+t"] {
        let last = format!("t^8{lower}, t^8{lower}+{product}*t^7*x, t^8{lower}, t^8{lower}");
        let ideal = ideal(&format!("{dense},{last}"));
        let with = |seed, verify| ideal.basis(&Options { seed: Some(seed), verify, ..up_to(8) });
        let [fooled, corrected, lucky, verified] =
            [with(1, false), with(1, true), with(2, false), with(2, true)];
        let has_both = |basis: &Basis| basis.to_string().contains("\nt^7*x");
        assert!(fooled.is_probable() && !has_both(&fooled));
        assert!(lucky.is_probable() && has_both(&lucky));
        for basis in [corrected, verified] {
            assert!(!basis.is_probable() && basis.to_string() == lucky.to_string());
        }
        assert!(has_both(&ideal.basis(&up_to(8))));
    }
}

#[test]
fn a_verification_that_is_stopped_leaves_the_basis_probable() {
    let dense = "x,y,z\n0\nx*y+2*y*x+3*z^2+x^2-5*y*z+7*z*x, 2*x*z-3*y^2+5*z*y+y*x-4*x^2+z^2";
    let options = Options { seed: Some(1), ..up_to(8) };
    let run = |options: &Options, most| {
        let calls = AtomicUsize::new(0);
        let basis = ideal(dense).basis_observed(options, |_| {
            match calls.fetch_add(1, Ordering::Relaxed) < most {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
        (basis, calls.into_inner())
    };
    let (lifted, calls) = run(&options, usize::MAX);
    let (stopped, _) = run(&Options { verify: true, ..options }, calls);
    assert!(stopped.is_probable() && stopped.limit() == Some(Limit::Degree));
    assert_eq!(stopped.to_string(), lifted.to_string());
}

/// The basis has `s w t` for each word `w` in `a` and `b`. The last generator gives a short rule late.
#[test]
fn a_large_basis_finds_the_overlaps_of_a_late_rule() {
    let text = "w,v,u,a,b,s,t\n0\nt*a - a*t, t*b - b*t, s*t, v*u - w, s*a^14*t - u^2";
    let basis = ideal(text).basis(&up_to(16));
    assert_eq!((basis.elements().len(), basis.limit()), ((1 << 15) - 1 + 5, Some(Limit::Degree)));
    assert!(basis.to_string().contains("\nw*u,\n"));
}
