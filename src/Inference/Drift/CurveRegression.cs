using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>
/// The Gaussian regression that an expansion makes of some terms. In it each term's amount and speed can be weighed exactly, with all the
/// coefficients integrated out. A term's <i>choice</i> is the prior deviations of the shapes that it uses, and is empty if it is absent.
/// </summary>
internal sealed class CurveRegression
{
    private readonly CurveTerm[] _terms;
    private readonly Expansion _expansion;
    private readonly double[][] _projections;

    // By term and shape: the information that this shape shares with every shape of every term.
    private readonly double[][]?[][] _rows;
    private readonly double[][]?[] _own;
    private readonly double[] _weighted;

    public CurveRegression(CurveTerm[] terms, Expansion expansion)
    {
        (_terms, _expansion) = (terms, expansion);
        var curves = expansion.Curves;
        _weighted = new double[curves[0].Length];
        var working = Array.ConvertAll(expansion.Gradient, gradient => (double[])[.. gradient]);
        for (var j = 0; j < curves.Length; j++)
        {
            for (var i = 0; i < curves.Length; i++)
            {
                if (expansion.AreCoupled(i, j))
                {
                    Blas.AddMultiple(Weighted(i, j, curves[i]), 1, working[j]);
                }
            }
        }

        _projections = Array.ConvertAll(terms, term =>
            Array.ConvertAll(term.Shapes, shape => Blas.Dot(shape, working[term.Curve]))
        );
        _rows = Array.ConvertAll(terms, term => new double[term.Shapes.Length][][]);
        _own = new double[terms.Length][][];
    }

    /// <summary>The posterior of the coefficients of these choices, in the order of the terms. Null if it is singular.</summary>
    [MethodImpl(Lanes.Hot)]
    public NormalApproximation? Posterior(double[][] choices)
    {
        var columns = Columns(choices);
        var posterior = new NormalApproximation(columns.Count);
        posterior.Reset(columns.Count);
        for (var i = 0; i < columns.Count; i++)
        {
            var (term, shape) = columns[i];
            var shared = Row(term, shape);
            var row = posterior.Row(i);
            for (var j = 0; j <= i; j++)
            {
                row[j] = shared[columns[j].Term][columns[j].Shape];
            }

            row[i] += 1 / (choices[term][shape] * choices[term][shape]);
            posterior.Centre[i] = _projections[term][shape];
        }

        if (!posterior.Factorise())
        {
            return null;
        }

        posterior.Solve(posterior.Centre);
        return posterior;
    }

    /// <summary>Takes one term's likeliest choice given the others', or with a random stream draws one.</summary>
    /// <returns>The log probabilities, given the others', of that choice and of the term's absence.</returns>
    [MethodImpl(Lanes.Hot)]
    public (double OfChoice, double OfAbsence) Choose(double[][] choices, int term, RandomStream? random)
    {
        var (prior, before) = (_terms[term].Prior, choices[term]);
        choices[term] = [];
        if (GivenOthers(choices, term) is not var (information, projection))
        {
            choices[term] = before;
            return (0, before.Length == 0 ? 0 : double.NegativeInfinity);
        }

        List<double> logWeights = [Math.Log(1 - prior.Probability)];
        List<(double[] Deviations, int Count)> options = [([], 0)];
        var factor = new NormalApproximation(projection.Length);
        var whitened = new double[projection.Length];
        foreach (var decay in prior.Decays)
        {
            var unit = TermPrior.Deviations(1, decay, prior.Counts[^1]);
            foreach (var amount in prior.Amounts)
            {
                var deviations = Array.ConvertAll(unit, deviation => amount * deviation);
                factor.Reset(deviations.Length);
                for (var k = 0; k < deviations.Length; k++)
                {
                    information[k].AsSpan(0, k + 1).CopyTo(factor.Row(k));
                    factor.Row(k)[k] += 1 / (deviations[k] * deviations[k]);
                }

                if (!factor.Factorise())
                {
                    continue;
                }

                // The factor of fewer shapes is the start of this one.
                projection.CopyTo(whitened, 0);
                factor.SolveLower(whitened);
                var total = prior.LogOfEach;
                for (var k = 0; k < deviations.Length; k++)
                {
                    total += (0.5 * whitened[k] * whitened[k]) - Math.Log(factor.Row(k)[k] * deviations[k]);
                    if (prior.Counts.Contains(k + 1))
                    {
                        logWeights.Add(total);
                        options.Add((deviations, k + 1));
                    }
                }
            }
        }

        var logs = LogSpace.Normalise(logWeights);
        var chosen = random is null ? Likeliest(logs) : LogSpace.Choose(logs, random);
        choices[term] = options[chosen].Deviations[..options[chosen].Count];
        return (logs[chosen], logs[0]);
    }

    // Absence is weighed against all the ways of being there together.
    private static int Likeliest(double[] logs) =>
        logs[0] < Math.Log(0.5) ? Enumerable.Range(1, logs.Length - 1).MaxBy(option => logs[option]) : 0;

    private static List<(int Term, int Shape)> Columns(double[][] choices) =>
        [.. choices.SelectMany((choice, term) => choice.Select((_, shape) => (term, shape)))];

    // What is left of a term's information and projections once the other terms are integrated out.
    [MethodImpl(Lanes.Hot)]
    private (double[][] Information, double[] Projection)? GivenOthers(double[][] choices, int term)
    {
        if (Posterior(choices) is not { } others)
        {
            return null;
        }

        var (columns, own) = (Columns(choices), Own(term));
        var (shared, information, projection) = (
            new double[own.Length][],
            new double[own.Length][],
            new double[own.Length]
        );
        for (var k = 0; k < own.Length; k++)
        {
            shared[k] = new double[columns.Count];
            for (var i = 0; i < columns.Count; i++)
            {
                shared[k][i] = Row(columns[i].Term, columns[i].Shape)[term][k];
            }

            projection[k] = _projections[term][k] - Blas.Dot(shared[k], others.Centre);
            others.SolveLower(shared[k]);
            information[k] = new double[k + 1];
            for (var l = 0; l <= k; l++)
            {
                information[k][l] = own[k][l] - Blas.Dot(shared[k], shared[l]);
            }
        }

        return (information, projection);
    }

    private double[][] Row(int term, int shape) =>
        _rows[term][shape] ??= Array.ConvertAll(_terms, other =>
            Shared(_terms[term], shape, other, other.Shapes.Length)
        );

    private double[][] Own(int term) =>
        _own[term] ??= [.. _terms[term].Shapes.Select((_, k) => Shared(_terms[term], k, _terms[term], k + 1))];

    [MethodImpl(Lanes.Hot)]
    private double[] Shared(CurveTerm term, int shape, CurveTerm other, int count)
    {
        var shared = new double[count];
        if (_expansion.AreCoupled(term.Curve, other.Curve))
        {
            var weighted = Weighted(term.Curve, other.Curve, term.Shapes[shape]);
            for (var k = 0; k < count; k++)
            {
                shared[k] = Blas.Dot(weighted, other.Shapes[k]);
            }
        }

        return shared;
    }

    [MethodImpl(Lanes.Hot)]
    private double[] Weighted(int one, int other, double[] values)
    {
        var information = _expansion.Information(one, other);
        for (var b = 0; b < values.Length; b++)
        {
            _weighted[b] = information[b] * values[b];
        }

        return _weighted;
    }
}
