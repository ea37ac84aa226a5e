using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>A transformed series as the models see it.</summary>
/// <param name="Standardised">With mean 0 and variance 1. A missing value is NaN until <see cref="Filled"/>.</param>
/// <param name="MeanInDeviations">The mean that was taken out, over the deviation.</param>
/// <param name="LogVariance">Of the variance that was divided out.</param>
internal sealed record PreparedSeries(double[] Standardised, double MeanInDeviations, double LogVariance)
{
    /// <summary>The samples that were replaced, with their replacements in the units of the series.</summary>
    public IReadOnlyList<Spike> Outliers { get; init; } = [];

    /// <summary>The step, in deviations, within which the values were dithered; null if they were not.</summary>
    public double? DitheredStep { get; init; }

    /// <summary>Only standardises.</summary>
    /// <param name="values">After the transforms.</param>
    /// <param name="largestBefore">The size of the values that the transforms have cancelled, or 0 without transforms.</param>
    /// <exception cref="InvalidInputException">The series is constant, or has overflowed.</exception>
    public static PreparedSeries Plain(IReadOnlyList<double> values, double largestBefore)
    {
        var largest = Math.Max(Present(values).Max(Math.Abs), largestBefore);
        SettingsRules.Require(
            double.IsFinite(largest),
            "The transforms overflow. Divide the data by a large constant first."
        );
        var (scaled, exponent) = Scaled(values, largest);
        var mean = Present(scaled).Average();
        var deviation = Math.Sqrt(Present(scaled).Average(value => (value - mean) * (value - mean)));
        SettingsRules.Require(
            Present(scaled).Max() - Present(scaled).Min() > 1e-13,
            largestBefore > 0
                ? $"The series is constant after the transforms, so it has no spectrum. Check {Setting.Transform}{Setting.IfOffered($" and {Setting.Column}")}."
                : $"The series is constant, so it has no spectrum. Check that these are the right values{Setting.IfOffered($", which {Setting.Column} chooses")}."
        );
        return new PreparedSeries(
            [.. scaled.Select(value => (value - mean) / deviation)],
            mean / deviation,
            2 * (Math.Log(deviation) + (exponent * Math.Log(2)))
        );
    }

    /// <summary>With each isolated outlier replaced by what its neighbours predict.</summary>
    /// <param name="values">Those that this was made from.</param>
    public PreparedSeries WithoutOutliers(IReadOnlyList<double> values)
    {
        var (scaled, exponent) = Scaled(values, Present(values).Max(Math.Abs));
        double InUserUnits(double value) => Math.Clamp(Math.ScaleB(value, exponent), double.MinValue, double.MaxValue);
        var outliers = OutlierSearch
            .In(GapFilling.Fill(scaled))
            .FindAll(spike => !double.IsNaN(values[spike.Sample]))
            .ConvertAll(spike => spike with { Expected = InUserUnits(spike.Expected) });
        if (outliers.Count == 0)
        {
            return this;
        }

        double[] cleaned = [.. values];
        foreach (var outlier in outliers)
        {
            cleaned[outlier.Sample] = outlier.Expected;
        }

        return Plain(cleaned, largestBefore: 0) with
        {
            Outliers = outliers,
        };
    }

    public PreparedSeries Filled() => this with { Standardised = GapFilling.Fill(Standardised) };

    /// <summary>Dithered, if its rounding errors repeat.</summary>
    public PreparedSeries WithoutRepeatingRounding() =>
        Rounding.RepeatingStep(Standardised) is { } step
            ? this with
            {
                Standardised = Rounding.Dither(Standardised, step),
                DitheredStep = step,
            }
            : this;

    /// <summary>The values that are not missing.</summary>
    public static IEnumerable<double> Present(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value));

    /// <summary>A standardised size, in the units of the transformed series.</summary>
    public double Amplitude(double standardised) =>
        Math.Clamp(standardised * Math.Exp(0.5 * LogVariance), double.MinValue, double.MaxValue);

    /// <summary>A standardised value, in the units of the transformed series.</summary>
    public double Level(double standardised) => Amplitude(MeanInDeviations + standardised);

    // Scaling by a power of two is exact, and keeps the squares of very large or small values in range.
    private static (double[] Values, int Exponent) Scaled(IReadOnlyList<double> values, double largest)
    {
        var exponent = largest > 0 ? Math.ILogB(largest) : 0;
        return ([.. values.Select(value => Math.ScaleB(value, -exponent))], exponent);
    }
}
