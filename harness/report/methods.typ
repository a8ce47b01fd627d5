// The methods that all sections share.

#let verdict-method(has) = [
  = How the verdicts were reached

  #if has.audits [
    An algorithm $A$ is $rho$-replicable at sample size $n$ if, for every distribution $cal(D)$,
    $ Pr_(S_1, S_2 tilde cal(D)^n, thin r) [A(S_1; r) = A(S_2; r)] >= 1 - rho $
    (Impagliazzo, Lei, Pitassi and Sorrell, arXiv:2201.08430). Each pair draws $S_1$, $S_2$ and $r$ from
    three independent streams that depend only on the seed and the pair's number. A few further pairs,
    never counted, check that samples are fresh and seeded and that the algorithm is a function of $S$
    and $r$.
    #if has.searches [A search's verdict rests on pairs that the search never saw.]
  ]

  Trials are independent, and their number is fixed beforehand unless a section says otherwise. With
  $k$ successes in $t$ trials, the Clopper–Pearson interval at confidence $1 - alpha$ runs between
  two quantiles of beta distributions:
  $ [B^(-1)(alpha / 2; k, t - k + 1), quad B^(-1)(1 - alpha / 2; k + 1, t - k)]. $
  Each wrong verdict then has chance at most $alpha \/ 2$. Several intervals hold together by the union
  bound: their values of $alpha$ add up.

  #if has.sequential [
    An audit that stops early watches, after $d$ disagreements in $t$ pairs, the average
    $ M_t = 1 / 4 sum_q (q / rho)^d ((1 - q) / (1 - rho))^(t - d) $
    over four rates $q$ below $rho$, and certifies once $M_t >= 2 \/ alpha$. Four rates above $rho$
    refute in the same way. By Ville's inequality each wrong verdict has chance at most $alpha \/ 2$,
    whenever the audit stops. Its interval holds the rates that the same test has not ruled out. It is
    valid at the stop, and is not a Clopper–Pearson interval.
  ]
]

#let forecast-method(has) = [
  = How a forecast is made

  The result is split into claims, such as that a member is selected, that one entry ranks before
  another, or that a number keeps its sign or lies in a range. The analysis is run many times. Claims
  are added, the safest first, until the runs that fail any of them would pass a budget. Each run is
  judged by the order that the other runs give, as in conformal prediction. A run that raises an
  error counts against the statement. A part that repeats may still be wrong.

  #if has.estimates [
    *From a table.* A plain bootstrap leaves out the table's own noise, and so is overconfident. Here
    each run draws new Dirichlet weights for the rows or their groups (Rubin's Bayesian bootstrap),
    and then a study by those weights. Where a note says so, the runs drew smaller samples without
    repeats instead. The budget is only a part of $rho$: the rest allows for what runs from one table
    cannot show, and was set on other tables. So the statement's chance is an estimate, with no
    guarantee. It is weakest with heavy tails, rare categories and many near ties.
  ]

  #if has.backtests [
    *The backtest.* Two disjoint halves of a table are independent studies. For each of several
    splits, studies are drawn from one half as the forecast draws them, and the other half is judged
    among them. Where it is the worst too often, the statement claims less, or its ranges are widened.
    The splits share one table and speak for half its size. They cannot see what the whole table
    lacks, nor that it was picked for its result.
  ]

  #if has.sites [
    *For a new site.* Each run has rows of one site alone. Resamples of the same site differ by
    sampling, and those of two sites by more, which shows how much sites differ. Each number gets a
    random-effects model of its own. For other outputs, a real study at a site is drawn again under
    Dirichlet weights. Both allow for how little a few sites tell of their spread. Sites are then left
    out in turn, and a part whose forecast fails at too many of them is given up. The chance is an
    estimate, which takes the table's sites for a random choice of sites.
  ]

  #if has.fresh-forecasts [
    *From a distribution, or with only the seed changed.* The runs are truly fresh. One half chooses
    the statement, and the other half counts how often it holds, which gives an exact Clopper–Pearson
    bound on its chance.
  ]
]
