using System.Globalization;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Judges whether times are evenly spaced, allowing for rounding and jitter, and finds their rate.</summary>
internal static class Spacing
{
    /// <summary>How far a step may differ from the usual one, as a share of it. An absent row differs by 1.</summary>
    private const double StepTolerance = 0.35;

    /// <summary>The median step, which is negative if the times fall.</summary>
    public static double UsualStep(double[] times) =>
        times.Length < 2 ? 0 : Steps(times).Order().ElementAt((times.Length - 1) / 2);

    /// <summary>Whether numbers move like an index, perhaps with a few gaps.</summary>
    public static bool IsMostlyEven(double[] numbers)
    {
        var finite = Array.FindAll(numbers, double.IsFinite);
        var usual = UsualStep(finite);
        return finite.Length > 2 && Steps(finite).Count(step => Fits(step, usual)) >= 0.75 * (finite.Length - 1);
    }

    /// <summary>The first time that is off the even grid, or -1.</summary>
    public static int FirstUneven(double[] times)
    {
        var usual = UsualStep(times);
        for (var i = 1; i < times.Length; i++)
        {
            if (!Fits(times[i] - times[i - 1], usual))
            {
                return i;
            }
        }

        // Steps that each pass can still add up to a change of rate, which is where the drift is largest.
        var (index, drift) = Drifts(times).Index().MaxBy(entry => entry.Item);
        return drift > Math.Abs(usual) / 2 ? index : -1;
    }

    /// <summary>The roundest rate, or rate of the roundest step, that evenly spaced times allow given their rounding.</summary>
    public static double Rate(double[] times)
    {
        var span = Math.Abs(times[^1] - times[0]);
        var rate = (times.Length - 1) / span;
        var tolerance = Math.Max(2 * Drifts(times).Max() / span, 1e-12);
        return Enumerable.Range(1, 12)
            .SelectMany(digits => new[] { Round(rate, digits), 1 / Round(1 / rate, digits) })
            .FirstOrDefault(round => Math.Abs((round / rate) - 1) <= tolerance, rate);
    }

    private static bool Fits(double step, double usual) => Math.Abs((step / usual) - 1) <= StepTolerance;

    private static IEnumerable<double> Steps(double[] times) => times.Skip(1).Select((time, i) => time - times[i]);

    private static IEnumerable<double> Drifts(double[] times) =>
        times.Select((time, i) => Math.Abs(time - times[0] - ((times[^1] - times[0]) * i / (times.Length - 1))));

    private static double Round(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
