using SdeCluster.Inference.Models.Missing;

namespace SdeCluster.Inference.Models;

/// <summary>The series as a model of its segments reads it.</summary>
/// <param name="series">Standardised.</param>
/// <param name="fixedSegments">Null if the cuts move.</param>
/// <param name="gaps">Null if it has none.</param>
internal sealed class PlainSamples(double[] series, Extent[]? fixedSegments = null, Gaps? gaps = null)
{
    public ReadOnlySpan<double> Series => series;

    /// <summary>The samples that the exact likelihood integrates out. The values that stand there only steer proposals.</summary>
    public Gaps Gaps { get; } = gaps ?? Gaps.None;

    /// <summary>The most samples that a segment can have.</summary>
    public int Longest { get; } = fixedSegments?.Max(segment => segment.Length) ?? series.Length;

    public bool CutsMove => fixedSegments is null;

    public ReadOnlySpan<double> Of(Extent extent) => series.AsSpan(extent.Start, extent.Length);

    /// <summary>The extent whose fit serves for this one.</summary>
    public Extent CoreOf(Extent extent) => CutsMove ? extent.Core(series.Length) : extent;

    /// <summary>Whether chains may spend their whole run on these samples, so that a long search for their modes pays.</summary>
    public bool Dwells(Extent extent) => !CutsMove || extent.Length == series.Length;
}
