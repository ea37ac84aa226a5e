using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>What the residuals say of one size of drift in a line.</summary>
/// <param name="LogRatio">Its Bayes factor against a steady line.</param>
/// <param name="Shift">The mean of what it adds to the steady line's frequency, in cycles a sample.</param>
/// <param name="Deviation">The deviation of that.</param>
internal readonly record struct DriftFit(double LogRatio, double Shift, double Deviation);

/// <summary>
/// Weighs a random walk in a line's amplitude and phase. To first order a change in either adds a multiple of the wave, or of
/// the wave a quarter turn on, so this is a linear regression of the whitened residuals.
/// </summary>
/// <remarks>
/// The two multiples are constant within each part of the segment. Their levels and the slope of the second, which is a change
/// of frequency, have flat priors. Between parts both take normal steps. With X the regressors and e the residuals,
/// <code>
///   P = X′X + the prior's precision,    log evidence = ½ e′X P⁻¹ X′e − ½ log |P| + ½ Σ log(a step's precision)
/// </code>
/// </remarks>
internal sealed class DriftEvidence
{
    public const int Parts = 16;

    // The coefficients are two levels and the slope, and then two steps between each part and the next.
    private const int Slope = 2;
    private const int SteadyTerms = 3;
    private const int StepTerms = 2 * (Parts - 1);

    // As good as flat, and keeps P regular if only one part has samples.
    private const double FlatPrecision = 1e-6;

    // Row 2b is the multiple of the wave in part b, and row 2b + 1 that of the turned wave.
    private static readonly Matrix<double> s_design = Matrix<double>.Build.Dense(
        2 * Parts,
        SteadyTerms + StepTerms,
        Design
    );

    private readonly Matrix<double> _gram;
    private readonly Vector<double> _score;
    private readonly int _length;
    private readonly double _frequencyPerSlope;

    /// <param name="residuals">Of unit variance, with NaN where a sample is missing.</param>
    /// <param name="wave">The line, whitened as they were.</param>
    public DriftEvidence(double[] residuals, Sinusoid wave)
    {
        var gram = Matrix<double>.Build.Dense(2 * Parts, 2 * Parts);
        var score = Vector<double>.Build.Dense(2 * Parts);
        for (var part = 0; part < Parts; part++)
        {
            var (errors, regressors) = InPart(residuals, wave, part);
            for (var i = 0; i < 2; i++)
            {
                score[(2 * part) + i] = Blas.Dot(regressors[i], errors);
                for (var j = 0; j < 2; j++)
                {
                    gram[(2 * part) + i, (2 * part) + j] = Blas.Dot(regressors[i], regressors[j]);
                }
            }
        }

        _gram = s_design.TransposeThisAndMultiply(gram * s_design);
        _score = s_design.TransposeThisAndMultiply(score);
        _length = residuals.Length;
        _frequencyPerSlope = 1 / (2 * Math.PI * _length * Math.Sqrt(wave.Power));
    }

    /// <param name="size">The walk's variance over the whole segment, over the variance with which its samples measure a steady line.</param>
    public DriftFit Of(double size)
    {
        var stepPrecision = Parts * (double)_length / size;
        var steady = Regress(SteadyTerms, stepPrecision);
        var drifting = Regress(SteadyTerms + StepTerms, stepPrecision);
        return new DriftFit(
            drifting.LogEvidence - steady.LogEvidence,
            _frequencyPerSlope * (drifting.SlopeMean - steady.SlopeMean),
            _frequencyPerSlope * Math.Sqrt(Math.Max(0, drifting.SlopeVariance - steady.SlopeVariance))
        );
    }

    private static double Design(int row, int term)
    {
        var (part, direction) = int.DivRem(row, 2);
        if (term < Slope)
        {
            return term == direction ? 1 : 0;
        }

        if (term == Slope)
        {
            return direction == 1 ? ((part + 0.5) / Parts) - 0.5 : 0;
        }

        var (afterPart, stepDirection) = int.DivRem(term - SteadyTerms, 2);
        return stepDirection == direction && part > afterPart ? 1 : 0;
    }

    // The regressors are the wave and its derivative by its phase, each of unit power. A missing sample is 0 in all three.
    private static (double[] Errors, double[][] Regressors) InPart(double[] residuals, Sinusoid wave, int part)
    {
        var start = (int)((long)part * residuals.Length / Parts);
        var end = (int)((part + 1L) * residuals.Length / Parts);
        var firstTime = start - (0.5 * (residuals.Length - 1));
        var turned = new Sinusoid(wave.Frequency, wave.Sine, -wave.Cosine);
        var errors = residuals[start..end];
        double[][] regressors = [new double[errors.Length], new double[errors.Length]];
        wave.AddTo(regressors[0], 1 / Math.Sqrt(wave.Power), firstTime);
        turned.AddTo(regressors[1], 1 / Math.Sqrt(wave.Power), firstTime);
        for (var t = 0; t < errors.Length; t++)
        {
            if (double.IsNaN(errors[t]))
            {
                errors[t] = 0;
                regressors[0][t] = 0;
                regressors[1][t] = 0;
            }
        }

        return (errors, regressors);
    }

    private (double LogEvidence, double SlopeMean, double SlopeVariance) Regress(int terms, double stepPrecision)
    {
        var precision = _gram.SubMatrix(0, terms, 0, terms);
        for (var term = 0; term < terms; term++)
        {
            precision[term, term] += term < SteadyTerms ? FlatPrecision : stepPrecision;
        }

        var factor = precision.Cholesky();
        var score = _score.SubVector(0, terms);
        var mean = factor.Solve(score);
        var covarianceWithSlope = factor.Solve(Vector<double>.Build.Dense(terms, term => term == Slope ? 1 : 0));
        var logPrior = (terms - SteadyTerms) * Math.Log(stepPrecision);
        var logEvidence = 0.5 * (mean.DotProduct(score) - factor.DeterminantLn + logPrior);
        return (logEvidence, mean[Slope], covarianceWithSlope[Slope]);
    }
}
