using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>Curves over time at their posterior mode, by the Gauss-Newton method, with their evidence by Laplace's.</summary>
/// <param name="Terms">What the curves are made of.</param>
/// <param name="Choices">Each term's prior deviations, as in <see cref="CurveRegression"/>.</param>
/// <param name="Coefficients">Of each term.</param>
/// <param name="Expansion">At the mode.</param>
/// <param name="LogEvidence">Over all the choices, absence included.</param>
/// <param name="LogAbsences">The log probability that each term is absent, given the others.</param>
internal sealed record CurveFit(
    CurveTerm[] Terms,
    double[][] Choices,
    double[][] Coefficients,
    Expansion Expansion,
    double LogEvidence,
    double[] LogAbsences
)
{
    private const int MostSteps = 16;
    private const int MostHalvings = 5;
    private const double Settled = 0.2;
    private const int StepsOfHope = 4;
    private const int DrawsASweep = 4;

    public double[][] Curves => Expansion.Curves;

    /// <summary>Null if no step leads to a model.</summary>
    /// <param name="likelihood">Of the curves.</param>
    /// <param name="terms">What they may be made of.</param>
    /// <param name="start">Any curves, which those terms need not be able to make.</param>
    /// <param name="guess">A first choice for each term, if there is one.</param>
    /// <param name="toBeat">A fit that would not come near this log evidence in a few more steps is left where it is.</param>
    public static CurveFit? Of(
        ICurveLikelihood likelihood,
        CurveTerm[] terms,
        double[][] start,
        Func<CurveTerm, double[]?>? guess = null,
        double toBeat = double.NegativeInfinity
    )
    {
        var choices = Array.ConvertAll(terms, term =>
            term.Prior.IsOptional ? guess?.Invoke(term) ?? [] : term.Prior.Amounts
        );
        var (at, costThere) = (likelihood.Expand(start), double.NaN);
        CurveFit? best = null;
        for (var step = 0; step < MostSteps && double.IsFinite(at.LogLikelihood); step++)
        {
            if (Step(likelihood, terms, [.. choices], at) is not { } next)
            {
                break;
            }

            var (cost, before) = (next.Expansion.LogLikelihood - next.LogEvidence, at.LogLikelihood - costThere);
            best = next.LogEvidence > (best?.LogEvidence ?? double.NegativeInfinity) ? next : best;
            if (
                Math.Abs(next.LogEvidence - before) is var change
                && (change < Settled || next.LogEvidence + (StepsOfHope * change) < toBeat)
            )
            {
                break;
            }

            // A point part of the way need be no model of these terms, and serves only to expand about.
            (choices, costThere) = (
                next.Choices,
                double.IsNaN(costThere) ? (double.IsFinite(cost) ? cost : 0) : costThere
            );
            var (reached, share) = (next.Expansion, 1.0);
            double CostAt() => double.IsFinite(cost) ? double.Lerp(costThere, cost, share) : costThere;
            bool IsWorse() => !(reached.LogLikelihood - CostAt() > at.LogLikelihood - costThere);
            for (var halving = 0; halving < MostHalvings && IsWorse(); halving++)
            {
                share /= 2;
                reached = likelihood.Expand([.. at.Curves.Zip(next.Curves, (from, to) => Between(from, to, share))]);
            }

            if (IsWorse() && step > 0)
            {
                break;
            }

            // A start that no model can match gives way to the nearest that there is.
            (at, costThere) = IsWorse() ? (next.Expansion, cost) : (reached, CostAt());
        }

        return best;
    }

    /// <summary>What the log evidence gains if at least one of some terms must be there.</summary>
    public double LogFactorOfAny(Func<CurveTerm, bool> isAmong)
    {
        static double LogOfAny(double logOfNone) => Math.Log(Math.Max(1 - Math.Exp(logOfNone), 1e-12));
        var among = Terms.Index().Where(entry => isAmong(entry.Item)).ToList();
        return LogOfAny(among.Sum(entry => LogAbsences[entry.Index]))
            - LogOfAny(among.Sum(entry => Math.Log(1 - entry.Item.Prior.Probability)));
    }

    /// <summary>Each term's coefficients in some draws, whose choices are drawn too, by Gibbs' method.</summary>
    public IEnumerable<double[][]> Draws(int count, RandomStream random)
    {
        var (regression, choices) = (new CurveRegression(Terms, Expansion), Choices.ToArray());
        NormalApproximation? posterior = null;
        for (var d = 0; d < count; d++)
        {
            if (d % DrawsASweep == 0)
            {
                Sweep(regression, Terms, choices, random);
                posterior = regression.Posterior(choices);
            }

            var drawn = new double[posterior?.Dimension ?? 0];
            posterior?.DrawNormal(random, 1, drawn);
            yield return posterior is null ? Coefficients : ByTerm(choices, drawn);
        }
    }

    public double[][] CurvesOf(double[][] coefficients) => Sum(Terms, coefficients, Curves);

    private static CurveFit? Step(ICurveLikelihood likelihood, CurveTerm[] terms, double[][] choices, Expansion at)
    {
        var regression = new CurveRegression(terms, at);
        var logs = Sweep(regression, terms, choices, null);
        if (regression.Posterior(choices) is not { } posterior)
        {
            return null;
        }

        var coefficients = ByTerm(choices, posterior.Centre.ToArray());
        var expansion = likelihood.Expand(Sum(terms, coefficients, at.Curves));
        var logEvidence = expansion.LogLikelihood - posterior.LogDeterminant;
        foreach (var (t, term) in terms.Index())
        {
            logEvidence +=
                (choices[t].Length > 0 ? term.Prior.LogOfEach : Math.Log(1 - term.Prior.Probability))
                - logs[t].OfChoice;
            logEvidence -= choices[t]
                .Zip(coefficients[t], (deviation, value) =>
                    Math.Log(deviation) + (0.5 * Math.Pow(value / deviation, 2))
                )
                .Sum();
        }

        return new(terms, choices, coefficients, expansion, logEvidence, Array.ConvertAll(logs, log => log.OfAbsence));
    }

    private static (double OfChoice, double OfAbsence)[] Sweep(
        CurveRegression regression,
        CurveTerm[] terms,
        double[][] choices,
        RandomStream? random
    ) =>
        [
            .. terms.Select(
                (term, t) =>
                    term.Prior.IsOptional ? regression.Choose(choices, t, random) : (0, double.NegativeInfinity)
            ),
        ];

    private static double[][] ByTerm(double[][] choices, double[] coefficients)
    {
        var next = 0;
        return Array.ConvertAll(choices, choice => coefficients[next..(next += choice.Length)]);
    }

    private static double[][] Sum(CurveTerm[] terms, double[][] coefficients, double[][] like)
    {
        var curves = Array.ConvertAll(like, curve => new double[curve.Length]);
        foreach (var (term, own) in terms.Zip(coefficients))
        {
            for (var k = 0; k < own.Length; k++)
            {
                Blas.AddMultiple(term.Shapes[k], own[k], curves[term.Curve]);
            }
        }

        return curves;
    }

    private static double[] Between(double[] from, double[] to, double share) =>
        [.. from.Zip(to, (one, other) => double.Lerp(one, other, share))];
}
