//! `prove basis` as a process: what goes to which stream, and the exit status.

use assert_cmd::cargo::cargo_bin_cmd;

const SMALL: &str = "x,y\n0\nx*y*x - x*y,\ny*x^2*y - y\n";
const INFINITE: &str = "x,y\n0\nx*y*x - y*x*y\n";

/// The exit status, standard output and standard error.
fn basis(arguments: &[&str], input: impl Into<Vec<u8>>) -> (i32, String, String) {
    let mut command = cargo_bin_cmd!("prove");
    let output = command.arg("basis").args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_output_with_its_cofactors_is_read_back() {
    let (status, out, error) = basis(&["-", "--cofactors", "-"], SMALL);
    assert!(
        status == 0
            && error.starts_with("read 2 generators in 2 variables\ncomplete basis: 2 elements")
    );
    assert!(out.contains("# g[1] = y*x*f[1]+f[2]-f[2]*x\n"));
    let utf16: Vec<u8> =
        format!("\u{feff}{out}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(basis(&["-"], utf16).1, "x,y\n0\ny*x-y,\ny^2-y\n");
}

#[test]
fn each_limit_is_named() {
    for (option, status, limit) in [("--max-degree=6", 0, "degree"), ("--memory=20K", 3, "memory")]
    {
        let result = basis(&["-", "--json", option], INFINITE);
        let line: serde_json::Value = serde_json::from_str(&result.1).unwrap();
        assert!(result.0 == status && result.2.contains("truncated"));
        assert!(line["complete"] == false && line["limit"] == limit);
    }
}

#[test]
fn options_choose_the_ring_and_the_order() {
    let input = "x,y\n0\n2*y - 2*x^2\n";
    assert_eq!(basis(&["-", "--order=x;y"], input).1, "x,\ny\n0\ny-x^2\n");
    assert_eq!(basis(&["-", "--weights=y=3", "--over=integers"], input).1, "x,y\n0\n2*y-2*x^2\n");
    for option in ["--order=x", "--weights=z=1", "--over=6"] {
        let (status, out, error) = basis(&["-", option], input);
        assert!(status == 2 && out.is_empty() && error.contains("help:"), "{error}");
    }
}

#[test]
fn what_an_op_file_leaves_out_is_said() {
    let file = tempfile::Builder::new().suffix(".op").tempfile().unwrap();
    std::fs::write(&file, "given P: U -> U;\nassume P P = P and P != 0;").unwrap();
    let (status, out, error) = basis(&[file.path().to_str().unwrap()], "");
    assert_eq!((status, out.lines().last()), (0, Some("P^2-P")));
    assert!(error.starts_with("left out") && error.contains("P != 0"), "{error}");
}

#[test]
fn what_may_not_have_been_meant_is_said() {
    let cases = [
        ("x,y\n0\nx^2-1,\nx*y*x*y-y", "2 generators in 2 variables; --max-degree leaves out 1 "),
        ("x,y\n0\nx*y - 1\n-y*x + 1", "read 1 generator in 2 variables\nline 4 continues"),
        ("a,b,\nc\n0\nc - a*b", "elimination order"),
    ];
    for (input, remark) in cases {
        let (status, _, error) = basis(&["-", "--max-degree=3"], input);
        assert!(status == 0 && error.contains(remark), "{error}");
    }
}

#[test]
fn indexed_names_work_in_options_and_cofactors() {
    let options = ["-", "--order=f[1],a(1,2)", "--weights=f[1]=1,a(1,2)=3", "--cofactors=-"];
    let out = basis(&options, "a(1,2),f[1]\n0\na(1,2) = f[1]^2").1;
    assert!(out.starts_with("f[1],a(1,2)\n0\na(1,2)-f[1]^2\n"), "{out}");
    assert!(out.ends_with("# g_[1] = f_[1]\n"), "{out}");
}
