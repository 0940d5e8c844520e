"""The paper's method, on arrays.

The paper is that of Tsukurimichi, Inatsu, Duy and Takeuchi, "Conditional Selective Inference for
Robust Regression and Outlier Detection using Piecewise-Linear Homotopy Continuation". Sections,
lemmas and equations such as (13) are its. docs/plain_method.py is the same method with no shortcut,
and is the easier place to start.

The files, in the paper's order:

1. The model y ~ N(μ, Σ), equation (1): `problem`, `noise`.
2. A fit, and the rows that it flags, Section 3: `estimators`, `rules`. `procedure` holds these
   choices, `choice` says how they are declared, and `defaults` where they start.
3. A question η, and the line y(z) = a + b·z that it gives, Sections 2.4 and 2.5: `contrasts`.
4. The residuals r(z) along that line, Section 4.1: `homotopy`, and `path` for one whole line.
5. The region 𝒵 where the same rows are flagged, Section 4.2: `event`, `region`, `intervals`.
   `hull` rules out far stretches without a walk; it only saves time.
6. The test, from a distribution truncated to 𝒵, equation (12): `inference`, `distributions`.
   `statuses` says why there may be none, `multiplicity` allows for several, and `family` is what
   they come to.

Beyond the paper, `ladder` and `stepwise` try top-K for every K, with σ unknown.

Symbols:

    n, d    the numbers of rows and of columns, the intercept included
    Q, θ    X in orthonormal coordinates: Xβ = Qθ and QᵀQ = I. `q` is Q, and `qt` is Qᵀ
    r, ψ    the residuals, and the derivative of the loss (the paper's ψ is the loss itself)
    𝒪       the flagged rows. As a mask of length n, it is `flagged`
    η, z    a contrast, and its statistic η'y
    t       a position on a line, in standard errors from the observed z
    b       the change in y for one unit of t
    𝒵       the truncation region

A docstring gives an array's shape in brackets, so (lines, 2) has a pair for each line. Where a row
is expected, −1 stands for none. `log_` starts the name of a natural logarithm.
"""
