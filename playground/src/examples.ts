// The menu of examples: for each field, statements by their titles.

import hartwig from "../../examples/hartwig.op";
import pseudoinverse from "../../examples/pinv_exists.op";

export const FIRST = pseudoinverse;

export const EXAMPLES: Record<string, Record<string, string>> = {
  "Generalised inverses": {
    "A Moore-Penrose inverse exists": pseudoinverse,
    "The reverse order law (false)": `# The law for ordinary inverses fails for Moore-Penrose inverses.
use matrices;
(A B)^† = B^† A^†
`,
    "Hartwig's triple reverse order law": hartwig,
  },
  "Blocks and vectors": {
    "The Schur complement": `given A: U, B: V -> U, C: U -> V, D: V;
theorem schur: invertible([A, B; C, D]) <-> invertible(D - C A^-1 B);
`,
    "The Sherman-Morrison formula": `given A: V, b, c: 1 -> V;
is_inverse(A + b c^T, A^-1 - A^-1 b c^T A^-1 / (1 + c^T A^-1 b))
`,
  },
  "Rank, trace and determinant": {
    "Frobenius's rank inequality": `use matrices;
rank(A B) + rank(B C) <= rank(A B C) + rank(B)
`,
    "Sylvester's determinant identity": `use matrices;
det(I + A B) = det(I + B A)
`,
    "The trace of three factors (false)": `# A trace allows only cyclic permutations.
use matrices;
tr(A B C) = tr(A C B)
`,
  },
  "Operator inequalities": {
    "Inversion reverses order": `use hilbert;
A > 0 and B >= A -> A^-1 >= B^-1
`,
    "Squaring keeps order (false)": `use hilbert;
A >= 0 and B >= A -> B^2 >= A^2
`,
  },
  "Rings and powers": {
    "Jacobson's lemma": `forall a, b: R. invertible(1 - a b) -> invertible(1 - b a)
`,
    "Boolean rings commute": `(forall x: R. x^2 = x) -> forall a, b: R. a b = b a
`,
    "The geometric series": `given A: V;
given natural n;
theorem geometric: (I - A) sum(k < n, A^k) = I - A^n;
`,
  },
  "Homological algebra": {
    "The short five lemma for monomorphisms": `# Two rows A -> B -> C, joined by f, g and h.
given i: A -> B, p: B -> C, j: A' -> B', q: B' -> C';
given f: A -> A', g: B -> B', h: C -> C';
assume squares: g i = j f and h p = q g;
assume exact: forall x. p x = 0 -> range_le(x, i);
theorem five: monic(j) and monic(f) and monic(h) -> monic(g);
`,
  },
  "Statistics and control": {
    "The hat matrix of least squares": `use real_matrices;
given X: P -> N;
def H := X (X^T X)^-1 X^T;
theorem hat: projection(H) and (I - H) X = 0 and tr(H) = dim(P);
`,
    "Two forms of the Kalman gain": `given P: State, H: State -> Output, R: Output;
theorem gain: P H^T (H P H^T + R)^-1 = (P^-1 + H^T R^-1 H)^-1 H^T R^-1;
`,
  },
  Questions: {
    "Find and simplify": `given A;
find X. A^† = A^* X;
simplify A^* A A^† A;
`,
  },
};
