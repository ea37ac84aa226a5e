using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>A normal posterior.</summary>
internal readonly record struct Estimate(double Mean, double Deviation)
{
    public const double Deviations95 = 1.959964;

    public double Lower => Mean - (Deviations95 * Deviation);

    public double Upper => Mean + (Deviations95 * Deviation);

    /// <summary>Of a disturbance with this prior variance, from the smoother's r and N.</summary>
    public static Estimate From(double variance, double score, double information) =>
        new(variance * score, Math.Sqrt(Math.Max(variance * (1 - (variance * information)), 0)));

    public Estimate Times(double factor) => new(Mean * factor, Deviation * Math.Abs(factor));
}

/// <summary>
/// The scores r and the information N of a step and a turn at one sample. One more shock of prior covariance V multiplies the
/// likelihood by exp(½ r′(V⁻¹ + N)⁻¹r) / √|I + VN| (de Jong and Penzer, Diagnosing shocks in time series, 1998).
/// </summary>
internal readonly record struct ShockScore(double Step, double Turn, double OfStep, double OfTurn, double OfBoth)
{
    /// <summary>The two parts of that factor. A variance of 0 leaves that kind out.</summary>
    [MethodImpl(Lanes.Inline)]
    public (double Exponent, double Determinant) Factor(double stepVariance, double turnVariance)
    {
        var ofStep = 1 + (stepVariance * Math.Max(OfStep, 0));
        var ofTurn = 1 + (turnVariance * Math.Max(OfTurn, 0));
        var both = stepVariance * turnVariance * OfBoth;
        var determinant = Math.Max((ofStep * ofTurn) - (both * OfBoth), ofStep + ofTurn - 1);
        var squares =
            (stepVariance * ofTurn * Step * Step) + (turnVariance * ofStep * Turn * Turn) - (2 * both * Step * Turn);
        return (0.5 * squares / determinant, determinant);
    }
}

/// <summary>The posterior of a <see cref="MeanModel"/>'s linear parts, given all its samples.</summary>
internal sealed class Smoothed(MeanModel model, double logLikelihood, bool scan, int marks)
{
    public MeanModel Model => model;

    public double LogLikelihood => logLikelihood;

    /// <summary>Each innovation's expected square, over its piece's variance.</summary>
    public double[] Squares { get; } = new double[model.Length];

    /// <summary>The random walk's steps; null if there is none.</summary>
    public double[]? Wander { get; } = model.Wander > 0 ? new double[model.Length] : null;

    /// <summary>At every sample, if asked for.</summary>
    public ShockScore[]? Scores { get; } = scan ? new ShockScore[model.Length] : null;

    public ShockScore[] OfShocks { get; } = new ShockScore[model.Shocks.Length];

    public Estimate[] Coefficients { get; } = new Estimate[model.Columns];

    /// <summary>Of the level plus the columns, at each mark.</summary>
    public double[] TrendVariances { get; } = new double[marks];

    public double FirstLevel { get; set; }

    public Estimate StepAt(int shock) =>
        model.Shocks[shock].Kind.HasFlag(ShockKind.Step)
            ? Estimate.From(model.StepVariance, OfShocks[shock].Step, OfShocks[shock].OfStep)
            : default;

    /// <summary>What some of the columns add to each sample.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Columns(Range? only = null)
    {
        var sums = new double[model.Length];
        var (first, count) = (only ?? ..).GetOffsetAndLength(model.Columns);
        Span<double> values = stackalloc double[model.Columns];
        for (var t = 0; t < sums.Length && count > 0; t++)
        {
            model.WriteColumns(t, values);
            for (var column = first; column < first + count; column++)
            {
                sums[t] += Coefficients[column].Mean * values[column];
            }
        }

        return sums;
    }

    /// <summary>The level, with its steps and turns, plus the columns.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Mean(Range? columns = null)
    {
        var mean = Columns(columns);
        var (level, slope, shock) = (FirstLevel, 0.0, 0);
        for (var t = 0; t < mean.Length; t++)
        {
            level += slope;
            if (shock < model.Shocks.Length && model.Shocks[shock].Position == t)
            {
                level += StepAt(shock).Mean;
                slope += model.Shocks[shock].Kind.HasFlag(ShockKind.Turn)
                    ? model.TurnVarianceOf(shock) * OfShocks[shock].Turn
                    : 0;
                shock++;
            }

            mean[t] += level;
        }

        return mean;
    }

    /// <summary>The cycles and the noise: what the mean leaves, over the gain.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Residuals()
    {
        var residuals = Mean();
        var gains = model.Growth?.Gains;
        for (var t = 0; t < residuals.Length; t++)
        {
            residuals[t] = (model.Values[t] - residuals[t]) / (gains is null ? 1 : gains[t]);
        }

        return residuals;
    }

    /// <summary>u: the residuals, less the cycles and the wander.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Autoregression()
    {
        var noise = Residuals();
        Blas.AddMultiple(Walk(), -1, noise);
        Blas.AddMultiple(model.Cycles?.Values ?? [], -1, noise);
        return noise;
    }

    /// <summary>The random walk at each sample; empty if there is none.</summary>
    public double[] Walk()
    {
        double[] walk = [.. Wander ?? []];
        for (var t = 1; t < walk.Length; t++)
        {
            walk[t] += walk[t - 1];
        }

        return walk;
    }
}
