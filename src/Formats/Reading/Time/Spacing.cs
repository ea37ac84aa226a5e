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

    /// <summary>The first time that is off the even grid or follows a gap, or -1.</summary>
    public static int FirstUneven(double[] times) =>
        Grid(times) switch
        {
            (_, > 0 and var uneven) => uneven,
            var (slots, _) => Enumerable.Range(0, slots.Length).FirstOrDefault(i => slots[i] != i, -1),
        };

    /// <summary>The point of an even grid that each time is at, and the first time that is at none, or -1.</summary>
    public static (int[] Slots, int Uneven) Grid(double[] times)
    {
        // The mean of the ordinary steps is free of the rounding that the median has, which matters across a long gap.
        var median = UsualStep(times);
        var usual = Steps(times).Where(step => Fits(step, median)).DefaultIfEmpty(median).Average();
        var slots = new int[times.Length];
        for (var i = 1; i < times.Length; i++)
        {
            var step = times[i] - times[i - 1];
            var steps = Fits(step, median) ? 1 : Math.Round(step / usual);
            var fits = Fits(step, median) || (steps >= 1 && Math.Abs((step / usual) - steps) <= StepTolerance);
            if (!fits || slots[i - 1] + steps - i > times.Length)
            {
                return (slots, i);
            }

            slots[i] = slots[i - 1] + (int)steps;
        }

        // Steps that each pass can still add up to a change of rate, which is where the drift is largest.
        var (index, drift) = Drifts(times, slots).Index().MaxBy(entry => entry.Item);
        return (slots, drift > Math.Abs(usual) / 2 ? index : -1);
    }

    /// <summary>The roundest rate, or rate of the roundest step, that times on a grid allow given their rounding.</summary>
    public static double Rate(double[] times, int[] slots)
    {
        var span = Math.Abs(times[^1] - times[0]);
        var rate = slots[^1] / span;
        var tolerance = Math.Max(2 * Drifts(times, slots).Max() / span, 1e-12);
        return Enumerable
            .Range(1, 12)
            .SelectMany(digits => new[] { Round(rate, digits), 1 / Round(1 / rate, digits) })
            .FirstOrDefault(round => Math.Abs((round / rate) - 1) <= tolerance, rate);
    }

    private static bool Fits(double step, double usual) => Math.Abs((step / usual) - 1) <= StepTolerance;

    private static IEnumerable<double> Steps(double[] times) => times.Skip(1).Select((time, i) => time - times[i]);

    private static IEnumerable<double> Drifts(double[] times, int[] slots) =>
        times.Select((time, i) => Math.Abs(time - times[0] - ((times[^1] - times[0]) * slots[i] / slots[^1])));

    private static double Round(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
