namespace SdeCluster.Inference;

/// <summary>A regularly sampled series.</summary>
/// <param name="Values">The samples, oldest first.</param>
/// <param name="Rate">Samples per unit of time.</param>
public sealed record TimeSeries(IReadOnlyList<double> Values, double Rate = 1)
{
    /// <summary>What to call the series in results.</summary>
    public string? Name { get; init; }

    /// <summary>The unit of time of <see cref="Rate"/>, in the singular, such as "year" or "second".</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The time of each sample, as a number or in ISO 8601, to stand beside indices in results.</summary>
    public IReadOnlyList<string>? Times { get; init; }
}
