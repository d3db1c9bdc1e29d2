"""The entropy if the sums Z_a = Σe^{aw} were jointly log-normal, with their exact two moments.

At small T = 4γt it is nearly the true entropy, and it is known for n = inf too. Let the exponents w
drift at the rates 0, -1, -2, ... In the basis of Lagrange's polynomials, multiplying by e^{aw} is
then the matrix u_i(a)/(a - i + j). Its trace is the unbiased mean ⟨Z_a⟩₀. The trace of a product of
two such matrices is ⟨Z_{a+b}⟩₀ less the covariance of Z_a and Z_b.
"""

from flint import arb, arb_poly

from monitored_dyson.theory.numerics import certified


def lognormal_entropy(n: float, T: float, k: float, born: bool) -> float:
    """⟨S_k⟩ in the log-normal approximation, for ½ ≤ k ≤ 3. At n = inf the cost grows as 1/T."""
    terms = int(min(n, 10 + 45 / (T * min(k, 1))))  # u_i has a factor e^{-Tai}, cut at e^-45

    def factors(a: arb) -> list[arb]:  # the u_i(a)
        # u_0 is exp(Ta²/2) Γ(a + n)/(Γ(a) Γ(n)), and each further u_i follows from the last.
        u = [(T * a * a / 2).exp() * a.rgamma()]
        if n < float("inf"):
            u[0] *= (a + n).gamma() / arb(n).gamma()
        q = (-T * a).exp()
        for i in range(1, terms):
            finite_n_factor = (n - i) / (a + (n - i)) if n < float("inf") else 1
            u.append(u[-1] * q * finite_n_factor * (i - a) / i)
        return u

    def mean(a: arb) -> arb:  # ⟨Z_a⟩₀
        return sum(factors(a)) / a

    def log_covariance(a: arb, b: arb) -> arb:  # the covariance of log Z_a and log Z_b
        # The trace of the product sums u_i(a) u_j(b) over pairs, which we group by the lag j - i.
        by_lag = (arb_poly(factors(a)[::-1]) * arb_poly(factors(b))).coeffs()
        trace = sum(c / ((a + lag) * (b - lag)) for lag, c in enumerate(by_lag, 1 - terms))
        return ((mean(a + b) - trace) / (mean(a) * mean(b))).log1p()

    def compute() -> list[arb]:
        # Whole orders would make poles that cancel, and k = 1 a quotient of zeros.
        one, order = 1 + arb(2) ** -71, k + arb(2) ** -70

        def mean_log(a: arb) -> arb:  # ⟨log Z_a⟩
            born_shift = log_covariance(one, a) if born else 0
            return mean(a).log() - log_covariance(a, a) / 2 + born_shift

        return [(mean_log(order) - order / one * mean_log(one)) / (1 - order / one)]

    return float(certified(compute, bits=384)[0])
