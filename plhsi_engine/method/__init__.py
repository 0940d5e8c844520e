"""The paper's method, on arrays. In the paper's order:

1. The model y ~ N(μ, Σ): `problem`, `noise`.
2. A fit, and the rows that it flags: `estimators`, `rules`. `procedure` holds these choices,
   `choice` says how they are declared, and `defaults` where they start.
3. A question η, and the line y(z) = a + b·z that it gives: `contrasts`.
4. The residuals r(z) along that line: `homotopy`, and `path` for one whole line.
5. The region 𝒵 where the same rows are flagged: `event`, `region`, `intervals`. `hull` rules
   out far stretches without a walk.
6. The test, from a distribution truncated to 𝒵: `inference`, `distributions`. `statuses` says why
   there may be none, `multiplicity` allows for several, and `family` is what they come to.

Beyond the paper, `ladder` and `stepwise` try top-K for every K, with σ unknown.
"""
