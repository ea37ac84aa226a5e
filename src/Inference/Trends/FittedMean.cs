using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Trends;

/// <summary>A step or a turn, with the step's size in the units of the series.</summary>
internal sealed record FittedShock(int Position, ShockKind Kind, Estimate Step);

/// <summary>An event, with its root mean square departure from what was expected, in the units of the series and signed as their mean.</summary>
internal sealed record FittedEvent(Extent Extent, double Size, double Probability);

/// <summary>The mean that was taken out of a series, in the series' own units. Between its knots it is straight.</summary>
/// <param name="Knots">Rising samples from the first to the last, with one on each side of every shock.</param>
/// <param name="Trend">The level, its shocks and the polynomial, at each knot.</param>
/// <param name="Deviations">Of the trend plus the regressors' effects.</param>
/// <param name="Gains">The size of the noise, over its usual size.</param>
internal sealed record FittedMean(int[] Knots, double[] Trend, double[] Deviations, double[] Gains)
{
    /// <summary>Of the polynomial.</summary>
    public int Degree { get; init; }

    /// <summary>The power of the level with which the noise grows, or 0.</summary>
    public double Growth { get; init; }

    public FittedShock[] Shocks { get; init; } = [];

    /// <summary>For each unit of each regressor.</summary>
    public Estimate[] Coefficients { get; init; } = [];

    public FittedEvent[] Events { get; init; } = [];

    /// <summary>The size of a step in the middle of the series that would very likely have been found.</summary>
    public double SmallestStep { get; init; }

    /// <summary>The mean fits to the last digits that the filter has, so the noise that is left is made up.</summary>
    public bool IsNoiseless { get; init; }

    /// <summary>It has no more than a level.</summary>
    public bool IsConstant => Degree == 0 && Shocks.Length == 0 && Coefficients.Length == 0;

    /// <summary>Otherwise the series is left as it is, and the chains fit its level.</summary>
    public bool IsRemoved => !IsConstant || Events.Length > 0;

    /// <summary>Values at the knots, at every sample.</summary>
    public static double[] BySample(IReadOnlyList<int> knots, IReadOnlyList<double> values)
    {
        var dense = new double[knots[^1] - knots[0] + 1];
        for (var k = 1; k < knots.Count; k++)
        {
            for (var t = knots[k - 1]; t <= knots[k]; t++)
            {
                dense[t - knots[0]] = double.Lerp(
                    values[k - 1],
                    values[k],
                    (double)(t - knots[k - 1]) / (knots[k] - knots[k - 1])
                );
            }
        }

        return dense;
    }
}
