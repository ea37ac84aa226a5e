using System.Globalization;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Measures the steps between times, allowing for rounding and jitter.</summary>
internal static class Spacing
{
    /// <summary>How far a step may differ from the usual one, as a share of it. An absent row differs by 1.</summary>
    public const double StepTolerance = 0.35;

    /// <summary>A long series is judged by about so many runs of steps, spread over its length.</summary>
    private const int Runs = 1000;
    private const int StepsInRun = 64;

    /// <summary>The median step, which is negative if the times fall.</summary>
    public static double UsualStep(double[] times) => Quantile(SomeSteps(times), 0.5);

    /// <summary>All the finite steps of a short series, and a fair sample of those of a long one.</summary>
    public static List<double> SomeSteps(double[] times)
    {
        var steps = new List<double>();
        var stride = StepsInRun * ((times.Length / (Runs * StepsInRun)) + 1);
        for (var start = 1; start < times.Length; start += stride)
        {
            for (var i = start; i < Math.Min(start + StepsInRun, times.Length); i++)
            {
                steps.Add(times[i] - times[i - 1]);
            }
        }

        steps.RemoveAll(step => !double.IsFinite(step));
        return steps;
    }

    /// <summary>Sorts some numbers, and gives the one that a share of them lie below; or 0 if there are none.</summary>
    public static double Quantile(List<double> numbers, double share)
    {
        numbers.Sort();
        return numbers.Count == 0 ? 0 : numbers[(int)(share * (numbers.Count - 1))];
    }

    /// <summary>Whether numbers move like an index, perhaps with a few gaps.</summary>
    public static bool IsMostlyEven(double[] numbers)
    {
        var steps = SomeSteps(
            Array.TrueForAll(numbers, double.IsFinite) ? numbers : Array.FindAll(numbers, double.IsFinite)
        );
        var usual = Quantile(steps, 0.5);
        return steps.Count > 1 && steps.Count(step => Fits(step, usual)) >= 0.75 * steps.Count;
    }

    /// <summary>Whether numbers move one way, apart from ties and a few steps back.</summary>
    public static bool IsOneWay(double[] numbers)
    {
        const double StepsBack = 0.03;
        var steps = SomeSteps(numbers);
        var rises = steps.Count(step => step > 0);
        var falls = steps.Count(step => step < 0);
        return rises + falls > 1 && Math.Min(rises, falls) <= StepsBack * (rises + falls);
    }

    /// <summary>Whether times step evenly, with none absent.</summary>
    public static bool IsGapless(double[] times)
    {
        var usual = UsualStep(times);
        return times.Zip(times.Skip(1)).All(pair => Fits(pair.Second - pair.First, usual));
    }

    /// <summary>The roundest rate, or rate of the roundest step, that differs from a rate by no more than a share of it.</summary>
    public static double Roundest(double rate, double tolerance) =>
        Enumerable
            .Range(1, 12)
            .SelectMany(digits => new[] { Round(rate, digits), 1 / Round(1 / rate, digits) })
            .FirstOrDefault(round => Math.Abs((round / rate) - 1) <= Math.Max(tolerance, 1e-12), rate);

    public static bool Fits(double step, double usual) => Math.Abs((step / usual) - 1) <= StepTolerance;

    /// <summary>To so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
