using System.Text.Json.Serialization;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference;

/// <summary>A regularly sampled series.</summary>
/// <param name="Values">The samples, oldest first. A missing one is NaN, and up to half may be.</param>
/// <param name="Rate">Samples per unit of time.</param>
public sealed record TimeSeries(
    [property: JsonConverter(typeof(MissingAsNull))] IReadOnlyList<double> Values,
    double Rate = 1
)
{
    /// <summary>What to call the series in results.</summary>
    public string? Name { get; init; }

    /// <summary>The unit of time of <see cref="Rate"/>, in the singular, such as "year" or "second".</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The time of each sample, as a number or in ISO 8601, to stand beside indices in results.</summary>
    public IReadOnlyList<string>? Times { get; init; }

    /// <summary>
    /// If the values were resampled from uneven times, the highest frequency that those support, in cycles a unit of time.
    /// Results mark what lies above it.
    /// </summary>
    public double? TrustedFrequency { get; init; }

    /// <summary>Known causes, whose effects are fitted as part of the mean. Where one is missing, the series counts as missing too.</summary>
    public IReadOnlyList<Regressor> Regressors { get; init; } = [];
}

/// <summary>A known cause of a series, such as the temperature, or 1 on holidays and 0 otherwise.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Values">One for each sample of the series.</param>
public sealed record Regressor(
    string Name,
    [property: JsonConverter(typeof(MissingAsNull))] IReadOnlyList<double> Values
);
