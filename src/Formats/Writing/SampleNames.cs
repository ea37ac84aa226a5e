using System.Globalization;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>Names a result's samples by number and time, as "29 (1728)". Without times, a rate gives the time since the first sample.</summary>
/// <param name="Rate">Samples per unit of time.</param>
/// <param name="Unit">That unit, if it is known.</param>
/// <param name="Differences">How many samples the transforms took from the start.</param>
internal sealed record SampleNames(double Rate, string? Unit, int Differences)
{
    public static SampleNames WithoutRate { get; } = new(Rate: 1, Unit: null, Differences: 0);

    public static SampleNames Of(SweepResult result) =>
        new(result.Series.Rate, result.Series.TimeUnit, Transforms.SamplesLost(result.Settings.Transforms));

    /// <param name="index">From 1.</param>
    /// <param name="time">Its label, if the series has any.</param>
    public string Name(int index, string? time)
    {
        time ??= Rate == 1 ? null : Elapsed(index);
        return time is null || time == $"{index}" ? $"{index}" : $"{index} ({time})";
    }

    // To a tenth of a step, or finer.
    private string Elapsed(int index)
    {
        var decimals = Math.Max(0, (int)Math.Ceiling(Math.Log10(Rate)) + 1);
        var amount = ((index - 1 + Differences) / Rate).ToString(
            $"0.{new string('#', decimals)}",
            CultureInfo.InvariantCulture
        );
        return Unit switch
        {
            null => $"time {amount}",
            "second" => $"{amount} s",
            _ => amount == "1" ? $"1 {Unit}" : $"{amount} {Unit}s",
        };
    }
}
